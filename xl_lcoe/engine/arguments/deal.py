"""`Deal`, and its terms in the checked form that the financing model works on."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from types import SimpleNamespace
from typing import TYPE_CHECKING, Annotated, Generic, TypeAlias

import numpy as np

from ..errors import InputError, refuse, show, suggest
from ..values import AnyValue, Number, Shape, Truth
from .declare import Argument, arguments_of, lined_up, record_lined_up
from .field_types import Amount
from .frames import Labels, is_frame
from .kinds import Kind, common_shape, shape_of

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Deal(Generic[Amount]):
    """How a plant is financed and sells its energy. Arrays in the fields make several deals.

    Only `equity_return` is required: the rest default to one contract for all of the output and
    the whole life, with no debt. In a list, None leaves a term out of that one deal.
    """

    equity_return: Amount
    debt_share: Amount | None = None
    debt_rate: Amount | None = None
    debt_years: Amount | None = None
    price_escalation: Amount | float = 0
    carry_losses: Amount | bool = False
    dscr: Amount | None = None
    debt_fee: Amount | float = 0
    reserve_months: Amount | float = 0
    reserve_interest: Amount | float = 0
    contract_years: Amount | None = None
    contract_share: Amount | float = 1
    other_revenue: Amount | float = 0
    tax_holiday: Amount | float = 0
    market_dscr: Amount | None = None
    sizing_output: Amount | float = 1
    flip_year: Amount | None = None
    flip_return: Amount | None = None
    investor_cash: Amount | None = None
    investor_tax: Amount | None = None
    investor_after: Amount | None = None

    def __post_init__(self) -> None:
        if "pandas" in sys.modules:
            vars(self).update(lined_up(vars(self), TERMS))
        checked_deal(vars(self))


TERMS = arguments_of(Deal)
FLIP = ("flip_year", "flip_return", "investor_cash", "investor_tax", "investor_after")
_LOAN = ("debt_share", "debt_rate", "debt_years")


class CheckedDeal(SimpleNamespace):
    """The fields of a Deal after checking: floats and float arrays.

    `dscr` and `market_dscr` are NaN where the debt service is level. With no debt or no tax
    investor, their other terms are 0.
    """

    @property
    def shape(self) -> Shape:
        return common_shape({name: np.shape(value) for name, value in vars(self).items()})


def _checked_term(term: Argument, value: AnyValue) -> Number:
    """Check one term. Where it is None, for all deals or some, it takes its default or else NaN."""
    quantity = term.quantity
    if term.required:
        return quantity.check(value)
    default = np.nan if term.default is None else float(term.default)
    if value is None:
        return default
    may_hold_none = isinstance(value, list | tuple) or getattr(value, "dtype", None) == np.object_
    if not may_hold_none:
        return quantity.check(value)
    items = np.array(value, dtype=object)
    is_left_out = np.array([item is None for item in items.flat], bool).reshape(items.shape)
    # Any valid value will do in those places, so that the check passes over them.
    items[is_left_out] = quantity.high if quantity.within(quantity.high) else quantity.low
    return np.where(is_left_out, default, quantity.check(items))


def _refuse_loose_ends(terms: Mapping[str, Number]) -> None:
    """Refuse a term that would mean nothing, or something unsaid, without another."""
    given = {name: ~np.isnan(value) for name, value in terms.items()}

    def needs(name: str, applies: Truth, other: str, why: str = "") -> None:
        refuse(applies & ~given[other], name, terms[name], f"needs {other}{why}")

    needs("debt_share", terms["debt_share"] > 0, "debt_rate")
    needs("debt_share", terms["debt_share"] > 0, "debt_years")
    needs("dscr", given["dscr"], "debt_share", ", as the ceiling on the debt; 1 sets none")
    for name in ("debt_rate", "debt_years", "debt_fee", "reserve_months"):
        needs(name, given[name] & (terms[name] != 0), "debt_share")
    needs("market_dscr", given["market_dscr"], "dscr")
    needs("sizing_output", terms["sizing_output"] != 1, "dscr", ", as it sizes sculpted debt")

    has_term = np.array(np.broadcast_arrays(*(given[name] for name in FLIP)))

    def lacking(case: int) -> str:
        names = np.array(FLIP)[~has_term.reshape(len(FLIP), -1)[:, case]]
        return f"it has only some of a tax investor's terms, and needs {', '.join(names)} too"

    refuse(has_term.any(axis=0) & ~has_term.all(axis=0), "deal", None, lacking)


def checked_deal(given: Mapping[str, AnyValue]) -> CheckedDeal:
    """The terms of some deals, from their values by name."""
    terms = {name: _checked_term(term, given.get(name)) for name, term in TERMS.items()}
    common_shape({name: np.shape(value) for name, value in terms.items()})
    _refuse_loose_ends(terms)
    if_left_out: dict[str, Number] = dict.fromkeys((*_LOAN, *FLIP), 0.0)
    if_left_out |= {"contract_years": np.inf, "market_dscr": terms["dscr"]}
    for name, value in if_left_out.items():
        terms[name] = np.where(np.isnan(terms[name]), value, terms[name])[()]
    return CheckedDeal(**terms)


def unknown_term(label: object) -> str:
    """Why a label is refused."""
    if label == "market_prices":
        return "market_prices is not a term of the deal: give it as the argument after the deal"
    return f"{show(label)} is not a term of a deal.{suggest(str(label), TERMS)}"


def _of_frame(frame: "DataFrame") -> CheckedDeal:
    """A deal in each row, under the terms' own names. A missing value leaves a term out."""
    for label in frame.columns:
        if label not in TERMS and label != "name":
            raise InputError(f"deal: {unknown_term(label)}")
    columns = frame.astype(object).where(frame.notna(), None).to_dict("list")
    return checked_deal({str(label): values for label, values in columns.items()})


def _read_deals(deal: AnyValue) -> CheckedDeal:
    if isinstance(deal, Deal):
        return checked_deal(vars(deal))
    if is_frame(deal):
        return _of_frame(deal)
    if not (isinstance(deal, list | tuple) and deal and all(isinstance(d, Deal) for d in deal)):
        raise InputError(f"deal is {show(deal)}: must be a Deal or a list of Deals")
    for number, each in enumerate(deal):
        if any(map(np.ndim, vars(each).values())):
            raise InputError(f"deal[{number}] holds several cases: a list takes single deals")
    return checked_deal({name: [getattr(each, name) for each in deal] for name in TERMS})


def _deal_lined_up(labels: Labels, name: str, value: AnyValue) -> AnyValue:
    if isinstance(value, Deal):
        return record_lined_up(labels, name, value, TERMS)
    return labels.case_rows(name, value)


DEAL = Kind("deal", lambda _, value: _read_deals(value), shape_of, _deal_lined_up)
Deals: TypeAlias = Annotated[CheckedDeal, DEAL]
