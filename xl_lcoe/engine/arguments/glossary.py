"""Every argument name with its label, unit, description and valid range."""

from functools import partial

from .quantity import FLAG, FRACTION, YEARS, Quantity

HOURS_A_YEAR = 8760
HOURS_A_LEAP_YEAR = HOURS_A_YEAR + 24
KWH_A_MWH = 1000
WATTS_A_KW = 1000
LONGEST_LIFE = 200
MOST_TRIALS = 10_000_000
SUM_TOLERANCE = 1e-6  # how far from 1 probabilities and shares of spending may add up
TOTAL = "currency"  # the unit of money that is for a whole plant

GLOSSARY: dict[str, Quantity] = {}


def _add(name: str, label: str, help: str, *, unit: str = "", **limits: float) -> None:
    GLOSSARY[name] = Quantity(name, label, unit, help).but(**limits)


_rate = partial(_add, unit=FRACTION, low=-1, above=True, high=1)
_share = partial(_add, unit=FRACTION, low=0, high=1)
_years = partial(_add, unit=YEARS, low=1, high=LONGEST_LIFE, whole=True)


def flag(name: str, label: str, help: str) -> Quantity:
    return Quantity(name, label, FLAG, help, 0, 1, whole=True)


def _flag(name: str, label: str, help: str) -> None:
    GLOSSARY[name] = flag(name, label, help)


_cost = partial(_add, low=0)
_positive = partial(_add, low=0, above=True)
_flow = partial(_add, unit=TOTAL, flow=True)

# The plant
_cost("capex", "Capital cost", "Capital spent at year 0.", unit="per kW")
_share("capacity_factor", "Capacity factor", "Output as a share of 8,760 full hours.", above=True)
_rate("discount_rate", "Discount rate", "Yearly cost of capital; real, for a real result.")
_years("life", "Life", "Years of operation.")
PLANT_LIFE = GLOSSARY["life"].but(whole=False, help="Years of operation; the last may be a part.")
_cost("fixed_om", "Fixed O&M", "Yearly cost that does not vary with output.", unit="per kW-year")
_cost("variable_cost", "Variable cost", "Fuel and other costs of output.", unit="per kWh")
_rate("degradation", "Degradation", "Yearly loss of output.", low=-0.5, above=False, high=0.5)
_share("tax_rate", "Tax rate", "Income tax rate.", below=True)
_share("itc", "Investment tax credit", "Tax credit as a share of the capital cost.")
_share(
    "depreciation",
    "Depreciation",
    "MACRS3, 5, 7, 10, 15 or 20, SL<n>, DB<percent>-<n>, RB<percent>-<n>, EXPENSE or NONE;"
    " or shares for years 1, 2, ...",
    flow=True,
)
_rate("inflation", "Inflation", "Yearly inflation; it erodes the value of tax depreciation.")
_cost("ptc", "Production tax credit", "Tax credit on output.", unit="per kWh")
_years("ptc_years", "Production credit years", "Years that earn the production credit.", low=0)
_rate("escalation", "Cost escalation", "Real yearly rise of fixed and variable cost.")
_add(
    "decommissioning",
    "Decommissioning",
    "Cost at the end of life; negative for a residual value.",
    unit="per kW",
)
_share("basis_reduction", "Basis reduction", "Share of the ITC taken off the depreciable cost.")
_flag("degrade_first_year", "Degrade first year", "Whether year 1's output is already degraded.")
_cost(
    "build_years",
    "Build years",
    "Years before year 0 over which the capital is spent evenly; may be fractional.",
    unit=YEARS,
    high=30,
)
_flag("mid_year", "Mid-year", "Whether each year's flows are discounted from its middle.")
_cost("replacement_cost", "Replacement cost", "Real cost of each replacement.", unit="per kW")
_years("replacement_years", "Replacement years", "Years between replacements; 0 for none.", low=0)
_share("bonus_depreciation", "Bonus depreciation", "Share of the basis deducted in year 1.")
_add(
    "plant",
    "Plant",
    "Range of labels with values beside them, or a header row above rows of plants.",
)
_add("price", "Price", "Price received for the energy.", unit="per kWh")
_positive("capacity", "Capacity", "Size of the plant.", unit="kW")
_cost("module_price", "Module price", "Price of the modules.", unit="per W")
_cost("bos_price", "Balance-of-system price", "Price of all but the modules.", unit="per W")
_share("derate", "Derate factor", "AC power for each unit of DC power.", above=True)
_flow("costs", "Costs", "Costs by year, from year 0.")
_positive("energy", "Energy", "Yearly output of the whole plant when new.", unit="kWh")
_add("tax_factor", "Tax factor", "Mark-up on the year-0 cost, as from TAXFACTOR.")
_flag("discount_energy", "Discount energy", "Whether energy is discounted, as money is.")

