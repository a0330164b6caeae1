"""`open_model`, which takes a template's name as well as a file."""

from ..editing.model import Model
from ..files.disk import PathLike
from .filling import open_book


def open_model(
    book: PathLike, *, decimal: str | None = None, trust_formulas: bool = False
) -> Model:
    """Open an Excel model, or a template by its name, to run it with other inputs.

    `model.run({"Inputs!D51": 1.05}, ["LCOE!C11"])` then returns the results in order. The file is
    never changed. `decimal` and `trust_formulas` are as for `fill_workbook`.
    """
    return Model(open_book(book), decimal=decimal, trust_formulas=trust_formulas)
