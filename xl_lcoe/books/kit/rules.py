"""An input's valid range as a data validation, and as a formula that also catches pasted values."""

import math
from collections.abc import Sequence

from openpyxl.worksheet.datavalidation import DataValidation

from ...engine.arguments.quantity import FLAG, Quantity

_HAIR = 1e-9  # a validation between two limits includes both
_FAR = 1e15
_LONGEST_LIST = 255
_MANY = "schedule_names"  # only schedules can be too many to spell out
# Two cells. A list that spelled out TRUE and FALSE would enter text in a German or French Excel.
TRUTH_VALUES = "truth_values"


def rule_text(quantity: Quantity, choices: Sequence[str]) -> str:
    return "one of the list" if choices else quantity.rule


def validation(quantity: Quantity, choices: Sequence[str]) -> DataValidation:
    listed = ",".join(choices)
    if quantity.unit == FLAG:
        rule = DataValidation("list", formula1=TRUTH_VALUES)
    elif len(listed) > _LONGEST_LIST:
        rule = DataValidation("list", formula1=_MANY)
    elif listed:
        rule = DataValidation("list", formula1=f'"{listed}"')
    else:
        low = max(quantity.low + _HAIR * quantity.above, -_FAR)
        high = min(quantity.high - _HAIR * quantity.below, _FAR)
        rule = DataValidation(
            "whole" if quantity.whole else "decimal",
            formula1=f"{low:.15G}",
            formula2=f"{high:.15G}",
            operator="between",
        )
    rule.allow_blank = rule.showErrorMessage = rule.showInputMessage = True
    rule.errorTitle = rule.promptTitle = quantity.label[:32]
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
        return f"SUMPRODUCT(--ISNUMBER(MATCH({cells},{_MANY},0)))={counted}"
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
