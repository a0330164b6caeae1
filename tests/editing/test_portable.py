"""The LAMBDAs, evaluated by ironcalc and by formulon from the saved file."""

import io
import random
import re
import zipfile

import ironcalc
import openpyxl
import pytest
import xlsxwriter
from openpyxl.formatting.rule import FormulaRule
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink
from openpyxl.worksheet.formula import ArrayFormula
from pytest import approx
from support import loops, stores
from support.books import written
from support.cases import CASES, check, write_cases
from support.data import ROOT
from support.office import Values, cells, nearly

import xl_lcoe as x
from xl_lcoe.books.lambdas import PORTABLE, lambdas
from xl_lcoe.calc.live_book import LiveBook
from xl_lcoe.hosts.headless import literal
from xl_lcoe.worksheet.catalogue import CATALOGUE
from xl_lcoe.xlsx.cells import CellError
from xl_lcoe.xlsx.package import Package

CALCULATOR = ROOT / "workbooks" / "solar-lcoe-calculator.xlsx"
TEMPLATE = ROOT / "workbooks" / "portable-functions.xlsx"


class Formulon:
    """The LAMBDAs themselves, and not the engine, as a second evaluator runs them."""

    def __init__(self, path):
        book = LiveBook(Package.open(path), {})
        book.load()
        book.settle()
        self.value = book.evaluator.value

    def get_cell_value(self, *place):
        value = self.value(place)
        return value.value if isinstance(value, CellError) else value


def judged(path):
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC")
    model.evaluate()
    return model


def spelled(value):
    if isinstance(value, list):
        return literal([value])
    return "" if value is None else f'"{value}"' if isinstance(value, str) else str(value).upper()


def random_calls(seed):
    """(Python function, arguments), with None for a skipped argument."""
    rng, plant = random.Random(seed), loops.random_plant(seed, 200)
    plant["depreciation"] = rng.choice(
        [*loops.SCHEDULES, "macrs10", "MACRS15", "DB200-7", "DB200-1", "SL1", [0.5, 0.3, 0.2]]
    )
    life = min(int(plant["life"]), 40)

    def series(low, high):
        values = [round(rng.uniform(low, high), 4) for _ in range(life)]
        return rng.choice([0, values[0], values])

    def of(*names):
        return [plant[name] for name in names]

    tlcoe = [series(0, 90), 1500, series(-0.01, 0.1), life, series(-0.05, 0.1), series(0, 0.05)]
    for function, required, values in [
        (x.lcoe, 4, list(plant.values())),
        (x.lcoe_mod, 4, list(plant.values())[:7]),
        (
            x.tax_factor,
            2,
            of("discount_rate", "tax_rate", "itc", "depreciation", "inflation", "basis_reduction"),
        ),
        (x.cost_factor, 3, [life, *of("inflation", "discount_rate", "degradation"), seed % 2]),
        (x.tlcoe, 5, [plant["capex"], *tlcoe, series(0, 0.02)]),
    ]:
        kept = values[: rng.choice([len(values), rng.randint(required, len(values))])]
        yield (
            function,
            [None if required <= n and rng.random() < 0.2 else v for n, v in enumerate(kept)],
        )


@pytest.mark.parametrize("judge", [judged, Formulon])
def test_random_calls_agree_with_the_engine(judge, tmp_path, run):
    calls = [call for seed in range(60) for call in random_calls(seed)]
    workbook = openpyxl.Workbook()
    for row, (function, values) in enumerate(calls, 1):
        name = function.__name__.replace("_", "").upper()
        workbook.active[f"A{row}"] = ArrayFormula(
            f"A{row}", f"={name}({','.join(map(spelled, values))})"
        )
    workbook.save(tmp_path / "calls.xlsx")
    assert run("portable", tmp_path / "calls.xlsx", "-o", tmp_path / "out.xlsx")[0] == 0
    model = judge(tmp_path / "out.xlsx")
    for row, (function, values) in enumerate(calls, 1):
        names = function.__wrapped__.__code__.co_varnames
        given = {
            name: value for name, value in zip(names, values, strict=False) if value is not None
        }
        assert model.get_cell_value(0, row, 1) == approx(function(**given), rel=1e-9), (
            function,
            values,
        )


