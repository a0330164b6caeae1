"""Whether shares are in percent or are fractions, where their label and their sizes disagree."""

from dataclasses import replace

from ..messages import Remark
from ..words.numbers import read_number, spelling
from .record import InputColumn, Question, Severity
from .tables import JoinedTables
from .values import BarePercents

# No plant has these at or below this many percent, so such values must be fractions.
_TOO_FEW_PERCENT = {
    "capacity_factor": 1,
    "degradation_factor": 1.5,
    "tax_rate": 0.6,
    "itc": 0.7,
    "discount_rate": 0.2,
    "efficiency": 1.2,
    "fixed_charge_rate": 0.5,
    "capital_recovery_factor": 0.5,
}
# Up to these sizes, the shares that feed each field are usual as fractions too.
_FEW_PERCENT = {
    "fixed_om": 0.1,
    "decommissioning": 0.3,
    "replacement_cost": 0.5,
    "degradation": 0.05,
    "inflation": 0.1,
    "escalation": 0.1,
    "bonus_depreciation": 1,
    "basis_reduction": 1,
}
_MOST_OF_CAPEX_A_YEAR = 0.2  # no plant spends more every year, so more must be percents


def _bare_size(column: InputColumn, tables: JoinedTables) -> float:
    """Under a % label, the largest number that carries no % of its own."""
    if column.fault or not column.measure.shape.startswith("%") or column.factor == 1:
        return 0
    largest = 0.0
    for cell in set(tables.cells(column)):
        if type(cell) in (float, int):
            largest = max(largest, abs(cell))
        elif isinstance(cell, str) and (parts := spelling(cell)) and parts.unit.shape == "/":
            mark = column.decimal if column.decimal and column.decimal in parts.marks else None
            largest = max(largest, abs(read_number(cell, mark or parts.marks[0])[0]))
    return largest


def _are_fractions(column: InputColumn, size: float) -> bool | None:
    """Whether values up to `size` must be fractions (True) or percents (False), or None if open."""
    if 0 < size <= _TOO_FEW_PERCENT.get(column.input, 0):
        return True
    is_yearly_share = column.variant.is_share and column.variant.feeds == "fixed_om"
    largest_fraction = _MOST_OF_CAPEX_A_YEAR if is_yearly_share else 1
    return False if size > largest_fraction else None


def _asked(
    column: InputColumn, size: float, tables: JoinedTables, severity: Severity
) -> InputColumn:
    """The column, with the question whether its values are fractions after all."""

    unit = "fraction" if column.variant.is_plain else "fraction of capex"
    fractions = column.choice(unit=unit, said="in fractions")
    as_read = (column.choice(unit="%"),)
    remark = Remark(
        f"{tables.heading(column)} is in percent, but {size:g} may be a fraction",
        f"For fractions, give {fractions.option}; for {size:g}%, {as_read[0].option}",
        f"For fractions, take the % out of the label; for {size:g}%, write the % with each value",
    )
    return column.guessed(Question(remark, severity, ((fractions,),), as_read))


def _without_their_sign(column: InputColumn, tables: JoinedTables) -> InputColumn:
    """The column, with a question if its shares are all too large but would do as percents."""
    values = tables.values(column)
    first = next((e for e in values.problems.values() if isinstance(e, BarePercents)), None)
    if first is None or column.is_long or (abs(values.numbers) > 0).any():
        return column
    cause = f"{tables.heading(column)}: {first.remarks[0].cause}"
    answer = (column.choice(unit="%", said="in percent"),)
    remark = first.remarks[0]._replace(cause=cause)
    return column.guessed(Question(remark, Severity.REFUSAL, (answer,)))


def _settled_in_a_file(column: InputColumn, size: float, tables: JoinedTables) -> InputColumn:
    """A file's cells show their formats, so values that look like fractions are asked about."""
    if not size or column.meaning.has_given_unit:
        return column if column.fault else _without_their_sign(column, tables)
    if _are_fractions(column, size):
        return _asked(column, size, tables, Severity.REFUSAL)
    if size <= _FEW_PERCENT.get(column.variant.feeds, 0):
        return _asked(column, size, tables, Severity.MILD)
    return column


def _settled_in_a_range(
    column: InputColumn, size: float, by_others: bool | None, tables: JoinedTables
) -> InputColumn:
    """A function's argument comes without its formats, so 7.5% and 0.075 look alike there.

    The size of the values must tell. If it does not, `by_others` says whether the other columns
    are fractions.
    """
    if not size or column.meaning.has_given_unit:
        return column
    are_fractions = _are_fractions(column, size)
    if are_fractions is None:
        are_fractions = by_others
    if are_fractions is None:
        return _asked(column, size, tables, Severity.REFUSAL)
    return replace(column, factor=1.0) if are_fractions else column


def with_percents_settled(columns: list[InputColumn], tables: JoinedTables) -> list[InputColumn]:
    """The columns, with each one of shares read as percents or as fractions, or asked about."""
    sized = [(column, _bare_size(column, tables)) for column in columns]
    if tables.in_file:
        return [_settled_in_a_file(column, size, tables) for column, size in sized]
    verdicts = {_are_fractions(column, size) for column, size in sized if column.meaning.sure}
    verdicts.discard(None)
    agreed = verdicts.pop() if len(verdicts) == 1 else None
    return [_settled_in_a_range(column, size, agreed, tables) for column, size in sized]
