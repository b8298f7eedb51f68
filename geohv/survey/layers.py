"""The user's own layers, brought into a run."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from geohv.io.dem import Dem
from geohv.survey.named_layers import KINDS, Kind, read_named_layers
from geohv.survey.state import Run

# A national map is cut to the survey, with this much to spare on each side.
_SPARE_SHARE = 1.0
_LEAST_SPARE_M = 5000.0


def load_dem(run: Run) -> None:
    """Open the DEM, if the settings name one."""
    if run.settings.layers.dem:
        run.dem = Dem(run.settings.layers.dem)
        run.dem.bounds(run.crs)  # A DEM with no CRS fails here, and not after the long part.
        for note in run.dem.notes:
            run.warn(note)


def load_layers(run: Run, frames: dict[str, Any], kinds: Iterable[Kind] = KINDS) -> None:
    """Read those of `kinds` that the settings name. `frames` stand in for their files."""
    run.features |= read_named_layers(run.settings.layers, frames, kinds, run.crs, run.warn)


def trim_layers(run: Run) -> None:
    """Drop the faults and geology that lie far from everything that is mapped."""
    own = [
        run.features[name]
        for name in ("stations", "landslides", "profiles", "boundary")
        if name in run.features
    ]
    bounds = shapely.total_bounds(np.concatenate([layer.geometry.to_numpy() for layer in own]))
    if np.isnan(bounds).any():
        return
    spare_m = max(_SPARE_SHARE * (bounds[2:] - bounds[:2]).max(), _LEAST_SPARE_M)
    around = shapely.box(*(bounds + spare_m * np.array([-1, -1, 1, 1])))
    for kind in ("faults", "geology"):
        layer = run.features.pop(kind, None)
        if layer is None:
            continue
        near = layer[layer.intersects(around)].reset_index(drop=True)
        if len(near):
            run.features[kind] = near
        else:
            run.warn(f"The {kind} layer has nothing near the stations. Check its CRS and extent.")
