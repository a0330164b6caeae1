"""Put all of a table's questions in one go, and try each answer before it is offered."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..costs.ledger import Ledger
from ..messages import Remark, listing, map_option, quoted
from ..reading.record import Answer, Choice, Question, Severity
from .slips import Slips
from .trials import Trial, Trials

_MOST_OFFERED = 8
_USUAL_LCOE = 0.003, 2.0  # per kWh, in dollars


def column_questions(slips: Slips) -> Iterator[Question]:
    """Those of the reading that concern a column in use, with answers for a missing unit."""
    for column in slips.ledger.columns:
        reading, question = column.reading, column.reading.question
        if question is None or not (column.used.any() or reading.if_blank):
            continue
        if column.fault and (
            column.is_long or (column.form.name == "capacity" and not reading.meaning.sure)
        ):
            continue  # a fault of single plants, or of their weights
        answers = question.answers
        if column in slips.answers and reading.lacks_unit:
            answers = slips.answers[column]
        elif column in slips.answers and slips.is_odd(column):
            continue  # the question about its size covers this one
        elif reading.lacks_unit and column.form.name == "heat_rate":
            answers = (slips.heat_unit()[0],)
        elif reading.lacks_unit and column.form.name == "emissions":
            answers = slips.emissions(column)
        elif column.fault and reading.meaning.remarks:
            answers = ((reading.choice(unit="", said=f"the {reading.input}"),),)
        plants = column.given if question.remark.plants is None else question.remark.plants
        if column.fault or (plants & slips.good).any():
            yield question._replace(remark=question.remark._replace(plants=plants), answers=answers)


def clash_questions(ledger: Ledger) -> Iterator[Question]:
    """Where several columns give one input, it is their sum or any one of them."""
    groups: dict[str, list[list[Choice]]] = {}
    for pair in ledger.clashes:
        form = pair[0].first.form
        group = groups.setdefault(form.kind if form.feeds == "variable_cost" else form.feeds, [])
        for source in pair:
            choices = [
                Choice(
                    c.label,
                    map_option(c.label, c.form.name),
                    "added up" if c.reading.is_cost else "",
                )
                for c in source.columns
            ]
            group += [choices] if choices not in group else []
    for name, sources in groups.items():
        every = [choice for source in sources for choice in source]
        dropped = [Choice(c.label, map_option(c.label, "unused"), "not used") for c in every]
        answers = [
            _merged([tuple(dropped), tuple(c._replace(said="") for c in s)]) for s in sources
        ]
        if len(every) == len(sources) and all(choice.said for choice in every):
            answers.insert(0, tuple(every))
        labels = listing(" + ".join(f"'{c.label}'" for c in source) for source in sources)
        cause = f"{labels} {'both' if len(sources) == 2 else 'all'} give {name}"
        cure = f"Remove one, or give {dropped[-1].option}"
        yield Question(Remark(cause, cure, "Remove one"), Severity.REFUSAL, tuple(answers))


def _merged(answers: Iterable[Answer]) -> Answer:
    return tuple({choice.label: choice for answer in answers for choice in answer}.values())


def _options(answer: Answer) -> str:
    return " ".join(choice.option for choice in answer)


def describe(answer: Answer) -> str:
    labels: dict[str, list[str]] = {}
    for choice in (choice for choice in answer if choice.said):
        labels.setdefault(choice.said, []).append(choice.label)
    return listing(f"{quoted(x)} {'are' if x[1:] else 'is'} {said}" for said, x in labels.items())


def _combinations(questions: Sequence[Question]) -> list[Answer]:
    """All, where they are few. Else the likeliest, and those that differ from it in one answer."""
    choices = [question.answers for question in questions if question.answers]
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


def _surviving(tried: dict[Answer, Trial | None], level: float | None) -> list[Answer]:
    """Those that lead to a usual LCOE. Where none does, the fault lies elsewhere, and all stand."""

    def is_usual(trial: Trial | None) -> bool:
        low, high = _USUAL_LCOE[0], _USUAL_LCOE[1] * (level or 100)
        return trial is not None and low <= abs(float(np.nanmedian(trial.lcoes))) <= high

    if not any(tried.values()):
        return list(tried)
    usual = [answer for answer, trial in tried.items() if is_usual(trial)]
    usual = usual or [answer for answer, trial in tried.items() if trial]
    return sorted(usual, key=lambda answer: bool((trial := tried[answer]) and trial.contradicts))


def _offers(
    questions: Sequence[Question], trials: Trials, level: float | None
) -> tuple[str, list[str]]:
    """Which plant the LCOEs are of, and a line for each way to settle the questions."""
    tried = {answer: trials.run(_options(answer)) for answer in _combinations(questions)}
    offered = {f"If {describe(answer)}": answer for answer in _surviving(tried, level)}
    if all(question.kept for question in questions):
        kept = offered["If the table is right as it was read"] = _merged(q.kept for q in questions)
        tried[kept] = trials.run(_options(kept))
    lcoes = [trial.lcoes for answer in offered.values() if (trial := tried[answer])]
    if lcoes:  # the first of the plants that tell most of the answers apart
        ranked = np.sort(lcoes, axis=0)
        telling = (np.diff(ranked, axis=0) > 1e-9).sum(axis=0) + np.isfinite(ranked).sum(axis=0)
        plant = int(telling.argmax())
    lines = []
    for words, answer in offered.items():
        trial = tried[answer]
        is_priced = trial is not None and np.isfinite(trial.lcoes[plant])
        price = f" (LCOE {trial.lcoes[plant]:.5g})" if trial and is_priced else ""
        lines.append(f"{words}{price}: {_options(answer)}")
    return trials.subject(plant) if lcoes else "", lines


def asked(questions: Sequence[Question], trials: Trials | None, level: float | None) -> Remark:
    """One remark for them all. `level` is that of the currency, if it is known.

    A function's argument has no options to try, and so no `trials`.
    """
    remarks = [question.remark for question in questions]
    causes = list(dict.fromkeys(remark.cause for remark in remarks))
    masks = [remark.plants for remark in remarks if remark.plants is not None]
    cures = dict.fromkeys(filter(None, (remark.in_cell for remark in remarks)))
    in_cell, options = ". ".join(cures), ""
    if trials is None and (likeliest := _combinations(questions)) and "unit" in in_cell:
        in_cell += f", if {describe(likeliest[0])}"
    if trials is not None:
        subject, lines = _offers(questions, trials, level)
        has_answer = len(lines) > all(question.kept for question in questions)
        unanswered = (q.remark.options for q in questions if not (q.answers and has_answer))
        options = ". ".join(filter(None, [*dict.fromkeys(unanswered), subject]))
        options += "".join(f"\n  {line}" for line in lines)
    return Remark(
        "; ".join(causes),
        options,
        in_cell,
        np.any(masks, axis=0) if len(masks) == len(remarks) else None,
        all(question.severity == Severity.MILD for question in questions),
    )
