"""The meanings and units that modelling tools give their labels, from `conventions.toml`."""

import functools
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.resources import files

from ...engine.errors import InputError, show, suggest
from ...engine.values import AnyValue
from .label_index import without_brackets
from .labels import Label, read_label, unit_in
from .mappings import named_input
from .vocabulary import letters_of

NO_CONVENTION = "none"
# A tool's labels are looked for in the top rows, and some way down the first columns.
_TOP_ROWS, _FIRST_COLUMNS, _ROWS_DOWN = 12, 8, 2000


@functools.lru_cache(maxsize=4096)
def _key(label: str) -> str:
    return letters_of(without_brackets(label))


def _keys(listed: str) -> frozenset[str]:
    return frozenset(_key(label) for label in listed.split(",") if label.strip())


@dataclass(frozen=True)
class Convention:
    """What one tool means by its labels. `conventions.toml` explains the fields."""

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
        """What the tool means by each of a table's labels that it has.

        A label that is known anyway and states its own unit keeps its usual meaning.
        """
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
                    own_words=frozenset([letters_of(label)]),
                )
        return found


def _convention(name: str, entry: dict[str, AnyValue]) -> Convention:
    """From a tool's section of `conventions.toml`."""
    blanks = frozenset(blank.strip() for blank in entry.get("blank", "").split(","))
    return Convention(
        name=name,
        title=entry["title"],
        signs=_keys(entry["signs"]),
        least=entry["least"],
        targets={_key(label): target for label, target in entry["labels"].items()},
        stores=_keys(entry.get("stores", "")),
        blanks=blanks - {""},
        caution=entry.get("caution", ""),
        energy_units=tuple(unit for unit in entry.get("energy_units", "").split(",") if unit),
    )


@functools.cache
def conventions() -> dict[str, Convention]:
    text = files(__package__).joinpath("conventions.toml").read_text(encoding="utf-8")
    return {name: _convention(name, entry) for name, entry in tomllib.loads(text).items()}


def labels_in(cells: Sequence[Sequence[object]]) -> set[str]:
    """The texts along the top of some rows and down their side."""
    near = [*cells[:_TOP_ROWS], *(row[:_FIRST_COLUMNS] for row in cells[_TOP_ROWS:_ROWS_DOWN])]
    return {cell for row in near for cell in row if type(cell) is str and cell[:1].isalpha()}


def convention_for(asked: str | None, labels: Iterable[str]) -> Convention | None:
    """The convention that is `asked` for, or else the one that the labels point to, if any."""
    known = conventions()
    if asked is not None:
        name = asked.strip().lower()
        if name not in (*known, NO_CONVENTION):
            hint = suggest(name, known) or f" There are {', '.join(known)} and {NO_CONVENTION}."
            raise InputError(f"--convention: no convention is called {show(asked)}.{hint}")
        return known.get(name)
    keys = set(map(_key, labels))
    best = max(known.values(), key=lambda each: len(each.signs & keys) / each.least)
    return best if len(best.signs & keys) >= best.least else None
