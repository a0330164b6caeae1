"""Long form, stacked headers, other file formats, and the messages about many bad rows."""

import itertools

import openpyxl
import pytest
import xlrd
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support.data import DATA
from support.reports import annuity_lcoe

import xl_lcoe as x
from xl_lcoe.inputs.layout.wildcards import most_specific
from xl_lcoe.worksheet.calling import call

REST = ["--default", "wacc=7%", "--default", "life=25", "--default", "cf=0.5"]


@given(st.randoms(use_true_random=False))
def test_long_form_in_any_order_of_rows_and_columns(tmp_path_factory, rng):
    plants = {
        key: (rng.randint(500, 3000), rng.randint(10, 60) / 100)
        for key in itertools.product(["Wind", "Solar"], ["North", "South"])
    }
    rows = [["*", "*", "WACC", "7", "%", "a"], ["*", "*", "lifetime", "25", "years", "b"]]
    for (technology, region), (capex, cf) in plants.items():
        value, unit = rng.choice([(capex, "EUR/kW"), (capex * 1000, "EUR/MW")])
        rows.append([technology, region, "investment", str(value), unit, f"c{len(rows)}"])
        rows.append([technology, region, "CF", str(cf), "p.u.", f"c{len(rows)}"])
    rng.shuffle(rows)
    order = rng.sample(range(6), 6)
    rows = [["technology", "region", "parameter", "value", "unit", "author"], *rows]
    path = tmp_path_factory.getbasetemp() / "long.csv"
    path.write_text("\n".join(",".join(row[place] for place in order) for row in rows))
    table = x.read_plants(path)
    right = {f"{t} ({r})": annuity_lcoe(*values) for (t, r), values in plants.items()}
    assert dict(zip(table.names, x.lcoe_of(table), strict=True)) == approx(right)


def test_a_star_gives_way_and_pairs_are_made(report):
    found = report(
        "tech,zone,item,value\nA,*,capex,1000\nB,*,capex,2000\nB,S,capex,2500\n*,N,cf,0.2\n*,S,cf,0.4",
        *REST,
    )
    assert found.by_name == approx(
        {
            "A (N)": annuity_lcoe(1000, 0.2),
            "A (S)": annuity_lcoe(1000, 0.4),
            "B (N)": annuity_lcoe(2000, 0.2),
            "B (S)": annuity_lcoe(2500, 0.4),
        }
    )


def test_a_technology_called_default_holds_for_all(report):
    table = "technology,parameter,value,unit\nA,capex,900,$/kW\nB,capex,800,$/kW\nB,FOM,1,%\n"
    found = report(table + "default,FOM,3,%\n", *REST)
    assert found.lcoes == approx([annuity_lcoe(900, fixed=27), annuity_lcoe(800, fixed=8)])


def test_a_key_written_once_and_cases_across(report):
    table = "Plant,Item,Unit,Low,High,Ref\nA,Capex,$/kW,900,1100,1\n,O&M,$/kW,9,11,2\n"
    found = report(table + "B,Capex,$/W,2,3,1\n,O&M,%,1,2,4", *REST, "--where", "case=High")
    right = {"A": annuity_lcoe(1100, fixed=11), "B": annuity_lcoe(3000, fixed=60)}
    assert found.by_name == approx(right)


def test_in_long_form_a_fault_is_one_plants_and_has_its_own_address(report):
    table = "technology,parameter,value,unit\nA,capex,900,$/kW\nA,O&M,9,$/kW\nB,capex,5,$/t\n"
    table += "B,O&M,9,$/kW\nC,capex,900,$/kW\nC,capex,950,$/kW\nD,capex,1,5,$/kW\n"
    found = report(table, *REST, "--skip-bad-rows")
    assert found.by_name == {"A": approx(annuity_lcoe(900, fixed=9))}
    assert "C4 ('B'): the unit '$/t' does not fit capex" in found.errors
    assert "rows 6 and 7 give it two values" in found.errors


