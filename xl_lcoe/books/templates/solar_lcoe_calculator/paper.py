"""The paper's Tables 2, 3 and 4, its tracker case and its gas plant, live beside the print."""

from ...kit.book import Book
from ...kit.columns import Column, text_column
from ...kit.references import F
from .scenarios import (
    COMMERCIAL_SCENARIO,
    GAS_SCENARIO,
    SCENARIOS,
    UTILITY_SCENARIO,
    CaseList,
    preset,
    system_price,
)

NO_INCENTIVES = {"itc": "0", "depreciation": '"DB150-20"'}
# A case's name, the formulas of its inputs, and the cents per kWh that the paper prints, if any.
_PaperRow = tuple[str, dict[str, str], float | None]


def _sustainable(scenario: int) -> dict[str, str]:
    return preset(scenario) | {
        "capex": system_price("[sustainable_price]", f"[bos_price_{scenario}]")
    }


def _tables() -> dict[str, list[_PaperRow]]:
    base = _sustainable(COMMERCIAL_SCENARIO)
    utility = preset(UTILITY_SCENARIO)
    tracked = utility | {
        "capex": f"{utility['capex']}+[watts_per_kw]*[tracker_price]",
        "capacity_factor": f"{utility['capacity_factor']}*(1+[tracker_gain])",
        "fixed_om": f"{utility['fixed_om']}*(1+[tracker_om_rise])",
    }
    printed = (7.97, 8.62, 12.17, 13.35)
    return {
        "Table 2: LCOE at late-2011 prices": [
            (SCENARIOS[n], preset(n), cents) for n, cents in enumerate(printed)
        ],
        "Table 3: at a sustainable module price": [
            (SCENARIOS[UTILITY_SCENARIO], _sustainable(UTILITY_SCENARIO), 9.21),
            (SCENARIOS[COMMERCIAL_SCENARIO], base, 13.66),
        ],
        "Table 4: federal tax subsidies (commercial silicon, sustainable price)": [
            ("30% ITC, 5-year MACRS", base, 13.66),
            ("30% ITC, 20-year declining balance", base | {"depreciation": '"DB150-20"'}, 16.44),
            ("No ITC, 5-year MACRS", base | {"itc": "0"}, 20.86),
            ("No ITC, 20-year declining balance", base | NO_INCENTIVES, 24.12),
        ],
        "Appendix 3: natural gas": [(SCENARIOS[GAS_SCENARIO], preset(GAS_SCENARIO), 5.83)],
        "Trackers (utility silicon)": [
            ("Fixed", utility, 7.97),
            ("With a one-axis tracker", tracked, None),
        ],
    }


def add_paper_tables(book: Book, cases: CaseList) -> None:
    page = book.page(
        "Paper",
        "The paper's results, live",
        "In 2011 US cents per kWh, from the Scenarios sheet. Overrides do not change them.",
        [44, 16, 14, 14],
    )
    for number, (title, rows) in enumerate(_tables().items()):
        page.heading(title, 4)
        ours = [F(f"[cases.total@{len(cases) + row}]*[cents]") for row in range(len(rows))]
        short_title = title.partition(":")[0].partition(" (")[0]
        cases += [(f"{short_title}: {name}", inputs) for name, inputs, _ in rows]
        columns = [
            text_column("name", "Case", [name for name, _, _ in rows]),
            Column("ours", "This workbook", ours, look="result"),
            Column("printed", "Printed", [printed for _, _, printed in rows]),
            Column("gap", "Difference", F('IF(ISBLANK([printed]),"",ROUND([ours],2)-[printed])')),
        ]
        page.table(f"paper{number}", columns, len(rows))
    page.figure(
        "",
        "Change from the tracker",
        F("[paper4.ours@1]/[paper4.ours@0]-1"),
        "printed: −19%",
        "0.0%",
    )
    page.row += 1
    page.note(
        "Differences of up to 0.02 ¢ come from the rounding of the paper's printed inputs.", 4
    )
