"""The names and the cells of a DataFrame that is read as a table of plants."""

import pandas as pd
import pytest
from pytest import approx
from support.reports import annuity_lcoe

import xl_lcoe as x

COLUMNS = {"capex": [1000, 1500], "cf": 0.5, "wacc": 0.07, "life": 25}
RIGHT = approx([annuity_lcoe(1000), annuity_lcoe(1500)])


def test_an_index_of_words_gives_the_names_and_one_of_row_numbers_is_dropped():
    named = x.read_plants(pd.DataFrame(COLUMNS, ["sun", "wind"]))
    assert named.names == ["sun", "wind"] and named.readings[0].label == "name"
    numbered = x.read_plants(pd.DataFrame(COLUMNS, [7, 9]))
    assert [each.label for each in numbered.readings] == list(COLUMNS)
    assert x.lcoe_of(named) == RIGHT and x.lcoe_of(numbered) == RIGHT


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_index_may_repeat_a_column():
    frame = pd.DataFrame(COLUMNS | {"Plant": ["sun", "wind"]}).set_index("Plant", drop=False)
    table = x.read_plants(frame)
    assert table.names == ["sun", "wind"] and x.lcoe_of(table) == RIGHT


def test_a_number_is_not_read_again_by_the_decimal_mark():
    table = x.read_plants(pd.DataFrame(COLUMNS | {"capex": [1000.125, 1500]}), decimal=",")
    assert table[0].capex == 1000.125
