"""The meanings and units that modelling tools give their labels, from `conventions.toml`."""

import functools
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from ...engine.errors import InputError, show, suggest
from .labels import Label, named_input, read_label, unit_in, without_brackets
from .vocabulary import letters_of

NONE = "none"
_HEAD, _SIDE, _DOWN = 12, 8, 2000  # the rows and columns in which a tool's labels are looked for


@functools.lru_cache(maxsize=4096)
def _key(label: str) -> str:
    return letters_of(without_brackets(label))


def _keys(listed: str) -> frozenset[str]:
    return frozenset(_key(label) for label in listed.split(",") if label.strip())


@dataclass(frozen=True)
class Convention:
    """One tool's. `conventions.toml` says what its fields mean."""

    name: str
    title: str
    signs: frozenset[str]
    least: int
    targets: dict[str, str]
    stores: frozenset[str]
    blanks: frozenset[str]
    caution: str
    energy_units: tuple[str, ...]

    def target_of(self, label: str) -> str:
        return self.targets.get(_key(label), "")

    def is_of_a_store(self, label: str) -> bool:
        return _key(label) in self.stores

    def mapping(self, labels: Iterable[str]) -> dict[str, Label | str]:
        """For those of a table's labels that the tool has, but for known ones with a unit."""
        found: dict[str, Label | str] = {}
        for label in labels:
            target, known = self.target_of(label), read_label(label)
            if target in ("name", "unused"):
                found[letters_of(label)] = target
            elif target and not (known and known.unit):
                ours = named_input(self.name, target)
                found[letters_of(label)] = ours._replace(
                    unit=unit_in(label),
                    sure=True,
                    broad=False,
                    total=False,
                    tool=self.title,
                    tools_unit=ours.unit,
                    thing=frozenset([letters_of(label)]),
                )
        return found


@functools.cache
def conventions() -> dict[str, Convention]:
    text = files(__package__).joinpath("conventions.toml").read_text(encoding="utf-8")
    return {
        name: Convention(
            name,
            about["title"],
            _keys(about["signs"]),
            about["least"],
            {_key(label): target for label, target in about["labels"].items()},
            _keys(about.get("stores", "")),
            frozenset(blank.strip() for blank in about.get("blank", "").split(",")) - {""},
            about.get("caution", ""),
            tuple(filter(None, about.get("energy_units", "").split(","))),
        )
        for name, about in tomllib.loads(text).items()
    }


def labels_in(cells: Sequence[Sequence[Any]]) -> set[str]:
    """The texts along the top of some rows and down their side."""
    near = (row if number < _HEAD else row[:_SIDE] for number, row in enumerate(cells[:_DOWN]))
    return {cell for row in near for cell in row if type(cell) is str and cell[:1].isalpha()}


def convention_for(asked: str | None, labels: Iterable[str]) -> Convention | None:
    """The one that is named, or else the one that most of a table's labels are signs of."""
    known = conventions()
    if asked is not None:
        if (name := asked.strip().lower()) not in (*known, NONE):
            hint = suggest(name, known) or f" There are {', '.join(known)} and {NONE}."
            raise InputError(f"--convention: none is called {show(asked)}.{hint}")
        return known.get(name)
    keys = set(map(_key, labels))
    best = max(known.values(), key=lambda each: len(each.signs & keys) / each.least)
    return best if len(best.signs & keys) >= best.least else None