def test_long_form_in_a_range():
    rows = [["technology", "parameter", "value"], ["*", "cf", 0.5], ["*", "wacc", 0.07]]
    rows += [
        [t, *pair] for t, c in (("a", 900.0), ("b", 1e3)) for pair in (("capex", c), ("life", 25.0))
    ]
    assert call("LCOEOF", [rows]) == [[approx(annuity_lcoe(900))], [approx(annuity_lcoe(1000))]]


def test_one_plant_in_sections_is_not_long_form(report):
    table = "Group,Item,Value\nCosts,capex,900\nCosts,O&M,9\nFinance,wacc,0.07\nFinance,life,25"
    assert report(table, *REST).lcoes == [approx(annuity_lcoe(900, fixed=9))]


@pytest.mark.parametrize(
    "header",
    [
        "Plant,Capital,O&M,\n,cost,Fixed,Variable\n,$/kW,$/kW-yr,$/MWh",
        ",,Fixed,Variable\nPlant,Capex,O&M,O&M\n,$/kW,$/kW-yr,$/MWh",
        "Plant,Capex,FOM,VOM ($/MWh)\nAnlage,Investition,Fixkosten,Variable Kosten",
    ],
)
def test_several_header_rows(header, report):
    found = report(f"{header}\nA,900,9,3\n", *REST)
    assert found.by_name == {"A": approx(annuity_lcoe(900, fixed=9, variable=0.003))}


