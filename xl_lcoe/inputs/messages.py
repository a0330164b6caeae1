"""What the reader has to say, to someone who can give options and to someone in a cell."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..engine.errors import InputError, show

_FEW = 3
_LONGEST_NAME = 40


class Remark(NamedTuple):
    """A cause, with the cure for a file and for a range. `plants` marks those that it is about."""

    cause: str
    options: str = ""
    in_cell: str = ""
    plants: Any = None
    is_mild: bool = False  # `fill --from --strict` passes it

    def for_file(self, names: str = "") -> str:
        return _joined(f"for {names}: " * bool(names) + self.cause, self.options)

    def for_cell(self) -> str:
        return _joined(self.cause, self.in_cell).replace("\n", " ")


def _joined(cause: str, cure: str) -> str:
    if not cure:
        return cause
    return cause + "." * (cause[-1] != "?") + " " * (cure[0] != "\n") + cure


class Advised(InputError):
    """A refusal whose advice depends on where it is shown. `name` is that of the table."""

    def __init__(self, *remarks: Remark, name: str = "") -> None:
        self.remarks, self.prefix = remarks, f"{name}: " * bool(name)
        super().__init__("\n".join(self.prefix + remark.for_file() for remark in remarks))

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, self.args


def in_cell(error: InputError) -> str:
    """An error's message with no word of the command line."""
    if not isinstance(error, Advised):
        return str(error)
    return error.prefix + "; ".join(remark.for_cell() for remark in error.remarks)


def about(subject: str, error: InputError) -> InputError:
    """The same error, with what it is about in front."""
    if isinstance(error, Advised):
        return type(error)(*(r._replace(cause=f"{subject}: {r.cause}") for r in error.remarks))
    return InputError(f"{subject}: {error}")


def option(flag: str, name: str, value: str) -> str:
    """An option that any shell passes on unchanged. A label's punctuation plays no part."""
    text = re.sub(r"""["`\\!“”„]|\s+""", " ", f"{name}={value}")
    text = re.sub(r"[$](?=[^ /)=,])", "$ ", text)
    return f'{flag} "{text}"'


def map_option(label: str, target: str) -> str:
    return option("--map", label, target)


def listing(items: Iterable[str], word: str = "and") -> str:
    *first, last = items
    return f"{', '.join(first)} {word} {last}" if first else last


def few(items: Sequence[str], count: int | None = None, most: int = _FEW) -> str:
    """The first items, and how many more there are."""
    rest = (len(items) if count is None else count) - most
    return listing([*items[:most], f"{rest:,} more"] if rest > 0 else items)


def quoted(labels: Iterable[str], most: int = 6) -> str:
    return few([f"'{short(label, 70)}'" for label in dict.fromkeys(labels)], most=most)


def short(name: str, most: int = _LONGEST_NAME) -> str:
    return name if len(name) <= most else name[: most - 1] + "…"


def printable(text: str) -> str:
    """Text that cannot move a terminal's cursor, and that XML can hold."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def rendered(remarks: Iterable[Remark], names: Sequence[str], kept: Any) -> list[str]:
    """The remarks that concern the plants kept, naming some where they do not concern all."""
    found = []
    for remark in remarks:
        concerned = kept if remark.plants is None else kept[remark.plants[kept]]
        first = [short(names[number]) for number in concerned[:_FEW].tolist()]
        if concerned.size:
            is_all = concerned.size == np.size(kept)
            found.append(remark.for_file("" if is_all else few(first, concerned.size)))
    return found


class Problem(NamedTuple):
    """What is wrong with one plant, and in which cell."""

    where: str
    error: InputError

    @property
    def cause(self) -> str:
        return self.error.remarks[0].cause if isinstance(self.error, Advised) else str(self.error)


_PARTICULARS = re.compile(r"'.*'|-?\b\d[\d,.e+-]*")


def by_cause(source: str, problems: Mapping[int, list[Problem]], names: Sequence[str]) -> list[str]:
    """A line for each cause: the first case in full, then a count and a few more places."""
    causes: dict[str, list[tuple[int, Problem]]] = {}
    keys: dict[str, str] = {}
    for number in sorted(problems):
        for problem in problems[number]:
            if (cause := problem.cause) not in keys:
                keys[cause] = _PARTICULARS.sub("", cause.partition(". ")[0])
            causes.setdefault(keys[cause], []).append((number, problem))
    lines = []
    for (number, first), *others in causes.values():
        line = f"{source}, {first.where} ({show(names[number])}): {first.cause}"
        if others:
            # In long form, many plants may share a place.
            places = [*dict.fromkeys([first.where, *(problem.where for _, problem in others)])][1:]
            line += f". Likewise {few(places or ['others there'])} ({len(others) + 1:,} in all)"
        cure = first.error.remarks[0].options if isinstance(first.error, Advised) else ""
        lines.append(_joined(line, cure))
    return lines
