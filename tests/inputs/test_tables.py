"""Tables as people save them give the clean table's result, or a message with the cause."""

import csv
import io
import warnings

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import loops
from support.data import DATA

import xl_lcoe as x
from xl_lcoe.inputs.words.numbers import read_number

CLEAN = [
    ["name", "capex", "capacity_factor", "discount_rate", "life", "fixed_om"],
    ["Zürich – A", "1200", "0.2", "0.075", "30", "15.5"],
    ["B", "2150", "0.25", "0.05", "25", "20"],
]
PLANTS = [dict(zip(CLEAN[0][1:], map(float, row[1:]), strict=True)) for row in CLEAN[1:]]
RIGHT = approx([loops.lcoe(plant) for plant in PLANTS], rel=1e-12)
BASE = "capex,capacity_factor,discount_rate,life"


def text_of(rows, delimiter=",", end="\n"):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator=end).writerows(rows)
    return buffer.getvalue()


@pytest.fixture
def read(tmp_path):
    def reader(contents, **options):
        path = contents if hasattr(contents, "exists") else tmp_path / "plants.csv"
        if path is not contents:
            text = text_of(contents) if isinstance(contents, list) else contents
            path.write_bytes(text.encode() if isinstance(text, str) else text)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            return x.read_plants(path, **options)

    return reader


def as_workbook(path, rows, formats=None):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    for cell, code in (formats or {}).items():
        workbook.active[cell].number_format = code
    workbook.save(path)
    return path


@pytest.mark.parametrize(
    ("name", "delimiter", "cents", "tolerance"),
    [
        ("solar_table1", ",", [7.956, 8.617, 12.207, 13.353], 5e-4),
        (
            "dellolio_table1",
            ";",
            [6.86, 5.63, 5.29, 4.55, 3.74, 3.51, 5.82, 6.61, 5.49, 5.84],
            0.01,
        ),
    ],
)
def test_the_papers_tables_unedited(name, delimiter, cents, tolerance, read, office, tmp_path):
    source = DATA / f"{name}.csv"
    rows = list(csv.reader(io.StringIO(source.read_text("utf-8-sig")), delimiter=delimiter))
    (tmp_path / source.name).write_bytes(source.read_bytes())
    locale = "59,34,76,1,,1031" if delimiter == ";" else "44,34,76,1,,1033,false,true"
    [typed] = office.convert([tmp_path / source.name], options=[f"--infilter=CSV:{locale}"])
    assert any(
        isinstance(v, float) for row in openpyxl.load_workbook(typed).active.values for v in row
    )
    for path in source, as_workbook(tmp_path / "text.xlsx", rows), typed:
        assert 100 * x.lcoe_of(read(path)) == approx(cents, abs=tolerance)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize(("delimiter", "end"), [(",", "\r\n"), (";", "\r"), ("\t", "\n")])
@pytest.mark.parametrize("declared", [False, True])
def test_encodings_separators_and_line_ends(encoding, delimiter, end, declared, read):
    table = read(
        (f"sep={delimiter}{end}" * declared + text_of(CLEAN, delimiter, end)).encode(encoding)
    )
    assert x.lcoe_of(table) == RIGHT and table.names == ["Zürich – A", "B"]


