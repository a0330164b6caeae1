"""`open_model`, which takes a template's name as well as a file."""

from ..editing.model import Model
from ..files.disk import PathLike
from .filling import open_book


def open_model(
    book: PathLike, *, decimal: str | None = None, trust_formulas: bool = False
) -> Model:
    """Open an Excel model, or a template by its name, to run it with other inputs.

    Parameters
    ----------
    book
        A workbook's path, or a template's name. The file is never changed.
    decimal, trust_formulas
        As for `fill_workbook`.

    Returns
    -------
    Model
        Its `run(inputs, results)` returns the results in order. Cells go by defined name or as
        `Sheet!A1`, and each run starts from the saved inputs.

    Examples
    --------
    >>> model = open_model("model.xlsx")
    >>> [round(value, 3) for value in model.run({"Inputs!B4": 2000}, ["Inputs!B5"])]
    [0.092]
    """
    return Model(open_book(book), decimal=decimal, trust_formulas=trust_formulas)
