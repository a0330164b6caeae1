"""Tables with a row for each year, which show and print only the years in use."""

from collections.abc import Sequence

from ...xlsx.cells import Area, letters
from ..kit.columns import Column
from ..kit.page import Page
from ..kit.references import F

LONGEST_TEMPLATE_LIFE = 100  # the functions take longer lives, but a template has a row a year
_PRINTED_YEARS = 60
_SPARE_ROWS = 3  # left open after the last input, to type in


def present_value(column: str) -> str:
    """A formula for the present value of a column of the table `yearly`."""
    return f"SUMPRODUCT([yearly.{column}],[yearly.discount])"


def _print_the_first(page: Page, body: Area, last: str) -> None:
    """Limit the years that a template prints, with a note when the formula `last` passes them."""
    is_template = page.book.has_display
    if is_template and body.shape[0] > _PRINTED_YEARS + 1:
        page.last_row = body.top + _PRINTED_YEARS
        note = f"Years after {_PRINTED_YEARS} print once the print area is cleared"
        page.put(1, body.right, F(f'IF({last}>{_PRINTED_YEARS},"{note}","")'), "faint")


def by_year(page: Page, key: str, columns: Sequence[Column], last: str = "last_year") -> Area:
    """A table that shows nothing after the year that the defined name `last` holds."""
    body = page.table(key, columns, freeze=1)
    page.blank(body, f"${letters(body.left)}{body.top}>{last}")
    _print_the_first(page, body, f"[{last}]")
    return body


def growing(page: Page, key: str, columns: Sequence[Column], rows: int | None = None) -> Area:
    """A table that shows its rows down to the last with an input, and a few more to type in."""
    body = page.table(key, columns, rows, freeze=1)
    inputs = [number for number, each in enumerate(columns, body.left) if each.quantity]
    left, right = inputs[0], inputs[-1]
    below = f"${letters(left)}{body.top}:${letters(right)}${body.bottom}"
    page.blank(body._replace(top=body.top + _SPARE_ROWS, right=right), f"COUNTA({below})=0")
    if right < body.right:
        page.blank(body._replace(left=right + 1), f"COUNTA({below})=0")
    typed = body._replace(left=left, right=right).absolute
    _print_the_first(page, body, f'SUMPRODUCT(MAX(({typed}<>"")*(ROW({typed})-{body.top})))')
    return body
