"""Speed and memory beside the peers, in one run: `python tests/benchmarks/run.py`.

It needs the `benchmark` extra, and prints the table of docs/performance.md. Arguments, such as
`models`, pick parts of it.
"""

import contextlib
import io
import platform
import subprocess
import sys
import tempfile
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pyxirr
from lcoe.lcoe import lcoe as pypi_lcoe
from PySAM import LcoefcrDesign, Singleowner

import xl_lcoe as x
from xl_lcoe.worksheet.calling import call

sys.path.insert(0, str(Path(__file__).parents[1]))
import firm_power
import recalculating
from support import stores
from timing import side_by_side

MILLION = 1_000_000
RNG = np.random.default_rng(0)


def plants(count):
    return {
        "capex": RNG.uniform(500, 5000, count).round(),
        "capacity_factor": RNG.uniform(0.1, 0.6, count).round(4),
        "discount_rate": RNG.uniform(0.02, 0.12, count).round(4),
        "life": RNG.integers(15, 41, count).astype(float),
        "fixed_om": RNG.uniform(10, 80, count).round(2),
        "degradation": RNG.uniform(0, 0.01, count).round(4),
        "tax_rate": RNG.uniform(0.15, 0.4, count).round(3),
        "itc": RNG.uniform(0, 0.3, count).round(3),
    }


def sam(model, capex, capacity_factor, discount_rate, life, fixed_om, degradation, tax_rate, itc):
    """Set, execute and read. This model has no degradation or credit, so it does less work."""
    inputs = model.SimpleLCOE
    inputs.c_equity_return, inputs.c_lifetime, inputs.c_tax_rate = (
        100 * discount_rate,
        life,
        100 * tax_rate,
    )
    inputs.fixed_operating_cost, inputs.annual_energy = fixed_om, 8760 * capacity_factor
    model.SystemCosts.total_installed_cost = capex
    model.execute()
    return model.Outputs.lcoe_fcr


def sam_model():
    model = LcoefcrDesign.new()
    constant = {
        "ui_fcr_input_option": 1,
        "c_inflation": 0,
        "c_debt_percent": 0,
        "c_nominal_interest_rate": 0,
        "c_construction_cost": [100],
        "c_construction_interest": 0,
        "variable_operating_cost": 0,
        "c_depreciation_schedule": [20, 32, 19.2, 11.52, 11.52, 5.76],
        "sim_type": 1,
        "annual_electricity_consumption": 0,
        "electricity_rate": 0,
    }
    for name, value in constant.items():
        model.value(name, value)
    return model


def after_tax():
    many, model = plants(MILLION), sam_model()
    some = [
        dict(zip(many, row, strict=True))
        for row in np.column_stack(list(many.values()))[:2000].tolist()
    ]
    alike = some[0] | {"degradation": 0, "itc": 0}
    assert np.isclose(sam(model, **alike), x.lcoe(**alike), rtol=1e-9)
    ours, scalar, theirs = side_by_side(
        lambda: x.lcoe(**many),
        lambda: [x.lcoe(**one) for one in some],
        lambda: [sam(model, **one) for one in some],
    )
    tracemalloc.start()
    x.lcoe(**many)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    faster = theirs / len(some) * MILLION / ours
    yield (
        "1,000,000 after-tax LCOEs",
        "PySAM `LcoefcrDesign`, per case",
        faster,
        "times as fast",
        ">=",
        500,
    )
    yield "The same", "its inputs", megabytes, "MB more", "<=", 150
    yield "One scalar after-tax call", "`LcoefcrDesign`", scalar / theirs, "times its time", "<=", 2


def untaxed():
    capex, factor, rate, life, fixed_om, *_ = plants(MILLION).values()
    energy = 8760 * factor
    with contextlib.redirect_stdout(io.StringIO()):  # it prints as it works
        ours, theirs = side_by_side(
            lambda: x.lcoe(capex, factor, rate, life, fixed_om),
            lambda: pypi_lcoe(energy, capex, fixed_om, rate, life),
        )
    yield (
        "1,000,000 untaxed LCOEs",
        "the package `lcoe` on arrays",
        theirs / ours,
        "times as fast",
        ">=",
        1,
    )


def storage():
    many = {
        "power_cost": RNG.uniform(100, 900, MILLION),
        "energy_cost": RNG.uniform(50, 400, MILLION),
        "cycles": RNG.uniform(100, 600, MILLION),
        "discount_rate": RNG.uniform(0.02, 0.12, MILLION),
        "life": RNG.integers(10, 31, MILLION).astype(float),
        "degradation": RNG.uniform(0, 0.03, MILLION),
    }
    same = {
        "hours": 4, "efficiency": 0.85, "charging_price": 0.03, "fixed_om": 20, "variable_cost": 0,
        "depth": 0.9, "replacement_cost": 80, "replacement_years": 10,
    }  # fmt: skip
    rows = np.column_stack(list(many.values()))[:20_000].tolist()
    some = [dict(zip(many, row, strict=True)) | same for row in rows]
    assert np.allclose(x.lcos(**many, **same)[: len(some)], list(map(stores.lcos, some)))
    ours, theirs = side_by_side(
        lambda: x.lcos(**many, **same), lambda: list(map(stores.lcos, some)), rounds=3
    )
    faster = theirs / len(some) * MILLION / ours
    yield "1,000,000 LCOSs", "a plain loop over the years", faster, "times as fast", ">=", 20


