"""A layer's positions and columns as plain arrays."""

from typing import Any

import numpy as np
import shapely

from geohv.arrays import Floats


def coordinates(points: Any) -> Floats:
    """x and y of each row of a point layer; NaN where it has no position."""
    geometry = points.geometry.to_numpy()
    return np.column_stack([shapely.get_x(geometry), shapely.get_y(geometry)])


def numbers(layer: Any, column: str) -> Floats:
    """A column of numbers, NaN where missing; all NaN if the layer lacks it."""
    if column not in layer:
        return np.full(len(layer), np.nan)
    return np.array(layer[column].to_numpy(dtype=float, na_value=np.nan))
