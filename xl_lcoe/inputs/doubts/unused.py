"""What to say of the columns that play no part: some look as if they should."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from ...engine.plant import EXTRAS
from ...engine.quantity import FLAG
from ..layout.lines import Layout, is_number, text_of
from ..messages import Remark, map_option, quoted
from ..words.labels import (
    Mappings,
    Miss,
    is_cost_unit,
    is_within,
    mapped_as,
    near_miss,
    plain_words,
    read_label,
    unit_in,
)
from ..words.meanings import FORMS, Form
from ..words.units import parse_unit
from ..words.vocabulary import terms, words

_COUNT = 'Give --map "LABEL=INPUT (UNIT)" to count it, or --map "LABEL=unused"'
BUILDING_CURE = "If the capital cost is an overnight cost, call it build_years"
_HOLD = "The capacity factor should hold it"


class Leftovers(NamedTuple):
    """`refusals` stop a function, which cannot warn."""

    warnings: list[Remark]
    refusals: list[Remark]
    hints: dict[str, Remark]  # by the field that a label may have been meant for
    notes: list[Remark]


def _holds_amounts(layout: Layout, place: int) -> Any:
    """Which plants have a number other than 0."""
    cells = layout.column(place)
    known = {c: is_number(c) and any(d in text_of(c) for d in "123456789#") for c in set(cells)}
    return np.fromiter(map(known.__getitem__, cells), bool, len(cells))


def _wanted(given: Collection[Form]) -> list[Form]:
    fed = {form.feeds for form in given} - {"variable_cost"}
    names = {form.name for form in given}
    return [form for form in FORMS.values() if form.feeds not in fed and form.name not in names]


def _miss(layout: Layout, place: int, wanted: list[Form]) -> Miss | None:
    miss = near_miss(layout.heading(place), wanted)
    if miss is None:
        return None
    if miss.form.name == "capacity" and (miss.loose or not layout.source.formats_known):
        return None
    takes_words = miss.form.name == "depreciation" or miss.form.quantity.unit == FLAG
    return miss if takes_words or any(map(is_number, layout.column(place))) else None


def _hint(layout: Layout, place: int, miss: Miss) -> Remark:
    """Only a mistyped label comes with an option to paste."""
    label = layout.heading(place)
    cause = f"{layout.cell(layout.header, place)} '{label}' is not an input, but looks like"
    if "nominal" in words(label) and miss.form.name == "discount_rate":
        cure = "Give the real rate: (1 + nominal) / (1 + inflation) − 1"
        return Remark(f"{cause} a nominal discount_rate", cure, cure)
    cure = _COUNT if miss.loose else f"If it is, give {map_option(label, miss.form.name)}"
    return Remark(f"{cause} {miss.form.name}", cure, "Rename it, or leave it out")


def _says(label: str, kind: str) -> bool:
    return not terms("words", kind).isdisjoint(plain_words(label))


def _looks_like_a_cost(label: str, unit: str) -> bool:
    if is_cost_unit(unit):
        return _says(label, "costs") or not _says(label, "prices")
    return _says(label, "costs") and terms("headings", "year").isdisjoint(words(label)[:1])


def _stops_a_function(label: str, unit: str) -> bool:
    """Prices, totals and plain sums of money are what a model has beside its inputs."""
    parsed = parse_unit(unit)
    is_rate = _says(label, "costs") or parsed is None or parsed.shape != "/"
    return is_cost_unit(unit) and is_rate and not (_says(label, "prices") or _says(label, "total"))


def _holds_anything(layout: Layout, place: int) -> Any:
    return np.array([text_of(cell).strip() not in ("", "0") for cell in layout.column(place)])


def _is_cost(form: Form) -> bool:
    return form.is_money and form.name != "lcoe"


def _holds_digits(layout: Layout, place: int) -> Any:
    return np.array([any(d in text_of(c) for d in "123456789") for c in layout.column(place)])


def _passed_over(label: str, form: Form, plants: Any) -> Remark:
    """Of a column that is named as an input is, but cannot be read as that."""
    needs = " with replacement_years beside it" * (form.name == "replacement_cost")
    cause = f"'{label}' is not applied: {form.name} must be {form.quantity.rule}"
    unit = "" if form.quantity.unit == FLAG else f" ({form.quantity.unit})"
    cure = f"Correct it, or give {map_option(label, 'unused')}"
    return Remark(cause + unit + needs, cure, "Correct it, or leave it out", plants)


def _is_building_time(label: str) -> bool:
    return _says(label, "building") and (_says(label, "durations") or len(words(label)) == 1)


def leftovers(
    layout: Layout,
    places: list[int],
    mapping: Mappings,
    given: Collection[Form],
    good: Any,
    lost: Mapping[int, Remark | None],
) -> Leftovers:
    """`given` are the forms in which inputs are given, and `good` the plants to speak of.

    `lost` has the places of the columns that could not be read, with their faults.
    """
    found, wanted = Leftovers([], [], {}, []), _wanted(given)
    costs, losses, numbers = {}, {}, {}
    for place in places:
        label = layout.heading(place)
        unit = layout.unit(place) or unit_in(label)
        is_settled = mapped_as(label, mapping, layout.unit(place)) or is_within(label)
        if not label or is_settled or _says(label, "results"):
            continue
        is_cost = _looks_like_a_cost(label, unit)
        if (known := read_label(label)) and known.form.name in EXTRAS:
            if (holds := _holds_anything(layout, place) & good).any():
                found.refusals.append(remark := _passed_over(label, known.form, holds))
                found.warnings.append(remark)
        elif known and _is_cost(known.form) and place not in layout.labels.keys() - lost:
            plants = costs[layout.title(place)] = _holds_digits(layout, place) & good
            if plants.any():
                cause = f"{layout.cell(layout.header, place)} '{label}' cannot be read as a cost"
                why = lost.get(place) or Remark(cause, in_cell="Give a number with a known unit")
                found.refusals.append(why)
        elif _is_building_time(label) and not is_cost:
            if "build_years" not in {form.name for form in given}:
                cause = f"'{label}' is not applied, as the capital cost may hold its effect"
                cure = f"If that is an overnight cost, give {map_option(label, 'build_years')}"
                plants = _holds_amounts(layout, place) & good
                found.notes.append(Remark(cause, cure, BUILDING_CURE, plants))
        elif "derate" in words(label):
            cause = f"'{label}' is not applied: the capacity factor should hold it"
            found.warnings.append(Remark(cause))
        elif "value" not in words(label) and (miss := _miss(layout, place, wanted)):
            found.refusals.append(hint := _hint(layout, place, miss))
            if miss.loose and is_cost:
                costs[layout.title(place)] = _holds_amounts(layout, place) & good
            else:
                found.hints.setdefault(miss.form.feeds, hint)
                found.warnings.append(hint)
        elif _says(label, "losses") and not is_cost:
            losses[layout.title(place)] = _holds_amounts(layout, place) & good
        elif is_cost:
            plants = costs[layout.title(place)] = _holds_amounts(layout, place) & good
            if _stops_a_function(label, unit) and plants.any():
                cause = f"{layout.cell(layout.header, place)} '{label}' has the unit of a cost"
                cure = "Rename it, add it to another cost, or leave it out"
                found.refusals.append(Remark(f"{cause}, but is not an input", in_cell=cure))
        elif not _says(label, "prices") and not layout.holds_years(place):
            numbers[layout.title(place)] = _holds_amounts(layout, place) & good
    # Every plant has running costs, so a table with none that is known may have them elsewhere.
    is_bare = not {"fixed_om", "variable_cost"} & {f.feeds for f in given if f.kind != "heat_rate"}
    for columns, what, cure, hinted in (
        (costs, "not counted, though it looks like a cost", _COUNT, "capex"),
        (losses, "not applied, though it changes the output", _HOLD, ""),
        (numbers if is_bare else {}, "not used, and no running cost is given", _COUNT, "capex"),
    ):
        if labels := [label for label, plants in columns.items() if plants.any()]:
            plants = np.any([columns[label] for label in labels], axis=0)
            found.warnings.append(Remark(f"{what}: {quoted(labels, 40)}", cure, plants=plants))
            found.hints.setdefault(hinted, Remark(f"these may be costs: {quoted(labels)}"))
    return found
