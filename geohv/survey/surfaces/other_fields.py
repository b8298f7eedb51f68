"""Further rasters of a run, whose points need not be its stations."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from geopandas import GeoDataFrame

from geohv.errors import InputError, Warn
from geohv.publish.products import Keep
from geohv.settings.grid import GridSettings
from geohv.spatial.interpolation.frame import LEAST_PLACES, frame_around, too_few
from geohv.spatial.interpolation.sites import Samples
from geohv.spatial.positions.point_arrays import coordinates, numbers
from geohv.survey.stations.table import on_the_maps
from geohv.survey.surfaces.interpolation import Points, interpolate
from geohv.survey.surfaces.mapping import Surfaces
from geohv.survey.user_layers import UserLayers


def interpolate_columns(
    sites: GeoDataFrame,
    titles: Mapping[str, str],
    scale: str,
    stations: GeoDataFrame,
    layers: UserLayers,
    settings: GridSettings,
    keep: Keep,
    warn: Warn,
) -> Surfaces:
    """A raster of each titled column of `sites`, on a grid that covers the `stations` too.

    `scale` is a key of `SCALES`.
    """
    sites, fields, skipped = on_the_maps(sites), {}, {}
    # Rock amplifies too, on ridges and loose blocks, so these maps run on across it.
    layers = replace(layers, basin=None, outcrop=None)
    settings = settings.model_copy(update={"rock_units": ()})
    for name, title in titles.items():
        known = sites[np.isfinite(numbers(sites, name))]
        xy = coordinates(known)
        try:
            if len(xy) < LEAST_PLACES:
                raise InputError(too_few(len(xy)))
            covered = np.vstack([xy, coordinates(on_the_maps(stations))])
            frame = frame_around(covered, settings, stations.crs, layers.dem, layers.vectors, warn)
            samples = Samples.of(frame.sites(xy), numbers(known, name))
            found = keep(
                interpolate, frame, Points.of(samples, [*map(str, known["id"])]), name, scale
            )
            fields[name] = replace(found, entry=found.entry.changed(scale=scale, title=title))
        except InputError as error:
            skipped[name] = str(error)
    return Surfaces(fields, skipped)
