"""How features are drawn, in terms that QGIS, Leaflet and SVG can all follow.

Sizes are CSS pixels, 96 to the inch.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame
from numpy.typing import NDArray

from geohv.publish.scales import INK

Shape = Literal["circle", "square", "triangle", "diamond", "cross", "line", "arrow", "area"]

WHITE = "#ffffff"
#: The usual halo.
HALO_PX = 2.0
ARROWHEAD_PX = 8.0

#: Corners of the markers that are not round, for a radius of 1, with y pointing down.
MARKER_CORNERS = {
    "square": ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    "triangle": ((0, -1), (1, 1), (-1, 1)),
    "diamond": ((0, -1), (1, 0), (0, 1), (-1, 0)),
    "cross": ((-1, -1), (0, 0), (1, -1), (0, 0), (1, 1), (0, 0), (-1, 1), (0, 0)),
}


@dataclass(frozen=True)
class Symbol:
    """One marker, line or fill."""

    shape: Shape
    fill: str | None = None
    stroke: str = INK
    width: float = 1.0
    #: Diameter of a marker.
    size: float = 8.0
    dash: tuple[float, ...] = ()
    #: Of an area's fill, or of a line.
    opacity: float = 1.0
    #: What a white edge adds to the stroke's width. It keeps the stroke legible on any colour.
    halo: float = 0.0


@dataclass(frozen=True)
class Condition:
    """Whether a column holds a value. NULL counts as "" or as False."""

    column: str
    value: str | bool
    holds: bool = True

    def mask(self, features: GeoDataFrame) -> NDArray[np.bool_]:
        """The features that meet the condition."""
        column = features[self.column].astype(object)
        equal = column.where(column.notna(), type(self.value)()) == self.value
        return np.asarray(equal == self.holds, dtype=bool)


@dataclass(frozen=True)
class Category:
    """One legend entry. With no conditions, it takes the features that no other does."""

    label: str
    symbol: Symbol
    when: tuple[Condition, ...] = ()
    #: Features of a higher level are drawn over those of a lower one.
    level: int = 0


@dataclass(frozen=True)
class Bands:
    """Stroke colours by a number. A value on a break belongs to the band above."""

    column: str
    breaks: tuple[float, ...]
    colours: tuple[str, ...]
    labels: tuple[str, ...]

    def index(self, features: GeoDataFrame) -> NDArray[np.intp]:
        """Each feature's band, or -1 where its number is missing."""
        values = numbers(features, self.column)
        return np.where(np.isnan(values), -1, np.digitize(values, self.breaks))


@dataclass(frozen=True)
class Proportion:
    """A size or an opacity that grows in step with a number, between two limits."""

    column: str
    domain: tuple[float, float]
    extent: tuple[float, float]

    def of(self, features: GeoDataFrame) -> NDArray[np.float64]:
        """Each feature's size or opacity; the smallest where its number is missing."""
        values = np.nan_to_num(numbers(features, self.column), nan=self.domain[0])
        return np.asarray(np.interp(values, self.domain, self.extent))


def numbers(features: GeoDataFrame, column: str) -> NDArray[np.float64]:
    """A column as numbers, with NaN for whatever is not one."""
    return np.asarray(pd.to_numeric(features[column], errors="coerce").astype(float))
