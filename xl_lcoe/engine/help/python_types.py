"""What a Python caller may pass for each kind of argument, in words and as annotations."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol, TypeAlias

from ..arguments.deal import Deal
from ..arguments.field_types import HasArray, Numbers, OneNumber
from ..arguments.plant import Plant
from ..values import AnyValue


class FrameLike(Protocol):
    """A pandas DataFrame, described so that pandas need not be installed."""

    def iterrows(self) -> object: ...


Shares: TypeAlias = Sequence[OneNumber]
Texts: TypeAlias = str | Sequence[str] | HasArray
AnyRows: TypeAlias = Sequence[Sequence[object]] | HasArray
AnyOutputs: TypeAlias = Numbers | Mapping[AnyValue, HasArray]
AnyPlants: TypeAlias = Plant[Numbers] | Sequence[Plant[Numbers]] | FrameLike
AnyDeals: TypeAlias = Deal[Numbers] | Sequence[Deal[Numbers]] | FrameLike


class PythonType(NamedTuple):
    """`words` are for `help()`. The others are annotations, as `__init__.pyi` spells them."""

    words: str
    any_value: str
    one_case: str | None = None  # the values that surely make one case, if not all do
    # Whether the other values surely make several. A type does not tell how many axes an array has.
    others_are_several: bool = True


_PLANTS = PythonType("Plant, list of Plants, or DataFrame", "AnyPlants", "Plant[OneNumber]")
PYTHON_TYPES = {
    "cases": PythonType("float or array-like", "Numbers", "OneNumber"),
    "series": PythonType("sequence of floats", "Numbers"),
    "hourly": PythonType("sequence of floats, or a series with times", "Numbers"),
    "outputs": PythonType(
        "array-like, or series with times",
        "AnyOutputs",
        "Sequence[OneNumber] | Hours",
        others_are_several=False,
    ),
    "lcoes": PythonType("sequence of floats or None", "Numbers | Sequence[OneNumber | None]"),
    "block": PythonType("array-like, with years across", "Numbers"),
    "projects": PythonType(
        "array-like, with a project in each row",
        "Numbers",
        "Sequence[OneNumber]",
        others_are_several=False,
    ),
    "schedule": PythonType("str, or sequence of floats", "Texts | Numbers", "str | Shares"),
    "name": PythonType("str", "Texts", "str"),
    "names": PythonType("sequence of str", "Texts"),
    "rows": PythonType("sequence of rows", "AnyRows"),
    "plant": _PLANTS,
    "financed plant": _PLANTS,
    "deal": PythonType("Deal, or list of Deals", "AnyDeals", "Deal[OneNumber]"),
}
