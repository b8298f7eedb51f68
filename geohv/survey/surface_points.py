"""The points that each of a run's surfaces is made from."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.spatial.interpolation.frame import Frame
from geohv.spatial.interpolation.sites import Samples
from geohv.spatial.positions.point_arrays import coordinates, numbers
from geohv.survey.state import Run

COLUMNS = {"f0": "f0_hz", "a0": "a0", "kg": "kg", "vs30": "vs30_ms", "thickness": "thickness_m"}


@dataclass(frozen=True)
class Points:
    """The mapped stations that have a value, then any boreholes."""

    samples: Samples
    ids: list[str]
    #: Labels in `stations` of those that are stations.
    rows: list[Any]
    #: Whether the value needed no law.
    measured: NDArray[np.bool_]
    law_sd_ln: Floats
    #: Positions of the stations with no peak and no value.
    flat_xy: Floats


def gather_points(run: Run, frame: Frame, name: str) -> Points:
    """The points of the surface `name`, one of `COLUMNS`."""
    stations = run.features["stations"]
    stations = stations[stations["mapped"].to_numpy(dtype=bool) & stations.geometry.notna()]
    valued = _usable(numbers(stations, COLUMNS[name]), name)
    flat_xy = coordinates(stations[~valued & (stations["status"] == "no-peak")])
    stations = stations[valued]
    layers = [stations, *_boreholes(run, frame, name)]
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
    return Points(samples, ids, list(stations.index), measured, law_sd_ln, flat_xy)


def _usable(values: Floats, name: str) -> NDArray[np.bool_]:
    return np.isfinite(values) & ((values >= 0) if name == "thickness" else (values > 0))


def _own_error(layer: Any, name: str) -> Floats:
    if name != "kg":
        return numbers(layer, f"{name}_sd_ln")
    # Kg = A0² / f0.
    sd_ln = np.hypot(*np.nan_to_num([2 * numbers(layer, "a0_sd_ln"), numbers(layer, "f0_sd_ln")]))
    return np.where(sd_ln > 0, sd_ln, np.nan)


def _boreholes(run: Run, frame: Frame, name: str) -> list[Any]:
    """Those near the map whose value no station carries already."""
    boreholes = run.features.get("boreholes")
    if boreholes is None or f"{name}_station" not in boreholes:
        return []
    xy, (low, high) = coordinates(boreholes), np.reshape(frame.grid.bounds, (2, 2))
    near = ((xy >= low - frame.reach_m) & (xy <= high + frame.reach_m)).all(axis=1)
    stations = run.features["stations"]
    carried = boreholes[f"{name}_station"].isin(stations["id"][stations["mapped"].astype(bool)])
    return [boreholes[near & ~carried & _usable(numbers(boreholes, COLUMNS[name]), name)]]
