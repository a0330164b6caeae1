"""A reading as a file of options: a line for each column, and all else as comments."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from ..messages import printable
from ..words.vocabulary import letters_of
from .recipe import Recipe, in_quotes
from .record import Choice, ColumnReading, InputColumn, Reading

_COMMENT_WIDTH = 110
_HOW_TO_EDIT = """\
# How {name} is read. Give this file as @FILE after the table.
# A # starts a comment. To take another candidate, remove the # before it: the last line for a label
# counts. A column whose lines are all comments is an open question until you choose one."""


def _comment(text: str) -> Iterator[str]:
    """A question as lines of comment, without the options, which stand by their columns."""
    for line in text.split("\n"):
        words = printable(line.partition(": --")[0] if line.startswith("  If") else line)
        parts = textwrap.wrap(
            words, _COMMENT_WIDTH, subsequent_indent="    ", break_on_hyphens=False
        )
        yield from (f"# {part}" for part in parts)


def _column_lines(column: ColumnReading, is_open: bool, others: Sequence[Choice]) -> Iterator[str]:
    """The option that has a column read as it was, and the `others` as comments."""
    own = column.choice().option
    if not is_open:
        yield f"{own}  # {printable(column.why or column.basis)}"
    else:
        yield f"# Open: {printable(column.label)}"
        if column.fault:
            own = column.choice(unit="UNIT").option
            yield f"# {own}  # it cannot be read as it stands"
        else:
            yield f"# {own}  # as it was read"
    described = {choice.option: choice.said for choice in others if choice.said}
    for option, said in described.items():
        if option != own:
            yield f"# {option}  # if it is {printable(said)}"


def as_options(
    reading: Reading,
    recipe: Recipe,
    candidates: Mapping[str, Sequence[Choice]],
    open_labels: set[str],
    missing: Sequence[str],
) -> str:
    """The text of a file of options. `candidates` are the other ways to read each label."""
    lines = [_HOW_TO_EDIT.format(name=printable(PurePath(reading.source).name)), ""]
    for question in reading.questions:
        lines += [*_comment(f"Question: {question}"), ""]
    convention = reading.convention or recipe.convention
    settled = replace(
        recipe, mapping={}, sheet=reading.sheet, convention=convention, as_mapped=True
    )
    lines += [*settled.lines(with_folders=True), ""]
    columns = [c for c in reading.columns if not (isinstance(c, InputColumn) and c.place < 0)]
    by_letters = {letters_of(column.label): column for column in columns}  # as `--map` finds them
    for column in by_letters.values():
        lines += _column_lines(
            column, column.label in open_labels, candidates.get(column.label, ())
        )
    if missing:
        lines += [
            "",
            "# The table lacks these. Give each a value, such as 7% or 25, and remove its #.",
        ]
        lines += [f"# --default {in_quotes(f'{name}=VALUE')}" for name in missing]
    return "\n".join(lines).replace("\n\n\n", "\n\n") + "\n"
