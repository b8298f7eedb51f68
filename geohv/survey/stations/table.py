"""The stations of a survey, and how a stage adds to them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import shapely
from geopandas import GeoDataFrame
from numpy.typing import NDArray

from geohv.spatial.positions.point_arrays import numbers

#: Thin cover is no thicker than on Eurocode 8's class A, and no slower than its class B.
_THICKEST_COVER_M, _SLOWEST_COVER_MS = 5.0, 360.0


class Remark(NamedTuple):
    """A flag, a sentence or both, for one station. Either may be empty."""

    #: The station's label in the layer.
    row: Any
    flag: str
    sentence: str


@dataclass(frozen=True)
class Findings:
    """What a stage has to add to the layer `stations`."""

    #: A value for each station, in their order.
    columns: Mapping[str, Any] = field(default_factory=dict)
    remarks: tuple[Remark, ...] = ()

    def __add__(self, other: "Findings") -> "Findings":
        return Findings({**self.columns, **other.columns}, self.remarks + other.remarks)


def amended(stations: GeoDataFrame, findings: Findings) -> GeoDataFrame:
    """A copy of the layer with the findings in it."""
    stations = stations.assign(**findings.columns)
    for row, flag, sentence in findings.remarks:
        for column, addition, separator in (("flags", flag, ","), ("message", sentence, " ")):
            present = stations.at[row, column]
            present = present if isinstance(present, str) else ""
            if addition and addition not in present:
                stations.at[row, column] = separator.join(filter(None, [present, addition]))
    return stations


def on_the_maps(stations: GeoDataFrame) -> GeoDataFrame:
    """The stations that enter surfaces, sections and overlays. All have positions."""
    placed = ~shapely.is_missing(stations.geometry.to_numpy())
    return stations[stations["mapped"].astype(bool) & placed]


def flat_on_sediment(stations: GeoDataFrame) -> NDArray[np.bool_]:
    """No peak, where what was measured shows that the cover is not thin: the contrast is weak."""
    thick = numbers(stations, "thickness_m") > _THICKEST_COVER_M
    slow = numbers(stations, "vs30_ms") < _SLOWEST_COVER_MS
    return np.asarray((stations["status"] == "no-peak").to_numpy() & (thick | slow))
