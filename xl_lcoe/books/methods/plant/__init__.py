"""One plant in a workbook: its inputs, the workings of its LCOE, and its cash flow."""

from .cash_flow import add_cash_flow
from .inputs import add_inputs, watch_plants
from .workings import add_workings, name_lcoe

__all__ = ["add_cash_flow", "add_inputs", "add_workings", "name_lcoe", "watch_plants"]
