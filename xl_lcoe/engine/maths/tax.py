"""The tax factor Δ of Reichelstein and Yorston: what tax adds to the cost of capacity."""

import numpy as np

from ..arguments.declare import checked
from ..arguments.kinds import Cases
from ..arguments.plant import DEFAULT_BASIS_REDUCTION, CheckedPlant
from ..arguments.schedules import DEFAULT_SCHEDULE, Depreciation, schedules
from ..results.records import Schedule
from ..values import Number
from .depreciation import Schedules
from .sums import annuity, building_factor


def is_absent(value: Number) -> bool:
    """Whether an input is zero in every case, so that the terms it is in can be skipped."""
    return isinstance(value, float) and value == 0


def _year_end_tax_factor(
    discount_rate: Number,
    tax_rate: Number,
    itc: Number,
    depreciation: Schedules,
    inflation: Number = 0,
    basis_reduction: Number = DEFAULT_BASIS_REDUCTION,
) -> Number:
    """Δ as the paper has it: capital is spent at year 0, and each deduction ends its year."""
    if is_absent(tax_rate):
        return 1 - itc
    pvd = depreciation.present_value(1 / ((1 + discount_rate) * (1 + inflation)))
    return (1 - itc - tax_rate * (1 - basis_reduction * itc) * pvd) / (1 - tax_rate)


def _timed_tax_factor(plant: CheckedPlant) -> Number:
    """Δ with building years, bonus depreciation and mid-year flows.

    Δ = (K - itc - tax_rate (1 - basis_reduction·itc) PVD) / (1 - tax_rate). Depreciation is
    nominal, so half a year sooner it is both discounted and deflated less.
    """
    nominal_factor = 1 / ((1 + plant.discount_rate) * (1 + plant.inflation))
    half_year_sooner = nominal_factor ** (-plant.mid_year / 2)
    in_year_0 = plant.depreciation.present_value(0.0)
    in_later_years = plant.depreciation.present_value(nominal_factor) - in_year_0
    by_schedule = in_year_0 + half_year_sooner * in_later_years
    all_in_year_1 = half_year_sooner * nominal_factor
    pvd = by_schedule + plant.bonus_depreciation * (all_in_year_1 - by_schedule)
    relief = plant.itc + plant.tax_rate * (1 - plant.basis_reduction * plant.itc) * pvd
    return (building_factor(plant.discount_rate, plant.build_years) - relief) / (1 - plant.tax_rate)


def tax_factor_of(plant: CheckedPlant) -> Number:
    """Δ of a plant, by the paper's own equation wherever that applies."""
    if not all(map(is_absent, (plant.mid_year, plant.build_years, plant.bonus_depreciation))):
        return _timed_tax_factor(plant)
    return _year_end_tax_factor(
        plant.discount_rate,
        plant.tax_rate,
        plant.itc,
        plant.depreciation,
        plant.inflation,
        plant.basis_reduction,
    )


@checked()
def tax_factor(
    discount_rate: Cases,
    tax_rate: Cases,
    itc: Cases = 0,
    depreciation: Depreciation = DEFAULT_SCHEDULE,
    inflation: Cases = 0,
    basis_reduction: Cases = DEFAULT_BASIS_REDUCTION,
) -> Number:
    """The mark-up on capital cost from income tax, depreciation and the investment credit.

    Δ = (1 - itc - tax_rate (1 - basis_reduction·itc) PVD) / (1 - tax_rate), where PVD is the
    present value of the whole schedule at the nominal rate. Reichelstein and Yorston, eq. 2.
    """
    schedule = schedules(depreciation)
    return _year_end_tax_factor(discount_rate, tax_rate, itc, schedule, inflation, basis_reduction)


@checked()
def carrying_charge(
    discount_rate: Cases,
    life: Cases,
    tax_rate: Cases = 0,
    itc: Cases = 0,
    depreciation: Depreciation = DEFAULT_SCHEDULE,
) -> Number:
    """The yearly charge, as a share of capital cost, that recovers it after tax.

    Δ / Σ (1 + discount_rate)^-t. Reichelstein and Yorston, section 2.
    """
    delta = _year_end_tax_factor(discount_rate, tax_rate, itc, schedules(depreciation))
    return delta / annuity(discount_rate, life)


@checked(single=True)
def dep_schedule(depreciation: Depreciation) -> Schedule:
    """Shares of the depreciable cost that are deducted in each year."""
    schedule = schedules(depreciation)
    first_year = min(1, schedule.last_year)
    years = np.arange(first_year, schedule.last_year + 1)
    return Schedule(years, schedule.by_year(schedule.last_year)[first_year:])
