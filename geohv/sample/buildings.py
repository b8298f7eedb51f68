"""A small town on the valley's floor, across the fault."""

from typing import Any

import numpy as np
import shapely
from shapely.affinity import rotate, translate

from geohv.sample import valley

#: The town's middle, the half-lengths of its two axes, and the spacing and bearing of its streets.
_MIDDLE_M, _REACH_M, _BLOCK_M, _TURN_DEG = (-150.0, -330.0), (1150.0, 520.0), 105.0, 14.0


def plan_buildings(rng: np.random.Generator) -> list[tuple[dict[str, Any], shapely.Geometry]]:
    """Fields and footprint of each. Most give storeys, some a height and a few a period."""
    town: list[tuple[dict[str, Any], shapely.Geometry]] = []
    for along in np.arange(-_REACH_M[0], _REACH_M[0], _BLOCK_M):
        for across in np.arange(-_REACH_M[1], _REACH_M[1], _BLOCK_M):
            out = np.hypot(along / _REACH_M[0], across / _REACH_M[1])
            half_m = rng.uniform(18, 38, 2)
            plot = translate(shapely.box(*-half_m, *half_m), along, across)
            plot = translate(rotate(plot, _TURN_DEG, origin=(0, 0)), *_MIDDLE_M)
            storeys = max(round((1.5 + 7 * (1 - out) ** 2) * rng.lognormal(0, 0.4)), 1)
            known, stiffness = rng.random(), rng.lognormal(0, 0.25)
            if out > 1 or abs(valley.across_floor(*plot.centroid.coords[0])) > 1.1:
                continue
            structure, ct = ("masonry", 0.05) if storeys < 3 else ("concrete frame", 0.075)
            fields = {"name": f"H{len(town) + 1:03}", "structure": structure, "storeys": storeys}
            if known < 0.3:
                fields["height"] = round(3.1 * storeys + 0.5, 1)
            if known < 0.15:
                fields["period"] = round(stiffness * ct * (3.1 * storeys) ** 0.75, 2)
            town.append((fields, plot))
    return town
