"""One field, from its points to its rasters, as a run, `ssr` and `grid` all make it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import PurePosixPath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.errors import InputError
from geohv.io.record import ClassEntry, Contents, SurfaceEntry
from geohv.publish import late
from geohv.publish.products import Products, filled
from geohv.publish.scales import Scale
from geohv.spatial.fields.no_peak import NO_FLATS, Flats, map_around_flat
from geohv.spatial.fields.suggestions import suggest
from geohv.spatial.fields.unit_statistics import unit_statistics
from geohv.spatial.interpolation.domain import Domain, domain_of
from geohv.spatial.interpolation.frame import LEAST_PLACES, Frame, too_few
from geohv.spatial.interpolation.sites import Samples
from geohv.spatial.rasters.bands import Bands
from geohv.spatial.rasters.class_rasters import Classes
from geohv.spatial.rasters.grid import Grid
from geohv.spatial.rasters.mask import Mask
from geohv.spatial.rasters.raster import Raster
from geohv.spatial.rasters.rock_outline import rock_layer
from geohv.survey.surfaces.assessment import Assessment, assess

#: Points that a warning lists, at most.
_NAMED = 12


@dataclass(frozen=True)
class Points:
    """What a surface is made from."""

    samples: Samples
    ids: list[str]
    #: Whether the value needed no law.
    measured: NDArray[np.bool_]
    law_sd_ln: Floats
    flats: Flats

    @classmethod
    def of(cls, samples: Samples, ids: list[str], flats: Flats = NO_FLATS) -> "Points":
        """Values that rest on no law."""
        return cls(samples, ids, np.ones(len(ids), bool), np.full(len(ids), np.nan), flats)


@dataclass(frozen=True)
class Interpolated:
    """Plain values alone, so that it can be kept."""

    bands: Bands
    grid: Grid
    entry: SurfaceEntry
    #: Its statistics by geological unit.
    units: list[dict[str, Any]]
    #: None for a surface that follows from others.
    assessment: Assessment | None = None
    #: Where the next stations would help most, if that was asked.
    suggested_xy: Floats | None = None
    #: The cells that are drawn as rock; see `Field.rock`.
    rock: Mask | None = None

    def doubts(self, name: str) -> list[str]:
        """Sentences that must reach the user."""
        return [f"The {name} map: {d}" for d in self.assessment.doubts] if self.assessment else []

    def check(self, scale: Scale) -> "partial[Any]":
        """The recipe of its validation figure."""
        assert self.assessment
        structure, validation = self.assessment.structure, self.assessment.validation
        return partial(late.validation_figure, structure, validation, scale)


def interpolate(
    frame: Frame,
    points: Points,
    name: str,
    quantity: str | None,
    *,
    domain: Domain | None = None,
    occupied_xy: Floats | None = None,
) -> Interpolated:
    """Map and validate a field. With `occupied_xy`, also suggest where to measure next.

    `quantity` says what the values are, such as "f0", and so gives their usual `domain`.
    """
    if len(points.samples) < LEAST_PLACES:
        raise InputError(too_few(len(points.samples)))
    domain = domain or domain_of(quantity, points.samples.values)
    field = map_around_flat(frame, points.samples, points.flats, domain)
    entry, assessment = assess(frame, field, points.ids)
    units = unit_statistics(frame, name, field.bands.estimate, points.samples)
    suggested_xy = None if occupied_xy is None else suggest(frame, field, occupied_xy)
    return Interpolated(field.bands, frame.grid, entry, units, assessment, suggested_xy, field.rock)


def rock_products(frame: Frame, found: Interpolated) -> Products:
    """The layer `rock`, as far as this field's map goes."""
    if found.rock is None or not found.rock.any():
        return Products()
    mapped, inferred = (
        found.rock | np.isfinite(found.bands.estimate),
        found.rock & ~frame.rock_cells,
    )
    return filled(rock=rock_layer(frame.grid, mapped, frame.rock and frame.rock.area, inferred))


def peaks_on_rock(ids: Iterable[str]) -> list[str]:
    """The warning, if there are any `ids`, that the layers overrule these points."""
    names = list(dict.fromkeys(ids))
    if not names:
        return []
    listed = ", ".join(names[:_NAMED]) + (", …" if len(names) > _NAMED else "")
    return [
        f"Measured on mapped rock, and so left off the maps: {listed} ({len(names)} in all). "
        "The maps show rock there. Where there is sediment, correct the outline of the rock."
    ]


def band_rasters(file: str, bands: Bands, grid: Grid) -> dict[str, Raster]:
    """The estimate as `file`, with its 5th and 95th percentiles beside it."""
    ends = {"": bands.estimate, "_p05": bands.low, "_p95": bands.high}
    return {beside(file, ending): Raster(cells, grid) for ending, cells in ends.items()}


def class_products(name: str, file: str, classes: Classes, grid: Grid) -> Products:
    """The codes as `file`, with their probability and runner-up beside it."""
    codes = {str(code): label for code, label in enumerate(classes.names, start=1)}
    chances = classes.probability[classes.codes > 0]
    entry = ClassEntry(
        file=file,
        probability_file=beside(file, "_probability"),
        runner_up_file=beside(file, "_runner_up"),
        probability=round(float(chances.mean()), 3) if chances.size else None,
        codes=codes,
    )
    rasters = {
        entry.file: Raster(classes.codes, grid),
        entry.probability_file: Raster(classes.probability, grid),
        entry.runner_up_file: Raster(classes.runner_up, grid),
    }
    return Products(rasters=rasters, record=Contents(classes={name: entry}))


def beside(file: str, ending: str) -> str:
    """The name of a file that goes with another.

    >>> beside("rasters/f0.tif", "_p05")
    'rasters/f0_p05.tif'
    """
    path = PurePosixPath(file)
    return str(path.with_stem(path.stem + ending))
