"""Every page of every template and report, as it comes out on paper."""

import functools
import re
import shutil
import statistics

import pytest
from support.data import EXAMPLES, PACK, ROOT, reference, rows_of
from support.office import Values
from support.paper import plain, printed

import xl_lcoe as x
from xl_lcoe.books.templates import TEMPLATES
from xl_lcoe.cli import main

pytestmark = pytest.mark.xdist_group("printing")

NOT_NATIVE = ["function-tour", "portable-functions"]
FILLED = {
    "long-life": ("method-comparison", {"life": 80}),
    "won": (
        "project-finance",
        {"currency": "KRW", "capex": 2_600_000, "fixed_om": 19_500, "capacity": 1e6, "dscr": 1.4},
    ),
    "per-mwh": ("grid-parity", {"display_unit": "MWh"}),
    "per-kwh": ("storage-cost", {"display_unit": "kWh"}),
    "own-flows": ("investment-appraisal", {"costs": [90, 1, 1], "revenues": [0, 61, 62]}),
}
REPORTS = ["one", "five", "atb", "iea", "pack", "forty"]
SOUND = [name for name in (*TEMPLATES, *FILLED, *REPORTS) if name not in NOT_NATIVE]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("printed")
    for name in TEMPLATES:
        shutil.copy(ROOT / "workbooks" / f"{name}.xlsx", folder)
    return folder


@pytest.fixture(scope="module")
def pages(office, folder):
    for name, (template, values) in FILLED.items():
        x.fill_workbook(folder / f"{template}.xlsx", values, folder / f"{name}.xlsx")
    x.write_report(x.read_plants(EXAMPLES / "plants.csv")[0], folder / "one.xlsx", price=0.07)
    lines = (f"P{n},Plants of kind {n % 40},{1000 + n},0.3,0.07,30" for n in range(80))
    (folder / "forty.csv").write_text("name,technology,capex,cf,wacc,life\n" + "\n".join(lines))
    for name, options in {
        "forty": [folder / "forty.csv"],
        "five": ["--example", "--price", 0.07],
        "atb": [reference("atb2024.csv"), "--price", 0.06, "--currency", "$"],
        "iea": [reference("iea2020.csv"), "--currency", "USD", "--unit", "cents"],
        "pack": ["--example", *PACK],
    }.items():
        assert main(["report", *map(str, options), "-o", str(folder / f"{name}.xlsx")]) == 0
    return printed(office, sorted(folder.glob("*.xlsx")))


@pytest.fixture(scope="module")
def saved(pages, folder):
    """Gives the saved values of a workbook by its name, and loads each only once."""
    return functools.cache(lambda name: Values(folder / f"{name}.xlsx"))


def text_of(pages, sheet):
    return "\n".join(page.text for page in pages if page.sheet == sheet)


def years_on(pages, sheet):
    return [int(year) for year in re.findall(r"(?m)^ *(\d+)(?: |$)", text_of(pages, sheet))]


@pytest.mark.parametrize("name", [*SOUND, *NOT_NATIVE])
def test_no_page_is_empty_or_too_small_to_read(name, pages):
    for page in pages[name]:
        assert len(page.text.split()) > 10, page.sheet
        assert statistics.median(page.sizes) >= 6.5, page.sheet


@pytest.mark.parametrize("name", SOUND)
def test_every_number_shows_as_one(name, pages):
    for page in pages[name]:
        assert not re.findall(r"--\d|-–|-0\.0+\b|###|#[A-Z]|Err:", page.text), page.sheet


@pytest.mark.parametrize("name", SOUND)
def test_no_word_is_cut_off_or_broken(name, pages, saved):
    for sheet in saved(name).workbook:
        cells = sheet[sheet.print_area.partition("!")[2]] if sheet.print_area else sheet.iter_rows()
        texts = (cell.value for row in cells for cell in row if isinstance(cell.value, str))
        wanted = set(re.findall(r"\w+", plain(" ".join(texts))))
        assert wanted - set(re.findall(r"\w+", text_of(pages[name], sheet.title))) == set()


def test_each_of_787_plants_is_listed_by_its_whole_name(pages):
    listing = " ".join(text_of(pages["atb"], "Plants").split())
    for row in rows_of(reference("atb2024.csv")):
        found = re.search(rf"{re.escape(row['name'])} (\S+)", listing)
        assert float(found[1]) == pytest.approx(1000 * float(row["published_lcoe"]), abs=0.011)


def test_only_the_years_in_use_print(pages):
    for sheet in "Cash flow", "By year":
        assert years_on(pages["solar-lcoe-calculator"], sheet) == list(range(31))
    for sheet in "Accounts", "Balance sheet", "Nominal", "Shapes", "Trials":
        assert years_on(pages["project-finance"], sheet) == list(range(31))
    assert years_on(pages["own-flows"], "Cash flows") == list(range(3 + 3))  # three to type in
    warning = "Years after 60 print once"
    assert warning in text_of(pages["long-life"], "Cash flow")
    assert warning not in text_of(pages["method-comparison"], "Cash flow")


def test_a_negative_amount_has_one_minus_and_rounding_is_a_dash(pages):
    assert re.search(r" 130,000 +-130,000\b", text_of(pages["project-finance"], "Cash flow"))
    lines = re.findall(r"(?m)^ *\d+ .*", text_of(pages["won"], "Balance sheet"))
    assert [line.split()[-1] for line in lines] == ["–"] * 31


def test_the_places_of_a_price_follow_its_unit(pages):
    assert re.search(r"Grid price today +0\.2200\s", text_of(pages["grid-parity"], "Parity"))
    assert re.search(r"Grid price today +220\.00\s", text_of(pages["per-mwh"], "Parity"))
    assert re.search(r"Charging +30\.00\s", text_of(pages["storage-cost"], "Storage"))
    assert re.search(r"Charging +0\.0300\s", text_of(pages["per-kwh"], "Storage"))


def test_an_example_is_called_one_only_until_it_is_replaced(pages):
    assert "Table 4.2" in text_of(pages["investment-appraisal"], "Project")
    assert "Table 4.2" not in text_of(pages["own-flows"], "Project")
    assert "invented" in text_of(pages["learning-curve"], "Fit")


@pytest.mark.parametrize("name", NOT_NATIVE)
def test_functions_that_do_not_run_fail_the_check_on_opening(name, pages):
    assert "Check fails" in pages[name][0].text


def test_many_groups_each_have_a_chart_by_year(pages, saved):
    groups = saved("atb").column("Summary", "Group")
    shown = text_of(pages["atb"], "Over time")
    assert len(groups) == 14 == shown.count("2050") and all(group in shown for group in groups)


def test_forty_groups_are_each_named_in_the_chart_and_in_the_table(pages):
    named = re.findall(r"kind\s+(\d+)", text_of(pages["forty"], "Summary"))
    assert sorted(map(int, named)) == sorted([*range(40)] * 2)


def test_a_report_says_whether_it_has_tax_and_what_it_assumed(pages):
    assert "after tax" in text_of(pages["five"], "Summary")
    assert "a tax rate of zero" in text_of(pages["iea"], "Summary")
    assert re.search(r"Basis reduction +50.00%", text_of(pages["iea"], "Source"))