LABELS = ["Plant", "System price", "Capacity Factor", "WACC, real", "Lifetime", "O&M"]
UNITS = ["Unit", "€/W", "%", "% p.a.", "years", "k€/MW-yr"]
SCALED = [["A", "1.2", "20", "7.5", "30", "15.5"], ["B", "2.15", "25", "5", "25", "20"]]
LAYOUTS = {
    "titles, blanks and notes": [
        ["My plants, 2024"],
        [],
        *[["", *r[:2], "", *r[2:]] for r in CLEAN],
        [],
        ["Source: NREL", "2024"],
        ["See capex"],
    ],
    "a section and a total": [
        *CLEAN[:2],
        ["Wind"],
        CLEAN[0],
        CLEAN[2],
        ["Average", "1675", "0.2", "0.06", "27", "17"],
    ],
    "a units row": [LABELS, UNITS, *SCALED],
    "a units row of dashes": [CLEAN[0], ["", "$", "-", "-", "-", "$"], *CLEAN[1:]],
    "units above the labels": [["", *UNITS[1:]], LABELS, *SCALED],
    "units in labels": [
        ["Plant", *(f"{a} [{u}]" for a, u in zip(LABELS[1:], UNITS[1:], strict=True))],
        *SCALED,
    ],
    "units without brackets": [
        ["", "capex_eur_w", "CF %", "Real WACC in %", "LIFE", "opex, €/kW/a"],
        *SCALED,
    ],
    "in columns": list(map(list, zip(*CLEAN, strict=True))),
    "labels on the right": [line[1:] + line[:1] for line in map(list, zip(*CLEAN, strict=True))],
    "in columns, units last": [
        ["Title"],
        *map(list, zip(LABELS, *SCALED, UNITS, ["Notes", *"abcde"], strict=True)),
    ],
    "spellings": [
        CLEAN[0],
        ["A", "$1,200", " 20 %", "7.5%", "30 years", "1.55e1"],
        ["B", "2\u202f150 $", ".25", "+0.05", "25.0", "'20"],
    ],
    "decimal commas": [
        CLEAN[0],
        ["A", "1.200", "20%", "7,5 %", "30", "15,50"],
        ["B", "2.150,00", "0,25", "0,05", "25", "20"],
    ],
    "units in cells": [
        CLEAN[0],
        ["A", "1.2 $/W", "20%", "0.075", "30y", "15.5"],
        ["B", "2.15 M$/MW", "25%", "5%", "25", "2 c/W-yr"],
    ],
    "other forms": [
        ["Module price", "BoS price", "Full-load hours", "WACC", "Life", "O&M (% of capex)"],
        ["0.5", "0.7", "1752", "0.075", "30", repr(1550 / 1200)],
        ["1", "1.15", "2190", "0.05", "25", repr(2000 / 2150)],
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_labels_and_spellings(layout, read, tmp_path):
    assert x.lcoe_of(read(LAYOUTS[layout])) == RIGHT
    assert x.lcoe_of(read(as_workbook(tmp_path / "t.xlsx", LAYOUTS[layout]))) == RIGHT


def test_costs_that_add_to_the_variable_cost(read):
    labels = (
        "OPEX ($/MWh),Heat rate (Btu/kWh),Fuel price ($/MMBtu),Emissions (kg CO2/MWh),Carbon price"
        " ($/tCO2),External cost (c/kWh),Degradation factor,Decommissioning,Depreciation"
    )
    plant = read(
        f"{BASE},{labels}\n650,0.85,0.08,30,2,7000,4,400,30,0.5,99.5%,(50),20-year 150%"
        " declining\n650,0.85,0.08,30,,,,,,,,,\n"
    )
    assert plant[0].variable_cost == approx(0.002 + 0.028 + 0.012 + 0.005)
    assert (plant[0].degradation, plant[0].decommissioning, plant[0].depreciation) == (
        0.005,
        -50,
        "DB150-20",
    )
    assert plant[1] == x.Plant(650, 0.85, 0.08, 30)


def test_what_only_a_workbook_has(read, tmp_path):
    rows = [
        ["Plants"],
        ["Name", "Capex", "Capacity factor (%)", "WACC (%)", "Life", "O&M"],
        ["A", "=600*2", 0.2, 7.5, 30, "=B3/100+3.5"],
        ["B", 2150, 25, 0.05, 25, 20],
    ]
    path = as_workbook(tmp_path / "t.xlsx", rows, {"C3": "0.0%", "D4": "0%", "D3": '0.0"%"'})
    assert x.lcoe_of(read(path)) == RIGHT
    with xlsxwriter.Workbook(tmp_path / "w.xlsx") as workbook:  # it saves 0 for every formula
        workbook.add_worksheet("Cover").write("A1", "Life of the project")
        sheet = workbook.add_worksheet("Data")
        sheet.merge_range("A1:E1", "Plants")
        for number, row in enumerate([CLEAN[0][1:], [8760, 1, 0, 1, "=2*4380"], [17520, 1, 0]], 1):
            sheet.write_row(number, 0, row)
        sheet.merge_range("D3:D4", 1)
    assert x.lcoe_of(read(tmp_path / "w.xlsx")) == approx([2, 2])
    with pytest.raises(x.InputError, match="it has Cover, Data"):
        read(tmp_path / "w.xlsx", sheet="Plants")


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("#N/A", "E2.*fixed_om is #N/A"),
        ("=1/0", "#DIV/0!"),
        ("=NOSUCH()", "no saved value"),
        (True, "is True"),
    ],
)
def test_a_cell_that_is_not_a_number_is_never_a_default(cell, message, read, tmp_path):
    with pytest.raises(x.InputError, match=message):
        read(as_workbook(tmp_path / "t.xlsx", [CLEAN[0][1:], [1, 1, 0, 1, cell]]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("capex;CF;WACC;life\n1.200;20%;7%;30\n", "A2.*give --decimal"),
        ("capex;CF;WACC;life\n1200;0,2;0.07;30\n", "mixes decimal marks: B2 is '0,2' but C2"),
        (f"{BASE}\n1,200,0.2,0.07,30\n", "row 2.*5 cells under 4 labels"),
        (f"{BASE},WACC\n1,1,0,1,0\n", "'discount_rate' and 'WACC' both give"),
        (f"{BASE},Module price,BoS price\n1,1,0,1,1,1\n", "both give capex"),
        (
            "capex,capacity_factor,discont_rate,life\n1,1,0,1\n",
            "(?s)no row or column is labelled as discount_rate.*looks like discount_rate",
        ),
        ("capex (M$),CF,WACC,life\n1,1,0,1\n", "does not fit capex"),
        ("capex ($/kWh),CF,WACC,life\n1,1,0,1\n", "does not fit capex"),
        ("capex,CF,WACC (nominal),life\n1,1,0,1\n", "'nominal' is not a unit"),
        ("capex (€/kW),CF,WACC,life,O&M ($/kW)\n1,1,0,1,1\n", "different currencies"),
        ("capex,CF (%),WACC,life\n1,0.2,0,1\n", "may be a fraction"),
        (f"{BASE},Fuel price ($/GJ)\n1,1,0,1,4\n", "needs heat_rate"),
        (f"{BASE},Heat rate,Fuel price ($/GJ)\n1,1,0,1,7,4\n", "needs a unit"),
        (f"{BASE},Heat rate (GJ/MWh),Fuel price ($/GJ)\n1,1,0,1,7,\n", "fuel_price is blank"),
        (f"{BASE},VOM (c/kWh)\n1,1,0,1,$0.05\n", "contradicts"),
        (f"{BASE},O&M\n1,1,0,1,2%\n", "does not fit fixed_om"),
        (f"{BASE},O&M\n1,1,0,1,n/a\n", "'n/a' is not a number"),
        (f"{BASE},O&M\n1,1,0,1,nan\n", "'nan' is not a number"),
        (f"{BASE}\n1,1,0,20-30\n", "not a number"),
        (f"{BASE}\n1,1,0,Y30\n", "not a number"),
        (f"{BASE}\n<5,1,0,1\n", "not a number"),
        (f"{BASE}\n1e999,1,0,1\n", "capex is inf"),
        (f"name,{BASE}\na,1,1,0,1\nb,tbd,tbd,tbd,tbd\n", "B3 \\('b'\\)"),
        (f"{BASE},depreciation\n1,1,0,1,20-year DDB\n", "ambiguous"),
        (f'name,{BASE}\n"a,1,1,0,1\nb,1,1,0,1\n', "line 2: a quotation mark"),
        (f"{BASE}\n1,1,0,1\n\nlife,WACC,CF,capex\n1,0,1,1\n", "second table"),
        (f"{BASE}\n", "no plants"),
        ("", "no row or column of labels"),
        (b"\x89PNG\r\n\x1a\n\0\0\x81\x8d", "not text|no row or column"),
    ],
)
def test_what_is_doubtful_is_refused_with_its_cause(text, message, read):
    with pytest.raises(x.InputError, match=message):
        read(text)


