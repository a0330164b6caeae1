"""Warnings for a template or report whose inputs meet a formula that has since been corrected.

Such a workbook keeps its own formulas, so it still gives the old number, and passes its checks.
"""

import math
import re
from collections.abc import Iterator, Mapping
from typing import TypeAlias

from ..engine.arguments.glossary import GLOSSARY
from ..engine.arguments.schedules import named_shares
from ..xlsx.cells import Cell
from .setting import Setter
from .stamps import OWN, RELEASE, UNSTAMPED, WRITTEN_BY

_CORRECTED_IN = (0, 2, 0)
_NEGLIGIBLE = 1e-9
_PLANT_NAMES = (
    "capex", "tax_rate", "itc", "basis_reduction", "depreciation", "bonus_depreciation",
    "inflation", "mid_year",
)  # fmt: skip
_FINANCE_NAMES = (
    "build_years", "equity_return", "debt_rate", "gearing", "price", "equity_irr",
    "equity_npv",
)  # fmt: skip
_MID_YEAR_FAULT = "mid-year depreciation is deflated to the year's end, so the LCOE is wrong"
_LABELS_ABOVE = 2  # in a report, a row of units stands between the labels and the first plant

_CaseCells: TypeAlias = Mapping[str, Cell]  # one plant's inputs and results, by name


def _release(book: Setter) -> str:
    """The version that wrote a template or a report. Nothing for any other workbook."""
    if book.template:
        return str(book.first_value(RELEASE) or UNSTAMPED)
    found = re.match(rf"{WRITTEN_BY} (\d+(?:\.\d+)*)", str(book.first_value("Method!A2")))
    return found[1] if found else ""


def _number(case: _CaseCells, name: str) -> float:
    """A cell as a number: 0 for a blank, a text, an error, or a name that the workbook lacks."""
    value = case.get(name)
    return float(value) if isinstance(value, float | bool) else 0.0


def _named_case(book: Setter, names: tuple[str, ...]) -> dict[str, Cell]:
    """The one plant of a template or a report, whose cells have defined names."""
    # In the calculator, an input's own name is only its override.
    suffix = "_used" if book.template == "solar-lcoe-calculator" else ""
    case = {name: book.first_value(name + suffix) for name in names}
    case["own_total"] = math.fsum(v for v in book.values("own_depreciation") if type(v) is float)
    return case


def _listed_plants(book: Setter) -> Iterator[_CaseCells]:
    """The rows of a report on many plants, whose inputs are known by their labels."""
    if not (found := book.locate("plant_lcoes")):
        return
    sheet, area = found
    labels = {sheet.values.get((area.top - _LABELS_ABOVE, n)): n for n in range(1, area.left)}
    columns = {"name": 1} | {name: labels.get(GLOSSARY[name].label, 0) for name in _PLANT_NAMES}
    for row in range(area.top, area.bottom + 1):
        yield {name: sheet.values.get((row, column)) for name, column in columns.items()}


def _saves_tax(case: _CaseCells, first_year: int) -> bool:
    """Whether any depreciation from that year on lowers the tax."""
    schedule = str(case["depreciation"])
    if schedule.upper() == OWN:
        shares = _number(case, "own_total")
    else:
        shares = sum((named_shares(schedule) or ())[first_year:])
    basis = _number(case, "capex") * (1 - _number(case, "basis_reduction") * _number(case, "itc"))
    return _number(case, "tax_rate") * basis * (shares + _number(case, "bonus_depreciation")) > 0


def _has_mid_year_fault(case: _CaseCells) -> bool:
    """Whether it matters that mid-year depreciation was deflated to the year's end."""
    is_deflated = _number(case, "mid_year") != 0 and _number(case, "inflation") != 0
    return is_deflated and _saves_tax(case, first_year=1)


def _has_building_fault(case: _CaseCells) -> bool:
    """Whether it matters that the owners' money grew at the debt rate while the plant was built."""
    has_equity = _number(case, "gearing") < 1 - _NEGLIGIBLE
    if not (_number(case, "build_years") and _number(case, "capex") and has_equity):
        return False
    if _number(case, "equity_return") != _number(case, "debt_rate"):
        return True
    # At one rate the equity is right. But its growth is no part of the basis, and an IRR other
    # than the target needs the flows at their own dates.
    basis_matters = _number(case, "itc") > 0 or _saves_tax(case, first_year=0)
    is_off_target = abs(_number(case, "equity_npv")) > _NEGLIGIBLE * _number(case, "capex")
    if basis_matters and _number(case, "debt_rate") != 0:
        return True
    return _has_price(case) and is_off_target


def _has_price(case: _CaseCells) -> bool:
    """Whether a price was given, and not solved for."""
    return isinstance(case["price"], float)


def _finance_faults(case: _CaseCells) -> Iterator[str]:
    if _has_building_fault(case):
        yield (
            "the owners' money grows at the debt rate during the build years, so the price and the"
            " returns are not to be relied on"
        )
    irr = case["equity_irr"]
    if _has_price(case) and isinstance(irr, float):
        target, npv = _number(case, "equity_return"), _number(case, "equity_npv")
        if abs(irr - target) > _NEGLIGIBLE and (irr - target) * npv < 0:
            side, sign = ("below", "positive") if npv > 0 else ("above", "negative")
            yield (
                f"the equity IRR of {irr:.1%} is {side} the target of {target:.1%} although the NPV"
                f" is {sign}, so it misleads"
            )


def _faults(book: Setter) -> Iterator[str]:
    """Each corrected formula that matters with the workbook's inputs, in a warning's words."""
    if book.template == "project-finance":  # its money is nominal, so nothing is deflated
        yield from _finance_faults(_named_case(book, _PLANT_NAMES + _FINANCE_NAMES))
    elif _has_mid_year_fault(_named_case(book, _PLANT_NAMES)):
        yield _MID_YEAR_FAULT
    elif names := [plant["name"] for plant in _listed_plants(book) if _has_mid_year_fault(plant)]:
        more = f" and {len(names) - 1:,} more" if len(names) > 1 else ""
        yield f"{_MID_YEAR_FAULT} for '{names[0]}'{more}"


def outdated(book: Setter) -> list[str]:
    """A warning for each corrected formula that changes a result of the recalculated workbook."""
    release = _release(book)
    version = tuple(map(int, re.findall(r"\d+", release)))
    if not release or version >= _CORRECTED_IN:
        return []
    cure = f"Fill a new {book.template} template" if book.template else "Write the report again"
    return [
        f"this workbook keeps the formulas of xl_lcoe {release}, in which {fault}. {cure}"
        for fault in _faults(book)
    ]
