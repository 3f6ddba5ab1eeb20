"""Array types shared by the models."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]


def as_floats(*values: ArrayLike) -> tuple[Floats, ...]:
    """The arguments as float arrays, broadcast to one shape. None becomes NaN."""
    return tuple(np.broadcast_arrays(*(np.asarray(value, dtype=np.float64) for value in values)))
