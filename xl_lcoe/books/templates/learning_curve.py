"""Fit a learning curve with one or two factors, and project the cost (textbook, section 4.4)."""

from ...engine.arguments.glossary import GLOSSARY, flag
from ..kit import style
from ..kit.book import Book
from ..kit.charts import Axis, ChartSeries, curves
from ..kit.columns import Column, input_column
from ..kit.page import Page
from ..kit.references import F
from ..methods.yearly import growing

_HISTORY_ROWS = 60
# Invented figures, near an 80% curve.
_HISTORY: dict[str, list[float]] = {
    "cumulative": [1, 1.8, 3.1, 5.5, 9, 16, 27, 45, 80, 130, 220, 360],
    "cost": [10.2, 8.1, 7.1, 5.6, 5.1, 4.0, 3.6, 2.85, 2.5, 2.02, 1.8, 1.47],
    "knowledge": [10, 14, 15, 21, 22, 30, 32, 43, 46, 60, 63, 80],
}
_INVENTED = {"cost": _HISTORY["cost"]}
_FUTURE = {
    "cumulative": [500, 750, 1000, 1500, 2000, 3000],
    "knowledge": [90, 100, 110, 120, 130, 140],
}


def _by_factors(if_two: str, if_one: str) -> str:
    return f"IF([two_factors],{if_two},{if_one})"


def _standard_error(inverse: str) -> str:
    """A coefficient's standard error, from its entry in the inverse of the matrix of sums."""
    return f'IF([freedom]>0,SQRT([residual]/[freedom]*{inverse}),"n/a")'


def _add_fit(page: Page) -> None:
    page.heading("Fit")
    page.input(
        flag("two_factors", "Use the knowledge stock too", "Fit a second factor."),
        False,
    )
    page.result(
        "learning_rate",
        "Learning rate",
        "1-2^[elasticity]",
        "per doubling",
        style.PERCENT,
        "answer",
    )
    page.result(
        "elasticity",
        "Elasticity of learning, a",
        _by_factors("([xy]*[zz]-[zy]*[xz])/[determinant]", "[xy]/[xx]"),
        format=style.FACTOR,
    )
    page.result(
        "standard_error",
        "Its standard error",
        _standard_error(_by_factors("[zz]/[determinant]", "1/[xx]")),
        format=style.FACTOR,
    )
    for name, label, formula, format in (
        ("research_rate", "Research rate", "1-2^[b]", style.PERCENT),
        ("research_elasticity", "Elasticity of research, b", "[b]", style.FACTOR),
        (
            "research_standard_error",
            "Its standard error",
            _standard_error("[xx]/[determinant]"),
            style.FACTOR,
        ),
    ):
        page.result(name, label, _by_factors(formula, '"n/a"'), "", format)
    page.result(
        "constant", "Constant", "EXP([mean_y]-[elasticity]*[mean_x]-[b]*[mean_z])", "", "#,##0.000"
    )
    page.result(
        "r_squared",
        "R²",
        'IF(MAX([cost])>MIN([cost]),1-[residual]/[yy],"n/a")',
        format=style.FACTOR,
    )


def _add_projection(page: Page) -> None:
    page.heading("Projection")
    for name in ("base_cost", "base_cumulative", "base_knowledge"):
        page.input(GLOSSARY[name], None, optional=True, format=style.TWO_PLACES)
    page.note("A blank takes the last row of the history.")
    columns = [
        input_column(GLOSSARY[name], values, name=f"future_{name}", format="#,##0")
        for name, values in _FUTURE.items()
    ]
    projected = (
        "[from_cost]*([cumulative]/[from_cumulative])^[elasticity]"
        "*IF([two_factors],([knowledge]/[from_knowledge])^[b],1)"
    )
    columns.append(
        Column(
            "cost",
            "Projected cost",
            F(projected),
            format="#,##0.000",
            look="result",
            name="projected_cost",
        )
    )
    page.table("future", columns)


def _add_chart(page: Page) -> None:
    lines = [
        ChartSeries("History", "plot.cost", "plot.x", "points"),
        ChartSeries("Fit", "plot.fit", "plot.x"),
        ChartSeries("Projection", "future.cost", "future.cumulative", "dashed"),
    ]
    curves(
        page,
        "E5:K29",
        "Unit cost against cumulative output",
        lines,
        Axis("Cumulative output (log scale)", log=True),
        Axis("Unit cost (log scale)", log=True),
    )


def _add_front(book: Book) -> None:
    page = book.page(
        "Fit",
        "Learning curve",
        "Least squares on logarithms: cost = constant × cumulative^a × knowledge^b.",
        [30, 13, 13, 3, *[12] * 7],
    )
    page.while_example("The history is invented: paste yours on the next sheet.", _INVENTED)
    _add_fit(page)
    _add_projection(page)
    _add_chart(page)


