# Written by `python -m xl_lcoe.regenerate`; engine/help/stub.py says how and why.
# mypy: disable-error-code="overload-overlap"
# ruff: noqa: I001

from collections.abc import Sequence
from typing import overload

from ._version import __version__ as __version__
from .engine.arguments.field_types import Numbers, OneNumber
from .engine.help.python_types import AnyDeals, AnyOutputs, AnyPlants, AnyRows, Shares, Texts
from .engine.results import records
from .engine.times.hours import Hours
from .engine.values import AnyValue, Array
from .books.filling import fill_workbook as fill_workbook
from .books.filling import recalculate as recalculate
from .books.opening import open_model as open_model
from .engine.arguments.deal import Deal as Deal
from .engine.arguments.plant import Plant as Plant
from .engine.errors import InputError as InputError
from .inputs.hours.reading import read_hours as read_hours
from .inputs.plant_file import read_plants as read_plants
from .inputs.plant_file import reading_of as reading_of
from .reports.writing import write_report as write_report
from .studies.asking import study as study
from .studies.listing import model_cells as model_cells

def all_irr(
    cash_flows: Numbers,
) -> Array: ...
@overload
def arbitrage(
    prices: Numbers,
    hours: OneNumber,
    efficiency: OneNumber,
    cycles: OneNumber | None = None,
    variable_cost: OneNumber = 0,
    step_hours: OneNumber = 1,
) -> float: ...
@overload
def arbitrage(
    prices: Numbers,
    hours: Numbers,
    efficiency: Numbers,
    cycles: Numbers | None = None,
    variable_cost: Numbers = 0,
    step_hours: Numbers = 1,
) -> Array: ...
@overload
def best_life(
    spread: OneNumber,
    degradation: OneNumber = 0,
    max_life: OneNumber = 30,
    maturities: Numbers | None = None,
    yields: Numbers | None = None,
) -> float: ...
@overload
def best_life(
    spread: Numbers,
    degradation: Numbers = 0,
    max_life: Numbers = 30,
    maturities: Numbers | None = None,
    yields: Numbers | None = None,
) -> Array: ...
@overload
def capital_recovery(
    discount_rate: OneNumber,
    life: OneNumber,
) -> float: ...
@overload
def capital_recovery(
    discount_rate: Numbers,
    life: Numbers,
) -> Array: ...
@overload
def capture_price(
    prices: Numbers,
    output: Sequence[OneNumber] | Hours,
    curtail: OneNumber = False,
) -> float: ...
@overload
def capture_price(
    prices: Numbers,
    output: AnyOutputs,
    curtail: Numbers = False,
) -> AnyValue: ...
@overload
def carrying_charge(
    discount_rate: OneNumber,
    life: OneNumber,
    tax_rate: OneNumber = 0,
    itc: OneNumber = 0,
    depreciation: str | Shares = "MACRS5",
) -> float: ...
@overload
def carrying_charge(
    discount_rate: Numbers,
    life: Numbers,
    tax_rate: Numbers = 0,
    itc: Numbers = 0,
    depreciation: Texts | Numbers = "MACRS5",
) -> Array: ...
@overload
def construction_factor(
    spending: Numbers,
    interest_rate: OneNumber,
    tax_rate: OneNumber = 0,
) -> float: ...
@overload
def construction_factor(
    spending: Numbers,
    interest_rate: Numbers,
    tax_rate: Numbers = 0,
) -> Array: ...
@overload
def cost_factor(
    life: OneNumber,
    borrowing_rate: OneNumber,
    discount_rate: OneNumber,
    degradation: OneNumber = 0,
    first_year: OneNumber = 0,
) -> float: ...
@overload
def cost_factor(
    life: Numbers,
    borrowing_rate: Numbers,
    discount_rate: Numbers,
    degradation: Numbers = 0,
    first_year: Numbers = 0,
) -> Array: ...
def deal_cash_flow(
    plant: AnyPlants,
    deal: AnyDeals,
    market_prices: Numbers | None = None,
    price: Numbers | None = None,
) -> records.DealCashFlow: ...
@overload
def deal_price(
    plant: Plant[OneNumber],
    deal: Deal[OneNumber],
    market_prices: Numbers | None = None,
) -> float: ...
@overload
def deal_price(
    plant: AnyPlants,
    deal: AnyDeals,
    market_prices: Numbers | None = None,
) -> Array: ...
def dep_schedule(
    depreciation: Texts | Numbers,
) -> records.Schedule: ...
@overload
def discount_factor(
    discount_rate: OneNumber,
    years: OneNumber,
) -> float: ...
@overload
def discount_factor(
    discount_rate: Numbers,
    years: Numbers,
) -> Array: ...
@overload
def firm_lcoe(
    lcoes: Numbers | Sequence[OneNumber | None],
    output: AnyOutputs,
    reliability: OneNumber,
    power_cost: OneNumber,
    energy_cost: OneNumber,
    efficiency: OneNumber,
    discount_rate: OneNumber,
    life: OneNumber,
    fixed_om: OneNumber = 0,
    load: Numbers | None = None,
    backup_price: OneNumber | None = None,
    step_hours: OneNumber = 1,
) -> float: ...
@overload
def firm_lcoe(
    lcoes: Numbers | Sequence[OneNumber | None],
    output: AnyOutputs,
    reliability: Numbers,
    power_cost: Numbers,
    energy_cost: Numbers,
    efficiency: Numbers,
    discount_rate: Numbers,
    life: Numbers,
    fixed_om: Numbers = 0,
    load: Numbers | None = None,
    backup_price: Numbers | None = None,
    step_hours: Numbers = 1,
) -> Array: ...
@overload
def firm_mix(
    lcoes: Numbers | Sequence[OneNumber | None],
    output: AnyOutputs,
    reliability: OneNumber,
    power_cost: OneNumber,
    energy_cost: OneNumber,
    efficiency: OneNumber,
    discount_rate: OneNumber,
    life: OneNumber,
    fixed_om: OneNumber = 0,
    load: Numbers | None = None,
    backup_price: OneNumber | None = None,
    step_hours: OneNumber = 1,
) -> records.FirmMix[float]: ...
@overload
def firm_mix(
    lcoes: Numbers | Sequence[OneNumber | None],
    output: AnyOutputs,
    reliability: Numbers,
    power_cost: Numbers,
    energy_cost: Numbers,
    efficiency: Numbers,
    discount_rate: Numbers,
    life: Numbers,
    fixed_om: Numbers = 0,
    load: Numbers | None = None,
    backup_price: Numbers | None = None,
    step_hours: Numbers = 1,
) -> records.FirmMix[Array]: ...
@overload
def grid_parity(
    grid_price: OneNumber,
    capex: OneNumber,
    opex: Numbers,
    energy: OneNumber,
    discount_rate: Numbers,
    life: OneNumber,
    price_rise: Numbers = 0,
    opex_rise: Numbers = 0,
    degradation: Numbers = 0,
) -> records.Parity[float]: ...
@overload
def grid_parity(
    grid_price: Numbers,
    capex: Numbers,
    opex: Numbers,
    energy: Numbers,
    discount_rate: Numbers,
    life: Numbers,
    price_rise: Numbers = 0,
    opex_rise: Numbers = 0,
    degradation: Numbers = 0,
) -> records.Parity[Array]: ...
@overload
def lcic(
    module_cost: OneNumber,
    module_life: OneNumber,
    life: OneNumber,
    discount_rate: OneNumber,
    energy_left: OneNumber | None = None,
) -> float: ...
@overload
def lcic(
    module_cost: Numbers,
    module_life: Numbers,
    life: Numbers,
    discount_rate: Numbers,
    energy_left: Numbers | None = None,
) -> Array: ...
@overload
def lcoe(
    capex: OneNumber,
    capacity_factor: OneNumber,
    discount_rate: OneNumber,
    life: OneNumber,
    fixed_om: OneNumber = 0,
    variable_cost: OneNumber = 0,
    degradation: OneNumber = 0,
    tax_rate: OneNumber = 0,
    itc: OneNumber = 0,
    depreciation: str | Shares = "MACRS5",
    inflation: OneNumber = 0,
    ptc: OneNumber = 0,
    ptc_years: OneNumber = 10,
    escalation: OneNumber = 0,
    decommissioning: OneNumber = 0,
    basis_reduction: OneNumber = 0.5,
    degrade_first_year: OneNumber = True,
) -> float: ...
@overload
def lcoe(
    capex: Numbers,
    capacity_factor: Numbers,
    discount_rate: Numbers,
    life: Numbers,
    fixed_om: Numbers = 0,
    variable_cost: Numbers = 0,
    degradation: Numbers = 0,
    tax_rate: Numbers = 0,
    itc: Numbers = 0,
    depreciation: Texts | Numbers = "MACRS5",
    inflation: Numbers = 0,
    ptc: Numbers = 0,
    ptc_years: Numbers = 10,
    escalation: Numbers = 0,
    decommissioning: Numbers = 0,
    basis_reduction: Numbers = 0.5,
    degrade_first_year: Numbers = True,
) -> Array: ...
@overload
def lcoe_bond(
    project_cost: OneNumber,
    energy: OneNumber,
    life: OneNumber,
    borrowing_rate: OneNumber,
    discount_rate: OneNumber,
    degradation: OneNumber = 0,
    first_year: OneNumber = 0,
) -> float: ...
@overload
def lcoe_bond(
    project_cost: Numbers,
    energy: Numbers,
    life: Numbers,
    borrowing_rate: Numbers,
    discount_rate: Numbers,
    degradation: Numbers = 0,
    first_year: Numbers = 0,
) -> Array: ...
def lcoe_bridge(
    plant: AnyPlants,
    other_plant: AnyPlants,
) -> records.Bridge: ...
def lcoe_cash_flow(
    plant: AnyPlants,
    price: Numbers | None = None,
) -> records.CashFlow: ...
@overload
def lcoe_loan(
    project_cost: OneNumber,
    energy: OneNumber,
    life: OneNumber,
    borrowing_rate: OneNumber,
    spot_rates: Numbers,
    opex: Numbers = 0,
    degradation: OneNumber = 0,
    debt_share: OneNumber = 1,
    loan_years: OneNumber | None = None,
    tax_rate: OneNumber = 0,
    depreciation: str | Shares = "MACRS5",
    residual_value: OneNumber = 0,
    discount_energy: OneNumber = True,
) -> float: ...
@overload
def lcoe_loan(
    project_cost: Numbers,
    energy: Numbers,
    life: Numbers,
    borrowing_rate: Numbers,
    spot_rates: Numbers,
    opex: Numbers = 0,
    degradation: Numbers = 0,
    debt_share: Numbers = 1,
    loan_years: Numbers | None = None,
    tax_rate: Numbers = 0,
    depreciation: Texts | Numbers = "MACRS5",
    residual_value: Numbers = 0,
    discount_energy: Numbers = True,
) -> Array: ...
def lcoe_mc(
    plant: AnyPlants,
    uncertainties: AnyRows,
    trials: Numbers = 10000,
    seed: Numbers = 0,
    correlations: AnyRows | None = None,
    price: Numbers | None = None,
) -> records.Simulation: ...
@overload
def lcoe_mod(
    capex: OneNumber,
    capacity_factor: OneNumber,
    discount_rate: OneNumber,
    life: OneNumber,
    fixed_om: OneNumber = 0,
    variable_cost: OneNumber = 0,
    degradation: OneNumber = 0,
) -> float: ...
@overload
def lcoe_mod(
    capex: Numbers,
    capacity_factor: Numbers,
    discount_rate: Numbers,
    life: Numbers,
    fixed_om: Numbers = 0,
    variable_cost: Numbers = 0,
    degradation: Numbers = 0,
) -> Array: ...
@overload
def lcoe_of(
    plant: Plant[OneNumber],
) -> float: ...
@overload
def lcoe_of(
    plant: AnyPlants,
) -> Array: ...
@overload
def lcoe_parts(
    plant: Plant[OneNumber],
) -> records.Parts[float]: ...
@overload
def lcoe_parts(
    plant: AnyPlants,
) -> records.Parts[Array]: ...
def lcoe_sens(
    plant: AnyPlants,
    changes: Numbers | None = None,
    input_names: Texts | None = None,
) -> records.Sensitivity: ...
@overload
def lcoe_series(
    costs: Numbers,
    energy: Numbers,
    discount_rate: OneNumber,
    tax_factor: OneNumber = 1,
    discount_energy: OneNumber = True,
) -> float: ...
@overload
def lcoe_series(
    costs: Numbers,
    energy: Numbers,
    discount_rate: Numbers,
    tax_factor: Numbers = 1,
    discount_energy: Numbers = True,
) -> Array: ...
@overload
def lcoe_solve(
    plant: Plant[OneNumber],
    input_name: str,
    target: OneNumber,
) -> float: ...
@overload
def lcoe_solve(
    plant: AnyPlants,
    input_name: Texts,
    target: Numbers,
) -> Array: ...
@overload
def lcoh(
    capex: OneNumber,
    capacity_factor: OneNumber,
    kwh_per_kg: OneNumber,
    electricity_price: OneNumber,
    discount_rate: OneNumber,
    life: OneNumber,
    fixed_om: OneNumber = 0,
    variable_cost: OneNumber = 0,
    degradation: OneNumber = 0,
    stack_cost: OneNumber = 0,
    stack_years: OneNumber = 0,
    tax_rate: OneNumber = 0,
    depreciation: str | Shares = "MACRS5",
    inflation: OneNumber = 0,
    credit: OneNumber = 0,
    credit_years: OneNumber = 10,
) -> float: ...
@overload
def lcoh(
    capex: Numbers,
    capacity_factor: Numbers,
    kwh_per_kg: Numbers,
    electricity_price: Numbers,
    discount_rate: Numbers,
    life: Numbers,
    fixed_om: Numbers = 0,
    variable_cost: Numbers = 0,
    degradation: Numbers = 0,
    stack_cost: Numbers = 0,
    stack_years: Numbers = 0,
    tax_rate: Numbers = 0,
    depreciation: Texts | Numbers = "MACRS5",
    inflation: Numbers = 0,
    credit: Numbers = 0,
    credit_years: Numbers = 10,
) -> Array: ...
@overload
def lcos(
    power_cost: OneNumber,
    energy_cost: OneNumber,
    hours: OneNumber,
    cycles: OneNumber,
    efficiency: OneNumber,
    charging_price: OneNumber,
    discount_rate: OneNumber,
    life: OneNumber,
    fixed_om: OneNumber = 0,
    variable_cost: OneNumber = 0,
    degradation: OneNumber = 0,
    depth: OneNumber = 1,
    replacement_cost: OneNumber = 0,
    replacement_years: OneNumber = 0,
) -> float: ...
@overload
def lcos(
    power_cost: Numbers,
    energy_cost: Numbers,
    hours: Numbers,
    cycles: Numbers,
    efficiency: Numbers,
    charging_price: Numbers,
    discount_rate: Numbers,
    life: Numbers,
    fixed_om: Numbers = 0,
    variable_cost: Numbers = 0,
    degradation: Numbers = 0,
    depth: Numbers = 1,
    replacement_cost: Numbers = 0,
    replacement_years: Numbers = 0,
) -> Array: ...
@overload
def learn_cost(
    base_cost: OneNumber,
    base_cumulative: OneNumber,
    cumulative: OneNumber,
    learning_rate: OneNumber,
    base_knowledge: OneNumber | None = None,
    knowledge: OneNumber | None = None,
    research_rate: OneNumber = 0,
) -> float: ...
@overload
def learn_cost(
    base_cost: Numbers,
    base_cumulative: Numbers,
    cumulative: Numbers,
    learning_rate: Numbers,
    base_knowledge: Numbers | None = None,
    knowledge: Numbers | None = None,
    research_rate: Numbers = 0,
) -> Array: ...
def learn_fit(
    cumulative: Numbers,
    cost: Numbers,
    knowledge: Numbers | None = None,
) -> records.LearningFit: ...
@overload
def nominal_rate(
    real: OneNumber,
    inflation: OneNumber,
) -> float: ...
@overload
def nominal_rate(
    real: Numbers,
    inflation: Numbers,
) -> Array: ...
def npv_risk(
    npvs: Numbers,
    probabilities: Numbers,
) -> records.Risk: ...
@overload
def payback(
    cash_flows: Sequence[OneNumber],
    discount_rate: OneNumber = 0,
) -> float: ...
@overload
def payback(
    cash_flows: Numbers,
    discount_rate: Numbers = 0,
) -> AnyValue: ...
def ppa_cash_flow(
    plant: AnyPlants,
    equity_return: Numbers,
    debt_share: Numbers,
    debt_rate: Numbers,
    debt_years: Numbers,
    price_escalation: Numbers = 0,
    carry_losses: Numbers = False,
    price: Numbers | None = None,
    dscr: Numbers | None = None,
    debt_fee: Numbers = 0,
    reserve_months: Numbers = 0,
    reserve_interest: Numbers = 0,
) -> records.EquityCashFlow: ...
@overload
def ppa_price(
    plant: Plant[OneNumber],
    equity_return: OneNumber,
    debt_share: OneNumber,
    debt_rate: OneNumber,
    debt_years: OneNumber,
    price_escalation: OneNumber = 0,
    carry_losses: OneNumber = False,
    dscr: OneNumber | None = None,
    debt_fee: OneNumber = 0,
    reserve_months: OneNumber = 0,
    reserve_interest: OneNumber = 0,
) -> float: ...
@overload
def ppa_price(
    plant: AnyPlants,
    equity_return: Numbers,
    debt_share: Numbers,
    debt_rate: Numbers,
    debt_years: Numbers,
    price_escalation: Numbers = 0,
    carry_losses: Numbers = False,
    dscr: Numbers | None = None,
    debt_fee: Numbers = 0,
    reserve_months: Numbers = 0,
    reserve_interest: Numbers = 0,
) -> Array: ...
@overload
def project_irr(
    cash_flows: Sequence[OneNumber],
    guess: OneNumber = 0.1,
) -> float: ...
@overload
def project_irr(
    cash_flows: Numbers,
    guess: Numbers = 0.1,
) -> AnyValue: ...
@overload
def project_npv(
    discount_rate: OneNumber,
    cash_flows: Sequence[OneNumber],
) -> float: ...
@overload
def project_npv(
    discount_rate: Numbers,
    cash_flows: Numbers,
) -> AnyValue: ...
@overload
def real_rate(
    nominal: OneNumber,
    inflation: OneNumber,
) -> float: ...
@overload
def real_rate(
    nominal: Numbers,
    inflation: Numbers,
) -> Array: ...
@overload
def risk_rate(
    risk_free: OneNumber,
    premium: OneNumber,
    beta: OneNumber = 1,
) -> float: ...
@overload
def risk_rate(
    risk_free: Numbers,
    premium: Numbers,
    beta: Numbers = 1,
) -> Array: ...
@overload
def social_npv(
    discount_rate: OneNumber,
    benefits: Numbers,
    costs: Numbers,
    investment: OneNumber = 0,
    benefit_weights: Numbers = 1,
    cost_weights: Numbers = 1,
) -> float: ...
@overload
def social_npv(
    discount_rate: Numbers,
    benefits: Numbers,
    costs: Numbers,
    investment: Numbers = 0,
    benefit_weights: Numbers = 1,
    cost_weights: Numbers = 1,
) -> Array: ...
@overload
def system_price(
    module_price: OneNumber,
    bos_price: OneNumber,
    derate: OneNumber = 1,
) -> float: ...
@overload
def system_price(
    module_price: Numbers,
    bos_price: Numbers,
    derate: Numbers = 1,
) -> Array: ...
@overload
def tax_factor(
    discount_rate: OneNumber,
    tax_rate: OneNumber,
    itc: OneNumber = 0,
    depreciation: str | Shares = "MACRS5",
    inflation: OneNumber = 0,
    basis_reduction: OneNumber = 0.5,
) -> float: ...
@overload
def tax_factor(
    discount_rate: Numbers,
    tax_rate: Numbers,
    itc: Numbers = 0,
    depreciation: Texts | Numbers = "MACRS5",
    inflation: Numbers = 0,
    basis_reduction: Numbers = 0.5,
) -> Array: ...
@overload
def tlcoe(
    capex: OneNumber,
    opex: Numbers,
    energy: OneNumber,
    discount_rate: Numbers,
    life: OneNumber,
    price_rise: Numbers = 0,
    opex_rise: Numbers = 0,
    degradation: Numbers = 0,
) -> float: ...
@overload
def tlcoe(
    capex: Numbers,
    opex: Numbers,
    energy: Numbers,
    discount_rate: Numbers,
    life: Numbers,
    price_rise: Numbers = 0,
    opex_rise: Numbers = 0,
    degradation: Numbers = 0,
) -> Array: ...
@overload
def value_factor(
    prices: Numbers,
    output: Sequence[OneNumber] | Hours,
) -> float: ...
@overload
def value_factor(
    prices: Numbers,
    output: AnyOutputs,
) -> AnyValue: ...
@overload
def wacc(
    debt_share: OneNumber,
    cost_of_equity: OneNumber,
    cost_of_debt: OneNumber,
    tax_rate: OneNumber = 0,
) -> float: ...
@overload
def wacc(
    debt_share: Numbers,
    cost_of_equity: Numbers,
    cost_of_debt: Numbers,
    tax_rate: Numbers = 0,
) -> Array: ...
@overload
def yield_curve(
    years: OneNumber,
    maturities: Numbers | None = None,
    yields: Numbers | None = None,
) -> float: ...
@overload
def yield_curve(
    years: Numbers,
    maturities: Numbers | None = None,
    yields: Numbers | None = None,
) -> Array: ...
