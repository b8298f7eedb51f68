"""Bedrock elevation: the ground less the thickness of sediment."""

from dataclasses import replace

import numpy as np
from geopandas import GeoDataFrame

from geohv.arrays import Floats
from geohv.errors import InputError
from geohv.publish.products import Keep
from geohv.spatial.fields.field import map_field
from geohv.spatial.fields.unit_statistics import unit_statistics
from geohv.spatial.interpolation.domain import ANY_NUMBER
from geohv.spatial.interpolation.frame import LEAST_PLACES, Frame
from geohv.spatial.interpolation.sites import Samples
from geohv.spatial.positions.point_arrays import coordinates, numbers
from geohv.spatial.rasters.bands import Bands
from geohv.spatial.rasters.mask import Mask
from geohv.survey.surfaces.interpolation import Interpolated


def map_bedrock(
    mapped: GeoDataFrame, frame: Frame, sediment: Interpolated, keep: Keep
) -> Interpolated:
    """It takes its validation from the thickness of the `sediment`."""
    thickness, rock = sediment.bands, sediment.rock
    filled = np.isfinite(thickness.estimate)
    covered = np.isfinite(frame.elevation_m[filled])
    if covered.any():
        ground_m = frame.elevation_m
        bedrock = Bands(
            ground_m - thickness.estimate, ground_m - thickness.high, ground_m - thickness.low
        )
        note = "The ground is the DEM, whose own error is not counted."
        note += "" if covered.all() else " The DEM does not cover the whole map."
    else:
        xy, elevation_m = coordinates(mapped), numbers(mapped, "elevation_m")
        ground = keep(_ground_from_stations, xy, elevation_m, frame, filled)
        bedrock_m = ground.estimate - thickness.estimate
        down_m = np.hypot(ground.estimate - ground.low, thickness.high - thickness.estimate)
        up_m = np.hypot(ground.high - ground.estimate, thickness.estimate - thickness.low)
        bedrock = Bands(bedrock_m, bedrock_m - down_m, bedrock_m + up_m)
        note = (
            "With no DEM, the ground is interpolated from the stations' elevations. The interval "
            "counts its error; the validation is of thickness alone."
        )
    entry = sediment.entry.changed(
        model={"ground": "dem" if covered.any() else "stations"},
        range=list((bedrock if rock is None else bedrock[~rock]).usual_range()),
        outliers=[],
        on_rock=[],
        note=f"{note} {sediment.entry.note}".strip(),
    )
    units = unit_statistics(frame, "bedrock", bedrock.estimate, None)
    return Interpolated(bedrock, frame.grid, entry, units, rock=rock)


def _ground_from_stations(xy: Floats, elevation_m: Floats, frame: Frame, wanted: Mask) -> Bands:
    known = np.isfinite(elevation_m)
    if known.sum() < LEAST_PLACES:
        raise InputError(
            "It needs the height of the ground: give a DEM that covers the survey, or an "
            "`elevation` column."
        )
    # The user's variogram and transform are not meant for the ground.
    plain = {"variogram": None, "anisotropy": None, "transform": "none", "rock_units": ()}
    frame = replace(frame, settings=frame.settings.model_copy(update=plain), dem=None, layers={})
    samples = Samples.of(frame.sites(xy[known]), elevation_m[known])
    wanted = wanted & frame.support(xy[known])
    return map_field(frame, samples, wanted, ANY_NUMBER).bands
