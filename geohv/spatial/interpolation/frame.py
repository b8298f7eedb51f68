"""What all the maps of one survey share: the grid, and the user's layers on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.features import rasterize

from geohv.arrays import Floats
from geohv.errors import InputError, Warn
from geohv.io.dem import Dem
from geohv.settings.grid import GridSettings
from geohv.spatial.interpolation.sites import SAME_PLACE_M, Lattice, Sites
from geohv.spatial.positions.distances import diameter
from geohv.spatial.positions.geology import units_at
from geohv.spatial.positions.projection import convergence_deg
from geohv.spatial.positions.rock import Rock, edge_points, rock_area
from geohv.spatial.rasters.grid import Bounds, Grid, choose_grid
from geohv.spatial.rasters.mask import (
    MARGIN,
    Mask,
    hull_mask,
    inside,
    sea_mask,
    support_mask,
    support_reach,
)
from geohv.spatial.relief.landforms import Landforms, read_landforms

LAYERS = ("faults", "geology", "boundary", "basin", "outcrop")


@dataclass(frozen=True)
class Frame:
    """`layers` may hold any of `LAYERS`, as data frames in the map CRS."""

    settings: GridSettings
    grid: Grid
    #: How far a station gives support.
    reach_m: float
    dem: Dem | None
    layers: Mapping[str, Any]
    #: Around the grid and every station.
    extent: Bounds

    @cached_property
    def elevation_m(self) -> NDArray[np.float32]:
        """The DEM on the grid; NaN where there is none."""
        if self.dem is None:
            return np.broadcast_to(np.float32(np.nan), self.grid.shape)
        return self.dem.warp(self.grid.transform, self.grid.shape, self.grid.crs)

    @cached_property
    def landforms(self) -> Landforms | None:
        """The shape of the ground, if there is a DEM."""
        return read_landforms(self.dem, self.extent, self.grid.crs) if self.dem else None

    @cached_property
    def rock(self) -> Rock | None:
        """The rock that the layers mark, if they mark any."""
        if not (self.settings.rock_units or {"basin", "outcrop"} & self.layers.keys()):
            return None
        extent = shapely.box(*self.extent)
        around = extent.buffer(extent.length / 8, join_style="mitre")
        area = rock_area(self.layers, self.settings.rock_units, around)
        if area.is_empty:
            return None
        return Rock(area, edge_points(area, self.grid.cell_m / 2, self._is_sea))

    @cached_property
    def rock_cells(self) -> Mask:
        """Cells whose centre is on it."""
        return inside(self.grid, [self.rock.area] if self.rock else [])

    @cached_property
    def outside(self) -> Any:
        """What lies around the user's boundary, as one geometry; None if there is none."""
        if "boundary" not in self.layers:
            return None
        around = shapely.box(*self.grid.bounds).buffer(10 * self.grid.cell_m, join_style="mitre")
        return around - self.layers["boundary"].union_all()

    @property
    def unclassed(self) -> Any:
        """That and the rock, at which the zones of a class end; None if there is neither."""
        area = shapely.union_all([self.outside, self.rock and self.rock.area])
        return None if area.is_empty else area

    def on_rock(self, xy: Floats) -> Mask:
        """Places that are."""
        return self.rock.holds(xy) if self.rock else np.zeros(len(xy), dtype=bool)

    def _is_sea(self, xy: Floats) -> Mask:
        if self.dem is None:
            return np.zeros(len(xy), dtype=bool)
        return np.asarray(self.dem.sample(xy[:, 0], xy[:, 1], self.grid.crs) == 0)

    @cached_property
    def unit_numbers(self) -> dict[str, int]:
        """The number, from 1 up, of each geological unit."""
        names = self.layers["geology"]["unit"].dropna() if "geology" in self.layers else ()
        return {name: number for number, name in enumerate(sorted(set(names)), start=1)}

    @cached_property
    def units(self) -> NDArray[np.int32]:
        """Each cell's unit number, or 0."""
        return self.units_on(self.grid)

    def units_on(self, grid: Grid) -> NDArray[np.int32]:
        """The same on any grid. Where polygons overlap, the smallest wins."""
        if not self.unit_numbers:
            return np.broadcast_to(np.int32(0), grid.shape)
        named = self.layers["geology"].dropna(subset="unit")
        shapes = zip(named.geometry, named["unit"].map(self.unit_numbers), strict=True)
        largest_first = sorted(shapes, key=lambda shape: -shape[0].area)
        return np.asarray(
            rasterize(largest_first, grid.shape, transform=grid.transform, dtype="int32")
        )

    @cached_property
    def convergence_deg(self) -> float:
        """True azimuth of grid north, in the middle of the map."""
        x, y = self.grid.centres
        return float(convergence_deg(self.grid.crs, x.mean(), y.mean()))

    def sites(self, xy: Floats) -> Sites:
        """Points with their elevation and unit."""
        sites = Sites.bare(xy)
        if self.dem is not None:
            sites.elevation_m[:] = self.dem.sample(xy[:, 0], xy[:, 1], self.grid.crs)
        if self.unit_numbers:
            names = units_at(self.layers["geology"], xy[:, 0], xy[:, 1])
            sites.unit[:] = [self.unit_numbers.get(name, 0) for name in names]
        return sites

    def lattice(self, wanted: Mask) -> Lattice:
        """The grid's cells, likewise."""
        return Lattice(*self.grid.centres, self.elevation_m, self.units, wanted)

    def sea(self, xy: Floats) -> Mask:
        """Cells that the DEM shows as sea, judged with the stations at `xy`."""
        if self.dem is None:
            return np.zeros(self.grid.shape, dtype=bool)
        return sea_mask(self.grid, self.elevation_m, xy, self.sites(xy).elevation_m)

    def support(self, xy: Floats) -> Mask:
        """The cells that a surface through these points is to fill."""
        if self.settings.mask == "auto":
            # A field known at only a few of the stations reaches as far as its own spacing.
            reach_m = self.settings.reach or max(self.reach_m, support_reach(xy))
            wanted = support_mask(self.grid, xy, reach_m) & ~self.sea(xy)
        elif self.settings.mask == "hull":
            wanted = hull_mask(self.grid, xy)
        else:
            wanted = np.ones(self.grid.shape, dtype=bool)
        if not wanted.any():
            raise InputError(
                "No cell within grid.bounds is near a station. Give the bounds in the map CRS, "
                f'"{self.grid.crs.name}", or remove them.'
            )
        if "boundary" in self.layers:
            wanted &= inside(self.grid, self.layers["boundary"].geometry)
        if not wanted.any():
            raise InputError(
                "The boundary holds no cell near a station. Check its position and its CRS."
            )
        return wanted


