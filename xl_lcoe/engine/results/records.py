"""The fields of each result that is more than one number, with the labels that worksheets show."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from ..values import Array, Indices, Mask, Number
from .tabular import Tabular, labelled, unlabelled

Figure = TypeVar("Figure", bound=Number)  # a float for one case, and an array for several


@dataclass(frozen=True)
class Parts(Tabular, Generic[Figure]):
    """The components of the LCOE; all but the tax factor are per kWh."""

    capacity_cost: Figure = labelled("Capacity cost c")
    tax_factor: Figure = labelled("Tax factor Δ")
    capital_cost: Figure = labelled("Capital cost cΔ")
    fixed_cost: Figure = labelled("Fixed cost f")
    variable_cost: Figure = labelled("Variable cost w")
    credit: Figure = labelled("Production credit p")
    lcoe: Figure = labelled("LCOE")


@dataclass(frozen=True)
class CashFlow(Tabular):
    """Real after-tax cash flow per kW. A negative tax is a saving on the owner's other income."""

    price: float = labelled("Price")
    npv: float = labelled("NPV")
    year: Indices = labelled("Year")
    energy: Array = labelled("Energy")
    revenue: Array = labelled("Revenue")
    investment: Array = labelled("Investment")
    costs: Array = labelled("Costs")
    depreciation: Array = labelled("Depreciation")
    tax: Array = labelled("Tax")
    credits: Array = labelled("Tax credits")
    cash_flow: Array = labelled("Cash flow")
    present_value: Array = labelled("Present value")


@dataclass(frozen=True)
class Schedule(Tabular):
    """Shares of the depreciable cost by year. Only EXPENSE and NONE have a year 0."""

    year: Indices = labelled("Year")
    share: Array = labelled("Share")


@dataclass(frozen=True)
class Parity(Tabular, Generic[Figure]):
    """Two tests of grid parity. Only the Total LCOE's always agrees with the NPV."""

    lcoe: Figure = labelled("Traditional LCOE")
    tlcoe: Figure = labelled("Total LCOE")
    npv: Figure = labelled("NPV")
    lcoe_parity: bool | Mask = labelled("Parity by traditional LCOE")
    tlcoe_parity: bool | Mask = labelled("Parity by Total LCOE")
    npv_positive: bool | Mask = labelled("NPV is positive")
    break_even_rise: Figure = labelled("Break-even price rise")


@dataclass(frozen=True)
class FirmMix(Tabular, Generic[Figure]):
    """Sizes are for a mean load of 1 kW. Costs are per kWh, and add up to `firm_lcoe`.

    `plant_energy` and `plant_cost` have an item for each plant. The first is the energy that it
    could make, as a multiple of the load's. `spilled` is a share of all that energy.
    """

    firm_lcoe: Figure = labelled("Firm LCOE")
    served: Figure = labelled("Share served")
    spilled: Figure = labelled("Share spilled")
    plant_energy: tuple[Figure, ...] = labelled("Plant {} energy over load")
    store_kw: Figure = labelled("Store kW per kW of mean load")
    store_kwh: Figure = labelled("Store kWh per kW of mean load")
    plant_cost: tuple[Figure, ...] = labelled("Cost of plant {}")
    store_power_cost: Figure = labelled("Cost of the store's power")
    store_energy_cost: Figure = labelled("Cost of the store's energy capacity")
    backup_cost: Figure = labelled("Cost of backup")


@dataclass(frozen=True)
class Risk(Tabular):
    """The spread of outcomes. `cv` is None where the expected value is zero."""

    expected: float = labelled("Expected NPV")
    std: float = labelled("Standard deviation")
    cv: float | None = labelled("Coefficient of variation")


@dataclass(frozen=True)
class LearningFit(Tabular):
    """cost = constant · cumulative^elasticity · knowledge^research_elasticity.

    A figure that the data cannot give is None: the research ones without a knowledge stock, the
    standard errors of an exactly determined fit, and R² when cost never changes.
    """

    elasticity: float = labelled("Elasticity of learning")
    learning_rate: float = labelled("Learning rate")
    standard_error: float | None = labelled("Standard error of the elasticity")
    research_elasticity: float | None = labelled("Elasticity of research")
    research_rate: float | None = labelled("Research rate")
    research_standard_error: float | None = labelled("Standard error of the research elasticity")
    r_squared: float | None = labelled("R²")
    constant: float = labelled("Constant")


@dataclass(frozen=True)
class Sensitivity(Tabular):
    """`lcoe[i, j]` is the LCOE with input i changed by `changes[j]`.

    It is masked where the change takes the input out of its valid range.
    """

    changes: Array
    input: tuple[str, ...] = labelled("Input")
    value: Array = labelled("Base value")
    elasticity: Array = labelled("Elasticity", refused="the LCOE is 0, so it has no elasticity")
    lcoe: Array = labelled(
        "LCOE", refused="a change takes an input out of its valid range", across="changes"
    )