def more_calls():
    """(formula, right value)."""
    for seed in range(25):
        for name, inputs, loop in (
            ("LCOS", stores.random_store(seed), stores.lcos),
            ("LCOH", stores.random_electrolyser(seed), stores.lcoh),
        ):
            yield f"{name}({','.join(map(spelled, inputs.values()))})", loop(inputs)
    for credit in stores.LCOH_BY_CREDIT:
        given = stores.ELECTROLYSER | {"credit": credit}
        yield f"LCOH({','.join(map(spelled, given.values()))})", stores.lcoh(given)
    for name in loops.REDUCING:
        yield f'TAXFACTOR(7%,25%,0," {name.lower()}")', loops.tax_factor(0.07, 0.25, name)
    for name in loops.NOT_REDUCING:
        yield f'TAXFACTOR(7%,25%,0,"{name}")', "#VALUE!"
    hours = "{90;40;-10;120}"
    yield from {
        f"CAPTUREPRICE({hours},{{0;6;9;1}})": 270 / 16,
        f"CAPTUREPRICE({hours},{{0,6,9,1}},TRUE)": 360 / 7,
        f"INDEX(CAPTUREPRICE({hours},{{0,1;6,1;9,1;1,1}}),1,2)": 60,
        f"VALUEFACTOR({hours},{{0;6;9;1}})": 270 / 16 / 60,
        f"CAPTUREPRICE({hours},{{0;6;9}})": "#VALUE!",
        f"CAPTUREPRICE({hours},{{0;0;0;0}})": "#NUM!",
        "CAPTUREPRICE(Z1:Z2,{1;1})": "#VALUE!",  # blanks
        "VALUEFACTOR({1;-1},{1;1})": "#NUM!",
        "LCOS(300,200,4,3000,0.9,0,0.05,20)": "#NUM!",
        "WACC(0.6,0.1,0.05,0.25)": 0.0625,
        "WACC(60,0.1,0.05)": "#NUM!",
        "REALRATE(0.07,0.02)": 1.07 / 1.02 - 1,
        "NOMINALRATE(0.05,0.02)": 0.071,
        "CAPITALRECOVERY(0.07,27.5)": 0.07 / (1 - 1.07**-27.5),
        "CAPITALRECOVERY(0,20)": 0.05,
        'CARRYINGCHARGE(0,10,0.4,0.2,"NONE")': 0.8 / 0.6 / 10,
        'CARRYINGCHARGE(0.1,1,0.5,0.2,"SL1")': (0.8 - 0.45 / 1.1) / 0.5 * 1.1,
        "LEARNCOST(10,1,4,0.2)": 6.4,
        "LEARNCOST(10,1,4,0.2,1,2,0.5)": 3.2,
        "LEARNCOST(10,1,4,0.2,,2)": "#VALUE!",
        "LEARNCOST(10,1,4,0.2,,,0.5)": "#NUM!",
    }.items()


@pytest.mark.parametrize("judge", [judged, Formulon])
def test_the_other_functions(judge, out, run):
    calls = dict(more_calls())
    written(out, *(ArrayFormula(f"A{row}", f"={text}") for row, text in enumerate(calls, 1)))
    assert run("portable", out, "-o", out)[::2] == (0, "")
    model = judge(out)
    found = {text: model.get_cell_value(0, row, 1) for row, text in enumerate(calls, 1)}
    assert found == nearly(calls)


def test_a_workbook_with_its_own_wacc_keeps_it_and_gets_the_rest(out, run):
    rows = 0.07, "=LCOE(8760,1,wacc-0.07,1)", "=WACC(0,0.1,0)"
    status, _, errors = run(
        "portable", written(out, *rows, names=[("Wacc", "Sheet!$A$1")]), "-o", out
    )
    assert status == 0 and "A3 calls WACC, which is left out" in errors
    names = openpyxl.load_workbook(out).defined_names
    assert names["Wacc"].attr_text == "Sheet!$A$1" and set(PORTABLE) - set(names) == {"WACC"}
    assert Formulon(out).get_cell_value(0, 2, 1) == approx(1)


