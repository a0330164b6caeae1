"""The ranges that the catalogue's examples use. The plants are Reichelstein and Yorston's."""

from ..xlsx.cells import Grid

_PLANTS_IN_COLUMNS: Grid = [
    ["Name", "Utility silicon", "Utility thin film", "Commercial silicon"],
    ["Capex ($/kW)", 2000, 2150, 2500],
    ["Capacity factor", 0.199, 0.206, 0.177],
    ["WACC", 0.075, 0.075, 0.08],
    ["Life", 30, 30, 30],
    ["Fixed O&M ($/kW-yr)", 15, 20, 22.5],
    ["Degradation", 0.0035, 0.005, 0.005],
    ["Tax rate", 0.4, 0.4, 0.4],
    ["ITC", 0.3, 0.3, 0.3],
]

SAMPLES: dict[str, Grid] = {
    "plant": [[label, utility] for label, utility, _, _ in _PLANTS_IN_COLUMNS],
    "other_plant": [[label, commercial] for label, _, _, commercial in _PLANTS_IN_COLUMNS],
    "plants": [list(column) for column in zip(*_PLANTS_IN_COLUMNS, strict=True)],
    "deal": [
        ["Equity return", 0.1],
        ["Debt share", 0.6],
        ["Debt rate", 0.06],
        ["Debt term", 18],
        ["Target DSCR", 1.5],
        ["Market DSCR", 2],
        ["Contract term", 20],
        ["Contract share", 0.8],
    ],
    "flows": [[-500, 200, 300, 200]],
    "uncertainties": [
        ["capex", "triangular", 1800, 2000, 2500],
        ["capacity_factor", "normal", 0.199, 0.01, None],
        ["discount_rate", "uniform", 0.065, 0.085, None],
    ],
}