# Rising prices
_add("opex", "Operating cost", "Yearly operating cost of the whole plant.", unit=TOTAL)
_rate("price_rise", "Price rise", "Yearly rise of the grid price.")
_rate("opex_rise", "Operating cost rise", "Yearly rise of the operating cost.")
_positive("grid_price", "Grid price", "Today's price of the energy replaced.", unit="per kWh")

# Borrowing
_rate("borrowing_rate", "Borrowing rate", "Yearly interest that the project pays.")
_add(
    "first_year",
    "First year of output",
    "0 sums N+1 years of output, as the paper prints it; 1 sums N.",
    low=0,
    high=1,
    whole=True,
)
_cost("project_cost", "Project cost", "Cost of the whole plant at year 0.", unit=TOTAL)
_cost("years", "Years", "Years from now.", unit="years")
_positive("maturities", "Maturities", "Maturities of your own yield curve.", unit="years")
_rate("yields", "Yields", "Yield at each maturity.")
_rate("spread", "Credit spread", "Borrowing rate less the risk-free rate.")
_years("max_life", "Longest life", "Longest life to consider.")
_rate("spot_rates", "Spot rates", "Risk-free zero-coupon rate to each year.")
_share("debt_share", "Debt share", "Share of the capital that is borrowed.")
_years("loan_years", "Loan term", "Years of level payments; the life if omitted.")
_add("residual_value", "Residual value", "Value of the plant at the end of life.", unit=TOTAL)
_cost("module_cost", "Module cost", "Cost of one set of modules.", unit=TOTAL)
_positive("module_life", "Module life", "Years that one set of modules lasts.", unit="years")
_share("energy_left", "Energy left", "Unused share of the last set; worked out if omitted.")

# Investment analysis
_flow("cash_flows", "Cash flows", "Net cash flows by year, from year 0.")
_add(
    "guess",
    "Guess",
    "Of several IRRs, the one nearest to this is preferred.",
    unit=FRACTION,
    low=-1,
    above=True,
)
_rate("cost_of_equity", "Cost of equity", "Return that shareholders expect.")
_rate("cost_of_debt", "Cost of debt", "Interest rate before tax.")
_rate("risk_free", "Risk-free rate", "Return on government bonds.")
_rate("premium", "Risk premium", "Return above the risk-free rate.")
_add("beta", "Beta", "Multiplier of the risk premium.")
_rate("nominal", "Nominal rate", "Rate that includes inflation.")
_rate("real", "Real rate", "Rate net of inflation.")
_add("npvs", "NPVs", "NPV of each outcome.", unit=TOTAL)
_share("probabilities", "Probabilities", "Probability of each outcome; they add up to 1.")
_flow("benefits", "Benefits", "Benefits by year, from year 0.")
_cost("investment", "Investment", "Spent at year 0, and not weighted.", unit=TOTAL)
_cost("benefit_weights", "Benefit weights", "One weight, or one for each row of benefits.")
_cost("cost_weights", "Cost weights", "One weight, or one for each row of costs.")
_positive("cumulative", "Cumulative output", "Output or capacity made so far.")
_positive("cost", "Unit cost", "Unit cost at each cumulative output.")
_positive("knowledge", "Knowledge stock", "Accumulated research, for the second factor.")
_positive("base_cost", "Base cost", "Unit cost at the starting point.")
_positive("base_cumulative", "Base cumulative output", "Cumulative output at the starting point.")
_positive("base_knowledge", "Base knowledge stock", "Knowledge stock at the starting point.")
_rate("learning_rate", "Learning rate", "Fall in cost as output doubles.", below=True)
_rate("research_rate", "Research rate", "Fall in cost as knowledge doubles.", below=True)

# Decisions
_add("input_name", "Input", "Name of the input to solve for, such as capex.")
_add("target", "Target LCOE", "The LCOE to reach.", unit="per kWh")
_rate("changes", "Changes", "Relative changes; -20% to 20% if omitted.", above=False, high=5)
_add("input_names", "Inputs", "Names of the inputs to vary; all that matter if omitted.")
GLOSSARY["other_plant"] = GLOSSARY["plant"].but(
    name="other_plant", label="Other plant", help="The plant to bridge to, as a labelled range."
)
_add(
    "uncertainties",
    "Uncertainties",
    "Rows of input, distribution, parameters: normal or lognormal (mean, standard deviation),"
    " uniform (low, high), triangular or PERT (low, most likely, high).",
)
_add("trials", "Trials", "Number of draws.", low=2, high=MOST_TRIALS, whole=True)
_add("seed", "Seed", "The same seed gives the same draws.", low=0, high=2**32 - 1, whole=True)
_add(
    "correlations",
    "Rank correlations",
    "Rows of input, input, rank correlation; or a square matrix in the order of the uncertainties.",
    low=-1,
    high=1,
)
_share(
    "spending", "Spending", "Shares of capital by year, the last building year first.", flow=True
)
_rate("interest_rate", "Construction interest", "Yearly interest during building.")
_rate("equity_return", "Equity return", "Nominal after-tax return that the owners require.")
_rate("debt_rate", "Debt rate", "Nominal interest on the debt.")
_years("debt_years", "Debt term", "Years of debt service, at most the life.", low=0)
_rate("price_escalation", "Price escalation", "Nominal yearly rise of the price.")
_flag("carry_losses", "Carry losses", "Whether tax losses wait for the project's own profits.")
_add(
    "dscr",
    "Target DSCR",
    "Fits the debt service to this cover, up to debt_share; level payments if omitted.",
    unit="times",
    low=1,
    high=100,
)
_share("debt_fee", "Debt fee", "Paid at year 0, as a share of the debt.", high=0.2)
_cost(
    "reserve_months",
    "Debt service reserve",
    "Months of next year's debt service that are held in reserve.",
    unit="months",
    high=24,
)
_rate("reserve_interest", "Interest on reserves", "Nominal interest that the reserves earn.")

