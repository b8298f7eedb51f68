"""The rasters of a result folder, each with its colours and what its legend says."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import rasterio
from affine import Affine
from numpy.typing import NDArray

from geohv.io.record import ClassEntry, SurfaceEntry
from geohv.io.results import ResultFolder
from geohv.publish.cartography.caveats import Caveats, Laws, describe, titled
from geohv.publish.cartography.ramp import Ramp, make_ramp
from geohv.publish.cartography.relief import RELIEF
from geohv.publish.cartography.site_classes import SiteClass, site_classes
from geohv.publish.scales import SCALES, Scale
from geohv.site.codes import CODES

#: Rasters that go with a surface, by the ending of their names.
COMPANIONS = {
    "p05": "5th percentile",
    "p95": "95th percentile",
    "probability": "Probability of the class",
    "runner_up": "Next likeliest class",
}
#: Enough cells along a side to find the range of a DEM.
_RANGE_SIDE = 256


@dataclass(frozen=True)
class Surface:
    """One map: a raster of values with its `ramp`, or of `classes`."""

    name: str
    path: Path
    scale: Scale
    ramp: Ramp | None = None
    classes: tuple[SiteClass, ...] = ()
    companions: dict[str, Path] = field(default_factory=dict)
    caveats: Caveats = field(default_factory=Caveats)

    def companion(self, ending: str) -> "Surface":
        """One of `companions` as a map. The bounds of an interval keep the estimate's ramp."""
        name, path = f"{self.name}_{ending}", self.companions[ending]
        if ending != "probability":
            return Surface(name, path, self.scale, self.ramp, self.classes)
        ramp = replace(make_ramp(SCALES[ending], (0, 1)), open_ended=False)
        return Surface(name, path, SCALES[ending], ramp)


def read_surfaces(folder: ResultFolder, laws: Laws) -> list[Surface]:
    """The surfaces of values, then those of classes."""
    values = folder.run.surfaces.items()
    classes = folder.run.classes.items()
    return [
        *(
            _values(folder, laws, name, path, e)
            for name, e in values
            if (path := folder.raster(name))
        ),
        *(
            _classes(folder, laws, name, path, e)
            for name, e in classes
            if (path := folder.raster(name))
        ),
    ]


def read_dem(folder: ResultFolder) -> Surface | None:
    """The ground's elevation as a map of its own."""
    path = folder.raster("dem")
    if path is None:
        return None
    cells, _ = read_cells(path, stride_for(path, _RANGE_SIDE))
    if np.isnan(cells).all():
        return None
    extremes = float(np.nanmin(cells)), float(np.nanmax(cells))
    return Surface("dem", path, SCALES["dem"], make_ramp(SCALES["dem"], extremes))


def read_hillshade(folder: ResultFolder) -> Surface | None:
    """The relief under every map."""
    path = folder.raster("hillshade")
    return (
        Surface("hillshade", path, Scale("Hillshade", "", "", decimals=0), RELIEF) if path else None
    )


def stride_for(path: Path, longest_side: int) -> int:
    """The least stride that brings both sides of a raster within `longest_side` cells."""
    with rasterio.open(path) as raster:
        return int(-(-max(raster.shape) // longest_side))


def read_cells(path: Path, stride: int = 1) -> tuple[NDArray[np.float32], Affine]:
    """Every `stride`-th cell, NaN for nodata, and the transform that keeps each one in place.

    Overviews are passed over: their values are averages, which no cell of the file holds.
    """
    with rasterio.open(path) as raster:
        top, left = (min(stride // 2, side - 1) for side in raster.shape)
        cells = raster.read(1)[top::stride, left::stride].astype(np.float32)
        cells[cells == raster.nodata] = np.nan
        across_m, _, west, _, down_m, north = raster.transform[:6]
    west += (left + (1 - stride) / 2) * across_m
    north += (top + (1 - stride) / 2) * down_m
    return cells, Affine(stride * across_m, 0, west, 0, stride * down_m, north)


def _values(
    folder: ResultFolder, laws: Laws, name: str, path: Path, entry: SurfaceEntry
) -> Surface:
    scale_name = entry.scale or name
    scale = replace(SCALES[scale_name], label=entry.title or SCALES[scale_name].label)
    scale = replace(scale, label=titled(scale.label, laws, name))
    low, high = entry.range
    caveats = describe(folder.run, laws, name, scale_name)
    ramp = make_ramp(scale, (low, high))
    return Surface(name, path, scale, ramp, companions=_companions(folder, name), caveats=caveats)


def _classes(folder: ResultFolder, laws: Laws, name: str, path: Path, entry: ClassEntry) -> Surface:
    return Surface(
        name,
        path,
        Scale(titled(CODES[name].title, laws, name), "", "", decimals=0),
        classes=site_classes(name, entry.codes),
        companions=_companions(folder, name),
        caveats=describe(folder.run, laws, name, name),
    )


def _companions(folder: ResultFolder, name: str) -> dict[str, Path]:
    return {end: path for end in COMPANIONS if (path := folder.raster(f"{name}_{end}"))}
