"""Arguments that mean something else in one function than the glossary says.

A function passes these to `@checked`, which uses them in place of the glossary's entries.
"""

from .glossary import GLOSSARY, PLANT_LIFE, TOTAL

ENERGY_BY_YEAR = GLOSSARY["energy"].but(help="Energy by year, from year 0.", above=False, flow=True)
YEARS_OF_PAYMENTS = PLANT_LIFE.but(help="Years of payments.")
INFLATION = GLOSSARY["inflation"].but(help="Yearly inflation.")
RISK_FREE_RATE = GLOSSARY["discount_rate"].but(help="Risk-free rate to the end of life.")
MATURITY = GLOSSARY["years"].but(above=True)

# Grid parity
TOTAL_CAPEX = GLOSSARY["capex"].but(unit=TOTAL, help="Cost of the whole plant at year 0.")
RATE_BY_YEAR = GLOSSARY["discount_rate"].but(
    help="Discount rate of each year; nominal if prices are."
)

# A store
COST_OF_DELIVERY = GLOSSARY["variable_cost"].but(
    help="Cost of each kWh delivered, apart from charging."
)
LOSS_OF_CAPACITY = GLOSSARY["degradation"].but(help="Yearly loss of capacity, since it was new.")
COST_OF_CELLS = GLOSSARY["replacement_cost"].but(
    unit="per kWh of store", help="Real cost of each new set of cells; 0 years means none."
)

# An electrolyser
ELECTROLYSER_CAPEX = GLOSSARY["capex"].but(
    help="Capital spent at year 0, per kW of electricity taken."
)
RUNNING_SHARE = GLOSSARY["capacity_factor"].but(help="Running as a share of 8,760 full hours.")
COST_PER_KG = GLOSSARY["variable_cost"].but(unit="per kg", help="Cost of water and other supplies.")
RISE_IN_USE = GLOSSARY["degradation"].but(
    help="Yearly rise in electricity used, with a stack's age."
)

# Arbitrage
PRICES_PER_KWH = GLOSSARY["prices"].but(unit="per kWh")
MOST_CYCLES = GLOSSARY["cycles"].but(
    label="Most cycles",
    help="Most full discharges over the whole series; no limit if omitted.",
    above=False,
)
COST_OF_WEAR = GLOSSARY["variable_cost"].but(help="Cost of wear, for each kWh sold.")

# Firm power
OUTPUT_OF_A_YEAR = GLOSSARY["output"].but(
    help="Output in each step of a year, in any unit; a column for each plant."
)
STORE_LIFE = GLOSSARY["life"].but(help="Years that the store lasts.")
STORE_FIXED_OM = GLOSSARY["fixed_om"].but(help="Yearly cost of the store.")
