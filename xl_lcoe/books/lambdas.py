"""The main functions as named LAMBDAs, from the catalogue's declarations and the books' formulas.

Each function checks its arguments, spreads its ranges into cases, and hands one case at a time to
a helper. The helpers' names start with `xl_lcoe.`.
"""

import math
from dataclasses import dataclass, field

from ..editing.portable import Lambda
from ..engine.arguments.declare import Argument
from ..engine.arguments.quantity import FLAG
from ..worksheet.catalogue import CATALOGUE, default_text
from .lambda_helpers import shared_helpers
from .lambda_methods import BODIES, ESSENTIAL_BODIES, LambdaBody
from .lambda_text import HELPER_PREFIX, let, named_lambda, this_case
from .methods.closed_form import NOMINAL_RATE

PORTABLE = tuple(BODIES)
_NEARLY_INFINITE = "1E+307"


def _checked(argument: Argument, value: str) -> str:
    """A formula for a value as a number: its default if blank, and an error if it is not valid."""
    quantity = argument.quantity
    default = "#VALUE!" if argument.required else default_text(argument) or "0"
    if quantity.unit == FLAG:
        return f"xl_lcoe.flag({value},{default})"
    low = f"-{_NEARLY_INFINITE}" if quantity.low == -math.inf else f"{quantity.low:g}"
    high = _NEARLY_INFINITE if quantity.high == math.inf else f"{quantity.high:g}"
    opening = "(" if quantity.above else "["
    closing = ")" if quantity.below else "]"
    kind = "whole" if quantity.whole else opening + closing
    return f'xl_lcoe.number({value},{default},{low},{high},"{kind}")'


@dataclass
class _ArgumentFormulas:
    """The formulas by which one function reads its arguments."""

    once: dict[str, str] = field(default_factory=dict)  # steps that serve all the cases
    per_case: dict[str, str] = field(default_factory=dict)  # each argument's checked value
    ranges: list[str] = field(default_factory=list)  # those whose shapes set out the cases
    schedule: str = ""  # the arguments of the helpers that read a depreciation schedule

    def add(self, argument: Argument) -> None:
        name = argument.name
        given = f"[given_{name}]"
        self.once[f"given_{name}"] = f'IF(ISOMITTED([{name}]),"",[{name}])'
        match argument.kind.name:
            case "hourly":
                self.per_case[name] = f"xl_lcoe.hourly({given})"
            case "outputs":  # a case for each column
                is_block = f"MIN(ROWS({given}),COLUMNS({given}))>1"
                self.once["plants"] = f"IF({is_block},SEQUENCE(1,COLUMNS({given})),1)"
                hours = f"IF({is_block},INDEX({given},0,[across]),{given})"
                self.per_case[name] = f"xl_lcoe.hourly({hours})"
                self.ranges.append("[plants]")
            case "series":
                each = f"LAMBDA([entry],{_checked(argument, '[entry]')})"
                self.per_case[name] = f"xl_lcoe.column(MAP({given},{each}))"
            case "schedule":  # a range of names is a case for each, but one of shares is not
                self.schedule = f"{given},[down],[across],{default_text(argument)}"
                self.once["schedule_cases"] = f"IF(xl_lcoe.is_shares({given}),0,{given})"
                self.ranges.append("[schedule_cases]")
            case _:
                self.per_case[name] = _checked(argument, this_case(given))
                self.ranges.append(given)

    def add_depreciation(self, body: LambdaBody) -> None:
        """Hand over the schedule's shares if the body uses them, and else their present value."""
        if "[shares]" in "".join(body.steps.values()):
            self.per_case["shares"] = f"xl_lcoe.shares({self.schedule})"
        elif self.schedule:
            rate = NOMINAL_RATE if "inflation" in self.per_case else "[discount_rate]"
            rate = rate.replace("[", "[case_")
            self.per_case["deductions"] = f"xl_lcoe.deductions({self.schedule},{rate})"

    def for_each_case(self, helper: str) -> str:
        """A formula that calls the helper for each case, and gives an array of its results."""
        case = {f"case_{name}": formula for name, formula in self.per_case.items()}
        values = ",".join(f"[{key}]" for key in case)
        # The sum makes a refusal count even where the formula does not come to use that argument.
        result = let(case | {"refusals": f"0*SUM({values})"}, f"[refusals]+{helper}({values})")
        heights = ",".join(f"ROWS({key})" for key in self.ranges)
        widths = ",".join(f"COLUMNS({key})" for key in self.ranges)
        sizes = {"height": f"MAX({heights})", "width": f"MAX({widths})"}
        fits = "*".join(f"xl_lcoe.fits({key},[height],[width])" for key in self.ranges)
        results = f"MAKEARRAY([height],[width],LAMBDA([down],[across],{result}))"
        return let(self.once | sizes, f"IF({fits},{results},#VALUE!)")


def _function_and_helper(name: str, body: LambdaBody) -> list[Lambda]:
    entry = CATALOGUE[name]
    formulas = _ArgumentFormulas()
    for argument in entry.arguments:
        formulas.add(argument)
    formulas.add_depreciation(body)
    helper = named_lambda(
        f"{HELPER_PREFIX}one_{name.lower()}",
        f"{name} of one case, from checked arguments.",
        list(formulas.per_case),
        let(body.steps, body.result) if body.steps else body.result,
    )
    parameters = [each.name if each.required else f"{each.name}?" for each in entry.arguments]
    function = named_lambda(name, entry.summary, parameters, formulas.for_each_case(helper.name))
    return [function._replace(gives_way=name not in ESSENTIAL_BODIES), helper]


def lambdas() -> list[Lambda]:
    """The functions, each with its helper, and then the helpers that they share."""
    found = []
    for name, body in BODIES.items():
        found += _function_and_helper(name, body)
    return found + shared_helpers()
