"""The levelized cost of energy: the same number in the cell, the workbook and Python.

The names in `__all__` are the public surface. Every submodule but `xl_lcoe.udfs` is private.
Type checkers read `__init__.pyi` in place of this file.
"""

from importlib import import_module as _import_module

from ._version import __version__
from .engine.arguments.deal import Deal
from .engine.arguments.plant import FrameReader as _FrameReader
from .engine.arguments.plant import Plant
from .engine.errors import InputError
from .engine.help.docstrings import add_help as _add_help
from .engine.maths.appraisal import (
    capital_recovery,
    discount_factor,
    nominal_rate,
    npv_risk,
    payback,
    project_npv,
    real_rate,
    risk_rate,
    social_npv,
    wacc,
)
from .engine.maths.borrowing import best_life, cost_factor, lcic, lcoe_bond, lcoe_loan, yield_curve
from .engine.maths.capture import capture_price, value_factor
from .engine.maths.cash_flow import lcoe_cash_flow
from .engine.maths.financing.prices import (
    construction_factor,
    deal_cash_flow,
    deal_price,
    ppa_cash_flow,
    ppa_price,
)
from .engine.maths.firm_power import firm_lcoe, firm_mix
from .engine.maths.irr import all_irr, project_irr
from .engine.maths.learning import learn_cost, learn_fit
from .engine.maths.levelized import lcoe, lcoe_of, lcoe_parts, lcoe_series, system_price
from .engine.maths.monte_carlo import lcoe_mc
from .engine.maths.parity import grid_parity, tlcoe
from .engine.maths.sensitivity import lcoe_bridge, lcoe_sens
from .engine.maths.solving import lcoe_solve
from .engine.maths.storage import lcoh, lcos
from .engine.maths.tax import carrying_charge, dep_schedule, tax_factor
from .engine.maths.trading import arbitrage
from .engine.maths.undiscounted import lcoe_mod

# These load spreadsheet libraries, so they are imported on first use.
_ON_DEMAND = {
    "fill_workbook": ".books.filling",
    "model_cells": ".studies.listing",
    "open_model": ".books.opening",
    "read_hours": ".inputs.hours.reading",
    "read_plants": ".inputs.plant_file",
    "reading_of": ".inputs.plant_file",
    "recalculate": ".books.filling",
    "study": ".studies.asking",
    "write_report": ".reports.writing",
}

__all__ = [
    "Deal",
    "InputError",
    "Plant",
    "__version__",
    "all_irr",
    "arbitrage",
    "best_life",
    "capital_recovery",
    "capture_price",
    "carrying_charge",
    "construction_factor",
    "cost_factor",
    "deal_cash_flow",
    "deal_price",
    "dep_schedule",
    "discount_factor",
    "fill_workbook",
    "firm_lcoe",
    "firm_mix",
    "grid_parity",
    "lcic",
    "lcoe",
    "lcoe_bond",
    "lcoe_bridge",
    "lcoe_cash_flow",
    "lcoe_loan",
    "lcoe_mc",
    "lcoe_mod",
    "lcoe_of",
    "lcoe_parts",
    "lcoe_sens",
    "lcoe_series",
    "lcoe_solve",
    "lcoh",
    "lcos",
    "learn_cost",
    "learn_fit",
    "model_cells",
    "nominal_rate",
    "npv_risk",
    "open_model",
    "payback",
    "ppa_cash_flow",
    "ppa_price",
    "project_irr",
    "project_npv",
    "read_hours",
    "read_plants",
    "reading_of",
    "real_rate",
    "recalculate",
    "risk_rate",
    "social_npv",
    "study",
    "system_price",
    "tax_factor",
    "tlcoe",
    "value_factor",
    "wacc",
    "write_report",
    "yield_curve",
]  # fmt: skip


def _read_frame(frame: object, needs_rate: bool) -> object:
    reader = _import_module(".inputs.plant_file", __name__)
    return reader.frame_plants(frame, needs_rate)


_FrameReader.read = _read_frame
_add_help(globals())


def __getattr__(name: str) -> object:
    if name not in _ON_DEMAND:
        raise AttributeError(f"module 'xl_lcoe' has no attribute {name!r}")
    return getattr(_import_module(_ON_DEMAND[name], __name__), name)
