"""The sheet Supply curve: how much energy the plants offer at or below each LCOE."""

import numpy as np

from ...books.kit import style
from ...books.kit.charts import Axis, ChartSeries, curves
from ...books.kit.columns import Column, price_column
from ...books.kit.references import F
from ...books.kit.units import SHOWN
from ...engine.arguments.glossary import HOURS_A_YEAR, KWH_A_MWH
from ...engine.values import Array
from .draft import PlantColumns, ReportDraft

_MOST_STEPS_DRAWN = 50
_MWH_A_YEAR_PER_KW = HOURS_A_YEAR / KWH_A_MWH


def _energy_formula(comparison: str) -> F:
    """The yearly energy of the plants whose LCOEs compare so with this row's."""
    output = "[plants.capacity]*[plants.capacity_factor]"
    return F(f"SUMPRODUCT(([plants.total]{comparison}[cost])*{output})*{_MWH_A_YEAR_PER_KW}")


def _add_steps(draft: ReportDraft, steps: int) -> None:
    """The table `supply`. Each step has two rows: the energy before its plant, and with it."""
    last_step = max(steps - 1, 1)
    rank = f"1+INT([step]*([count]-1)/{last_step})"
    energies = [_energy_formula("<"), _energy_formula("<=")] * steps
    columns = [
        Column("step", "Step", np.arange(steps).repeat(2).tolist(), format="0"),
        Column("cost", "LCOE", F(f"SMALL([plants.total],{rank})"), "per kWh", style.PER_KWH),
        price_column("shown", "LCOE", "[cost]"),
        Column("energy", "Energy before and after it", energies, "MWh a year", style.BIG),
    ]
    draft.book.backing.heading("The supply curve", len(columns) + 1)
    draft.book.backing.table("supply", columns + draft.price_columns())

    def lcoes_of_steps(plants: PlantColumns) -> Array:
        lcoes = np.sort(plants("total"))
        return lcoes[np.arange(steps) * (lcoes.size - 1) // last_step]

    def energies_of_steps(plants: PlantColumns) -> list[float]:
        mean_output = plants("capacity") * plants("capacity_factor")
        return [
            _MWH_A_YEAR_PER_KW * is_under(plants("total"), lcoe) @ mean_output
            for lcoe in lcoes_of_steps(plants)
            for is_under in (np.less, np.less_equal)
        ]

    draft.twins["supply.cost"] = lambda plants: lcoes_of_steps(plants).repeat(2)
    draft.twins["supply.energy"] = energies_of_steps


def add_supply_curve(draft: ReportDraft) -> None:
    steps = min(len(draft.table), _MOST_STEPS_DRAWN)
    subtitle = "Yearly energy, before degradation, on offer at or below each LCOE."
    if steps < len(draft.table):
        subtitle += f" Drawn through {steps} of the plants."
    page = draft.book.page("Supply curve", "Supply curve", subtitle, [12] * 11)
    _add_steps(draft, steps)
    lines = [
        ChartSeries("LCOE", "supply.shown", "supply.energy"),
        *draft.price_lines("supply", "supply.energy"),
    ]
    x = Axis("MWh a year", "#,##0", low=0)
    curves(page, "A5:K33", "LCOE against cumulative energy", lines, x, Axis(SHOWN))
