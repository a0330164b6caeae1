"""`xl-lcoe report` and `write_report`."""

import csv
import io
import json
import os
import re
import statistics

import openpyxl
import pytest
from pytest import approx
from support import loops
from support.data import DATA, EXAMPLES, reference, rows_of
from support.loops import UTILITY
from support.office import Values, nearly

import xl_lcoe as x

HEADER = "name,capex,capacity_factor,discount_rate,life"


def check_in_libreoffice(office, path, saved):
    [live] = office.recalculate(path, [{}], path.parent)
    assert live.all() == nearly(saved.all())


def test_nrels_787_plants(run, office, tmp_path):
    table = reference("atb2024.csv")
    published = approx([float(row["published_lcoe"]) for row in rows_of(table)], abs=5e-6, rel=0)
    found = json.loads(run("report", table, "--format", "json")[1])
    assert len(found) == 787 and [plant["lcoe"] for plant in found] == published
    assert [plant["published_lcoe"] for plant in found] == published
    assert run("report", table, "-o", tmp_path / "report.xlsx")[0] == 0
    saved = Values(tmp_path / "report.xlsx")
    assert saved["plant_lcoes"] == published
    groups = {}
    for row in rows_of(table):
        technology = re.split(" - | / ", row["name"])[0]
        groups.setdefault(technology, []).append(1000 * float(row["published_lcoe"]))
    order = sorted(groups, key=lambda technology: statistics.median(groups[technology]))
    assert saved.column("Summary", "Group") == order
    for label, total in ("Lowest", min), ("Median", statistics.median), ("Highest", max):
        assert saved.column("Summary", label) == approx([total(groups[g]) for g in order], abs=5e-3)
    assert "Over time" in saved.workbook.sheetnames
    check_in_libreoffice(office, tmp_path / "report.xlsx", saved)


def test_rows_are_live_and_use_every_input(office, tmp_path):
    plants = [loops.random_plant(seed, 200) for seed in range(60)]
    plants += [plants[0], UTILITY | {"depreciation": "db125-33", "escalation": 0.075 + 1e-13}]
    path = tmp_path / "report.xlsx"
    x.write_report([x.Plant(**plant) for plant in plants], path, price=0.1)
    plants[-1]["depreciation"] = "DB125-33"
    saved = Values(path)
    assert saved["plant_lcoes"] == approx([loops.lcoe(plant) for plant in plants], rel=1e-9)
    assert saved.column("Plants", "NPV at the price") == approx(
        [loops.npv(p, 0.1) for p in plants], rel=1e-8
    )
    live, edited = office.recalculate(path, [{}, {"Plants!E8": 77}], tmp_path)
    assert live.all() == nearly(saved.all())
    assert edited["plant_lcoes"][1] == approx(loops.lcoe(plants[1] | {"capex": 77}))
    assert edited["check_status"].startswith("Check fails")


def test_the_portfolio_is_not_the_mean(run, office, tmp_path):
    table, path = tmp_path / "t.csv", tmp_path / "report.xlsx"
    table.write_text(
        f"{HEADER},Capacity (MW)\na,8760,1,0,1,1\nb,8760,0.5,0,1,4\nc,8760,0.5,0,1,2\n"
    )
    assert "Portfolio LCOE: 1.75 per kWh" in run("report", table)[1]  # 7 MW of cost, 4 MW of output
    assert run("report", table, "--price", "1500 $/MWh", "-o", path)[0] == 0
    saved = Values(path)
    assert (saved["portfolio_lcoe"], saved["plants_at_parity"]) == (approx(1.75), 1)
    assert saved["portfolio_npv"] == approx(-0.25 * 4000 * 8760)
    assert saved.column("Summary", "Plant") == ["a", "b", "c"]
    assert saved.column("Support", "Energy before and after it")[:4] == approx(
        [0, 8760, 8760, 35040]
    )
    check_in_libreoffice(office, path, saved)


def test_one_plant_is_enough(tmp_path):
    x.write_report(x.Plant(8760, 1, 0, 1), tmp_path / "report.xlsx")
    assert Values(tmp_path / "report.xlsx")["plant_lcoes"] == approx(1)


def test_text_stays_text(run, tmp_path):
    names = ["=1+1", "@home", "-x", "+cmd|' /C calc'!A0", "#N/A", "a\x07<b>&_x0041_", "007"]
    table = tmp_path / "t.csv"
    with table.open("w", newline="") as file:
        csv.writer(file).writerows(
            [[*HEADER.split(","), "=note", "lcoe"], *([n, 8760, 0.2, 0, 1, n, 5] for n in names)]
        )
    assert [
        plant["name"] for plant in json.loads(run("report", table, "--format", "json")[1])
    ] == names
    rows = list(csv.DictReader(io.StringIO(run("report", table, "--format", "csv")[1])))
    assert [row["name"] for row in rows] == [f"'{n}" for n in names[:4]] + names[4:]
    assert rows[0]["'=note"] == "'=1+1" and float(rows[0]["lcoe (table)"]) == 5
    assert "\x07" not in run("report", table)[1]
    pack = ["--plant", "=1+1", "--versus", "@home"]
    for name, options in {"report.xlsx": [], "pack.xlsx": pack}.items():
        assert run("report", table, *options, "-o", tmp_path / name)[0] == 0
        workbook = openpyxl.load_workbook(tmp_path / name)
        cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
        texts = [cell for cell in cells if cell.value in (*names, "=note")]
        assert len(texts) >= 3 and {cell.data_type for cell in texts} == {"s"}
    x.write_report(table, tmp_path / "out.xlsx", plant=names[5])
    with pytest.warns(UserWarning, match="Capacity cost c"):
        assert x.read_plants(tmp_path / "report.xlsx", sheet="Plants").names == names