def irr():
    flows = RNG.uniform(50, 150, (50_000, 31))
    flows[:, 0] = -RNG.uniform(500, 2000, 50_000)
    rows = flows.tolist()
    assert np.allclose(x.project_irr(flows), [pyxirr.irr(row) for row in rows], rtol=0, atol=1e-8)
    ours, theirs = side_by_side(
        lambda: x.project_irr(flows), lambda: [pyxirr.irr(row) for row in rows]
    )
    yield (
        "IRR of 50,000 projects of 31 flows",
        "`pyxirr` in a loop",
        theirs / ours,
        "times as fast",
        ">=",
        3,
    )


def single_owner():
    """SAM's wind project, for 1 MW, less what a deal here has no term for."""
    model = Singleowner.default("WindPowerSingleOwner")
    for name in model.Depreciation.export():
        if name.startswith("depr_alloc_"):
            model.value(name, 100 * (name == "depr_alloc_macrs_5_percent"))
    constant = {
        "system_capacity": 1000, "flip_target_year": 25, "ppa_soln_mode": 0, "state_tax_rate": [0],
        "construction_financing_cost": 0, "months_working_reserve": 0, "ptc_fed_amount": [0],
        "ppa_soln_tolerance": 1e-7, "system_use_lifetime_output": 0, "en_electricity_rates": 1,
    }  # fmt: skip
    for name, value in constant.items():
        model.value(name, value)
    return model


def deals():
    count, model = 10_000, single_owner()
    capex, output = RNG.uniform(1200, 2000, count), RNG.uniform(0.3, 0.5, count)
    plant = x.Plant(capex, output, None, 25, 40, tax_rate=0.21, inflation=0.025)
    terms = {
        "equity_return": 0.11, "debt_share": 1, "debt_rate": 0.07, "debt_years": 18, "dscr": 1.4,
        "price_escalation": 0.01, "debt_fee": 0.0275, "reserve_months": 6,
        "reserve_interest": 0.0175,
    }  # fmt: skip
    more = {
        "contract_years": 15, "contract_share": 0.8, "market_dscr": 2, "sizing_output": 0.9,
        "flip_year": 6, "flip_return": 0.07, "investor_cash": 0.2, "investor_tax": 0.99,
        "investor_after": 0.05, "debt_share": 0.5,
    }  # fmt: skip
    hours = [[1000 * share] * 8760 for share in output[:100]]

    def by_sam():
        prices = []
        for cost, generated in zip(capex, hours, strict=False):
            model.SystemCosts.total_installed_cost, model.SystemOutput.gen = 1000 * cost, generated
            model.execute()
            prices.append(model.Outputs.ppa / 100)
        return prices

    with warnings.catch_warnings(action="ignore"):  # the doubts are still worked out
        assert np.allclose(x.deal_price(plant, x.Deal(**terms))[: len(hours)], by_sam(), 1e-5, 0)
        plain, full, theirs = side_by_side(
            lambda: x.deal_price(plant, x.Deal(**terms)),
            lambda: x.deal_price(plant, x.Deal(**terms | more), 0.04),
            by_sam,
        )
    for work, ours in (
        ("10,000 deals with sculpted debt", plain),
        ("The same with market sales, P90 and a flip", full),
    ):
        faster = theirs / len(hours) * count / ours
        yield work, "PySAM `Singleowner`, per deal", faster, "times as fast", ">=", 100


def worksheet():
    many = plants(10_000)
    many["capacity_factor"][::200], many["life"][100::200] = 19.9, 0.5
    ranges = [[[value] for value in column.tolist()] for column in list(many.values())[:5]]
    singles = [[[cell] for cell in row] for row in zip(*ranges, strict=True)]
    assert call("LCOE", ranges) == [call("LCOE", row)[0] for row in singles]
    ours, theirs = side_by_side(
        lambda: call("LCOE", ranges), lambda: [call("LCOE", row) for row in singles], rounds=3
    )
    yield (
        "A 10,000-row range, 1% of rows bad",
        "10,000 single calls",
        theirs / ours,
        "times as fast",
        ">=",
        20,
    )


def table_of(count, folder):
    path, many = folder / f"{count}.csv", plants(count)
    np.savetxt(
        path, np.column_stack(list(many.values())), "%.10g", ",", header=",".join(many), comments=""
    )
    return path


