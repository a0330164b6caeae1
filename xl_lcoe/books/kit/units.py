"""Units of money, which take the workbook's currency, and the one unit that shows its prices."""

import unicodedata
from dataclasses import dataclass

from ...engine.arguments.glossary import KWH_A_MWH, TOTAL
from .references import F

SHOWN = "the unit of prices"  # stands for whichever of the CHOICES the workbook shows
THOUSANDS = "thousands"  # of the currency
# For each choice of unit: what a price per kWh is multiplied by.
CHOICES = {"MWh": KWH_A_MWH, "kWh": 1, "cents": 100}
TO_SHOWN = "[to_shown]"  # the key of that multiple for the unit that is chosen
_MONEY_PER = ("per kW", "per MW", "per W", "per kg")


def is_money(unit: str) -> bool:
    """Whether a unit needs the currency to be spelled in full."""
    return unit in (SHOWN, TOTAL, THOUSANDS) or unit.startswith(_MONEY_PER)


@dataclass(frozen=True)
class Money:
    """A currency, and which of the CHOICES prices are shown in."""

    currency: str = ""
    unit: str = "MWh"

    @property
    def places(self) -> int:
        """The decimal places of a price."""
        return 4 if self.unit == "kWh" else 2

    def around(self, unit: str) -> tuple[str, str]:
        """What stands before an amount in a sentence, and what after, as in "$5 per MWh"."""
        spelled = self.spelled(unit)
        is_sign = bool(self.currency) and unicodedata.category(self.currency[-1]) == "Sc"
        if is_sign and not (unit == SHOWN and self.unit == "cents"):
            return self.currency, spelled.removeprefix(self.currency)
        return "", f" {spelled}"

    def said(self, per_kwh: float) -> str:
        """A price as it is written in a sentence."""
        before, after = self.around(SHOWN)
        amount = f"{abs(per_kwh) * CHOICES[self.unit]:,.{self.places}f}"
        sign = "−" if per_kwh < 0 else ""
        return f"{sign}{before}{amount}{after}"

    def spelled(self, unit: str) -> str:
        """A unit of money with its currency, as in "$ per kW"."""
        if unit == SHOWN and self.unit == "cents":
            cents = "¢" if self.currency == "$" else f"{self.currency} cents"
            return f"{cents} per kWh".strip()
        rest = {SHOWN: f"per {self.unit}", TOTAL: ""}.get(unit, unit)
        return f"{self.currency} {rest}".strip()


def unit_formula(unit: str) -> F:
    """A formula that spells a unit of money in a template, whose currency and unit are inputs."""
    if unit == SHOWN:
        return F("[shown_unit]")
    return F('[currency]&""' if unit == TOTAL else f'TRIM([currency]&" {unit}")')
