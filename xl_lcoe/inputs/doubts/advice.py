"""Put all of a table's questions in one go, and try each answer before it is offered."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ...engine.values import Array
from ..costs.ledger import Ledger, LedgerColumn
from ..messages import Remark, listing, map_option, quoted
from ..reading.record import Answer, Choice, Question, Severity
from .trials import TrialResult, Trials
from .unit_check import UnitCheck

_MOST_OFFERED = 8
_LEAST_USUAL_LCOE, _MOST_USUAL_LCOE = 0.003, 2.0  # per kWh, in dollars
_UNKNOWN_LEVEL = 100  # how many of an unnamed currency may buy a dollar
_SAME_LCOE = 1e-9  # per kWh


def _answers_for(column: LedgerColumn, question: Question, check: UnitCheck) -> tuple[Answer, ...]:
    """The answers to a column's question. Those for a missing unit come from its size."""
    reading = column.reading
    if reading.lacks_unit:
        if column in check.answers:
            return check.answers[column]
        if reading.input == "heat_rate":
            return (check.heat_unit().choices,)
        if reading.input == "emissions":
            return check.emission_units(column)
    if column.fault and reading.meaning.remarks:
        return ((reading.choice(unit="", said=f"the {reading.input}"),),)
    return question.answers


def column_questions(check: UnitCheck) -> Iterator[Question]:
    """The reading's own questions, for the columns that are in use."""
    for column in check.ledger.columns:
        reading, question = column.reading, column.reading.question
        if question is None or not (column.is_used or reading.if_blank):
            continue
        is_only_a_weight = reading.input == "capacity" and not reading.meaning.sure
        if column.fault and (column.is_long or is_only_a_weight):
            continue  # it is no fault of the whole table
        if column in check.answers and not reading.lacks_unit and check.is_odd(column):
            continue  # the question about its size covers this one
        answers = _answers_for(column, question, check)
        plants = column.given if question.remark.plants is None else question.remark.plants
        if column.fault or (plants & check.good).any():
            yield question._replace(remark=question.remark._replace(plants=plants), answers=answers)


def _counted(column: LedgerColumn) -> Choice:
    """The choice that has a column count. Costs that are all chosen so are added up."""
    said = "added up" if column.reading.is_cost else ""
    return Choice(column.label, map_option(column.label, column.variant.name), said)


def _clash_question(name: str, rivals: list[Answer]) -> Question:
    """Each of the `rivals` has the choices that count one column, or one sum of columns."""
    every = tuple(choice for rival in rivals for choice in rival)
    dropped = tuple(Choice(c.label, map_option(c.label, "unused"), "not used") for c in every)
    answers = []
    can_be_added = len(every) == len(rivals) and all(choice.said for choice in every)
    if can_be_added:
        answers.append(every)
    for rival in rivals:
        alone = tuple(choice._replace(said="") for choice in rival)
        answers.append(_merged([dropped, alone]))
    labels = listing(" + ".join(f"'{choice.label}'" for choice in rival) for rival in rivals)
    cause = f"{labels} {'both' if len(rivals) == 2 else 'all'} give {name}"
    cure = f"Remove one, or give {dropped[-1].option}"
    return Question(Remark(cause, cure, "Remove one"), Severity.REFUSAL, tuple(answers))


def clash_questions(ledger: Ledger) -> Iterator[Question]:
    """For each input that several columns give: is it their sum, or which one of them?"""
    rivals: dict[str, list[Answer]] = defaultdict(list)
    for used, other in ledger.clashes:
        for each in (used, other):
            rivals[used.first.variant.gives].append(tuple(map(_counted, each.columns)))
    for name, found in rivals.items():
        yield _clash_question(name, list(dict.fromkeys(found)))


def _merged(answers: Iterable[Answer]) -> Answer:
    """Several answers as one. Of two choices for one column, the later counts."""
    return tuple({choice.label: choice for answer in answers for choice in answer}.values())


def _described(answer: Answer) -> str:
    """What an answer takes to be so, as in "'Capex' is per MW"."""
    groups: dict[str, list[str]] = defaultdict(list)
    for choice in answer:
        if choice.said:
            groups[choice.said].append(choice.label)
    return listing(
        f"{quoted(labels)} {'are' if len(labels) > 1 else 'is'} {said}"
        for said, labels in groups.items()
    )


def _options(answer: Answer) -> str:
    return " ".join(choice.option for choice in answer)


