"""The main functions as LAMBDAs, with a sheet of examples."""

from ...editing.portable import add_lambdas
from ...worksheet.catalogue import CATALOGUE
from ..kit import style
from ..kit.book import Book
from ..kit.columns import Column, text_column
from ..kit.page import Page
from ..kit.references import F
from ..lambdas import PORTABLE, lambdas

_MORE_EXAMPLES = {
    "A skipped argument takes its default": "=LCOE(2000,19.9%,7.5%,30,,,,40%)",
    "A named schedule": '=LCOE(650,85%,8%,30,0,0.048,0,40%,0,"DB150-20")',
    "Rates that differ by year": "=TLCOE(1000,20,1500,{0.03,0.04,0.05,0.06},4)",
    "A refusal is an error that IFERROR catches": '=IFERROR(LCOE(2000,19.9,7.5%,30),"refused")',
}


def _add_examples(page: Page) -> None:
    page.heading("Examples", 5)
    examples = {name: CATALOGUE[name].example for name in PORTABLE} | _MORE_EXAMPLES
    columns = [
        text_column("about", "What", list(examples)),
        Column(
            "value",
            "Result",
            [F(formula[1:]) for formula in examples.values()],
            format="0.0000",
            look="result",
        ),
        text_column("formula", "Formula", list(examples.values())),
        # Two empty columns, for a long formula to run on into.
        *(text_column(f"room{number}", "", []) for number in range(2)),
    ]
    head = page.table("examples", columns).top - 1
    page.sheet.merge_cells(f"C{head}:E{head}")
    are_numbers = [f"ISNUMBER([examples.value@{row}])" for row in range(len(PORTABLE))]
    page.book.check(
        "The functions work here (they need LAMBDA)",
        "the functions do not work here, as they need LAMBDA",
        f"AND({','.join(are_numbers)})",
    )


def _add_spill(page: Page) -> None:
    page.heading("Ranges spill: capital cost down, discount rate across", 5)
    top = page.row
    page.put(top, 1, "Capital cost per kW", "head")
    for offset, capex, rate in (1, 1000, 0.04), (2, 1500, 0.06), (3, 2000, 0.08):
        page.put(top + offset, 1, capex, "input", style.BIG)
        page.put(top, 1 + offset, rate, "input", style.PERCENT)
        for column in range(2, 5):
            page.put(top + offset, column, None, "result", style.PER_KWH)
    table = f"LCOE(A{top + 1}:A{top + 3},20%,B{top}:D{top},30)"
    page.put(top + 1, 2, F(table), "result", style.PER_KWH)
    page.put(top + 1, 5, f"={table}", "text")
    page.move(top + 4)


def _add_guide(page: Page) -> None:
    page.heading("The functions", 5)
    for name in PORTABLE:
        page.put(page.row, 1, f"{name}: {CATALOGUE[name].summary}", "text")
        page.row += 1
        page.note(CATALOGUE[name].signature, 5)
    page.heading("To use them in another workbook", 5)
    page.note(
        "Run `xl-lcoe portable BOOK -o OUT`, or copy this sheet into it. The Name Manager shows"
        " each formula; names that start with xl_lcoe. are their steps.",
        5,
    )


def build(book: Book) -> None:
    page = book.page(
        "Examples",
        "Portable functions",
        "Named LAMBDAs: no add-in and no macro. They need Excel 365 or 2024, on Windows, a Mac or"
        " the web; LibreOffice shows errors.",
        [38, 10, 10, 10, 40],
    )
    _add_examples(page)
    _add_spill(page)
    _add_guide(page)
    book.afterwards.append(lambda package: add_lambdas(package, lambdas()))
