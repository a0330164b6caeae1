"""The LCOE that a table gives for itself, beside the one that its inputs give."""

from dataclasses import dataclass, replace

import numpy as np

from ...engine.values import Array, Indices, Mask
from ..messages import few, short
from ..reading.record import InputColumn, Reading
from ..reading.tables import JoinedTables
from ..words.units import parse_unit

_LCOE_UNITS = ("per kWh", "cents per kWh", "per MWh")
_LCOE_MARGIN = 0.005  # two LCOEs this near each other agree
_LEAST_MULTIPLE = 2  # one that is this many times the other points to a wrong unit
_GAPS_NAMED = 3
_VALUES_SAMPLED = 1000  # to see how they are rounded
_FINEST_ROUNDING = 12  # decimals


@dataclass
class OwnLcoe:
    """A table's own column of LCOEs, and ours for the same plants."""

    label: str
    unit: str  # in which the column is read
    theirs: Array  # per kWh, and NaN where a plant has none
    ours: Array  # NaN for a bad plant
    rounding: float  # how far theirs may be out for its few digits, per kWh

    @property
    def compared(self) -> Mask:
        return ~np.isnan(self.theirs + self.ours)

    @property
    def differs(self) -> Mask:
        margin = np.maximum(_LCOE_MARGIN * np.abs(self.theirs), self.rounding)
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
        is_multiple = (ratio >= _LEAST_MULTIPLE) | ((ratio > 0) & (ratio <= 1 / _LEAST_MULTIPLE))
        return np.where(is_multiple & is_wide & self.differs, ratio, np.nan)

    def gap(self, number: int) -> str:
        """How far ours is from theirs for one plant, as text."""
        ours, theirs = self.ours[number], self.theirs[number]
        return f"{ours / theirs - 1:+.1%}" if theirs > 0 else f"{ours - theirs:+.4g} per kWh"

    def summary(self, names: list[str], kept: Indices) -> str:
        """A sentence on how many of the plants kept agree, and on the widest gaps."""
        compared = kept[self.compared[kept]]
        differing = compared[self.differs[compared]]
        subject = f"the table's own '{self.label}' ({self.unit})"
        cause = f"{subject} agrees with ours for {compared.size - differing.size:,} of"
        cause += f" {compared.size:,} plants"
        if differing.size:
            with np.errstate(all="ignore"):
                gaps = np.abs(self.ours / self.theirs - 1)[differing]
            widest = differing[np.argsort(-gaps, kind="stable")[:_GAPS_NAMED]].tolist()
            listed = [f"{short(names[number])} {self.gap(number)}" for number in widest]
            cause += f". Ours differs for {few(listed, differing.size)}"
        return cause


def _rounding(values: Array) -> float:
    """Half of the last digit that the figures are given to."""
    values = values[~np.isnan(values)][:_VALUES_SAMPLED]
    for decimals in range(_FINEST_ROUNDING):
        if np.allclose(values, values.round(decimals), rtol=1e-13, atol=0):
            return 0.5 * 10.0**-decimals
    return 0.5 * 10.0**-_FINEST_ROUNDING


def _misfit(theirs: Array, ours: Array) -> float:
    """How badly two series of LCOEs agree, as a sum of the logarithms of their ratios."""
    with np.errstate(all="ignore"):
        far = np.abs(np.log(theirs / ours))
    # Each counts for at most 1, so that a few wild ones do not choose the unit. Ties go by size.
    return float(np.nansum(np.where(np.isfinite(far), np.minimum(far, 1) + 1e-6 * far, 0)))


def own_lcoe(reading: Reading, tables: JoinedTables, ours: Array) -> OwnLcoe | None:
    """The first column of LCOEs that can be read, in its stated unit or the one that fits best."""
    found = [c for c in reading.columns if isinstance(c, InputColumn) and c.input == "lcoe"]
    for column in sorted(found, key=lambda column: not column.meaning.mapped):
        if column.fault or column.table:
            continue
        values = tables.values(replace(column, factor=1.0)).numbers
        if np.isnan(values + ours).all():
            continue
        units = [column.measure]
        if not column.measure.is_stated:
            units = [unit for unit in map(parse_unit, _LCOE_UNITS) if unit]
        best = min(units, key=lambda each: _misfit(values * column.variant.factor(each), ours))
        factor = column.variant.factor(best)
        return OwnLcoe(column.label, best.text, values * factor, ours, _rounding(values) * factor)
    return None
