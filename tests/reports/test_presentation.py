"""What a reader sees: units, groups, sentences and charts; and Excel's limits on every workbook."""

import itertools
import re

import numpy as np
import openpyxl
import pytest
from lxml import etree
from pytest import approx
from support import loops
from support.books import parts
from support.data import PACK, ROOT
from support.office import Values, cells, nearly
from support.retyping import retyped

import xl_lcoe as x
from xl_lcoe.books.kit import long_tables
from xl_lcoe.books.templates import TEMPLATES
from xl_lcoe.reports.portfolio.draft import RANGE_FIGURES

SCAFFOLDING = {
    "kWh in a MWh", "Rank", "Plant no.", "Full name", "Year charted", "Blank", "Rounding allowed",
    "Second guess of the IRR", "currency",
}  # fmt: skip


def fleet(path, count, more=lambda number: ""):
    """Plant n costs (n + 101) / 100 per MWh. `more` ends its line, and for None the header."""
    lines = (f"P{n},{8.76 * (n + 101)},1,0,100,{n % 7 + 1}{more(n)}" for n in range(count))
    path.write_text(
        "name,capex (EUR/kW),cf,wacc,life,capacity (MW)" + more(None) + "\n" + "\n".join(lines)
    )
    return path


def texts(saved, sheet=0):
    rows = saved.workbook.worksheets[sheet].iter_rows(values_only=True)
    return [cell for row in rows for cell in row if isinstance(cell, str)]


def depth_of(formula):
    """How deeply its brackets are nested, outside quoted text."""
    brackets = re.findall(r"[()]", re.sub('"[^"]*"', "", formula))
    return max(itertools.accumulate(1 if each == "(" else -1 for each in brackets), default=0)


def check_limits(path):
    """Microsoft's "Excel specifications and limits", and those of a validation's dialog."""
    workbook = openpyxl.load_workbook(path)
    formulas = [name.attr_text for name in workbook.defined_names.values()]
    assert all(len(name) <= 255 for name in workbook.defined_names)
    for sheet in workbook:
        assert len(sheet.title) <= 31 and sheet.max_column <= 16_384
        assert all((row.height or 0) <= 409 for row in sheet.row_dimensions.values())
        assert all(column.width <= 255 for column in sheet.column_dimensions.values())
        for rule in sheet.data_validations.dataValidation:
            assert len(rule.formula1) <= 257 and len(rule.promptTitle) <= 32
            assert len(rule.prompt or "") <= 255 and len(rule.error) <= 225
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value):
            text = getattr(cell.value, "text", str(cell.value))
            assert len(text) <= 32_767
            if cell.data_type == "f":
                formulas.append(text)
    for formula in formulas:
        assert len(formula) <= 8192
        assert all(len(text) <= 257 for text in re.findall(r'"(?:[^"]|"")*"', formula))
        assert formula.count("(") <= 64 or depth_of(formula) <= 64


def check_charts(path, saved):
    """Each holds a copy of the values of its cells. Returns how many values they hold."""
    count = 0
    for data in (data for name, data in parts(path).items() if name.startswith("xl/charts/chart")):
        for reference in etree.fromstring(data).iter("{*}numRef"):
            place = reference.findtext("{*}f").replace("'", "")
            values = [cell.value for cell in cells(saved.workbook, place)]
            held = {int(pt.get("idx")): float(pt[0].text) for pt in reference.iter("{*}pt")}
            assert held == {n: v for n, v in enumerate(values) if isinstance(v, int | float)}
            count += len(held)
    return count


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template(name):
    path = ROOT / "workbooks" / f"{name}.xlsx"
    check_limits(path)
    saved = Values(path)
    assert check_charts(path, saved) or name in ("function-tour", "portable-functions")
    assert SCAFFOLDING.isdisjoint(texts(saved))


@pytest.mark.parametrize("options", [[], ["--price", "0.09"], PACK])
def test_a_report(options, run, out):
    assert run("report", "--example", *options, "--currency", "USD", "-o", out)[0] == 0
    check_limits(out)
    saved = Values(out)
    assert check_charts(out, saved)
    front = texts(saved)
    assert SCAFFOLDING.isdisjoint(front) and "USD per MWh" in front
    assert not [text for text in front if "per kWh" in text]


