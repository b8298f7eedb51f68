"""The points that each of a run's surfaces is made from."""

from dataclasses import replace

import numpy as np
from geopandas import GeoDataFrame
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.spatial.fields.no_peak import Flats
from geohv.spatial.interpolation.frame import Frame
from geohv.spatial.interpolation.sites import Samples
from geohv.spatial.positions.point_arrays import coordinates, numbers
from geohv.survey.stations.table import flat_on_sediment
from geohv.survey.surfaces.interpolation import Points

COLUMNS = {"f0": "f0_hz", "a0": "a0", "kg": "kg", "vs30": "vs30_ms", "thickness": "thickness_m"}
#: Share of the nugget that a measured value carries. Most of it is the scatter of f0.
_MEASURED_NUGGET = 0.1


def gather_points(
    mapped: GeoDataFrame, boreholes: GeoDataFrame | None, frame: Frame, name: str
) -> tuple[Points, list[int]]:
    """The mapped stations with a value of `name`, then any boreholes; and the former's labels."""
    valued = _usable(numbers(mapped, COLUMNS[name]), name)
    flat = mapped[~valued & (mapped["status"] == "no-peak")]
    if frame.settings.no_peak != "blank":
        flat = flat[~flat_on_sediment(flat)]
    flats = Flats(coordinates(flat), [*map(str, flat["id"])], numbers(flat, "review") != 1)
    stations = mapped[valued]
    layers = [stations]
    if boreholes is not None and f"{name}_station" in boreholes:
        layers.append(
            _near(boreholes[~boreholes[f"{name}_station"].isin(mapped["id"])], frame, name)
        )
    xy = np.concatenate([coordinates(layer) for layer in layers])
    values = np.concatenate([numbers(layer, COLUMNS[name]) for layer in layers])
    sd_ln = np.concatenate([_own_error(layer, name) for layer in layers])
    law_sd_ln = np.concatenate([numbers(layer, f"{name}_law_sd_ln") for layer in layers])
    measured = np.ones(len(values), dtype=bool)
    if f"{name}_source" in stations:
        measured[: len(stations)] = stations[f"{name}_source"] != "law"
    if np.isnan(sd_ln[~measured]).all():
        # A borehole's error is no guide to that of an f0 which came with none.
        sd_ln[~measured] = 0
    ids = [str(name) for layer in layers for name in layer["id"]]
    samples = Samples.of(frame.sites(xy), values, sd_ln)
    if not measured.all():
        samples = replace(samples, nugget_share=np.where(measured, _MEASURED_NUGGET, 1.0))
    return Points(samples, ids, measured, law_sd_ln, flats), list(stations.index)


def _usable(values: Floats, name: str) -> NDArray[np.bool_]:
    return np.isfinite(values) & ((values >= 0) if name == "thickness" else (values > 0))


def _own_error(layer: GeoDataFrame, name: str) -> Floats:
    if name != "kg":
        return numbers(layer, f"{name}_sd_ln")
    # Kg = A0² / f0.
    sd_ln = np.hypot(*np.nan_to_num([2 * numbers(layer, "a0_sd_ln"), numbers(layer, "f0_sd_ln")]))
    return np.where(sd_ln > 0, sd_ln, np.nan)


def _near(boreholes: GeoDataFrame, frame: Frame, name: str) -> GeoDataFrame:
    xy, (low, high) = coordinates(boreholes), np.reshape(frame.grid.bounds, (2, 2))
    near = ((xy >= low - frame.reach_m) & (xy <= high + frame.reach_m)).all(axis=1)
    return boreholes[near & _usable(numbers(boreholes, COLUMNS[name]), name)]