# A deal
_add("deal", "Deal", "Range of terms with values beside them, or a header row above rows of deals.")
_add(
    "market_prices",
    "Market prices",
    "Price of the energy outside the contract, by year from year 1, in year-1 money.",
    unit="per kWh",
)
_years("contract_years", "Contract term", "Years of the contract; the life if omitted.", low=0)
_share("contract_share", "Contract share", "Share of the output that the contract takes.")
_add(
    "other_revenue",
    "Other revenue",
    "Income such as capacity payments, in year-1 money; it grows with inflation.",
    unit="per kW-year",
    low=0,
)
_years("tax_holiday", "Tax holiday", "First years with no tax, and no relief for a loss.", low=0)
GLOSSARY["market_dscr"] = GLOSSARY["dscr"].but(
    name="market_dscr",
    label="Market DSCR",
    help="Cover that lenders demand of market sales; the target DSCR if omitted.",
)
_share(
    "sizing_output",
    "Sizing output",
    "Share of the energy that sculpted debt is sized on, such as P90 over P50.",
    above=True,
)
_years("flip_year", "Flip year", "Last year in which a tax investor has its first shares.")
_rate("flip_return", "Flip return", "After-tax return that the tax investor has by the flip.")
_share("investor_cash", "Investor cash", "The tax investor's share of the cash, up to the flip.")
_share(
    "investor_tax", "Investor tax", "The tax investor's share of tax and credits, up to the flip."
)
_share(
    "investor_after", "Investor after", "The tax investor's share of cash and tax, after the flip."
)

# Storage, hydrogen and the value of energy
_cost("power_cost", "Cost of power", "Capital that goes with the power.", unit="per kW")
_cost(
    "energy_cost",
    "Cost of energy capacity",
    "Capital that goes with the size of the store.",
    unit="per kWh of store",
)
_positive("hours", "Duration", "Hours of discharge at full power.", unit="hours", high=HOURS_A_YEAR)
_positive("cycles", "Cycles a year", "Charges and discharges in a year.")
_share("efficiency", "Round-trip efficiency", "Energy delivered over energy taken.", above=True)
_add("charging_price", "Charging price", "Mean price of the energy taken.", unit="per kWh")
_share("depth", "Depth of discharge", "Share of the store that a cycle uses.", above=True)
_positive(
    "kwh_per_kg",
    "Electricity used",
    "Electricity that the whole plant uses when new.",
    unit="kWh per kg",
)
_add("electricity_price", "Electricity price", "Mean price of the energy taken.", unit="per kWh")
_cost("stack_cost", "Stack cost", "Real cost of each new stack.", unit="per kW")
_years("stack_years", "Stack years", "Years that a stack lasts; 0 means no new one.", low=0)
_cost("credit", "Production credit", "Tax credit on output; real, and not taxed.", unit="per kg")
_years("credit_years", "Credit years", "Years that earn the credit.", low=0)
_add("prices", "Prices", "Price in each hour or quarter-hour, with none missing.")
_add("output", "Output", "Output at the time of each price, in any unit; a column for each plant.")
_flag("curtail", "Curtail", "Whether hours at a negative price are left out.")
_positive(
    "step_hours", "Step", "Hours in each step: 0.25 for quarter-hours.", unit="hours", high=24
)

# Firm power
_cost(
    "lcoes",
    "LCOEs",
    "Each plant's cost if none of its output is spilled. A blank leaves that plant out.",
    unit="per kWh",
)
_share("reliability", "Reliability", "Least share of the load's energy that the mix must serve.")
_cost("load", "Load", "Load in each step, in any unit; flat if omitted.")
_cost("backup_price", "Backup price", "Price of the load left unserved.", unit="per kWh")