def test_a_thousand_schedules_and_endless_names(office, out):
    schedules = [f"DB{percent}-{years}" for percent in range(101, 301) for years in range(2, 7)]
    plants = [loops.UTILITY | {"depreciation": name} for name in schedules]
    names = [f"{n}{'x' * 40_000}" for n in (0, 1)] + [str(n) for n in range(2, len(plants))]
    x.write_report({name: x.Plant(**plant) for name, plant in zip(names, plants, strict=True)}, out)
    check_limits(out)
    (live,) = office.recalculate(out, [{}], out.parent)
    assert live["check_status"] == "All checks pass"
    assert live["plant_lcoes"] == approx([loops.lcoe(plant) for plant in plants])


def test_fill_changes_the_unit_the_currency_and_the_charts(out):
    template = ROOT / "workbooks" / "solar-lcoe-calculator.xlsx"
    x.fill_workbook(template, {"display_unit": "MWh", "currency": "EUR", "life": 20}, out)
    right = loops.lcoe(loops.COMMERCIAL | {"life": 20})
    saved = Values(out)
    assert saved["Calculator!H6:I6"] == [approx(1000 * right), "EUR per MWh"]
    assert saved["lcoe_cents"] == approx(100 * right)
    assert check_charts(out, saved) and b"EUR per MWh" in parts(out)["xl/charts/chart1.xml"]


@pytest.mark.parametrize(
    ("unit", "factor", "shown"),
    [("MWh", 1000, "€ per MWh"), ("kwh", 1, "€ per kWh"), ("cents", 100, "€ cents per kWh")],
)
def test_the_unit_and_the_tables_currency(unit, factor, shown, tmp_path, out):
    """The sheets are in the unit that is asked for, and the defined names stay per kWh."""
    x.write_report(fleet(tmp_path / "t.csv", 3), out, unit=unit)
    saved = Values(out)
    per_kwh = [0.00101, 0.00102, 0.00103]
    assert saved["median_lcoe"] == approx(0.00102) and saved["plant_lcoes"] == approx(per_kwh)
    assert shown in texts(saved)
    for sheet in "Summary", "Plants":
        assert saved.column(sheet, "LCOE") == approx([factor * lcoe for lcoe in per_kwh])


def test_the_unit_of_a_printed_report(tmp_path, run):
    table = fleet(tmp_path / "t.csv", 3)
    assert "must be one of MWh, kWh, cents" in run("report", table, "--unit", "GJ")[2]
    assert "1.02" in run("report", table, "--unit", "MWh")[1]


def test_the_packs_three_sentences_follow_its_cells(run, office, out):
    run("report", "--example", "--plant", "#1", "--price", "0.07", "--currency", "$", "-o", out)
    recalculated = office.recalculate(out, [{}, {"price": 0.09}], out.parent)
    cost = 1000 * loops.lcoe(loops.UTILITY)
    for price, found in zip((70, 90), recalculated, strict=True):
        first, second, third = found["Summary!A5:A7"]
        assert f"price of ${cost:.2f} per MWh" in first
        assert f"${abs(cost - price):.2f} per MWh {'above' if cost > price else 'below'}" in second
        assert (
            third.startswith("Capacity factor moves it most") and f"to ${cost / 0.8:.2f}" in third
        )


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"currency": "EUR"}, "of 50.00 EUR per MWh with a tax rate of zero"),
        ({"currency": "£", "unit": "kWh"}, "of £0.0500 per kWh"),
        ({"currency": "$", "unit": "cents"}, "of 5.00 ¢ per kWh"),
        ({"currency": 'a"b'}, 'of 50.00 a"b per MWh'),
        ({"currency": "€", "price": -0.01}, "€60.00 per MWh above the price of −€10.00 per MWh"),
    ],
)
def test_an_amount_in_a_sentence(options, said, out):
    x.write_report(x.Plant(8760, 1, 0, 20), out, plant="#1", **options)
    assert said in " ".join(Values(out)["Summary!A5:A7"])


def test_a_lone_plant_with_a_capacity_and_a_price(office, tmp_path, out):
    x.write_report(fleet(tmp_path / "t.csv", 1), out, price=0.002)
    saved = Values(out)
    [live] = office.recalculate(out, [{}], tmp_path)
    assert live.all() == nearly(saved.all()) and saved["plants_at_parity"] == 1
    assert saved["portfolio_npv"] == approx(0.00099 * 876_000 * 1000)
    assert saved.column("Summary", "Amount") == approx([1.01, 0, 0, 0, 1.01, 2])