def report(folder):
    table, path = table_of(10_000, folder), folder / "report.xlsx"
    x.write_report(table, path)
    cells = list(openpyxl.load_workbook(path, read_only=True)["Plants"].values)

    def plain():
        workbook = openpyxl.Workbook(write_only=True)
        sheet = workbook.create_sheet()
        for row in cells:
            sheet.append(row)
        workbook.save(folder / "plain.xlsx")

    ours, theirs = side_by_side(lambda: x.write_report(table, path), plain, rounds=3)
    yield (
        "A 10,000-plant report with saved values",
        "openpyxl writing the same cells",
        theirs / ours,
        "times as fast",
        ">=",
        2,
    )
    large = table_of(100_000, folder)
    code = _MEASURE.format(f"x.write_report(table, {str(path)!r})", str(large), 0, "", 0)
    peak = subprocess.check_output([sys.executable, "-c", code + "print(peak())"]).split()[-1]
    yield "A report on 100,000 plants", "nothing", int(peak) / 1000, "MB at its peak", "<=", 500


_READING = """
import timeit, xl_lcoe as x
from xl_lcoe.worksheet.calling import call
from xl_lcoe.worksheet.samples import SAMPLES
print(timeit.timeit(lambda: x.read_plants({!r}), number=1))
print(min(timeit.repeat(lambda: call("LCOEOF", [SAMPLES["plant"]]), number=1, repeat=500)))
"""


def reading(folder):
    """Beside version 0.1.0, from the repository's history. Each runs in its own process."""
    checkout, code = Path(__file__).parents[2], _READING.format(str(table_of(MILLION, folder)))
    archive = subprocess.check_output(["git", "archive", "df58f09", "xl_lcoe"], cwd=checkout)
    subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
    times = [
        [
            subprocess.check_output([sys.executable, "-c", code], cwd=home).split()
            for home in (checkout, folder)
        ]
        for _ in range(3)
    ]
    ours, released = np.array(times, dtype=float).min(axis=0)
    works = "Reading 1,000,000 plants", "A call on a labelled range"
    for work, ratio in zip(works, ours / released, strict=True):
        yield work, "version 0.1.0", ratio, "times its time", "<=", 1


_MEASURE = """
import re, time, xl_lcoe as x
def peak(): return int(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1])
def work(table, trials): {}
work({!r}, 10)
before, best = peak(), float("inf")
for _ in range({}):
    start = time.perf_counter(); work({!r}, {}); best = min(best, time.perf_counter() - start)
print(best, peak() - before)
"""


def growth(folder):
    """Each size in its own process. Memory is the rise in its peak after a small first run."""
    small = str(table_of(10, folder))
    rows = [("capex", "triangular", 1800, 2000, 2500), ("discount_rate", "normal", 0.07, 0.01)]
    for name, size, rounds, work in [
        ("Reading 1,000,000 plants", 100_000, 3, "x.read_plants(table)"),
        (
            "A report on 100,000 plants",
            10_000,
            1,
            f"x.write_report(table, {str(folder / 'r.xlsx')!r})",
        ),
        (
            "Monte Carlo of 10,000,000 trials",
            MILLION,
            2,
            f"x.lcoe_mc(x.Plant(2000, 0.2, 0.07, 30), {rows}, trials)",
        ),
    ]:
        figures = []
        for count in size, 10 * size:
            table = "" if "trials" in work else str(table_of(count, folder))
            code = _MEASURE.format(work, small, rounds, table, count)
            figures.append(
                np.array(subprocess.check_output([sys.executable, "-c", code]).split(), dtype=float)
            )
        times, memory = figures[1] / figures[0]
        yield name, "a tenth of the size", times, "times the time", "<=", 12
        yield "The same", "a tenth of the size", memory, "times the memory", "<=", 12


def main():
    print(f"{platform.machine()}, Python {platform.python_version()}, numpy {np.__version__}\n")
    print("| Work | Beside | Measured | Target | Met |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        parts = (
            after_tax(),
            untaxed(),
            storage(),
            irr(),
            deals(),
            firm_power.firm(),
            firm_power.steps(),
            worksheet(),
            report(folder),
            reading(folder),
            growth(folder),
            recalculating.models(folder),
            recalculating.roaming(folder),
            recalculating.headlines(folder),
            recalculating.cases(folder),
        )
        for rows in parts:
            if sys.argv[1:] and rows.__name__ not in sys.argv:
                continue
            for work, peer, figure, unit, sense, target in rows:
                met = figure >= target if sense == ">=" else figure <= target
                bound = f"at {'least' if sense == '>=' else 'most'} {target}"
                shown = f"{figure:,.0f}" if figure >= 20 else f"{figure:.1f}"
                print(
                    f"| {work} | {peer} | {shown} {unit} | {bound} | {'yes' if met else 'no'} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
