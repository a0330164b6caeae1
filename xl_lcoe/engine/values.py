"""The names of the types that the whole package uses for its values."""

from typing import Any, TypeAlias  # noqa: TID251

import numpy as np
from numpy.typing import NDArray

# A value from outside that has not been checked yet, such as a cell's or a caller's argument.
# ruff refuses `Any` elsewhere, so that everything else is given its own type.
AnyValue: TypeAlias = Any

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
Shape: TypeAlias = tuple[int, ...]

# These two hold one value for all cases, or an array with a value for each.
Number: TypeAlias = float | Array
Truth: TypeAlias = bool | np.bool_ | Mask
