"""Plants and a store of given sizes, run hour by hour against a load."""

from ...kit.book import Book
from ...kit.loaded_hours import add_hours_note
from .front import add_front
from .hours import add_hours
from .weeks import add_weeks

_UNDER_THE_CHART = 42


def build(book: Book) -> None:
    front = add_front(book)
    add_weeks(book)
    add_hours(book)
    book.support.heading("Loaded hours")
    add_hours_note(book, front, _UNDER_THE_CHART)
