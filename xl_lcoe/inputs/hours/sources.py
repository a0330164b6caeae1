"""What is known of the times of some sources, whose files do not say it in a label."""

import re
from typing import NamedTuple

from .stamps import zone_in

_STATED = re.compile(r"(?i)(?:time ?zone|zeitzone|times?(?:tamps)? (?:are )?in)\W+([^,;]+)")


class Source(NamedTuple):
    """`sign` is sought in a file's preamble and labels, with a comma between cells."""

    name: str
    sign: str
    zone: str = ""
    marks_ends: bool = False
    is_instant: bool = False  # a stamp is a moment within its hour
    on_standard_time: bool = False
    typical_year: int | None = None  # the one that it writes for a year that is none in particular


SOURCES = (
    Source("PVGIS", r"pvgis|\btime(?:\(utc\))?,.*\b(?:h_sun|g\(i\)|gb\(n\))", "UTC",
           is_instant=True),
    Source("Renewables.ninja", r"renewables\.ninja|^time,local_time,electricity", "UTC"),
    Source("SMARD", r"\[(?:€/)?mwh\] (?:original|berechnete|calculated) ?(?:aufl|resol)",
           "Europe/Berlin"),
    Source("AEMO", r"\bsettlementdate,.*\brrp\b", "UTC+10", marks_ends=True),
    Source("ERCOT", r"delivery ?date,.*(?:repeated ?hour ?flag|dstflag)", "America/Chicago",
           marks_ends=True),
    Source("PVsyst", r"^pvsyst\b", on_standard_time=True, typical_year=1990),
    Source("NSRDB", r"^source,location id,", is_instant=True),
)  # fmt: skip


def source_of(head: list[list[str]]) -> Source | None:
    """The source that the rows down to the labels give away, with the zone that they state."""
    text = "\n".join(",".join(row) for row in head).lower()
    source = next((s for s in SOURCES if re.search(s.sign, text, re.MULTILINE)), None)
    if source:
        return source._replace(zone=source.zone or _zone_under_its_label(head))
    lines = (" ".join(row) for row in head[:-1])
    stated = (found[1] for line in lines if (found := _STATED.search(line)) and zone_in(found[1]))
    return next((Source("the preamble", "", zone) for zone in stated), None)


def _zone_under_its_label(head: list[list[str]]) -> str:
    """A weather file has the hours ahead of UTC in its second row, under `Time Zone`."""
    hours = dict(zip(head[0], head[min(1, len(head) - 1)], strict=False)).get("Time Zone", "")
    if not re.fullmatch(r"[-+]?\d\d?(\.\d+)?", hours):
        return ""
    whole, minutes = divmod(round(abs(float(hours)) * 60), 60)
    return f"UTC{'-' if float(hours) < 0 else '+'}{whole}:{minutes:02}"