def test_distributions_are_described_however_they_were_spelled(tmp_path, out):
    table = tmp_path / "u.csv"
    table.write_text("capex,PERT,1000,2000,4000\nWACC,Normal,7%,0.5%\n")
    rows = [("capex", "Pert", 1000, 2000, 4000), ("discount_rate", "NORMAL", 0.07, 0.005, None)]
    for given in table, rows:
        x.write_report(x.Plant(**loops.UTILITY), out, plant="#1", uncertainty=given, trials=500)
        assert Values(out).column("Risk", "Distribution") == [
            "PERT: low 1,000; most likely 2,000; high 4,000",
            "Normal: mean 7%; standard deviation 0.5%",
        ]


def test_a_break_even_is_never_a_negative_rate(run, out):
    run("report", "--example", "--plant", "#1", "--price", "0.07", "-o", out)
    saved = Values(out)
    inputs, needed = saved.column("Break-even", "Input"), saved.column("Break-even", "Break-even")
    assert needed[inputs.index("Degradation")] == needed[inputs.index("Fixed O&M")] == "none"
    without = 1000 * loops.lcoe(loops.UTILITY | {"fixed_om": 0})
    assert f"Not enough by itself: even at 0 the LCOE is ${without:.2f} per MWh" in texts(saved, 3)


@pytest.mark.parametrize("grouped", [False, True])
def test_the_totals_of_a_long_table_are_libreoffices(grouped, office, tmp_path, out, run):
    def more(n):
        return (
            ",Region,Year" if n is None else f",{['North', 'south', 'SOUTH'][n % 3]},{2030 + n % 4}"
        )

    table = fleet(tmp_path / "t.csv", 500, more)
    options = ["--group", "region"] if grouped else []
    assert run("report", table, *options, "--price", "0.003005", "-o", out)[0] == 0
    saved = Values(out)
    [live] = office.recalculate(out, [{}], tmp_path)
    assert live.all() == nearly(saved.all()) and saved["plants_at_parity"] == 200
    if grouped:
        groups = zip(
            saved.column("Summary", "Group"), saved.column("Summary", "Plants"), strict=True
        )
        assert dict(groups) == {"North": 167, "south": 333}
    else:
        assert saved.column("Summary", "Plant") == [f"P{n}" for n in (*range(5), *range(495, 500))]
    assert "Did you mean Region" in run("report", table, "--group", "Regio", "-o", out)[2]


@pytest.mark.parametrize("groups", [2, 6])
def test_a_groups_name_stays_text_in_the_charts_by_year(groups, tmp_path, out):
    def more(n):
        return (
            ",Technology,Year" if n is None else f",=a\x07<&{n % groups}{'y' * 400},{2030 + n // 6}"
        )

    x.write_report(fleet(tmp_path / "t.csv", 24, more), out)
    found = etree.fromstring(parts(out)["xl/charts/chart2.xml"]).itertext()
    assert f"=a <&0{'y' * 73}…" in list(found)


def test_plants_that_tie_but_for_their_last_digit(out):
    output = np.arange(100, 400) / 1000
    x.write_report(x.Plant(8760 * output, output, 0, 20), out, price=0.05)
    assert Values(out).column("Summary", "LCOE") == approx([50] * 10)


def test_one_odd_plant_among_many_is_doubted(tmp_path, out):
    capex = np.full(3000, 2000.0)
    capex[1234] = 2
    with pytest.warns(UserWarning):
        x.write_report(x.Plant(capex, 0.2, 0.05, 20), out)
    assert "Capital cost" in Values(out)["input_doubts"]


def test_a_templates_doubts_allow_for_its_currency(office, out):
    cases = [{"capex": 300_000, "currency": name} for name in ("$", "JPY", "¥", "zł", None)]
    template = ROOT / "workbooks" / "method-comparison.xlsx"
    found = retyped(office, template, cases, ["input_doubts"])
    dollars, yen, sign, zloty, none = (each.values["input_doubts"] for each in found)
    assert "above 40,000 per kW" in dollars and "above 160,000 per kW" in zloty
    assert (yen, sign, none) == ("", "", dollars)
    assert x.fill_workbook(template, cases[1], out) == []
    assert Values(out)["input_doubts"] is None


def test_values_that_are_not_their_formulas_are_never_written(tmp_path, out, monkeypatch):
    table = fleet(tmp_path / "t.csv", 500)
    with monkeypatch.context() as patch, pytest.raises(RuntimeError, match="median_lcoe"):
        patch.setitem(RANGE_FIGURES, "Median", ("MEDIAN", np.max))
        x.write_report(table, out)
    real = long_tables.down_the_column
    monkeypatch.setattr(long_tables, "down_the_column", lambda *given: real(*given) * 1.000001)
    with pytest.raises(RuntimeError, match="not its formulas'"):
        x.write_report(table, out)
    assert not out.exists()
