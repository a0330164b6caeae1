"""Every worksheet function. All hosts, the help, the reference and the tour are made from this.

Names, arguments, defaults and help come from the engine's declarations. An entry adds a topic
and an example, in which `[name]` stands for a range of `samples.py`.
"""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ..engine.arguments.declare import DECLARATIONS, REQUIRED, Argument
from ..engine.arguments.kinds import Kind
from ..engine.arguments.quantity import FLAG, FRACTION, Quantity
from ..engine.maths import (
    appraisal,
    borrowing,
    capture,
    cash_flow,
    firm_power,
    irr,
    learning,
    levelized,
    monte_carlo,
    parity,
    sensitivity,
    solving,
    storage,
    tax,
    trading,
    undiscounted,
)
from ..engine.maths.financing import prices

CATEGORY = "Levelized cost of energy"
# These two explain a call to any of the others. Python has its errors and warnings instead.
WHY = "LCOEWHY"
CHECK = "LCOECHECK"
HELPERS = (WHY, CHECK)


@dataclass(frozen=True)
class Entry:
    """One worksheet function.

    `function` is the engine's, and None for the helpers. A function that is `single` takes one case
    and returns a table.
    """

    name: str
    topic: str
    summary: str
    details: str
    arguments: tuple[Argument, ...]
    example: str
    function: Callable[..., object] | None = None
    single: bool = False

    @property
    def signature(self) -> str:
        """The call as the manual shows it."""

        def spelled(argument: Argument) -> str:
            if argument.required:
                return argument.name
            default = default_text(argument)
            return f"[{argument.name}={default}]" if default else f"[{argument.name}]"

        return f"{self.name}({', '.join(map(spelled, self.arguments))})"


def default_text(argument: Argument) -> str:
    """A default as a formula would spell it; nothing if there is no plain one."""
    default = argument.default
    if argument.required or default is None:
        return ""
    return f'"{default}"' if isinstance(default, str) else str(default).upper()


def _unit_help(unit: str) -> str:
    if unit == FLAG:
        return f"{FLAG}."
    if unit == FRACTION:
        return "A fraction: 7.5% or 0.075."
    return f"Unit: {unit}."


def argument_help(argument: Argument) -> str:
    """One line for a function wizard."""
    quantity, kind = argument.quantity, argument.kind.name
    sentences = [quantity.help]
    if quantity.unit and kind != "schedule":
        sentences.append(_unit_help(quantity.unit))
    if kind in ("series", "hourly"):
        sentences.append("A row or a column.")
    if default := default_text(argument):
        sentences.append(f"Default: {default}.")
    return " ".join(sentences)


def _entry(topic: str, function: Callable[..., object], example: str) -> Entry:
    """The entry of one of the engine's functions. `example` holds only the call's arguments."""
    declaration = DECLARATIONS[function.__name__]
    as_written = inspect.getdoc(inspect.unwrap(function)) or ""  # without what `help` adds
    summary, *details = (" ".join(paragraph.split()) for paragraph in as_written.split("\n\n"))
    name = function.__name__.replace("_", "").upper()
    return Entry(
        name=name,
        topic=topic,
        summary=summary,
        details=" ".join(details),
        arguments=declaration.arguments,
        example=f"={name}({example})",
        function=function,
        single=declaration.single,
    )


# A day of sun and wind, in steps of six hours. Each use fills in the share to be met.
_FIRM_EXAMPLE = "{{0.04,0.06}},{{0,5;6,1;7,2;0,3}},{},250,150,88%,7%,20,10,,,6"

