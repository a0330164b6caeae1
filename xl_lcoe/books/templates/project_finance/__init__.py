"""A lender's model in live formulas, with no goal seek, macro or circularity."""

from ...kit.book import Book
from ...methods.schedules import add_schedules
from .accounts import add_accounts, add_downside, add_waterfall
from .building import add_building
from .charts import add_chart_points
from .front import add_front
from .operations import add_operations
from .partners import add_partners
from .price import add_price
from .returns import add_returns
from .revenue import add_market, add_revenue
from .review import add_review
from .sizing import add_sizing
from .statements import add_statements


def build(book: Book) -> None:
    add_front(book)
    add_market(book)
    add_revenue(book)
    add_waterfall(book)
    add_partners(book)
    add_accounts(book)
    add_statements(book)
    add_downside(book)
    add_building(book)
    add_operations(book)
    add_sizing(book)
    add_price(book)
    add_returns(book)
    add_schedules(book)
    add_chart_points(book)
    add_review(book)