@pytest.fixture(scope="module", params=[judged, Formulon])
def table_of_cases(tmp_path_factory, request):
    from xl_lcoe.cli import main

    path = tmp_path_factory.mktemp("portable") / "cases.xlsx"
    corners = write_cases(path)
    assert main(["portable", str(path), "-o", str(path)]) == 0
    return request.param(path), corners


@pytest.mark.parametrize("name", [n for n, case in CASES.items() if case.portable])
def test_the_table_of_cases(name, table_of_cases):
    model, corners = table_of_cases
    area = corners[name]
    rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
    check(name, [[model.get_cell_value(0, row, column) for column in columns] for row in rows])


def test_the_templates_saved_values_are_what_the_lambdas_give():
    saved, model = Values(TEMPLATE), judged(TEMPLATE)
    cells = [cell for row in saved.workbook["Examples"]["B1:D30"] for cell in row]
    numbers = [cell for cell in cells if isinstance(cell.value, float)]
    assert len(numbers) >= 17
    for cell in numbers:
        assert model.get_cell_value(0, cell.row, cell.column) == approx(cell.value, rel=1e-9)
    assert model.get_cell_value(0, 3, 1) == "All checks pass"
    assert not any("vba" in part.lower() for part in zipfile.ZipFile(TEMPLATE).namelist())


@pytest.mark.parametrize("each", lambdas(), ids=lambda each: each.name)
def test_the_file_syntax_and_excels_limits(each, tmp_path):
    assert len(each.formula) <= 8192 and 20 < len(each.description) <= 255
    with xlsxwriter.Workbook(tmp_path / "x.xlsx", {"use_future_functions": True}) as workbook:
        bare = each.formula.replace("_xlfn.", "")
        assert workbook.add_worksheet()._prepare_formula(bare) == each.formula
    own = set(re.findall(r"_xl(?:pm|op)\.(\w+)", each.formula))
    assert not [name for name in own if re.fullmatch(r"(?i)[a-z]{1,3}\d+|r|c", name)]
    assert "[" not in re.sub('"[^"]*"', "", each.formula)


def dynamic_cells(path):
    sheet = zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml").decode()
    return set(re.findall(r'<c r="(\w+)"[^>]* cm="1"[^>]*><f t="array"', sheet))


def test_portable_lists_what_is_left_and_changes_nothing_else(tmp_path, run):
    formulas = [8760, "=LCOE(A1,1,0,1)", "=RISKRATE(0,0.1)"]
    source, out = (
        written(tmp_path / "in.xlsx", formulas, names=[("capex", "Sheet!$A$1")]),
        tmp_path / "out.xlsx",
    )
    status, _, errors = run("portable", source, "-o", out)
    assert status == 0 and "Sheet!C1 calls RISKRATE, which has no portable form" in errors
    before, after = (zipfile.ZipFile(io.BytesIO(p.read_bytes())) for p in (source, out))
    changed = [p for p in before.namelist() if after.read(p) != before.read(p)]
    assert [p for p in changed if "Types" not in p and "rels" not in p] == [
        "xl/worksheets/sheet1.xml",
        "xl/workbook.xml",
    ]
    assert dynamic_cells(out) == {"B1"}
    assert set(PORTABLE) < set(openpyxl.load_workbook(out).defined_names)
    first = out.read_bytes()
    assert run("portable", out, "-o", out)[0] == 0 and out.read_bytes() == first
    assert run("fill", out, "--set", "capex=17520", "-o", out)[::2] == (0, "")
    assert Values(out)["Sheet!B1:C1"] == [2, 0.1]
    assert judged(out).get_cell_value(0, 1, 2) == approx(2)


def test_the_calculator_made_portable_cross_checks_itself(tmp_path, run):
    assert run("portable", CALCULATOR, "-o", tmp_path / "out.xlsx")[::2] == (0, "")
    saved = Values(tmp_path / "out.xlsx").workbook
    (cell,), sheet = cells(saved, "add_in_lcoe"), saved.sheetnames.index("Support")
    cross_check = judged(tmp_path / "out.xlsx").get_cell_value(sheet, cell.row, cell.column)
    assert cross_check == approx(loops.lcoe(loops.COMMERCIAL), rel=1e-9)