def test_decimal_and_map_settle_the_rest(read):
    text = "Site;Outlay [k€/kW];CF;WACC;life;Tax\nA;1.200;20%;7%;30;EU\n"
    mapping = {"outlay [k€/kW]": "capex", "Tax": "unused", "Site": "name"}
    assert read(text, decimal=".", mapping=mapping)["a"].capex == 1200
    assert (
        read(text, decimal=",", mapping=mapping | {"outlay [k€/kW]": "capex (€/MW)"})[0].capex
        == 1.2
    )
    with pytest.raises(x.InputError, match="no label 'Sight'"):
        read(text, decimal=".", mapping=mapping | {"Sight": "unused"})


def test_other_columns_may_settle_the_decimal_mark_but_refuse_nothing(read):
    assert read("capex;CF;WACC;life;LCOE\n1.200;20%;7%;30;6,86\n")[0].capex == 1200
    assert read("capex;CF;WACC;life;a;b\n1200;20%;7%;30;6,86;1.5\n")[0].capex == 1200


def test_other_columns_are_carried_and_a_near_miss_warns(tmp_path):
    (tmp_path / "t.csv").write_text(f"{BASE},degredation,Zip\n1,1,0,1,0.5,02134\n")
    with pytest.warns(
        UserWarning, match="E1 'degredation' is not an input, but looks like degradation"
    ):
        table = x.read_plants(tmp_path / "t.csv")
    assert table.others == {"degredation": [0.5], "Zip": ["02134"]} and table.names == ["Plant 1"]


@given(
    st.integers(-(10**11), 10**11),
    st.sampled_from([",.", ".,", " ,", "'.", "\u00a0,"]),
    st.sampled_from(["{}", "€{}", "{} USD"]),
)
def test_any_spelled_number_reads_back(hundredths, marks, money):
    digits = f"{abs(hundredths) / 100:,.2f}".translate(str.maketrans(",.", marks))
    for negative in "-{}", "({})", "−{}":
        text = (negative if hundredths < 0 else "{}").format(money.format(digits))
        assert read_number(text, None)[0] == hundredths / 100


@given(
    st.lists(
        st.lists(
            st.sampled_from([*CLEAN[0], *UNITS, "1", "0.2", "1,5", "", '"', "x", "5%", "-"]),
            max_size=7,
        ),
        max_size=6,
    )
)
def test_no_table_gives_a_traceback(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text("\n".join(";".join(row) for row in [BASE.split(","), *rows]))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            found = x.lcoe_of(x.read_plants(path, skip_bad_rows=True))
    except x.InputError as error:
        assert str(path) in str(error)
    else:
        assert (found >= 0).all()
