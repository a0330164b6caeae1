"""The LCOE that a table gives for itself, beside the one that its inputs give."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...engine.values import Array
from ..messages import few, short
from ..reading.record import InputColumn, Reading
from ..reading.tables import Tables
from ..words.units import parse_unit

_UNITS = ("per kWh", "cents per kWh", "per MWh")
_AGREE = 0.005
_MULTIPLE = 2


@dataclass
class OwnLcoe:
    """`theirs` is per kWh, and NaN where a plant has none; `ours` is NaN for a bad plant."""

    label: str
    unit: str
    theirs: Array
    ours: Array
    rounding: float

    @property
    def compared(self) -> Any:
        return ~np.isnan(self.theirs + self.ours)

    @property
    def differs(self) -> Any:
        margin = np.maximum(_AGREE * np.abs(self.theirs), self.rounding)
        return np.abs(self.ours - self.theirs) > margin

    @property
    def multiple(self) -> Array:
        """Ours over theirs where one is a multiple of the other, and else NaN.

        A credit can bring both near zero, where a ratio means nothing.
        """
        with np.errstate(all="ignore"):
            ratio = self.ours / self.theirs
        sizes = np.minimum(self.theirs, self.ours)[self.compared]
        is_wide = np.abs(self.ours - self.theirs) > (np.median(sizes) / 2 if sizes.size else 0)
        is_multiple = (ratio >= _MULTIPLE) | ((ratio > 0) & (ratio <= 1 / _MULTIPLE))
        return np.where(is_multiple & is_wide & self.differs, ratio, np.nan)

    def gap(self, number: int) -> str:
        ours, theirs = self.ours[number], self.theirs[number]
        return f"{ours / theirs - 1:+.1%}" if theirs > 0 else f"{ours - theirs:+.4g} per kWh"

    def summary(self, names: list[str], kept: Any) -> str:
        """Of the plants kept: how many agree, and the widest gaps."""
        compared = kept[self.compared[kept]]
        differing = compared[self.differs[compared]]
        subject = f"the table's own '{self.label}' ({self.unit})"
        cause = f"{subject} agrees with ours for {compared.size - differing.size:,} of"
        cause += f" {compared.size:,} plants"
        if differing.size:
            with np.errstate(all="ignore"):
                gaps = np.abs(self.ours / self.theirs - 1)[differing]
            widest = differing[np.argsort(-gaps, kind="stable")[:3]].tolist()
            listed = [f"{short(names[number])} {self.gap(number)}" for number in widest]
            cause += f". Ours differs for {few(listed, differing.size)}"
        return cause


def _rounding(values: Array) -> float:
    """Half of the last digit that the figures are given to."""
    values = values[~np.isnan(values)][:1000]
    places = next((n for n in range(12) if np.allclose(values, values.round(n), 1e-13, 0)), 12)
    return 0.5 * 10.0**-places


def _misfit(theirs: Array, ours: Array) -> float:
    with np.errstate(all="ignore"):
        far = np.abs(np.log(theirs / ours))
    # A few plants that are far out in every unit must not choose it.
    return float(np.nansum(np.where(np.isfinite(far), np.minimum(far, 1) + 1e-6 * far, 0)))


def own_lcoe(reading: Reading, tables: Tables, ours: Array) -> OwnLcoe | None:
    """The first such column that can be read, in its stated unit or the one that fits best."""
    found = [c for c in reading.columns if isinstance(c, InputColumn) and c.input == "lcoe"]
    for column in sorted(found, key=lambda column: not column.meaning.mapped):
        if column.fault or column.table:
            continue
        values = tables.values(replace(column, factor=1.0)).numbers
        if np.isnan(values + ours).all():
            continue
        stated = column.measure.is_stated
        units = [column.measure] if stated else [*filter(None, map(parse_unit, _UNITS))]
        best = min(units, key=lambda each: _misfit(values * column.form.factor(each), ours))
        factor = column.form.factor(best)
        return OwnLcoe(column.label, best.text, values * factor, ours, _rounding(values) * factor)
    return None