@dataclass(frozen=True)
class Bridge(Tabular):
    """`start` plus the sum of `change` is `end`."""

    start: float = labelled("LCOE of the plant")
    end: float = labelled("LCOE of the other plant")
    input: tuple[str, ...] = labelled("Input")
    change: Array = labelled("Change in LCOE")


@dataclass(frozen=True)
class Simulation(Tabular):
    """P10 is the low LCOE that 10% of trials fall below. `lcoe` and `draws` hold every trial."""

    mean: float = labelled("Mean")
    std: float = labelled("Standard deviation")
    cv: float | None = labelled("Coefficient of variation")
    p10: float = labelled("P10")
    p50: float = labelled("P50")
    p90: float = labelled("P90")
    expected_npv: float | None = labelled("Expected NPV per kW")
    chance_of_loss: float | None = labelled("Chance of loss")
    input: tuple[str, ...] = labelled("Input")
    rank_correlation: Array = labelled("Rank correlation")
    lcoe: Array = unlabelled()
    draws: dict[str, Array] = unlabelled()


@dataclass(frozen=True)
class EquityCashFlow(Tabular):
    """Nominal money per kW. DSCR is CFADS over debt service, masked without any.

    `rising_years` counts the years in which interest exceeds the service, so that the debt grows.
    """

    price: float = labelled("First-year price")
    equity_irr: float | None = labelled("Equity IRR")
    least_dscr: float | None = labelled("Least DSCR")
    year: Indices = labelled("Year")
    energy: Array = labelled("Energy")
    revenue: Array = labelled("Revenue")
    costs: Array = labelled("Costs")
    interest: Array = labelled("Interest")
    principal: Array = labelled("Principal")
    debt_balance: Array = labelled("Debt balance")
    depreciation: Array = labelled("Depreciation")
    tax: Array = labelled("Tax")
    credits: Array = labelled("Tax credits")
    cash_flow: Array = labelled("Equity cash flow")
    dscr: Array = labelled("DSCR")
    debt: float = labelled("Debt", block=1)
    gearing: float | None = labelled("Gearing", block=1)
    llcr: float | None = labelled("LLCR", block=1)
    fee: float = labelled("Debt fee", block=2)
    rising_years: int = labelled("Years of rising debt", block=2)
    saved: Array = labelled("Saved for replacement")
    cfads: Array = labelled("CFADS")
    debt_service: Array = labelled("Debt service")
    reserve: Array = labelled("Debt service reserve")
    earned: Array = labelled("Interest earned")
    npv: float = labelled("Equity NPV", block=2)


@dataclass(frozen=True)
class DealCashFlow(Tabular):
    """Nominal money per kW. `cash_flow` is the owners', and the sum of the two partners' flows.

    `equity_irr` and `npv` are the sponsor's. `price` is None where there is no contract.
    """

    price: float | None = labelled("First-year price")
    equity_irr: float | None = labelled("Equity IRR")
    npv: float = labelled("Equity NPV")
    least_dscr: float | None = labelled("Least DSCR")
    debt: float = labelled("Debt", block=1)
    gearing: float | None = labelled("Gearing", block=1)
    llcr: float | None = labelled("LLCR", block=1)
    fee: float = labelled("Debt fee", block=1)
    investment: float = labelled("Tax equity", block=2)
    investor_irr: float | None = labelled("Investor's IRR", block=2)
    rising_years: int = labelled("Years of rising debt", block=2)
    year: Indices = labelled("Year")
    energy: Array = labelled("Energy")
    contract_revenue: Array = labelled("Contract revenue")
    market_revenue: Array = labelled("Market revenue")
    other_revenue: Array = labelled("Other revenue")
    revenue: Array = labelled("Revenue")
    costs: Array = labelled("Costs")
    saved: Array = labelled("Saved for replacement")
    cfads: Array = labelled("CFADS")
    debt_service: Array = labelled("Debt service")
    dscr: Array = labelled("DSCR")
    interest: Array = labelled("Interest")
    principal: Array = labelled("Principal")
    debt_balance: Array = labelled("Debt balance")
    reserve: Array = labelled("Debt service reserve")
    earned: Array = labelled("Interest earned")
    depreciation: Array = labelled("Depreciation")
    tax: Array = labelled("Tax")
    credits: Array = labelled("Tax credits")
    cash_flow: Array = labelled("Equity cash flow")
    investor_flow: Array = labelled("To the tax investor")
    sponsor_flow: Array = labelled("To the sponsor")
