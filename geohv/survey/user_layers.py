"""The user's own layers, read once for every stage."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
import shapely
from pyproj import CRS

from geohv.deferred import gpd
from geohv.errors import Warn
from geohv.io.dem import Dem
from geohv.io.layers import LayerKind, read_layer
from geohv.settings.survey import LayerSettings

KINDS: tuple[LayerKind, ...] = get_args(LayerKind)

# A national map is cut to the survey, with this much to spare on each side.
_SPARE_SHARE = 1.0
_LEAST_SPARE_M = 5000.0


@dataclass(frozen=True)
class UserLayers:
    """The vector layers are in the map CRS. What the user did not give is None."""

    dem: Dem | None = None
    faults: gpd.GeoDataFrame | None = None
    geology: gpd.GeoDataFrame | None = None
    landslides: gpd.GeoDataFrame | None = None
    boundary: gpd.GeoDataFrame | None = None
    profiles: gpd.GeoDataFrame | None = None
    basin: gpd.GeoDataFrame | None = None
    outcrop: gpd.GeoDataFrame | None = None

    @property
    def vectors(self) -> dict[str, gpd.GeoDataFrame]:
        """Those that were given, by their names in survey.gpkg."""
        return {kind: layer for kind in KINDS if (layer := getattr(self, kind)) is not None}

    def near(self, stations: gpd.GeoDataFrame, warn: Warn) -> UserLayers:
        """Less the faults, geology and outcrops that lie far from everything that is mapped."""
        own = [stations, self.landslides, self.profiles, self.boundary]
        shapes = [layer.geometry.to_numpy() for layer in own if layer is not None]
        bounds = shapely.total_bounds(np.concatenate(shapes))
        if np.isnan(bounds).any():
            return self
        spare_m = max(_SPARE_SHARE * (bounds[2:] - bounds[:2]).max(), _LEAST_SPARE_M)
        around = shapely.box(*(bounds + spare_m * np.array([-1, -1, 1, 1])))
        trimmed: dict[str, Any] = {}
        for kind in ("faults", "geology", "outcrop"):
            if (layer := getattr(self, kind)) is not None:
                near = layer[layer.intersects(around)].reset_index(drop=True)
                trimmed[kind] = near if len(near) else None
                if not len(near):
                    warn(
                        f"The {kind} layer has nothing near the stations. Check its CRS and extent."
                    )
        return replace(self, **trimmed)


def read_user_layers(
    named: LayerSettings,
    frames: Mapping[str, Any],
    crs: CRS,
    warn: Warn,
    kinds: Iterable[LayerKind] = KINDS,
) -> UserLayers:
    """The DEM, and those of `kinds` that are named. `frames` stand in for their files."""
    dem = Dem(named.dem, named.dem_unit) if named.dem else None
    if dem:
        dem.bounds(crs)  # A DEM with no CRS fails here, and not after the long part.
        for note in dem.notes:
            warn(note)
    vectors: dict[str, Any] = {}
    for kind in kinds:
        if (source := frames.get(kind, getattr(named, kind))) is not None:
            field = named.geology_field if kind == "geology" else None
            vectors[kind] = read_layer(source, kind, crs, warn=warn, field=field)
    return UserLayers(dem, **vectors)
