"""The ranges that the catalogue's examples use. The plants are Reichelstein and Yorston's."""

from typing import Any

_LABELS = [
    "Name", "Capex ($/kW)", "Capacity factor", "WACC", "Life", "Fixed O&M ($/kW-yr)",
    "Degradation", "Tax rate", "ITC",
]  # fmt: skip
_UTILITY = ["Utility silicon", 2000, 0.199, 0.075, 30, 15, 0.0035, 0.4, 0.3]
_THIN_FILM = ["Utility thin film", 2150, 0.206, 0.075, 30, 20, 0.005, 0.4, 0.3]
_COMMERCIAL = ["Commercial silicon", 2500, 0.177, 0.08, 30, 22.5, 0.005, 0.4, 0.3]

SAMPLES: dict[str, list[list[Any]]] = {
    "plant": [list(pair) for pair in zip(_LABELS, _UTILITY, strict=True)],
    "other_plant": [list(pair) for pair in zip(_LABELS, _COMMERCIAL, strict=True)],
    "plants": [_LABELS, _UTILITY, _THIN_FILM, _COMMERCIAL],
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