def test_the_add_ins_path_comes_off(tmp_path, run):
    source = written(tmp_path / "in.xlsx", ["='C:\\x\\xl_lcoe.xlam'!LCOE(8760,1,0,1)"])
    assert run("portable", source, "-o", source)[0] == 0
    assert openpyxl.load_workbook(source).active["A1"].value.text == "=LCOE(8760,1,0,1)"


@pytest.mark.parametrize("command", ["portable", "recalc"])
def test_the_link_to_the_add_in_goes_and_other_links_stay(command, tmp_path, run):
    formulas = ["=[1]!LCOE(8760,1,0,1)", '=[2]Data!A1&"[2]!"', "=[1]!WACC(0,0.1,0)"]
    workbook = openpyxl.load_workbook(
        written(tmp_path / "in.xlsx", formulas, names=[("x", "[2]Data!$B$1")])
    )
    for path in "file:///C:/Users/sender/XLSTART/xl_lcoe.xlam", "prices.xlsx":
        link = ExternalLink(externalBook=ExternalBook(id="rId1"))
        link.file_link = Relationship(type="externalLinkPath", Target=path, TargetMode="External")
        workbook._external_links.append(link)
    workbook.active.conditional_formatting.add("A1", FormulaRule(["[1]!LCOE(1,1,0,1)>0"]))
    workbook.save(path := tmp_path / "in.xlsx")
    assert run(command, path, "-o", path)[0] == 0
    with zipfile.ZipFile(path) as archive:
        everything = b"".join(map(archive.read, archive.namelist()))
    assert b"sender" not in everything and b"externalLink1" not in everything
    after = openpyxl.load_workbook(path)
    assert [link.file_link.Target for link in after._external_links] == ["prices.xlsx"]
    assert after.active["B1"].value == '=[1]Data!A1&"[2]!"'
    assert after.defined_names["x"].attr_text == "[1]Data!$B$1"


@pytest.mark.parametrize("name", ["function-tour", "portable-functions", "solar-lcoe-calculator"])
def test_every_call_that_we_write_is_saved_as_dynamic(name):
    with zipfile.ZipFile(ROOT / "workbooks" / f"{name}.xlsx") as archive:
        sheets = "".join(archive.read(p).decode() for p in archive.namelist() if "sheets/sh" in p)
        assert b"XLDAPR" in archive.read("xl/metadata.xml")
    calls = re.findall(rf"<c ([^>]*)><f([^>]*)>[^<]*\b(?:{'|'.join(CATALOGUE)})\(", sheets)
    assert calls and all('cm="1"' in cell and 't="array"' in formula for cell, formula in calls)


def test_a_shared_call_becomes_dynamic_in_each_cell(tmp_path, run):
    workbook = openpyxl.Workbook()
    for capex in 8760, 17520:
        workbook.active.append([capex, "=0"])
    workbook.save(plain := tmp_path / "plain.xlsx")
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(tmp_path / "in.xlsx", "w") as archive:
        for part in source.namelist():
            first = b'<f t="shared" ref="B1:B2" si="0">LCOE(A1,1,0,1)</f>'
            text = source.read(part).replace(b"<f>0</f>", first, 1)
            archive.writestr(part, text.replace(b"<f>0</f>", b'<f t="shared" si="0"/>'))
    assert run("recalc", tmp_path / "in.xlsx", "-o", out := tmp_path / "out.xlsx")[0] == 0
    assert dynamic_cells(out) == {"B1", "B2"} and Values(out)["Sheet!B1:B2"] == [1, 2]
    assert openpyxl.load_workbook(out).active["B2"].value.text == "=LCOE(A2,1,0,1)"


def test_the_tour_tells_a_wrong_result_from_a_right_one(tmp_path, run):
    options = ["--set", "Data!B7=2001", "-o", tmp_path / "tour.xlsx"]
    tour = ROOT / "workbooks" / "function-tour.xlsx"
    assert "Check fails: LCOECASHFLOW" in run("fill", tour, *options)[2]


def test_a_name_of_the_users_is_not_replaced(tmp_path, run):
    source = written(tmp_path / "in.xlsx", [1], names=[("Lcoe", "Sheet!$A$1")])
    status, _, errors = run("portable", source, "-o", tmp_path / "out.xlsx")
    assert status == 1 and "has its own Lcoe" in errors
    assert not (tmp_path / "out.xlsx").exists()