def frame_around(
    xy: Floats,
    settings: GridSettings,
    crs: CRS,
    dem: Dem | None,
    layers: Mapping[str, Any],
    warn: Warn,
) -> Frame:
    """The frame of the stations at `xy`."""
    if len(xy) < 2 or diameter(xy) < SAME_PLACE_M:
        raise InputError(too_few(min(len(xy), 1)))
    reach_m = settings.reach or support_reach(xy)
    low, high = xy.min(axis=0) - MARGIN * reach_m, xy.max(axis=0) + MARGIN * reach_m
    used = {kind: layers[kind] for kind in LAYERS if kind in layers}
    used = {kind: layer for kind, layer in used.items() if len(layer)}
    if "boundary" in used:
        first, last = used["boundary"].total_bounds.reshape(2, 2)
        if settings.mask == "none":
            low, high = first, last
        elif (np.maximum(low, first) < np.minimum(high, last)).all():
            low, high = np.maximum(low, first), np.minimum(high, last)
    extent: Bounds = (float(low[0]), float(low[1]), float(high[0]), float(high[1]))
    grid = choose_grid(extent, settings, crs, warn)
    corners = np.vstack([xy, np.reshape(grid.bounds, (2, 2))])
    (west, south), (east, north) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    return Frame(settings, grid, reach_m, dem, used, (west, south, east, north))


#: Places with a value that any surface needs.
LEAST_PLACES = 3


def too_few(places: int) -> str:
    """Why there is no surface."""
    have = "1 place has" if places == 1 else f"{places} places have"
    return f"Too few stations: {have} a value, and a surface needs {LEAST_PLACES} or more."