def test_a_reference_case_is_a_plant_and_references_are_not(report):
    found = report(
        'Item,Reference,High,Ref\ncapex,900,1000,"3, 4"\nO&M,9,10,2\nlife,25,25,7', *REST
    )
    assert list(found.by_name) == ["Reference", "High"]


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_formats_errors_and_merges_in_other_formats(kind, office, report, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.title = "Cover"
    sheet = workbook.create_sheet("Data")
    for row in (
        [],
        ["name", None, "capex", "CF (%)", "WACC (%)", "life", "O&M"],
        ["A  b", None, "=450*2", 0.5, 7, 25, 9],
        ["B", None, 900, 50, 0.07, None, "=1/0"],
    ):
        sheet.append(row)
    sheet["D3"].number_format = sheet["E4"].number_format = "0%"
    sheet.merge_cells("F3:F4")
    workbook.save(tmp_path / "t.xlsx")
    [path] = office.convert([tmp_path / "t.xlsx"], kind)
    found = report(path, "--skip-bad-rows")
    assert found.lcoes == [approx(annuity_lcoe(900, fixed=9))]
    assert (
        "sheet Data, G4 ('B'): fixed_om is #DIV/0!" in found.errors and "life" not in found.doubts
    )
    assert report(path, "--set", "O&M=0").lcoes == approx([annuity_lcoe(900)] * 2)


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_damaged_file_of_another_format(kind, report, tmp_path):
    data = (DATA / "tables" / f"18_format.{kind}").read_bytes()
    for size in 100, len(data) // 2:
        (tmp_path / "cut").write_bytes(data[:size])
        assert "damaged or cut short" in report(tmp_path / "cut").errors


def test_one_line_for_each_cause(report):
    rows = "".join(f"p{n},tbd{n},0.5\nq{n},900,\n" for n in range(500))
    found = report(f"name,capex,cf\n{rows}", *REST[:4])
    first, second, count = found.errors.splitlines()
    assert "B2 ('p0'): capex: 'tbd0' is not a number. Likewise B4, B6, B8 and 496 more" in first
    assert "(500 in all)" in second and "--default capacity_factor=" in second
    assert "1,000 of 1,000 plants" in count


def test_one_long_name_does_not_widen_every_row(run, tmp_path):
    (tmp_path / "t.csv").write_text(f"name,capex\nA,900\n{'x' * 300},900\nB,900\n")
    lines = run("report", tmp_path / "t.csv", *REST)[1].splitlines()
    assert len(lines[1]) < 60 and lines[2].startswith("x" * 300)


def test_the_columns_of_uncertainties_in_any_order():
    plant = [["capex", 1000.0], ["cf", 0.5], ["wacc", 0.07], ["life", 25.0]]
    ordered = [["capex", "triangular", 900.0, 1000.0, 1500.0], ["cf", "normal", 0.5, 0.02, None]]
    shuffled = [
        ["Note", "Max", "SD", "Distribution", "Min", "Unit", "Parameter", "Mean", "Mode"],
        ["a guess", 1.5, None, "triangular", 0.9, "$/W", "capex", None, 1.0],
        [None, None, 0.02, "normal", None, None, "cf", 0.5, None],
    ]
    found = call("LCOEMC", [plant, shuffled])
    assert found == call("LCOEMC", [plant, ordered])
    assert found[0] == ["Mean", approx(annuity_lcoe(3400 / 3), rel=0.01)]


def test_stars_in_two_keys_are_both_filled_in(report):
    table = "tech,zone,scenario,item,value\nA,*,*,capex,1000\n*,N,*,cf,0.2\n*,*,Dear,FOM,10"
    assert report(table, *REST).lcoes == approx([annuity_lcoe(1000, 0.2, fixed=10)])


def test_a_plain_mwh_is_of_fuel_where_its_other_rows_are_and_the_plant_burns(report):
    table = "technology,parameter,value,unit\n"
    for name, efficiency, unit in ("A", 0.5, "$/MWh_th"), ("B", 0.4, "$/MWh"), ("C", 1, "$/MWh"):
        table += f"{name},capex,1000,$/kW\n{name},efficiency,{efficiency},\n{name},fuel,20,{unit}\n"
    right = [annuity_lcoe(1000, variable=cost) for cost in (0.04, 0.05, 0.02)]
    assert report(table, *REST).lcoes == approx(right)


def test_a_long_table_lists_the_unused_parameters_of_the_chosen_plants_alone(tmp_path):
    rows = ["technology,parameter,value", "A,capex,1000", "A,height,90", "B,capex,900", "B,depth,7"]
    (tmp_path / "t.csv").write_text("\n".join(rows))
    given = {"capacity_factor": 0.5, "discount_rate": 0.07, "life": 25}
    with pytest.warns(UserWarning, match="height"):
        table = x.read_plants(tmp_path / "t.csv", defaults=given, where={"technology": "A"})
    assert [each.label for each in table.readings if each.input == "unused"] == ["height"]


def test_the_year_may_be_a_column_without_a_label(report):
    table = "name,,capex,turbines\nA,2030,1000,2040\nA,2040,800,2030"
    assert report(table, *REST, "--where", "year=2040").lcoes == [approx(annuity_lcoe(800))]


@pytest.mark.parametrize(
    ("said", "message"),
    [("Workbook is encrypted", "is encrypted"), ("No BOF record", "is damaged")],
)
def test_an_old_workbook_that_cannot_be_opened_says_why(said, message, monkeypatch):
    def refuse(**options):
        raise xlrd.XLRDError(said)

    monkeypatch.setattr(xlrd, "open_workbook", refuse)
    with pytest.raises(x.InputError, match=message):
        x.read_plants(DATA / "tables" / "18_format.xls")


def test_keys_with_stars_are_combined_until_none_is_left():
    cost, output, upkeep = ("A", "*", "*"), ("*", "N", "*"), ("*", "*", "Dear")
    assert most_specific([cost, output, upkeep], built=[cost]) == [("A", "N", "Dear")]


def test_a_sheet_that_only_mentions_an_input_is_not_offered_for_joining(report, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["name", "capex"])
    workbook.active.append(["A", 1000])
    workbook.create_sheet("To do").append(["Degradation"])
    workbook.save(tmp_path / "t.xlsx")
    found = report(tmp_path / "t.xlsx", *REST)
    assert found.lcoes == [approx(annuity_lcoe(1000))] and not found.doubts
