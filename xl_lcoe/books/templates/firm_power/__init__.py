"""Plants and a store of given sizes, run hour by hour against a load."""

from ...kit.book import Book
from .front import add_front
from .hours import add_hours
from .weeks import add_weeks


def build(book: Book) -> None:
    add_front(book)
    add_weeks(book)
    add_hours(book)
