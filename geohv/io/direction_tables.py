"""The numbers behind the pictures of directivity, as the columns of their CSV files."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.seismic.directivity import Directivity
from geohv.seismic.directivity.results import Occurrence, Rose

Columns = dict[str, NDArray[Any]]

#: The tables that a measurement may have.
TABLES = ("azimuthal", "dhvpor", "hvip", "roses")


def table_file(measurement: str, table: str) -> str:
    """Its name within a result folder."""
    return f"tables/{measurement}_{table}.csv"


def direction_tables(found: Directivity) -> dict[str, Columns]:
    """A table for each method that was run."""
    tables = {}
    if curves := found.azimuthal:
        along = _along("hv", curves.azimuth_deg, curves.hv)
        tables["azimuthal"] = {"frequency_hz": curves.frequency_hz, **along}
    if found.occurrence:
        tables["dhvpor"] = _bins(found.occurrence)
    if rayleigh := found.rayleigh:
        tables["hvip"] = {
            "frequency_hz": rayleigh.frequency_hz,
            "ellipticity": rayleigh.pooled,
            "share": rayleigh.share,
            **_along("ellipticity", rayleigh.azimuth_deg, rayleigh.ellipticity),
        }
    if found.polarization and found.polarization.roses:
        tables["roses"] = _petals(found.polarization.roses)
    return tables


def _along(quantity: str, azimuth_deg: Floats, curves: Floats) -> Columns:
    return {f"{quantity}_along_{a:g}": curve for a, curve in zip(azimuth_deg, curves, strict=True)}


def _bins(found: Occurrence) -> Columns:
    """Those in which some window has a peak, by rising frequency."""
    column, row = np.nonzero(found.rate.T)
    return {
        "fmin_hz": found.edges_hz[column],
        "fmax_hz": found.edges_hz[column + 1],
        "azimuth_deg": found.azimuth_deg[row],
        "rate": found.rate[row, column],
        "mean_peak": found.mean_peak[row, column],
    }


def _petals(roses: tuple[Rose, ...]) -> Columns:
    low_hz, high_hz = np.repeat([rose.band_hz for rose in roses], len(roses[0].share), axis=0).T
    return {
        "fmin_hz": low_hz,
        "fmax_hz": high_hz,
        "azimuth_deg": np.concatenate([rose.azimuth_deg for rose in roses]),
        "share": np.concatenate([rose.share for rose in roses]),
    }