def _combinations(questions: Sequence[Question]) -> list[Answer]:
    """The ways to answer all of the questions at once.

    If there are too many, only the likeliest is kept, with those that differ from it in one answer.
    """
    # Columns that are in doubt together, such as the parts of a total, each carry the same answers.
    choices = list(dict.fromkeys(question.answers for question in questions if question.answers))
    if math.prod(map(len, choices)) <= _MOST_OFFERED:
        found = list(map(_merged, itertools.product(*choices)))
    else:
        best = [answers[0] for answers in choices]
        found = [
            _merged([*best[:number], other, *best[number + 1 :]])
            for number, answers in enumerate(choices)
            for other in answers
        ]
    return [answer for answer in dict.fromkeys(found) if any(choice.said for choice in answer)]


def _has_usual_lcoe(trial: TrialResult, level: float | None) -> bool:
    median = abs(float(np.nanmedian(trial.lcoes)))
    return _LEAST_USUAL_LCOE <= median <= _MOST_USUAL_LCOE * (level or _UNKNOWN_LEVEL)


def _worth_offering(tried: dict[Answer, TrialResult | None], level: float | None) -> list[Answer]:
    """The answers that lead to a usual LCOE, or else to any.

    If none leads to an LCOE, the fault lies elsewhere, and all of them are offered.
    """
    results = {answer: trial for answer, trial in tried.items() if trial}
    if not results:
        return list(tried)
    usual = [answer for answer, trial in results.items() if _has_usual_lcoe(trial, level)]
    return sorted(usual or results, key=lambda answer: results[answer].contradicts)


def _most_telling_plant(lcoes: list[Array]) -> int:
    """The first of the plants whose LCOE tells most of the answers apart."""
    ranked = np.sort(lcoes, axis=0)
    distinct = (np.diff(ranked, axis=0) > _SAME_LCOE).sum(axis=0)
    priced = np.isfinite(ranked).sum(axis=0)
    return int((distinct + priced).argmax())


def _offers(
    questions: Sequence[Question], trials: Trials, level: float | None
) -> tuple[str, list[str]]:
    """Which plant the LCOEs are of, and a line for each way to settle the questions."""
    tried = {answer: trials.run(_options(answer)) for answer in _combinations(questions)}
    offered = {f"If {_described(answer)}": answer for answer in _worth_offering(tried, level)}
    if all(question.kept for question in questions):
        kept = _merged(question.kept for question in questions)
        offered["If the table is right as it was read"] = kept
        tried[kept] = trials.run(_options(kept))
    lcoes = {words: trial.lcoes for words, answer in offered.items() if (trial := tried[answer])}
    if not lcoes:
        return "", [f"{words}: {_options(answer)}" for words, answer in offered.items()]
    plant = _most_telling_plant(list(lcoes.values()))
    lines = []
    for words, answer in offered.items():
        lcoe = lcoes[words][plant] if words in lcoes else np.nan
        price = f" (LCOE {lcoe:.5g})" if np.isfinite(lcoe) else ""
        lines.append(f"{words}{price}: {_options(answer)}")
    return trials.subject(plant), lines


def _sentences(texts: Iterable[str]) -> str:
    return ". ".join(text for text in dict.fromkeys(texts) if text)


def _cure_with_options(questions: Sequence[Question], trials: Trials, level: float | None) -> str:
    """The cures of the questions that have no answer to offer, and then a line for each answer."""
    subject, lines = _offers(questions, trials, level)
    lines_as_read = 1 if all(question.kept for question in questions) else 0
    has_answer = len(lines) > lines_as_read
    unanswered = (q.remark.options for q in questions if not (q.answers and has_answer))
    return _sentences([*unanswered, subject]) + "".join(f"\n  {line}" for line in lines)


def asked(questions: Sequence[Question], trials: Trials | None, level: float | None) -> Remark:
    """One remark that puts all of the questions. `level` is that of the currency, if it is known.

    A function's argument has no options to try, and so no `trials`.
    """
    remarks = [question.remark for question in questions]
    in_cell = _sentences(remark.in_cell for remark in remarks)
    options = ""
    if trials is not None:
        options = _cure_with_options(questions, trials, level)
    elif "unit" in in_cell and (answers := _combinations(questions)):
        in_cell += f", if {_described(answers[0])}"
    masks = [remark.plants for remark in remarks if remark.plants is not None]
    return Remark(
        cause="; ".join(dict.fromkeys(remark.cause for remark in remarks)),
        options=options,
        in_cell=in_cell,
        plants=np.any(masks, axis=0) if len(masks) == len(remarks) else None,
        is_mild=all(question.severity == Severity.MILD for question in questions),
    )
