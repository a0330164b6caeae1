"""Tables with a row for each hour of the year."""

from collections.abc import Sequence

from ...engine.arguments.glossary import HOURS_A_LEAP_YEAR
from ...engine.arguments.quantity import Quantity
from ...xlsx.cells import Area
from ..kit import style
from ..kit.columns import Column, input_column
from ..kit.page import Page

_PRINTED_HOURS = 48


def hourly_input(quantity: Quantity, values: Sequence[float], unit: str = "any unit") -> Column:
    """A column to paste hours into, under the defined name of its quantity."""
    return input_column(
        quantity, values, unit=unit, format=style.TWO_PLACES, optional=True, name=quantity.name
    )


def by_hour(page: Page, columns: Sequence[Column]) -> Area:
    """Add the table `hourly`: the day, the hour and these columns. Its first two days print."""
    hours = range(HOURS_A_LEAP_YEAR)
    day = Column("day", "Day", [hour // 24 + 1 for hour in hours], format=style.WHOLE)
    hour = Column("hour", "Hour from", [hour % 24 for hour in hours], format=style.WHOLE)
    body = page.table("hourly", [day, hour, *columns], freeze=0)
    page.last_row = body.top + _PRINTED_HOURS - 1
    page.last_column = len(page.widths)
    return body
