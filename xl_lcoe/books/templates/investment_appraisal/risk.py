"""Two projects compared by expected NPV and its spread (the textbook's Table 4.3)."""

from ....engine.arguments.glossary import GLOSSARY, SUM_TOLERANCE, TOTAL
from ...kit import style
from ...kit.book import Book
from ...kit.charts import Axis, ChartSeries, curves
from ...kit.columns import input_column
from ...kit.page import Page
from ...kit.references import F

_OUTCOMES = 12
# The NPVs of each, and their probabilities.
_TWO_PROJECTS = {
    "a": ([2000, 4000, 3000, 5000, 6000], [0.2, 0.3, 0.1, 0.2, 0.2]),
    "b": ([1000, 3000, 20000, 2000, 8000], [0.4, 0.1, 0.1, 0.3, 0.1]),
}


def _add_outcomes(page: Page, key: str) -> None:
    npvs, probabilities = _TWO_PROJECTS[key]
    page.heading(f"Project {key.upper()}", 2)
    values = f"[npvs_{key}]"
    chances = f"[probabilities_{key}]"
    page.result(f"expected_{key}", "Expected NPV", f"SUMPRODUCT({values},{chances})", TOTAL)
    page.result(
        f"std_{key}",
        "Standard deviation",
        f"SQRT(SUMPRODUCT(({values}-[expected_{key}])^2,{chances}))",
        TOTAL,
    )
    page.result(
        f"cv_{key}",
        "Coefficient of variation",
        f'IF([expected_{key}]=0,"n/a",[std_{key}]/[expected_{key}])',
        format=style.TWO_PLACES,
    )
    page.row = 12
    columns = [
        input_column(GLOSSARY["npvs"], npvs, optional=True, name=f"npvs_{key}"),
        input_column(
            GLOSSARY["probabilities"], probabilities, optional=True, name=f"probabilities_{key}"
        ),
    ]
    page.table(key, columns, _OUTCOMES)
    page.book.require(
        f"Project {key.upper()} must have a probability for each NPV, adding up to 100%",
        f"AND(ABS(SUM({chances})-1)<={SUM_TOLERANCE:G},SUMPRODUCT(--(ISNUMBER({values})<>ISNUMBER({chances})))=0)",
    )


def add_risk(book: Book) -> None:
    page = book.page(
        "Risk",
        "Two projects compared by risk",
        "Each outcome is an NPV with its probability.",
        [24, 12, 3, 24, 12, 3, *[11] * 6],
    )
    page.while_example(
        "These are from Table 4.3, where the standard deviations are printed as 1,374.44 and,"
        " from a wrong mean, 5,413.50.",
        {f"npvs_{key}": npvs for key, (npvs, _) in _TWO_PROJECTS.items()},
    )
    page.currency = " "  # the book's table names none
    page.move(5, 1)
    _add_outcomes(page, "a")
    page.move(5, 4)
    _add_outcomes(page, "b")
    page.move(10)
    safer = 'IF([cv_a]=[cv_b],"Equal",IF([cv_a]<[cv_b],"Project A","Project B"))'
    verdict = f'IF(MIN([expected_a],[expected_b])<=0,"n/a",{safer})'
    page.figure("", "Less risk for its return", F(verdict))
    points = [
        ChartSeries(f"Project {key.upper()}", f"{key}.probabilities", f"{key}.npvs", "points")
        for key in _TWO_PROJECTS
    ]
    curves(
        page,
        "G5:L25",
        "Outcomes and their probabilities",
        points,
        Axis("NPV", "#,##0"),
        Axis("Probability", "0%", low=0),
    )
