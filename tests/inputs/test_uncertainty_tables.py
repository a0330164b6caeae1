"""A table of uncertain inputs is read whatever notes stand around it."""

import pytest

import xl_lcoe as x
from xl_lcoe.inputs.formats.rows import Rows
from xl_lcoe.inputs.uncertainty import merit, uncertainty_rows

CAPEX = ["capex", "uniform", 900.0, 1100.0]


def read(*rows):
    return uncertainty_rows(Rows("risks", [list(row) for row in rows]))


@pytest.mark.parametrize("heading", ["Notes", "Comment", "Source: our survey"])
def test_a_column_of_notes_is_no_parameter(heading):
    assert read(["Input", "Distribution", "Low", "High", heading], [*CAPEX, "from a tender"]) == [
        tuple(CAPEX)
    ]
    assert read(["Risks", "", "", "", heading], [*CAPEX, "from a tender"]) == [tuple(CAPEX)]


def test_a_note_with_a_year_is_passed_over_but_an_unknown_input_is_not():
    assert read(CAPEX, ["Source:", "a survey", 2024.0]) == [tuple(CAPEX)]
    with pytest.raises(x.InputError, match="A2: 'weather' is not an input"):
        read(CAPEX, ["weather", "normal", 3.0])


def test_a_refusal_names_the_row_of_the_sheet():
    with pytest.raises(x.InputError, match="risks, D2: "):
        read(CAPEX, ["life", "uniform", 20.0, "long"])


def test_a_sheet_with_more_uncertain_inputs_is_the_likelier():
    assert merit([CAPEX, ["life", "normal", 25.0, 2.0]]) > merit([CAPEX])
