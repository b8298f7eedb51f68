"""Rasters for the browser: the GeoTIFF's own cells, rounded to the figures that are shown."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray

from geohv.publish.cartography.surfaces import Surface, read_cells, stride_for
from geohv.publish.webmap.packing import pack_codes
from geohv.publish.webmap.plane import Plane

NODATA = -32768
#: A phone paints a raster of this size without a noticeable pause.
_LONGEST_SIDE = 1000


def encode_rasters(surfaces: list[Surface], plane: Plane, budget_bytes: int) -> dict[str, Any]:
    """The rasters by name, and the meshes that place them.

    Where they are over the budget, cells are skipped. Rasters on one grid skip the same
    ones, so that a value and its interval always come from one cell.
    """
    longest_side = _LONGEST_SIDE
    while True:
        rasters = {surface.name: _encode(surface, longest_side) for surface in surfaces}
        excess = sum(len(raster["cells"]) for raster in rasters.values()) / budget_bytes
        if excess <= 1:
            break
        sides = (max(raster["width"], raster["height"]) for raster in rasters.values())
        longest_side = int(max(sides) / math.sqrt(excess))
    meshes = {}
    for surface in surfaces:
        with rasterio.open(surface.path) as source:
            key = rasters[surface.name]["mesh"] = str(tuple(source.bounds))
            if key not in meshes:
                meshes[key] = plane.mesh(source.bounds)
    return {"meshes": meshes, "rasters": rasters}


def knots(decimals: int) -> tuple[list[float], list[int]]:
    """Values, and their codes. Between two knots, one code is one step of the last figure shown.

    >>> values, codes = knots(1)
    >>> values[:3], codes[:3]
    ([0.0, 100.0, 10000.0], [0, 1000, 10900])
    """
    values, codes = [0.0], [0]
    steps = [(10.0 ** (3 - places), 10.0**-places) for places in range(decimals, 0, -1)]
    # Whole numbers reach past the highest ground; beyond that, three figures are enough.
    steps += [(1e4, 1.0), *((10.0**power, 10.0 ** (power - 3)) for power in range(5, 13))]
    for limit, step in steps:
        codes.append(codes[-1] + round((limit - values[-1]) / step))
        values.append(limit)
    return values, codes


def quantise(cells: NDArray[np.float32], decimals: int) -> NDArray[np.int16]:
    """The code of each cell, with the sign of its value."""
    codes = np.copysign(np.interp(np.abs(cells), *knots(decimals)).round(), cells)
    return np.where(np.isnan(cells), NODATA, codes).astype(np.int16)


def _encode(surface: Surface, longest_side: int) -> dict[str, Any]:
    stride = stride_for(surface.path, longest_side)
    cells, transform = read_cells(surface.path, stride)
    return {
        "height": cells.shape[0],
        "width": cells.shape[1],
        "stride": stride,
        "toCell": (~transform)[:6],
        "knots": knots(surface.scale.decimals),
        "decimals": surface.scale.decimals,
        "ramp": asdict(surface.ramp) if surface.ramp else None,
        "classes": {item.code: asdict(item) for item in surface.classes},
        "cells": pack_codes(quantise(cells, surface.scale.decimals)),
    }
