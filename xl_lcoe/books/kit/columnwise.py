"""Work out a formula that is copied down a table for all its rows at once, with numpy."""

import re
from typing import Protocol

import numpy as np

_IN_NUMPY = {
    "IF": np.where,
    "ABS": np.abs,
    "INT": np.floor,
    "MAX": np.maximum,
    "MIN": np.minimum,
    "ROUNDUP": lambda value, _: np.ceil(value),
    "ISNUMBER": np.isfinite,
}


class ColumnsByKey(Protocol):
    def __getitem__(self, key: str) -> np.ndarray: ...


def down_the_column(formula: str, columns: ColumnsByKey) -> np.ndarray:
    """The formula's value in each row, where NaN stands for a blank or "".

    The formula is turned into Python, so it must be one of ours and never a user's. Its keys are
    those of `columns`. It must not rely on Excel's reading of -x^2, which is (-x)^2.
    """
    code = re.sub(r"\[(\w+)\]", r'cells["\1"]', formula.replace('""', "nan"))
    code = re.sub(r"(?<![<>])=", "==", code).replace("^", "**")
    with np.errstate(all="ignore"):  # in the branch of an IF that is not taken
        return eval(code, {"__builtins__": {}, "cells": columns, "nan": np.nan, **_IN_NUMPY})
