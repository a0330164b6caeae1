"""Discounted cost over undiscounted energy (Dell'Olio)."""

from ..arguments.declare import checked
from ..arguments.glossary import PLANT_LIFE
from ..arguments.kinds import Cases
from ..arguments.plant import Plant, checked_plant
from ..values import Number
from .levelized import components


@checked(life=PLANT_LIFE)
def lcoe_mod(
    capex: Cases,
    capacity_factor: Cases,
    discount_rate: Cases,
    life: Cases,
    fixed_om: Cases = 0,
    variable_cost: Cases = 0,
    degradation: Cases = 0,
) -> Number:
    """Discounted pre-tax cost over undiscounted energy. Not a break-even price.

    At a positive discount rate, a plant that sells at this price loses money. Dell'Olio, eq. 3.
    """
    plant = checked_plant(
        Plant(capex, capacity_factor, discount_rate, life, fixed_om, variable_cost, degradation)
    )
    discounted = components(plant)
    present_cost = discounted.lcoe * discounted.energy
    undiscounted_energy = components(plant.but(discount_rate=0.0)).energy
    return present_cost / undiscounted_energy