_EXAMPLES_BY_TOPIC: dict[str, dict[Callable[..., object], str]] = {
    "The plant": {
        levelized.lcoe: "2000,19.9%,7.5%,30,15,0,0.35%,40%,30%",
        tax.tax_factor: '8%,40%,0,"DB150-20"',
        levelized.lcoe_of: "[plants]",
        levelized.lcoe_parts: "[plants]",
        cash_flow.lcoe_cash_flow: "[plant]",
        tax.dep_schedule: '"MACRS5"',
        tax.carrying_charge: '8%,30,40%,0,"DB150-20"',
        levelized.system_price: "1,1.15",
        levelized.lcoe_series: "{600,400,20,20,70},{0,0,3000,2900,2800},6%",
    },
    "Other definitions": {
        undiscounted.lcoe_mod: "1000,1380/8760,5.1%,30,26,0,0.25%",
        parity.tlcoe: "20000,300,9000,6%,20,3%,2%,0.5%",
        parity.grid_parity: "0.22,20000,300,9000,6%,20,3%,2%,0.5%",
        borrowing.cost_factor: "30,8%,3%,0.6%",
        borrowing.lcoe_bond: "2000,1750,30,8%,3%,0.6%",
        borrowing.yield_curve: "{1,10,30}",
        borrowing.best_life: "{0.05,0.08},0.6%",
        borrowing.lcoe_loan: "2000,1750,30,8%,3%,15,0.6%,60%,15,40%",
        borrowing.lcic: "100,10,25,7%",
    },
    "Storage, hydrogen and value": {
        storage.lcos: "300,200,4,365,86%,0.03,7%,20,20",
        storage.lcoh: "1800,60%,55,0.05,8%,25,45",
        capture.capture_price: "{90;40;-10;120},{0;6;9;1}",
        capture.value_factor: "{90;40;-10;120},{0;6;9;1}",
        trading.arbitrage: "{0.09;0.04;-0.01;0.12},4,86%,,0,6",
        firm_power.firm_lcoe: _FIRM_EXAMPLE.format("90%"),
        firm_power.firm_mix: _FIRM_EXAMPLE.format("{0.8;0.9;1}"),
    },
    "Investment analysis": {
        appraisal.project_npv: "10%,[flows]",
        irr.project_irr: "[flows]",
        irr.all_irr: "{-100,230,-132}",
        appraisal.payback: "[flows],10%",
        appraisal.discount_factor: "{0.01;0.05;0.1},{5,10,20,40}",
        appraisal.capital_recovery: "8%,30",
        appraisal.wacc: "60%,10%,5%,25%",
        appraisal.risk_rate: "3%,5%,1.2",
        appraisal.real_rate: "7%,2%",
        appraisal.nominal_rate: "5%,2%",
        appraisal.npv_risk: "{2000,4000,3000,5000,6000},{0.2,0.3,0.1,0.2,0.2}",
        appraisal.social_npv: "3%,{0,60,60;0,10,10},{0,5,5},100,{1;1.5}",
        learning.learn_fit: "{1,2,4,8,16},{100,82,63,52,41}",
        learning.learn_cost: "1.35,63,330,20%",
    },
    "Decisions": {
        solving.lcoe_solve: '[plant],"capex",0.06',
        sensitivity.lcoe_sens: "[plant]",
        sensitivity.lcoe_bridge: "[plant],[other_plant]",
        monte_carlo.lcoe_mc: "[plant],[uncertainties],10000,0,,0.09",
    },
    "Financing": {
        prices.construction_factor: "{0.8,0.1,0.1},6.5%,25.74%",
        prices.ppa_price: "[plant],10%,40%,6%,18",
        prices.ppa_cash_flow: "[plant],10%,40%,6%,18",
        prices.deal_price: "[plant],[deal],0.05",
        prices.deal_cash_flow: "[plant],[deal],0.05",
    },
}


def _engine_entries() -> Iterator[Entry]:
    for topic, examples in _EXAMPLES_BY_TOPIC.items():
        for function, example in examples.items():
            yield _entry(topic, function, example)


CATALOGUE = {entry.name: entry for entry in _engine_entries()}


def _helper(helper: str, summary: str, details: str, example: str) -> Entry:
    """A helper takes a function's name, and then as many arguments as any entry before it."""
    anything = Kind("any", lambda _, given: given)
    name = Quantity("function_name", "Function", "", 'Name of the function, such as "LCOE".')
    arguments = [Argument(name, anything, REQUIRED)]
    most = max(len(entry.arguments) for entry in CATALOGUE.values())
    for n in range(1, most + 1):
        passed = Quantity(f"argument_{n}", f"Argument {n}", "", f"That function's argument {n}.")
        arguments.append(Argument(passed, anything, None))
    return Entry(helper, "Help", summary, details, tuple(arguments), f"={helper}({example})")


CATALOGUE[WHY] = _helper(
    WHY,
    '"OK", or why a call to one of these functions is refused.',
    "Where the call has several cases, it answers for each.",
    '"LCOE",2000,19.9,7.5%,30',
)
CATALOGUE[CHECK] = _helper(
    CHECK,
    '"OK", or what is doubtful about a call to one of these functions.',
    "It names sizes that look like a slip of the unit, what was assumed or left out in reading a"
    " labelled range, and results that a reviewer would stop at, such as a DSCR below 1. Of a call"
    " that is refused, it gives the reason.",
    '"LCOE",1.2,19.9%,7.5%,30',
)
