"""The one curve that stands for a station."""

from collections.abc import Callable
from functools import cache

import numpy as np
from geopandas import GeoDataFrame

from geohv.seismic.curve import Curve
from geohv.spatial.positions.point_arrays import numbers


def station_curves(
    stations: GeoDataFrame, measurements: GeoDataFrame | None, of: Callable[[str], Curve | None]
) -> Callable[[str], Curve | None]:
    """A look-up of the curve of the repeat that comes nearest to a station's f0."""
    repeats: dict[str, list[tuple[float, str]]] = {}
    if measurements is not None:
        rows = measurements.reindex(columns=["id", "measurement", "f0_hz", "exclude", "flags"])
        dead = rows["flags"].astype(str).str.contains("dead-channel", na=False)
        rows = rows[~dead & ~rows["exclude"].isin([True])]
        f0_hz = dict(zip(stations["id"], numbers(stations, "f0_hz"), strict=True))
        apart_hz = np.abs(numbers(rows, "f0_hz") - [f0_hz.get(name, np.nan) for name in rows["id"]])
        for station, name, hz in zip(rows["id"], rows["measurement"], apart_hz, strict=True):
            repeats.setdefault(station, []).append((np.inf if np.isnan(hz) else hz, name))

    @cache
    def curve(station: str) -> Curve | None:
        nearest_first = sorted(repeats.get(station, []), key=lambda repeat: repeat[0])
        return next(filter(None, (of(name) for _, name in nearest_first)), None)

    return curve
