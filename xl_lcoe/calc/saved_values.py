"""The values that a file has saved: whether they are Excel's, and whether ours agree with them."""

import math

from ..xlsx.cells import Cell, CellError
from .live_book import LiveBook

_NEAR = 1e-6  # what a search's stopping rule, or a sum that should be nil, may differ by
_SCRIPTS_CALC_IDS = ("", "124519")  # none, or that of XlsxWriter and openpyxl


def as_saved(value: Cell) -> Cell:
    """A value as Excel saves it, which is with #VALUE! for its newer errors."""
    is_newer_error = value is CellError.CALC or value is CellError.SPILL
    return CellError.VALUE if is_newer_error else value


def agree(ours: Cell, theirs: Cell, tolerance: float = _NEAR) -> bool:
    """Whether two values are the same. The tolerance is relative, but absolute close to 0."""
    if type(ours) is float and type(theirs) is float:
        if ours == theirs:
            return True
        is_nil = min(abs(ours), abs(theirs)) < tolerance
        return math.isclose(ours, theirs, rel_tol=tolerance, abs_tol=tolerance if is_nil else 0)
    if isinstance(ours, str) and isinstance(theirs, str):
        return ours.replace("\r\n", "\n") == theirs.replace("\r\n", "\n")
    return type(ours) is type(theirs) and as_saved(ours) == as_saved(theirs)


def all_agree(ours: list[Cell], theirs: list[Cell], tolerance: float = _NEAR) -> bool:
    """Whether two results have the same size and the same values."""
    if len(ours) != len(theirs):
        return False
    if len(ours) == 1:  # nearly all are, and this way is quicker
        return agree(ours[0], theirs[0], tolerance)
    return all(agree(one, other, tolerance) for one, other in zip(ours, theirs, strict=True))


def has_excels_values(book: LiveBook) -> bool:
    """Whether the saved values are Excel's, and of the inputs that the file was saved with."""
    package = book.package
    is_scripts = (
        package.wants_recalculating and package.setting("calcPr", "calcId") in _SCRIPTS_CALC_IDS
    )
    is_other_programs = package.setting("fileVersion", "appName") not in ("", "xl")
    is_unfinished = (
        package.setting("calcPr", "calcCompleted") == "0"
        or package.setting("calcPr", "calcOnSave") == "0"
    )
    if is_scripts or is_other_programs or is_unfinished:
        return False
    return any(map(book.is_saved, range(len(book.formulas))))
