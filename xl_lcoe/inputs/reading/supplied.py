"""The values that `--set` and `--default` supply, each read as a column of its own."""

from collections.abc import Hashable, Mapping

import numpy as np

from ...engine.errors import InputError
from ..words.cells import is_blank, text_of
from ..words.labels import Label
from ..words.mappings import named_input
from ..words.numbers import spelling
from ..words.units import Unit
from .recipe import Recipe
from .record import Basis, InputColumn, Layer
from .values import read_values


def _checked_column(
    text: str, label: Label, cell: object, layer: Layer, decimal: str
) -> InputColumn:
    """The column for the option `text`. Its unit may stand with the input or with the value."""
    if is_blank(cell) or not isinstance(cell, str | float | int):
        raise InputError("it needs one number or text as its value")
    if label.variant.name == "lcoe":
        raise InputError("the LCOE is a result, not an input")
    if label.variant.name == "depreciation":
        variant, unit = label.variant, Unit()
    else:
        parts = spelling(cell) if isinstance(cell, str) else None
        variant, unit = label.resolve(parts.unit.text if parts else "")
    has_unit = unit.is_stated or bool(label.unit)
    column = InputColumn(
        label=text,
        basis=Basis.GIVEN,
        meaning=label._replace(sure=True, broad=False, has_given_unit=has_unit),
        variant=variant,
        measure=unit,
        factor=variant.factor(unit),
        decimal=decimal,
        layer=layer,
        value=cell,
    )
    if problems := read_values(column, [cell]).problems:
        raise problems[0]
    return column


def _supplied_column(name: str, value: object, layer: Layer, decimal: str) -> InputColumn:
    cell = value.item() if isinstance(value, np.generic) else value
    text = f"{layer.option} {name}={text_of(cell)}"
    label = named_input(text, name)
    try:
        return _checked_column(text, label, cell, layer, decimal)
    except InputError as error:
        raise InputError(f"{text}: {error}") from None


def _columns_of(layer: Layer, values: Mapping[str, object], decimal: str) -> list[InputColumn]:
    """A value that is given again with a unit, as our advice does, replaces the one without."""
    found: dict[Hashable, InputColumn] = {}
    for name, value in values.items():
        column = _supplied_column(name, value, layer, decimal)
        without_unit = column.variant.feeds, text_of(column.value)
        if column.meaning.has_given_unit:
            found.pop(without_unit, None)
            found[name] = column
        elif without_unit in found:
            found[name] = column
        else:
            found[without_unit] = column
    return list(found.values())


def supplied_columns(recipe: Recipe) -> list[InputColumn]:
    """A column for each `--set` and each `--default`."""
    decimal = recipe.decimal or "."
    return [
        *_columns_of(Layer.SET, recipe.overrides, decimal),
        *_columns_of(Layer.DEFAULT, recipe.defaults, decimal),
    ]