def _add_history(book: Book) -> None:
    page = book.page(
        "History",
        "History",
        "Fill rows from the top, oldest first, in any units. More open as you type.",
        [18, 18, 18],
    )
    page.while_example("These figures are invented.", _INVENTED)
    columns = [
        input_column(GLOSSARY[name], values, optional=True, name=name, format=style.TWO_PLACES)
        for name, values in _HISTORY.items()
    ]
    growing(page, "history", columns, _HISTORY_ROWS)


def _require_a_sound_history(book: Book) -> None:
    is_complete = (
        "ISNUMBER([history.cost@])=[used],"
        "OR(NOT([two_factors]),ISNUMBER([history.knowledge@])=[used])"
    )
    follows_on = "OR([used-1],NOT([used]))"
    in_order = F(f"AND({is_complete},{follows_on})")
    columns = [
        Column("used", "Used", F("ISNUMBER([history.cumulative@])"), format=style.TRUTH),
        Column("whole", "In order", in_order, format=style.TRUTH, first=F(f"AND({is_complete})")),
    ]
    book.backing.heading("The rows of the history", len(columns))
    book.backing.table("rows", columns, _HISTORY_ROWS)
    book.require(
        "Each row of the history must be complete, with no gap between rows", "AND([rows.whole])"
    )
    book.require(
        "The history must have enough different points, and factors that are not powers of each"
        " other",
        "IF([two_factors],[determinant]>[tolerance]*[xx]*[zz],MAX([cumulative])>MIN([cumulative]))",
    )


def _add_sums(page: Page) -> None:
    page.heading("Sums")
    page.figure("count", "Points", F("COUNT([cumulative])"), format=style.WHOLE)
    page.figure(
        "freedom", "Degrees of freedom", F("[count]-IF([two_factors],3,2)"), format=style.WHOLE
    )
    for axis in "xyz":
        page.figure(
            f"mean_{axis}",
            f"Mean of the logarithm, {axis}",
            F(f"SUM([logs.ln_{axis}])/[count]"),
            format=style.FACTOR,
        )
    for one, other in ("xx", "xy", "xz", "yy", "zy", "zz"):
        page.figure(
            one + other,
            f"Σ {one}{other}",
            F(f"SUMPRODUCT([logs.{one}],[logs.{other}])"),
            format=style.FACTOR,
        )
    page.figure("determinant", "Determinant", F("[xx]*[zz]-[xz]^2"), format=style.FACTOR)
    page.figure(
        "b", "b", F("IF([two_factors],([zy]*[xx]-[xy]*[xz])/[determinant],0)"), format=style.FACTOR
    )
    page.figure("residual", "Σ residual²", F("SUMSQ([logs.residual])"), format=style.FACTOR)
    page.heading("The projection starts from")
    for name in _HISTORY:
        start = f"IF(ISBLANK([base_{name}]),INDEX([{name}],[count]),[base_{name}])"
        page.figure(f"from_{name}", GLOSSARY[name].label, F(start))


def _add_workings(book: Book) -> None:
    page = book.page(
        "Workings",
        "Workings",
        "x, y and z are the logarithms of output, cost and knowledge, less their means.",
        [13] * 7,
    )
    used = "[rows.used@]"
    columns = []
    for axis, name in zip("xyz", _HISTORY, strict=True):
        wanted = f"AND({used},[two_factors])" if axis == "z" else used
        columns.append(
            Column(
                f"ln_{axis}",
                f"ln {name}",
                F(f"IF({wanted},LN([history.{name}@]),0)"),
                format=style.FACTOR,
            )
        )
    columns += [
        Column(axis, axis, F(f"IF({used},[ln_{axis}]-[mean_{axis}],0)"), format=style.FACTOR)
        for axis in "xyz"
    ]
    columns.append(
        Column("residual", "Residual", F("[y]-[elasticity]*[x]-[b]*[z]"), format=style.FACTOR)
    )
    body = page.table("logs", columns, _HISTORY_ROWS, freeze=0)
    page.blank(body, f"ROW()-{body.top - 1}>COUNT(cumulative)")


def _add_chart_points(book: Book) -> None:
    """Unused rows repeat the last point, since a log scale has no place for 0."""
    used = "[rows.used@]"
    columns = []
    for key, label, value in (
        ("x", "Output charted", "[history.cumulative@]"),
        ("cost", "Cost charted", "[history.cost@]"),
        ("fit", "Fit charted", "EXP([logs.ln_y@]-[logs.residual@])"),
    ):
        columns.append(Column(key, label, F(f"IF({used},{value},[{key}-1])"), first=F(value)))
    book.backing.heading("The chart", len(columns))
    book.backing.table("plot", columns, _HISTORY_ROWS)


def build(book: Book) -> None:
    _add_front(book)
    _add_history(book)
    _require_a_sound_history(book)
    _add_workings(book)
    _add_sums(book.support)
    _add_chart_points(book)
    book.check_equal(
        "The residuals are unrelated to the first factor",
        "the fit is not the least-squares one",
        "SUMPRODUCT([logs.residual],[logs.x])",
        "0",
        "[xx]",
    )