def test_every_format_shows_how_columns_were_read(run, tmp_path):
    table = DATA / "dellolio_table1.csv"
    for options in [], ["--format", "json"], ["-o", tmp_path / "out.csv"]:
        lines = "".join(run("report", table, *options)[1:]).splitlines()
        assert any(line.split()[-3:] == ["discount_rate", "%", "0.01"] for line in lines)
    run("report", table, "-o", tmp_path / "out.xlsx")
    rows = list(Values(tmp_path / "out.xlsx").workbook["Source"].iter_rows(values_only=True))
    assert ("Real discount rate (WACC, %)", "discount_rate", "%", 0.01, 0) in rows


def test_bad_rows_are_all_listed_and_nothing_is_written(run, tmp_path):
    table, path = tmp_path / "t.csv", tmp_path / "out.xlsx"
    table.write_text(
        f"{HEADER}\na,1,19.9,0.05,20\ngood,8760,1,0,1\nb,x,0.2,,20\nc,1,1,-0.999,200\n"
    )
    status, _, errors = run("report", table, "-o", path)
    assert status == 1 and not path.exists()
    for part in (
        "C2 ('a'): capacity_factor is 19.9",
        "B4 ('b'): capex",
        "D4 ('b'): discount_rate is blank",
        "row 5 ('c')",
    ):
        assert f"{table}, {part}" in errors
    assert run("report", table, "--skip-bad-rows", "-o", path)[0] == 0
    saved = Values(path)
    assert saved["plant_lcoes"] == approx(1)
    assert any(str(value).startswith("B4 ('b')") for value in saved.all().values())


def test_the_pack(run, office, tmp_path):
    path = tmp_path / "pack.xlsx"
    options = ["--price", "0.07", "--versus", "#5"]
    options += ["--uncertainty", EXAMPLES / "uncertainty.csv", "--seed", 11]
    assert run("report", "--example", "--plant", "utility silicon", *options, "-o", path)[0] == 0
    saved = Values(path)
    assert saved["lcoe_per_kwh"] == approx(loops.lcoe(UTILITY))
    assert saved["npv_per_kw"] == approx(loops.npv(UTILITY, 0.07))
    assert saved.column("Tornado", "Input")[0] == "Capacity factor"
    assert saved.column("Tornado", "LCOE, input up")[0] == approx(1000 * loops.lcoe(UTILITY) / 1.2)
    assert loops.lcoe(UTILITY | {"capex": saved.column("Break-even", "Break-even")[0]}) == approx(
        0.07
    )
    assert sum(saved.column("Support", "Share of trials")) == approx(1)
    *steps, end = saved.column("Bridge", "LCOE or change")
    assert sum(steps) == approx(end) == approx(58.3, abs=0.1)
    assert all(
        saved[f"{sheet}!A2"].startswith("Snapshot") for sheet in ("Break-even", "Risk", "Bridge")
    )
    assert "seed 11" in saved["Risk!A2"]
    check_in_libreoffice(office, path, saved)


@pytest.mark.parametrize("seed", range(8))
def test_any_plant_makes_a_pack(seed, tmp_path):
    plant = loops.random_plant(seed, 200)
    plants = {"a": x.Plant(**plant), "b": x.Plant(**loops.random_plant(seed // 2, 200))}
    rows = [("life", "uniform", 10, 30)]
    x.write_report(
        plants, tmp_path / "p.xlsx", plant="a", versus="b", price=0.05, uncertainty=rows, trials=50
    )
    assert Values(tmp_path / "p.xlsx")["lcoe_per_kwh"] == approx(loops.lcoe(plant))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--plant", "Natral gas", "-o", "p.xlsx"], "Did you mean Natural gas"),
        (["--plant", "Natural gas"], "is a workbook"),
        (["--versus", "Natural gas", "-o", "p.xlsx"], "give --plant too"),
        (["--price", "cheap"], "not a number"),
        (["-o", "report.pdf"], "must end in"),
        (["-o", "nowhere/report.xlsx"], "there is no folder"),
        (
            ["--plant", "#1", "--uncertainty", EXAMPLES / "plants.csv", "-o", "p.xlsx"],
            "A2: 'Utility silicon' is not an input",
        ),
    ],
)
def test_refusals(options, message, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, _, errors = run("report", "--example", *options)
    assert status == 1 and message in errors and not list(tmp_path.iterdir())


def test_a_report_does_not_replace_its_table(run, tmp_path):
    table = tmp_path / "t.csv"
    text = f"{HEADER}\na,1,1,0,1\n"
    table.write_text(text)
    assert "is an input" in run("report", table, "-o", table)[2]
    with pytest.raises(x.InputError, match="is an input"):
        x.write_report(table, table)
    assert table.read_text() == text

    class Entry:
        """A directory entry as Windows gives it, with no identity of its file."""

        def __fspath__(self):
            return str(table)

        def stat(self):
            return os.stat_result([0] * 10)

    with pytest.raises(x.InputError, match="is an input"):
        x.write_report(Entry(), table)


def test_a_report_does_not_replace_its_uncertainties(tmp_path):
    path, workbook = tmp_path / "u.xlsx", openpyxl.Workbook()
    workbook.active.append(["life", "uniform", 10, 30])
    workbook.save(path)
    before, plants = path.read_bytes(), {"a": x.Plant(8760, 1, 0, 20)}
    for given in path, *os.scandir(tmp_path):  # a directory entry is a path too
        with pytest.raises(x.InputError, match="is an input"):
            x.write_report(plants, path, plant="a", uncertainty=given, trials=50)
    assert path.read_bytes() == before
