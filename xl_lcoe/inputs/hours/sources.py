"""What is known of the times of some sources, whose files do not say it in a label."""

import re
from typing import NamedTuple

from .stamps import zone_in

_STATED_ZONE = re.compile(r"(?i)(?:time ?zone|zeitzone|times?(?:tamps)? (?:are )?in)\W+([^,;]+)")


class KnownSource(NamedTuple):
    """A publisher or a program, and how it writes its times."""

    name: str
    sign: str  # a pattern for its files' preamble and labels, with a comma between cells
    zone: str = ""
    marks_ends: bool = False
    is_instant: bool = False  # a stamp is a moment within its hour
    on_standard_time: bool = False
    typical_year: int | None = None  # the one that it writes for a year that is none in particular


_KNOWN_SOURCES = (
    KnownSource(
        "PVGIS",
        r"pvgis|\btime(?:\(utc\))?,.*\b(?:h_sun|g\(i\)|gb\(n\))",
        zone="UTC",
        is_instant=True,
    ),
    KnownSource("Renewables.ninja", r"renewables\.ninja|^time,local_time,electricity", zone="UTC"),
    KnownSource(
        "SMARD",
        r"\[(?:€/)?mwh\] (?:original|berechnete|calculated) ?(?:aufl|resol)",
        zone="Europe/Berlin",
    ),
    KnownSource("AEMO", r"\bsettlementdate,.*\brrp\b", zone="UTC+10", marks_ends=True),
    KnownSource(
        "ERCOT",
        r"delivery ?date,.*(?:repeated ?hour ?flag|dstflag)",
        zone="America/Chicago",
        marks_ends=True,
    ),
    KnownSource("PVsyst", r"^pvsyst\b", on_standard_time=True, typical_year=1990),
    KnownSource("NSRDB", r"^source,location id,", is_instant=True),
)


def source_of(head: list[list[str]]) -> KnownSource | None:
    """The source that the rows down to the labels give away, with the zone that they state."""
    text = "\n".join(",".join(row) for row in head).lower()
    for source in _KNOWN_SOURCES:
        if re.search(source.sign, text, re.MULTILINE):
            return source._replace(zone=source.zone or _zone_under_its_label(head))
    for row in head[:-1]:
        stated = _STATED_ZONE.search(" ".join(row))
        if stated and zone_in(stated[1]):
            return KnownSource("the preamble", sign="", zone=stated[1])
    return None


def _zone_under_its_label(head: list[list[str]]) -> str:
    """A weather file has the hours ahead of UTC in its second row, under `Time Zone`."""
    if len(head) < 2:
        return ""
    hours = dict(zip(head[0], head[1], strict=False)).get("Time Zone", "")
    if not re.fullmatch(r"[-+]?\d\d?(\.\d+)?", hours):
        return ""
    whole, minutes = divmod(round(abs(float(hours)) * 60), 60)
    return f"UTC{'-' if float(hours) < 0 else '+'}{whole}:{minutes:02}"
