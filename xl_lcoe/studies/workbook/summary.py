"""The first sheet of a study's workbook: a table and a chart for each result."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ..books.kit import style
from ..books.kit.book import Book
from ..books.kit.charts import Axis, Series, bars, curves
from ..books.kit.columns import Column, text_column
from ..books.kit.histogram import histogram
from ..books.kit.page import Page
from ..books.kit.references import F
from ..inputs.messages import short
from ..xlsx.cells import Area, Cell
from .columns import axis_of, column_of, format_of, label_of, saved, unit_of
from .record import STATISTICS, Findings, Kind, Swing
from .running import Case
from .survey import ModelCell

WIDTHS = [40, *[12] * 7]
SPAN = len(WIDTHS)
_MOST_RESULTS, _MOST_BARS, _MOST_ROWS, _CHART_ROWS = 8, 30, 40, 17
_MOST_LINES = len(style.SERIES_COLOURS)
_CHANGE = "+0.0%;-0.0%;0.0%"


def _room(page: Page, rows: int = _CHART_ROWS) -> str:
    """The cells for a chart, below what the page holds so far."""
    area = Area.at(page.row + 1, 1, rows, SPAN)
    page.row = area.bottom + 2
    return str(area)


def _results(page: Page, found: Findings) -> Iterator[tuple[int, ModelCell]]:
    """Each result, under a heading with its value in the base case."""
    for number, cell in enumerate(found.results[:_MOST_RESULTS]):
        page.heading(label_of(cell, 80), SPAN)
        value = "fails" if found.base.error else found.base.results[number]
        format = format_of(cell, [value, *(case.result(number) for case in found.cases)])
        page.figure("", "Base case", saved(cell, value), cell.unit, format, "answer")
        yield number, cell
    if len(found.results) > _MOST_RESULTS:
        page.note("The next sheet has the other results.", SPAN)


def _outcome(case: Case, number: int) -> Cell:
    return "fails" if case.error else case.results[number]


def _numbers(values: Sequence[Cell]) -> list[float | None]:
    """For a chart, which would draw text as 0 and leaves a gap for a blank."""
    return [value if isinstance(value, float) else None for value in values]


def _bars(book: Book, page: Page, found: Findings, number: int, names: Sequence[str]) -> None:
    """A row and a bar for each case."""
    cell, key = found.results[number], f"bars{number}"
    if len(found.cases) > _MOST_BARS:
        page.note(f"These are the first {_MOST_BARS} cases. The sheet Cases has them all.", SPAN)
    names, values = names[:_MOST_BARS], [_outcome(c, number) for c in found.cases[:_MOST_BARS]]
    base = found.base.result(number)
    shown = column_of("value", cell, values, "result")
    format = format_of(cell, [base, *values])
    columns = [
        text_column("name", "Case", names, "wrapped"),
        replace(shown, label="Result", format=format),
    ]
    if isinstance(base, float) and cell.form != "date":
        gaps = [None if value is None else value - base for value in _numbers(values)]
        signed = f"+{format};-{format};{format}"
        columns.append(Column("gap", "Less the base case", gaps, unit_of(cell), signed))
    page.row += 1
    page.table(key, columns)
    if not any(_numbers(values)) or cell.form == "date":
        return
    labels = ["Base case"]
    for name, value in zip(names, values, strict=True):
        labels.append(
            short(name, 50) + ("" if isinstance(value, float) else f" ({cell.shown(value)})")
        )
    drawn = [base, *values]
    book.backing.heading(f"The bars of {cell.target}", 2)
    book.backing.table(
        f"drawn{number}",
        [
            text_column("name", "Case", labels),
            Column("value", "Result", _numbers(drawn), format=format),
        ],
    )
    numbers = [value for value in drawn if isinstance(value, float)]
    scale = axis_of(cell, drawn)
    scale = replace(
        scale, low=0 if min(numbers) >= 0 else None, high=0 if max(numbers) < 0 else None
    )
    series = [Series("Result", f"drawn{number}.value", colours={0: 5})]
    title = f"{short(cell.label or cell.target, 60)}, by case"
    room = _room(page, 7 + len(labels))
    bars(
        page,
        room,
        title,
        f"drawn{number}.name",
        series,
        Axis(""),
        scale,
        sideways=True,
        numbers=True,
    )


def cases(book: Book, page: Page, found: Findings) -> None:
    names = [f"Case {case.name}" if case.name.isdigit() else case.name for case in found.cases]
    for number, _ in _results(page, found):
        _bars(book, page, found, number, names)


def _combination(found: Findings, case: Case, inputs: Sequence[ModelCell]) -> str:
    return "; ".join(cell.shown(found.input_of(case, cell)) for cell in inputs)


def _lines(book: Book, page: Page, found: Findings, number: int, across: int) -> None:
    """The first input down a table and along a chart, with a line for each set of the others."""
    cell, (first, *others) = found.results[number], found.inputs
    lines = [found.cases[start::across] for start in range(across)]
    names = [_combination(found, line[0], others) or "Result" for line in lines]
    xs = [found.input_of(case, first) for case in lines[0]]
    everything = [case.result(number) for case in found.cases]
    format = format_of(cell, [found.base.result(number), *everything])
    page.row += 1
    if others:
        page.note(f"A column for each value of {'; '.join(map(label_of, others))}.", SPAN)
    columns = [column_of("x", first, xs)]
    for n, (name, line) in enumerate(zip(names, lines, strict=True)):
        values = [saved(cell, _outcome(case, number)) for case in line]
        columns.append(Column(f"y{n}", name, values, unit_of(cell), format, "result"))
    if len(xs) <= _MOST_ROWS:
        page.table(f"grid{number}", columns)
    if len(xs) < 2 or not any(_numbers(everything)):
        return
    key, is_scale = f"drawn{number}", None not in _numbers(xs)
    order = (
        sorted(range(len(xs)), key=lambda n: _numbers(xs)[n] or 0) if is_scale else range(len(xs))
    )
    drawn = [replace(columns[0], cells=[columns[0].at(row) for row in order])]
    drawn += [
        replace(c, cells=_numbers([c.at(row) for row in order]), look="value") for c in columns[1:]
    ]
    book.backing.heading(f"The chart of {cell.target}", len(drawn))
    book.backing.table(key, drawn)
    title, y = short(cell.label or cell.target, 70), axis_of(cell, everything)
    if is_scale:
        series = [Series(name, f"{key}.y{n}", f"{key}.x", "dotted") for n, name in enumerate(names)]
        numbers = [x for x in drawn[0].cells if isinstance(x, float)]
        x = replace(axis_of(first, xs), low=min(numbers), high=max(numbers))
        curves(page, _room(page), title, series, x, y)
    else:
        series = [Series(name, f"{key}.y{n}") for n, name in enumerate(names)]
        y = replace(y, low=0) if all((v or 0) >= 0 for v in _numbers(everything)) else y
        bars(
            page,
            _room(page),
            title,
            f"{key}.x",
            series,
            Axis(short(first.label or first.target, 60)),
            y,
        )


def grid(book: Book, page: Page, found: Findings) -> None:
    across = len(found.cases) // found.shape[0]
    for number, _ in _results(page, found):
        if across <= _MOST_LINES:
            _lines(book, page, found, number, across)
        else:
            page.note(
                f"Each case is named by its values of {'; '.join(map(label_of, found.inputs))}.",
                SPAN,
            )
            names = [_combination(found, case, found.inputs) for case in found.cases]
            _bars(book, page, found, number, names)


def _bar_label(swing: Swing) -> str:
    """A case that fails has no bar, which must not be read as no effect."""
    failed = [word for word, case in (("low", swing.low), ("high", swing.high)) if case.error]
    label = label_of(swing.cell, 34)
    return f"Fails at {' and '.join(failed)}: {label}" if failed else label


def tornado(book: Book, page: Page, found: Findings) -> None:
    for number, result in _results(page, found):
        swings, key = found.swings(number), f"tornado{number}"
        lows, highs = [swing.low for swing in swings], [swing.high for swing in swings]
        cells, base = [swing.cell for swing in swings], found.base.result(number)
        format = format_of(result, [base, *(case.result(number) for case in found.cases)])
        ends = [[found.input_of(c, s.cell) for c in (s.low, found.base, s.high)] for s in swings]
        formats = [format_of(cell, each) for cell, each in zip(cells, ends, strict=True)]
        columns = [
            text_column("label", "Input", list(map(label_of, cells)), "wrapped"),
            text_column("unit", "Unit", list(map(unit_of, cells)), "aside"),
        ]
        for n, word in enumerate(("Low", "Base", "High")):
            values = [saved(cell, each[n]) for cell, each in zip(cells, ends, strict=True)]
            columns.append(Column(word, word, values, format=formats))
        for word, side in (("low", lows), ("high", highs)):
            values = [saved(result, _outcome(case, number)) for case in side]
            columns.append(
                Column(f"at_{word}", f"Result at {word}", values, unit_of(result), format, "result")
            )
        if result.form == "date":
            format = style.WHOLE
        columns.append(Column("swing", "Swing", [s.size for s in swings], unit_of(result), format))
        room = _room(page, 9 + 2 * min(len(swings), _MOST_BARS)) if isinstance(base, float) else ""
        page.table(key, columns)
        if not room:
            continue
        drawn = [text_column("label", "Input", list(map(_bar_label, swings)))]
        for word in ("low", "high"):
            at = f"[{key}.at_{word}@]"
            gap = F(f"IF(ISNUMBER({at}),{at}-({saved(result, base)!r}),0)")
            drawn.append(Column(word, f"Input {word}", gap, format=format))
        book.backing.heading(f"The tornado of {result.target}", len(drawn))
        book.backing.table(f"drawn{number}", drawn)
        top = slice(_MOST_BARS)
        series = [Series(f"Input {w}", f"drawn{number}.{w}", rows=top) for w in ("low", "high")]
        sizes = [0.0, *(swing.size for swing in swings)]
        scale = axis_of(result, sizes, "Change in ")
        if result.form == "date":
            scale = Axis("Change in days", style.WHOLE)
        elif result.form == "percent":
            scale = replace(scale, title="Change in percentage points")
        title = f"Change from the base case's {result.shown(base, 4)} {result.unit.strip('%')}"
        bars(
            page,
            room,
            title,
            f"drawn{number}.label",
            series,
            Axis(""),
            scale,
            sideways=True,
            overlap=True,
        )


def monte_carlo(book: Book, page: Page, found: Findings) -> None:
    for number, result in _results(page, found):
        if not (spread := found.spread(number)):
            page.note("Too few trials give a number.", SPAN)
            continue
        format = format_of(result, [found.base.result(number), *spread.values.tolist()])
        page.figure("", "Trials with a number", spread.values.size, "", "#,##0")
        for key, label in STATISTICS.items():
            page.figure("", label, spread.statistics[key], result.unit, format)
        middles, shares, places = histogram(spread.values)
        book.backing.heading(f"The histogram of {result.target}", 2)
        digits = f"#,##0.{'0' * places}".rstrip(".")
        if result.form == "percent":
            digits = f"0.{'0' * max(0, places - 2)}".rstrip(".") + "%"
        book.backing.table(
            f"bins{number}",
            [
                Column("middle", "Middle of the bin", middles, format=digits),
                Column("share", "Share of trials", shares, format="0.0%"),
            ],
        )
        x = replace(axis_of(result, middles), format=digits, turned=True)
        series = [Series("Share", f"bins{number}.share")]
        y = Axis("Share of trials", "0%")
        bars(
            page,
            _room(page),
            "Distribution of the result",
            f"bins{number}.middle",
            series,
            x,
            y,
            gap=5,
        )
        _drivers(page, found, number, spread.correlations)


def _drivers(
    page: Page, found: Findings, number: int, ranks: list[tuple[ModelCell, float]]
) -> None:
    key = f"drivers{number}"
    columns = [
        text_column("label", "Input", [label_of(cell, 34) for cell, _ in ranks], "wrapped"),
        Column("rank", "Rank correlation", [rank for _, rank in ranks], format="0.00"),
        text_column("plan", "Distribution", [found.plans[cell.target] for cell, _ in ranks]),
    ]
    page.row -= 1
    page.heading(f"What drives {label_of(found.results[number])}", SPAN)
    body = page.table(key, columns)
    page.sheet.merge_cells(str(Area(body.top - 1, body.right, body.top - 1, SPAN)))
    series = [Series("Correlation", f"{key}.rank")]
    scale = Axis("Rank correlation with the result", "0.0", low=-1, high=1)
    title = "How closely the result follows each input"
    bars(
        page,
        _room(page, 7 + len(ranks)),
        title,
        f"{key}.label",
        series,
        Axis(""),
        scale,
        sideways=True,
    )


def solution(book: Book, page: Page, found: Findings) -> None:
    [cell], [solved] = found.inputs, found.cases
    value = found.input_of(solved, cell)
    page.heading(label_of(cell, 80), SPAN)
    page.widen(2, 16)
    page.figure("", "Must be", saved(cell, value), cell.unit, format_of(cell, [value], 6), "answer")
    page.row += 1
    cells = [cell, *found.results]
    before = [
        found.input_of(found.base, cell),
        *(_outcome(found.base, n) for n in range(len(cells) - 1)),
    ]
    after = [value, *solved.results]
    formats = [format_of(c, [a, b], 6) for c, a, b in zip(cells, before, after, strict=True)]
    change = F('IF(AND(COUNT([before],[after])=2,[before]<>0),([after]-[before])/ABS([before]),"")')
    columns = [
        text_column("label", "Cell", list(map(label_of, cells)), "wrapped"),
        Column("before", "Base case", list(map(saved, cells, before)), format=formats),
        Column("after", "Solved", list(map(saved, cells, after)), format=formats, look="result"),
        text_column("unit", "Unit", list(map(unit_of, cells)), "aside"),
        Column("change", "Relative change", change, format=_CHANGE),
    ]
    page.table("solved", columns)
    points = [case for case in found.curve() if isinstance(case.result(0), float)]
    if len(points) < 2:
        return
    xs, ys = [found.input_of(case, cell) for case in points], [case.result(0) for case in points]
    result = found.results[0]
    book.backing.heading("The result around the solution", 2)
    book.backing.table("curve", [column_of("x", cell, xs), column_of("y", result, ys)])
    book.backing.heading("The solution", 2)
    book.backing.table(
        "point", [column_of("x", cell, [value]), column_of("y", result, [solved.results[0]])]
    )
    series = [
        Series("Result", "curve.y", "curve.x"),
        Series("Solution", "point.y", "point.x", "points"),
    ]
    numbers = [x for x in xs if isinstance(x, float)]
    x = replace(axis_of(cell, xs), low=min(numbers), high=max(numbers))
    curves(page, _room(page), "The result around the solution", series, x, axis_of(result, ys))


ANSWERS: dict[Kind, Callable[[Book, Page, Findings], None]] = {
    "grid": grid,
    "cases": cases,
    "tornado": tornado,
    "monte carlo": monte_carlo,
    "solve": solution,
}
