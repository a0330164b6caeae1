"""A reading can be seen and kept, and no number is left out in silence."""

import dataclasses
import warnings

import openpyxl
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from support.data import EXAMPLES, ROOT
from support.office import Values
from support.reports import annuity_lcoe

import xl_lcoe as x
from xl_lcoe.hosts.headless import evaluate

CLEAN = (
    "name,capex ($/kW),O&M ($/kW-yr),cf,wacc,life\nA,1200,30,0.4,0.07,25\nB,900,20,0.2,0.07,25\n"
)
RIGHT = approx([annuity_lcoe(1200, 0.4, fixed=30), annuity_lcoe(900, 0.2, fixed=20)])
# Of each group a table has one label at most, with values between the two figures.
COSTS = [
    [("Capex ($/kW)", 600, 3000), ("Investment (€/MW)", 6e5, 3e6), ("Total capex", 1900, 2100),
     ("Capex ($)", 4e7, 9e7), ("Annualised capex ($/kW)", 60, 200)],
    [("O&M", 10, 60), ("FOM (%)", 1, 4), ("FOM", 1, 4), ("opex (%)", 0.01, 0.03)],
    [("Fixed cost", 10, 60), ("Insurance", 2, 9), ("Land lease (% of capex)", 0.3, 1)],
    [("Grid connection", 40, 200), ("EPC", 300, 900), ("Owner's cost", 1990, 2050)],
    [("VOM ($/MWh)", 1, 6), ("Total variable cost ($/MWh)", 20, 60), ("VOM", 1, 6)],
    [("Fuel cost ($/MWh)", 10, 50), ("Fuel price ($/GJ)", 2, 9)],
    [("Decommissioning (%)", 3, 9), ("Salvage value", 20, 50)],
]  # fmt: skip
OTHERS = [
    [("cf", 0.1, 0.9), ("CF (%)", 10, 90), ("FLH", 900, 7000)],
    [("wacc", 0.03, 0.1), ("WACC (%)", 3, 10)],
    [("life", 25, 25), ("Technical lifetime", 30, 30)],
    [("Capacity (MW)", 40, 60)],
    [("Efficiency", 0.3, 0.6), ("Heat rate (MMBtu/MWh)", 6, 10)],
    [("FCR", 0.08, 0.1), ("turbines", 3, 9), ("year", 2030, 2030), ("Full-load hours", 3000, 3000)],
]


def any_table(rng):
    """A random table as the cells under each label, and the labels of its costs."""
    count = rng.choice([1, 3])
    costs = [COSTS[0], *(group for group in COSTS[1:] if rng.random() < 0.6)]
    groups = [*costs, *OTHERS[:5], *(group for group in OTHERS[5:] if rng.random() < 0.6)]
    chosen = [rng.choice(group) for group in groups]
    columns = {
        label: [f"{rng.uniform(*span):.4g}" for _ in range(count)] for label, *span in chosen
    }
    columns = {label: [f"{float(cell):.10g}" for cell in cells] for label, cells in columns.items()}
    return columns, [label for label, *_ in chosen[: len(costs)]]


def write(path, columns, layout):
    names = [f"p{number}" for number in range(len(next(iter(columns.values()))))]
    rows = [["name", *names], *([label, *cells] for label, cells in columns.items())]
    if layout == "rows":
        rows = zip(*rows, strict=True)
    elif layout == "long":
        rows = [["technology", "parameter", "value"]] + [
            [name, label, cells[number]]
            for number, name in enumerate(names)
            for label, cells in columns.items()
        ]
    path.write_text("\n".join(",".join(f'"{c}"' for c in row) for row in rows), encoding="utf-8")
    return path


def outcome(path, **options):
    """The plants, or None if the table is refused; and its warnings or its error."""
    with warnings.catch_warnings(action="ignore"):
        try:
            table = x.read_plants(path, **options)
        except x.InputError as error:
            return None, str(error)
    return list(table), "\n".join(table.warnings)


tables = st.tuples(st.randoms(use_true_random=False), st.sampled_from(["rows", "columns", "long"]))


