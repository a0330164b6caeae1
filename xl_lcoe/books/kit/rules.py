"""An input's valid range as a data validation, and as a formula that also catches pasted values."""

import math
from collections.abc import Sequence

from openpyxl.worksheet.datavalidation import DataValidation

from ...engine.arguments.quantity import FLAG, Quantity

_JUST_INSIDE = 1e-9  # a validation includes its limits, so an open limit is moved by this
_NO_LIMIT = 1e15
_LONGEST_LIST = 255  # characters; this and the next are limits of Excel
_LONGEST_TITLE = 32
_LONG_LIST_CELLS = "schedule_names"  # only schedules can be too many to spell out
# Two cells. A list that spelled out TRUE and FALSE would enter text in a German or French Excel.
TRUTH_VALUES = "truth_values"


def rule_text(quantity: Quantity, choices: Sequence[str]) -> str:
    return "one of the list" if choices else quantity.rule


def validation(quantity: Quantity, choices: Sequence[str]) -> DataValidation:
    """The rule by which Excel refuses an entry as it is typed, with the input's help as a tip."""
    listed = ",".join(choices)
    if quantity.unit == FLAG:
        rule = DataValidation("list", formula1=TRUTH_VALUES)
    elif len(listed) > _LONGEST_LIST:
        rule = DataValidation("list", formula1=_LONG_LIST_CELLS)
    elif listed:
        rule = DataValidation("list", formula1=f'"{listed}"')
    else:
        low = quantity.low + _JUST_INSIDE if quantity.above else quantity.low
        high = quantity.high - _JUST_INSIDE if quantity.below else quantity.high
        rule = DataValidation(
            "whole" if quantity.whole else "decimal",
            formula1=f"{max(low, -_NO_LIMIT):.15G}",
            formula2=f"{min(high, _NO_LIMIT):.15G}",
            operator="between",
        )
    rule.allow_blank = rule.showErrorMessage = rule.showInputMessage = True
    rule.errorTitle = rule.promptTitle = quantity.label[:_LONGEST_TITLE]
    rule.error = f"{quantity.name} must be {rule_text(quantity, choices)}"
    rule.prompt = quantity.help
    return rule


def limits(quantity: Quantity, least: str, most: str) -> list[str]:
    """The comparisons that a valid value meets, given expressions for the least and the most."""
    tests = []
    if quantity.low > -math.inf:
        tests.append(f"{least}{'>' if quantity.above else '>='}{quantity.low:.15G}")
    if quantity.high < math.inf:
        tests.append(f"{most}{'<' if quantity.below else '<='}{quantity.high:.15G}")
    return tests


def validity(quantity: Quantity, cells: str, choices: Sequence[str], optional: bool) -> str:
    """A formula that is TRUE when a cell, or every cell of a range, is valid."""
    counted = f"COUNTA({cells})" if optional else f"ROWS({cells})*COLUMNS({cells})"
    if len(",".join(choices)) > _LONGEST_LIST:
        return f"SUMPRODUCT(--ISNUMBER(MATCH({cells},{_LONG_LIST_CELLS},0)))={counted}"
    if choices:
        listed = ",".join(f'"{choice}"' for choice in choices)
        return f"SUMPRODUCT(--({cells}={{{listed}}}))={counted}"
    if quantity.unit == FLAG:  # LibreOffice may save TRUE as 1
        is_flag = f"({cells}=TRUE)+({cells}=FALSE)+({cells}=1)+({cells}=0)"
        return f'SUMPRODUCT(({is_flag}>0)*({cells}<>""))={counted}'
    tests = [f"COUNT({cells})={counted}", *limits(quantity, f"MIN({cells})", f"MAX({cells})")]
    if quantity.whole:
        tests.append(f"SUMPRODUCT(--({cells}<>INT({cells})))=0")
    valid = f"AND({','.join(tests)})"
    return f"IF(COUNTA({cells})=0,TRUE,{valid})" if optional else valid
