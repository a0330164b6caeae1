"""Whether shares are in percent or are fractions, where their label and their sizes disagree."""

from dataclasses import replace

from ..messages import Remark
from ..words.numbers import read_number, spelling
from .record import InputColumn, Question, Severity
from .tables import Tables
from .values import Percents

# No plant has these at or below this many percent, so such values must be fractions.
_TOO_FEW_PERCENT = {
    "capacity_factor": 1, "degradation_factor": 1.5, "tax_rate": 0.6, "itc": 0.7,
    "discount_rate": 0.2, "efficiency": 1.2, "fixed_charge_rate": 0.5,
    "capital_recovery_factor": 0.5,
}  # fmt: skip
# Up to these sizes, the shares that feed each field are usual as fractions too.
_FEW_PERCENT = {
    "fixed_om": 0.1, "decommissioning": 0.3, "replacement_cost": 0.5, "degradation": 0.05,
    "inflation": 0.1, "escalation": 0.1, "bonus_depreciation": 1, "basis_reduction": 1,
}  # fmt: skip
_MOST_OF_CAPEX_A_YEAR = 0.2  # no plant spends more every year, so more must be percents


def _bare_size(column: InputColumn, tables: Tables) -> float:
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
    """What the size alone says."""
    if 0 < size <= _TOO_FEW_PERCENT.get(column.input, 0):
        return True
    is_yearly_share = column.form.is_share and column.form.feeds == "fixed_om"
    return False if size > (_MOST_OF_CAPEX_A_YEAR if is_yearly_share else 1) else None


def _asked(column: InputColumn, size: float, tables: Tables, severity: Severity) -> InputColumn:

    unit = "fraction" if column.form.is_plain else "fraction of capex"
    fractions = column.choice(unit=unit, said="in fractions")
    as_read = (column.choice(unit="%"),)
    remark = Remark(
        f"{tables.heading(column)} is in percent, but {size:g} may be a fraction",
        f"For fractions, give {fractions.option}; for {size:g}%, {as_read[0].option}",
        f"For fractions, take the % out of the label; for {size:g}%, write the % with each value",
    )
    return column.asking(Question(remark, severity, ((fractions,),), as_read))


def _without_their_sign(column: InputColumn, tables: Tables) -> InputColumn:
    """Shares that are all too large, and would do as percents."""
    values = tables.values(column)
    first = next((e for e in values.problems.values() if isinstance(e, Percents)), None)
    if first is None or column.is_long or (abs(values.numbers) > 0).any():
        return column
    cause = f"{tables.heading(column)}: {first.remarks[0].cause}"
    answer = (column.choice(unit="%", said="in percent"),)
    remark = first.remarks[0]._replace(cause=cause)
    return column.asking(Question(remark, Severity.REFUSAL, (answer,)))


def with_percents_settled(columns: list[InputColumn], tables: Tables) -> list[InputColumn]:
    """In a file, fractions under a % label are asked about.

    A function's argument comes without its cells' formats, so 7.5% and 0.075 look alike there. The
    sizes of the values must tell, and a column that they leave open follows the others.
    """
    sizes = [_bare_size(column, tables) for column in columns]
    verdicts = list(map(_are_fractions, columns, sizes))
    of_others = {v for c, v in zip(columns, verdicts, strict=True) if c.meaning.sure} - {None}
    found = []
    for column, size, verdict in zip(columns, sizes, verdicts, strict=True):
        if not tables.in_file and verdict is None and len(of_others) == 1:
            verdict = next(iter(of_others))
        if not size or column.meaning.forced:
            is_open = tables.in_file and not column.fault
            column = _without_their_sign(column, tables) if is_open else column
        elif not tables.in_file and verdict:
            column = replace(column, factor=1.0)
        elif verdict or (not tables.in_file and verdict is None):
            column = _asked(column, size, tables, Severity.REFUSAL)
        elif tables.in_file and size <= _FEW_PERCENT.get(column.form.feeds, 0):
            column = _asked(column, size, tables, Severity.MILD)
        found.append(column)
    return found
