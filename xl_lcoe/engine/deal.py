"""`Deal`, and its terms in the checked form that the financing model works on."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Annotated, Any, TypeAlias

import numpy as np

from .declare import (
    Argument,
    Cases,
    Kind,
    OptionalCases,
    arguments_of,
    common_shape,
    lined_up,
    record_lined_up,
)
from .errors import InputError, refuse, show, suggest
from .frames import Labels, is_frame
from .quantity import Number


@dataclass(frozen=True)
class Deal:
    """How a plant is financed and sells its energy. Arrays in the fields make several deals.

    Only `equity_return` is required: the rest default to one contract for all of the output and
    the whole life, with no debt. In a list, None leaves a term out of that one deal.
    """

    equity_return: Cases
    debt_share: OptionalCases = None
    debt_rate: OptionalCases = None
    debt_years: OptionalCases = None
    price_escalation: Cases = 0
    carry_losses: Cases = False
    dscr: OptionalCases = None
    debt_fee: Cases = 0
    reserve_months: Cases = 0
    reserve_interest: Cases = 0
    contract_years: OptionalCases = None
    contract_share: Cases = 1
    other_revenue: Cases = 0
    tax_holiday: Cases = 0
    market_dscr: OptionalCases = None
    sizing_output: Cases = 1
    flip_year: OptionalCases = None
    flip_return: OptionalCases = None
    investor_cash: OptionalCases = None
    investor_tax: OptionalCases = None
    investor_after: OptionalCases = None

    def __post_init__(self) -> None:
        if "pandas" in sys.modules:
            vars(self).update(lined_up(vars(self), TERMS))
        checked_terms(vars(self))


TERMS = {argument.name: argument for argument in arguments_of(Deal)}
FLIP = ("flip_year", "flip_return", "investor_cash", "investor_tax", "investor_after")
_LOAN = ("debt_share", "debt_rate", "debt_years")


class DealTerms(SimpleNamespace):
    """The fields of a Deal after checking: floats and float arrays.

    `dscr` and `market_dscr` are NaN where the debt service is level. With no debt or no tax
    investor, their other terms are 0.
    """

    @property
    def shape(self) -> tuple[int, ...]:
        return common_shape({name: np.shape(value) for name, value in vars(self).items()})


def _checked_term(term: Argument, value: Any) -> Number:
    """A term that is None, for all deals or for some, takes its default or else NaN."""
    quantity = term.quantity
    if term.required:
        return quantity.check(value)
    default = np.nan if term.default is None else float(term.default)
    if value is None:
        return default
    if not isinstance(value, list | tuple) and getattr(value, "dtype", None) != np.dtype(object):
        return quantity.check(value)
    items = np.array(value, dtype=object)
    is_left_out = np.array([item is None for item in items.flat], bool).reshape(items.shape)
    items[is_left_out] = quantity.high if quantity.within(quantity.high) else quantity.low
    return np.where(is_left_out, default, quantity.check(items))


def _refuse_loose_ends(terms: Mapping[str, Number]) -> None:
    """Refuse a term that would mean nothing, or something unsaid, without another."""
    given = {name: ~np.isnan(value) for name, value in terms.items()}

    def needs(name: str, applies: Any, other: str, why: str = "") -> None:
        refuse(applies & ~given[other], name, terms[name], f"needs {other}{why}")

    needs("debt_share", terms["debt_share"] > 0, "debt_rate")
    needs("debt_share", terms["debt_share"] > 0, "debt_years")
    needs("dscr", given["dscr"], "debt_share", ", as the ceiling on the debt; 1 sets none")
    for name in ("debt_rate", "debt_years", "debt_fee", "reserve_months"):
        needs(name, given[name] & (terms[name] != 0), "debt_share")
    needs("market_dscr", given["market_dscr"], "dscr")
    needs("sizing_output", terms["sizing_output"] != 1, "dscr", ", as it sizes sculpted debt")

    has = np.array(np.broadcast_arrays(*(given[name] for name in FLIP)))

    def lacking(case: int) -> str:
        names = np.array(FLIP)[~has.reshape(len(FLIP), -1)[:, case]]
        return f"it has half a flip. A tax investor needs {', '.join(names)} too"

    refuse(has.any(axis=0) & ~has.all(axis=0), "deal", None, lacking)


def checked_terms(given: Mapping[str, Any]) -> DealTerms:
    """The terms of some deals, from their values by name."""
    terms = {name: _checked_term(term, given.get(name)) for name, term in TERMS.items()}
    common_shape({name: np.shape(value) for name, value in terms.items()})
    _refuse_loose_ends(terms)
    instead = dict.fromkeys((*_LOAN, *FLIP), 0.0)
    for name, value in (instead | {"contract_years": np.inf, "market_dscr": terms["dscr"]}).items():
        terms[name] = np.where(np.isnan(terms[name]), value, terms[name])[()]
    return DealTerms(**terms)


def unknown_term(label: object) -> str:
    """Why a label is refused."""
    if label == "market_prices":
        return "market_prices is no term of the deal: give it as the argument after the deal"
    return f"{show(label)} is no term of a deal.{suggest(str(label), TERMS)}"


def _of_frame(frame: Any) -> DealTerms:
    """A deal in each row, under the terms' own names. A missing value leaves a term out."""
    for label in frame.columns:
        if label not in TERMS and label != "name":
            raise InputError(f"deal: {unknown_term(label)}")
    return checked_terms(frame.astype(object).where(frame.notna(), None).to_dict("list"))


def _unpack(deal: Any) -> DealTerms:
    if isinstance(deal, Deal):
        return checked_terms(vars(deal))
    if is_frame(deal):
        return _of_frame(deal)
    if not (isinstance(deal, list | tuple) and deal and all(isinstance(d, Deal) for d in deal)):
        raise InputError(f"deal is {show(deal)}: must be a Deal or a list of Deals")
    for number, each in enumerate(deal):
        if any(map(np.ndim, vars(each).values())):
            raise InputError(f"deal[{number}] holds several cases: a list takes single deals")
    return checked_terms({name: [getattr(each, name) for each in deal] for name in TERMS})


def _in_order(labels: Labels, name: str, value: Any) -> Any:
    if isinstance(value, Deal):
        return record_lined_up(labels, name, value, TERMS)
    return labels.case_rows(name, value)


DEAL = Kind("deal", lambda _, value: _unpack(value), lambda terms: terms.shape, _in_order)
Deals: TypeAlias = Annotated[Deal | Sequence[Deal] | DealTerms, DEAL]