@given(tables, st.text("bcdfghjklmqvwxz", min_size=5, max_size=9))
def test_renaming_a_cost_to_nonsense_never_changes_a_result_in_silence(
    tmp_path_factory, table, nonsense
):
    rng, layout = table
    path = tmp_path_factory.getbasetemp() / "renamed.csv"
    columns, costs = any_table(rng)
    before, _ = outcome(write(path, columns, layout))
    assume(before)
    for cost in costs:
        renamed = {nonsense if label == cost else label: cells for label, cells in columns.items()}
        after, said = outcome(write(path, renamed, layout))
        assert after is None or f"'{nonsense}'" in said


@given(tables)
def test_a_reading_written_and_read_back_gives_the_same_plants(tmp_path_factory, table):
    rng, layout = table
    folder = tmp_path_factory.getbasetemp()
    path = write(folder / "kept.csv", any_table(rng)[0], layout)
    (folder / "kept.txt").write_text(x.reading_of(path).options, encoding="utf-8")
    plants, said = outcome(path, recipe=folder / "kept.txt")
    assert plants == outcome(path)[0]
    assert ("not used" not in said and "do not name" not in said) or plants is None


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def written(text, name="t.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


def with_column(label, *cells):
    return "".join(f"{r},{c}\n" for r, c in zip(CLEAN.splitlines(), (label, *cells), strict=True))


def test_two_commands_and_one_edit(table, run, report):
    path = table("Tech,Outlay,Upkeep,Years\nWind,1200000,30000,25\nSolar,900000,20000,25\n")
    status, output, _ = run("read", path, "-o", "reading.txt")
    assert status == 0 and output.startswith(
        "Open questions\n 1. no row or column is labelled as capex"
    )
    kept = path.with_name("reading.txt").read_text(encoding="utf-8")
    assert '--map "Outlay=unused"' in kept and '# --default "discount_rate=VALUE"' in kept
    for old, new in {
        "Outlay=unused": "Outlay=capex (per MW)",
        "Upkeep=unused": "Upkeep=fixed_om (per MW-year)",
        "Years=unused": "Years=life",
        '# --default "discount_rate=VALUE': '--default "discount_rate=7%',
        '# --default "capacity_factor=VALUE': '--default "capacity_factor=0.4',
    }.items():
        kept = kept.replace(old, new)
    table(kept, "reading.txt")
    found = report(path, "@reading.txt", "--strict")
    right = {"Wind": annuity_lcoe(1200, 0.4, fixed=30), "Solar": annuity_lcoe(900, 0.4, fixed=20)}
    assert found.by_name == approx(right)


def test_the_reading_shows_each_columns_basis_and_a_sample(table, run):
    path = table("name,Capex (€/MW),O&M,Stuff,cf,life\nA,1200000,30,4,0.4,25\n")
    output = run("read", path, "--default", "wacc=7%", "--map", "Stuff=unused")[1]
    lines = {line.split("  ")[0]: " ".join(line.split()) for line in output.splitlines()}
    assert output.startswith("No open questions.")
    assert lines["Capex (€/MW)"] == "Capex (€/MW) capex €/MW stated 1200000 1,200 per kW"
    assert lines["O&M"] == "O&M fixed_om per kW-year guessed 30 30 per kW-year"
    assert lines["Stuff"] == "Stuff unused given 4"


def test_python_has_the_same_record(table):
    reading = x.reading_of(path := table(with_column("turbines", 3, 4)))
    assert (reading.sheet, reading.layout, reading.convention) == (None, "rows", None)
    capex, turbines = reading.columns[1], reading.columns[-1]
    assert (capex.label, capex.input, capex.unit, capex.basis) == (
        "capex ($/kW)", "capex", "$/kW", "stated"
    )  # fmt: skip
    assert turbines.input == "unused" and "'turbines'" in reading.questions[0]
    with pytest.raises(dataclasses.FrozenInstanceError):
        capex.label = "other"
    assert x.lcoe_of(x.read_plants(path, recipe=reading, strict=True)) == RIGHT


def test_a_unit_in_doubt_stays_a_question_until_a_line_is_chosen(table, run, report):
    path = table("name,investment,FOM,cf,wacc,life\nA,1350,2.8,0.34,0.07,25\n")
    run("read", path, "-o", "reading.txt")
    assert "may be a % of capex" in report(path, "@reading.txt").doubts
    kept = path.with_name("reading.txt").read_text(encoding="utf-8")
    table(kept.replace('# --map "FOM=fixed_om (%', '--map "FOM=fixed_om (%'), "reading.txt")
    assert report(path, "@reading.txt", "--strict").lcoes == [approx(0.05159, abs=1e-5)]


@pytest.mark.parametrize("label", ["Insurance ($/kW-yr)", "year", "Region", "zzz"])
def test_a_column_that_has_appeared_since_is_named(label, table, run, report):
    run("read", table(CLEAN), "-o", "reading.txt")
    assert report(table(CLEAN), "@reading.txt", "--strict").lcoes == RIGHT
    assert (
        f"do not name '{label}'" in report(table(with_column(label, 5, 6)), "@reading.txt").doubts
    )


def test_odd_labels_sheets_and_selections_come_back_from_the_file(table, run, report, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = """Bob's "#1" $x"""
    for row in (
        ["name", "zone", "Cost", "Cost", None, 'a "b" = #c', "cf", "wacc", "life"],
        ["A", "N, far", 1200, 30, 7.5, 1.5, 0.4, 0.07, 25],
        ["B", "S", 900, 20, 2.5, 1.5, 0.2, 0.07, 25],
    ):
        book.active.append(row)
    book.save(path := tmp_path / "t.xlsx")
    maps = ["--map", "Cost, column C=capex", "--map", "Cost, column D=fixed_om"]
    run("read", path, *maps, "--where", "zone=N, far", "-o", "reading.txt")
    assert "'column E'" in report(path, *maps).doubts
    found = report(path, "@reading.txt", "--strict")
    assert found.by_name == {"A": approx(annuity_lcoe(1200, 0.4, fixed=30))}
    assert "is an input" in run("read", path, "-o", path)[2]


@pytest.mark.parametrize(
    ("label", "cells"),
    [("year", (2030, 2040)), ("build_year", (2027, 2028)), ("plant_id", (17, 4)), ("Zone", (1, 2)),
     ("Latitude", (52.1, 48.3)), ("NPV ($)", (5, 6)), ("Owner", ("x", "y")), ("", (0, 1))],
)  # fmt: skip
def test_what_is_known_to_be_no_input_is_not_named(label, cells, report):
    assert report(with_column(label, *cells), "--strict").lcoes == RIGHT


@pytest.mark.parametrize(
    ("label", "cells"),
    [("x", (2000, 2010)), ("year", (3, 4)), ("Long term service", (5, 6)), ("Target", (5, 6)),
     ("PPA price", (50, 60)), ("zeros", (0, 0)), ("Remedy", ("n/a", 4)),
     ("Cost per year", (2000, 2100)), ("No of turbines", (3, 4)),
     ("Rent", ("5 per acre", "$6/ha"))],
)  # fmt: skip
def test_all_other_numbers_are_named(label, cells, report):
    found = report(with_column(label, *cells))
    assert found.lcoes == RIGHT and f"not used: '{label}'" in found.doubts


def test_numbers_outside_the_columns_are_named(report):
    found = report("Costs for,2030\nTax rate,0.25\n" + CLEAN)
    assert found.lcoes == RIGHT and "not used: 'row 2' ('Tax rate', outside" in found.doubts
    assert not report("Costs for,2030\nTax rate,0.25\n" + CLEAN, "--map", "row 2=unused").doubts
    rows = [f"A,{name},{value},{2 * value}" for name, value in (("capex", 900), ("O&M", 20))]
    long = "\n".join(["technology,parameter,value,high", *rows, "A,,5,"])
    doubts = report(
        long, *(f"--default={each}" for each in ("cf=0.2", "wacc=7%", "life=25"))
    ).doubts
    assert "'column D' ('high', beside the values); 'row 4' (it has no parameter)" in doubts


def test_strict_writes_nothing_on_any_warning(table, run, tmp_path):
    assert run("report", EXAMPLES / "plants.csv", "--strict", "-o", "clean.xlsx")[0] == 0
    assert Values(tmp_path / "clean.xlsx")["Summary!A3"] == "All checks pass"
    for text, more in (
        (with_column("turbines", 3, 4), []),
        (CLEAN + "C,x,1,1,1,1", ["--skip-bad-rows"]),
    ):
        status, output, errors = run("report", table(text), *more, "--strict", "-o", "out.xlsx")
        assert (status, output) == (1, "") and "nothing was written" in errors
    path = table(with_column("turbines", 3, 4))
    for call in x.read_plants, lambda path, **more: x.write_report(path, "out.xlsx", **more):
        with pytest.raises(x.InputError, match="not used: 'turbines'"):
            call(path, strict=True)
    assert not (tmp_path / "out.xlsx").exists()


def test_a_strict_fill_names_an_unused_column_and_fails_only_as_it_did(table, run):
    book = ROOT / "workbooks" / "method-comparison.xlsx"
    fill = ["fill", book, "--strict", "--where", "name=A", "-o", "books", "--from"]
    status, _, errors = run(*fill, table(with_column("turbines", 3, 4)))
    assert status == 0 and "not used: 'turbines'" in errors
    assert run(*fill, table(with_column("Efficiency", 21.5, 22)))[0] == 0
    assert run(*fill, table(with_column("Start cost", 3, 4)))[0] == 1


def test_a_report_says_on_its_first_screen_that_questions_are_open(table, run, tmp_path):
    run("report", table(with_column("turbines", 3, 4)), "-o", "out.xlsx")
    saved = Values(tmp_path / "out.xlsx")
    assert saved["Summary!A3"] == "All checks pass, but a question about the table is open"
    assert saved["check_status"] == "All checks pass"


def test_lcoecheck_names_the_unused_numbers():
    plant = '{"capex",900;"cf",0.3;"life",25;"wacc",0.07;"O&M",15;"year",2030;"Mystery",4}'
    assert evaluate(f'=LCOECHECK("LCOEOF",{plant})').grid == [["not used: 'Mystery'"]]


def test_every_offer_leads_to_the_lcoe_that_it_shows(report):
    text = "name,capital cost,FOM,fuel cost,efficiency,cf,wacc,life\nA,150000,2.5,20,50,50,7,25"
    asked = report(text)
    shown = [
        float(line.partition("(LCOE ")[2].partition(")")[0])
        for line in asked.doubts.splitlines()[1:]
    ]
    found = [report(text, *answer, "--strict") for answer in asked.answers()]
    assert len(shown) > 3 and [each.lcoes[0] for each in found] == approx(shown, rel=1e-4)
    yearly = (150 + 2.5) / 4380 + 0.04
    assert any(lcoe == approx(yearly, rel=1e-4) for lcoe in shown)


def test_advice_on_a_supplied_value_can_be_added_to_the_command(report):
    text, supplied = "name,cf,wacc,life,O&M\nA,0.5,0.07,25,20", ["--default", "capex=1.2"]
    found = report(text, *supplied, *report(text, *supplied).answers()[0], "--strict")
    assert found.lcoes == [approx(annuity_lcoe(1200, fixed=20))]


def test_a_store_among_plants_is_a_bad_row(report):
    text = with_column("Energy capex ($/kWh)", 0, 250)
    assert "row 3 ('B'): it has a capital cost per kWh" in report(text).errors
    assert list(report(text, "--skip-bad-rows").by_name) == ["A"]


def test_the_years_of_one_plant_are_no_plants(report):
    rows = "".join(f"{year},{0 if year else 900},20,0.3,0.07,25\n" for year in range(8))
    assert "counts the years of one plant" in report("Year,capex,O&M,cf,wacc,life\n" + rows).errors


def test_a_kept_reading_tells_a_parameters_spellings_and_units_apart(table):
    rows = ["A,Capex,900,$/kW", "A,O&M,9,", "B,CAPEX,150,$/kWh", "B,O&M,9,$/t", "C,capex,1,$/W"]
    path = table("\n".join(["technology,parameter,value,unit", *rows]))
    options = {"defaults": {"cf": 0.5, "wacc": 0.07, "life": 25}, "skip_bad_rows": True}
    plants, _ = outcome(path, recipe=x.reading_of(path, **options))
    assert [(plant.capex, plant.fixed_om) for plant in plants] == [(900, 9), (1000, 0)]


def test_an_efficiency_that_cannot_be_read_is_still_asked_about(report):
    assert (
        "no fuel price to go with 'Efficiency'" in report(with_column("Efficiency", 41, 57)).doubts
    )
