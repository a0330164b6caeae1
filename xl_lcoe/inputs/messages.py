"""Warnings and refusals, with one cure for the command line and another for a worksheet."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..engine.errors import InputError, show, suggest
from ..engine.values import Indices, Mask

MOST_COMPARED = 10_000  # names that a mistyped one is compared with
_ITEMS_LISTED = 3  # how many items a message lists before it counts the rest
_QUOTED_NAME_LENGTH, _QUOTED_LABEL_LENGTH = 40, 70  # characters


class Remark(NamedTuple):
    """Something to tell the user: its cause, and what to do about it."""

    cause: str
    options: str = ""  # the cure for someone who can give command-line options
    in_cell: str = ""  # the cure for someone who calls a worksheet function
    plants: Mask | None = None  # those that it concerns, or None for the whole table
    is_mild: bool = False  # `fill --from --strict` passes it

    def for_file(self, names: str = "") -> str:
        cause = f"for {names}: {self.cause}" if names else self.cause
        return _joined(cause, self.options)

    def for_cell(self) -> str:
        return _joined(self.cause, self.in_cell).replace("\n", " ")


def _joined(cause: str, cure: str) -> str:
    if not cure:
        return cause
    stop = "" if cause.endswith("?") else "."
    space = "" if cure.startswith("\n") else " "
    return cause + stop + space + cure


class Advised(InputError):
    """A refusal whose advice depends on where it is shown. `name` is that of the table."""

    def __init__(self, *remarks: Remark, name: str = "") -> None:
        self.remarks = remarks
        self.prefix = f"{name}: " if name else ""
        super().__init__("\n".join(self.prefix + remark.for_file() for remark in remarks))

    def __reduce__(self) -> tuple[type[InputError], tuple[object, ...]]:
        """Pickle it as a plain InputError, since its message cannot rebuild the remarks."""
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
    """The text `FLAG "NAME=VALUE"`, spelled so that any shell passes it on unchanged.

    Characters that a shell would act on are blanked, which is safe because labels are matched
    without their punctuation.
    """
    text = re.sub(r"""["`\\!“”„]|\s+""", " ", f"{name}={value}")
    text = re.sub(r"[$](?=[^ /)=,])", "$ ", text)
    return f'{flag} "{text}"'


def map_option(label: str, target: str) -> str:
    return option("--map", label, target)


def listing(items: Iterable[str], word: str = "and") -> str:
    """The items as a phrase, such as "a, b and c"."""
    *first, last = items
    return f"{', '.join(first)} {word} {last}" if first else last


def few(items: Sequence[str], count: int | None = None, most: int = _ITEMS_LISTED) -> str:
    """The first items and how many more there are. `count` is their number, if not all are here."""
    more = (len(items) if count is None else count) - most
    if more <= 0:
        return listing(items)
    return listing([*items[:most], f"{more:,} more"])


def quoted(labels: Iterable[str], most: int = 6) -> str:
    return few([f"'{short_label(label)}'" for label in dict.fromkeys(labels)], most=most)


def short(name: str, most: int = _QUOTED_NAME_LENGTH) -> str:
    return name if len(name) <= most else name[: most - 1] + "…"


def short_label(label: str) -> str:
    return short(label, _QUOTED_LABEL_LENGTH)


def printable(text: str) -> str:
    """Text that cannot move a terminal's cursor, and that XML can hold."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def rendered(remarks: Iterable[Remark], names: Sequence[str], kept: Indices) -> list[str]:
    """The text of each remark that concerns the plants at the positions `kept`.

    A remark that concerns only some of them names the first few.
    """
    found = []
    for remark in remarks:
        concerned = kept if remark.plants is None else kept[remark.plants[kept]]
        if not concerned.size:
            continue
        if concerned.size == kept.size:
            found.append(remark.for_file())
        else:
            first = [short(names[number]) for number in concerned[:_ITEMS_LISTED].tolist()]
            found.append(remark.for_file(few(first, concerned.size)))
    return found


class Problem(NamedTuple):
    """What is wrong with one plant, and in which cell."""

    where: str
    error: InputError

    @property
    def cause(self) -> str:
        return self.error.remarks[0].cause if isinstance(self.error, Advised) else str(self.error)


# The quoted texts and the numbers in a message, without which two causes of one kind are alike.
_PARTICULARS = re.compile(r"'.*'|-?\b\d[\d,.e+-]*")


def _grouped_by_cause(problems: Mapping[int, list[Problem]]) -> list[list[tuple[int, Problem]]]:
    """The problems of each kind, with the numbers of their plants."""
    groups: dict[str, list[tuple[int, Problem]]] = defaultdict(list)
    kinds: dict[str, str] = {}  # a million plants may share one cause, so its kind is kept
    for number in sorted(problems):
        for problem in problems[number]:
            cause = problem.cause
            if cause not in kinds:
                first_sentence = cause.partition(". ")[0]
                kinds[cause] = _PARTICULARS.sub("", first_sentence)
            groups[kinds[cause]].append((number, problem))
    return list(groups.values())


def by_cause(source: str, problems: Mapping[int, list[Problem]], names: Sequence[str]) -> list[str]:
    """A line for each cause: the first case in full, then a count and a few more places."""
    lines = []
    for group in _grouped_by_cause(problems):
        number, first = group[0]
        line = f"{source}, {first.where} ({show(names[number])}): {first.cause}"
        if len(group) > 1:
            # In long form, many plants may share a place.
            places = list(dict.fromkeys(problem.where for _, problem in group))
            others = few(places[1:] or ["other plants in the same place"])
            line += f". Likewise {others} ({len(group):,} in all)"
        cure = first.error.remarks[0].options if isinstance(first.error, Advised) else ""
        lines.append(_joined(line, cure))
    return lines


def did_you_mean(asked: str, known: Sequence[str], most: int) -> str:
    """A sentence that offers the nearest of the `known` names, or else lists the first `most`."""
    return suggest(asked, known[:MOST_COMPARED]) or f" It has {few(known or ['none'], most=most)}."


def be_strict(messages: Sequence[str]) -> None:
    """Raise if there is any warning, as `--strict` asks."""
    if messages:
        raise InputError("\n".join([*messages, "nothing was written, for the warnings above"]))


def warn(messages: Sequence[str]) -> None:
    """Raise Python warnings on behalf of the public function that calls this."""
    for message in messages:
        warnings.warn(message, stacklevel=3)
