"""How much the ground amplifies shaking along each landslide's direction of sliding."""

import numpy as np
from geopandas import GeoDataFrame
from numpy.typing import NDArray
from pandas import concat

from geohv.arrays import Floats
from geohv.site.newmark import amplification_along
from geohv.spatial.landslides.resonance import nearby
from geohv.spatial.relief.slopes import Geometries

_COLUMNS = ["id", "measurement", "amplitude", "azimuth_deg", "ratio", "geometry"]


def sliding_amplification(
    landslides: Geometries,
    downslope_deg: Floats,
    stations: GeoDataFrame,
    directions: GeoDataFrame | None,
    reach_m: float,
) -> tuple[Floats, NDArray[np.object_]]:
    """The nearest station's highest peak along the sliding direction, and which kind it is.

    Of several stations on the landslide, the one that amplifies most counts.
    A spectral ratio within reach (`ssr`) is preferred to H/V (`hv-proxy`).
    """
    amplification = np.full(len(landslides), np.nan)
    source = np.full(len(landslides), None, dtype=object)
    for name, peaks in (
        ("hv-proxy", _hv_peaks(stations, directions)),
        ("ssr", _peaks_by(directions, "ssr")),
    ):
        if peaks is None:
            continue
        near = nearby(landslides, peaks.geometry.to_numpy(), reach_m)
        for landslide, pairs in near.by_landslide().items():
            around, away_m = peaks.iloc[near.point[pairs]], near.distance_m[pairs]
            # All the stations on a landslide are equally near it.
            amplification[landslide] = max(
                _along(around[around["id"] == station], downslope_deg[landslide])
                for station in set(around["id"][away_m == away_m[0]])
            )
            source[landslide] = name
    return amplification, source


def _along(peaks: GeoDataFrame, downslope_deg: float) -> float:
    """Geometric mean over repeats. Where a direction is unknown, the peak counts in full."""
    largest, azimuth_deg, ratio = (
        peaks[column].to_numpy(dtype=float, na_value=np.nan)
        for column in ("amplitude", "azimuth_deg", "ratio")
    )
    along = amplification_along(largest, largest / ratio, azimuth_deg - downslope_deg)
    each = peaks.assign(along=np.where(np.isnan(along), largest, along))
    highest = each.groupby("measurement", dropna=False)["along"].max()
    # Screening must not take credit for a trough in the ratio.
    return max(float(np.exp(np.log(highest).mean())), 1.0)


def _peaks_by(directions: GeoDataFrame | None, method: str) -> GeoDataFrame | None:
    if directions is None:
        return None
    rows = directions.reindex(columns=[*_COLUMNS, "method", "flags"])
    disturbed = rows["flags"].astype(str).str.contains("industrial|low-frequency-noise", na=False)
    return rows.loc[(rows["method"] == method) & (rows["amplitude"] > 0) & ~disturbed, _COLUMNS]


def _hv_peaks(stations: GeoDataFrame, directions: GeoDataFrame | None) -> GeoDataFrame:
    """Azimuthal peaks of the stations that have their own; else A0, or 1 where there is no peak."""
    plain = stations.reindex(columns=[*_COLUMNS, "a0", "status", "directivity"])
    plain["amplitude"] = plain["a0"].astype(float).where(plain["status"] != "no-peak", 1.0)
    plain["azimuth_deg"] = np.nan
    turned = _peaks_by(directions, "azimuthal")
    if turned is None:
        return plain.loc[plain["amplitude"] > 0, _COLUMNS]
    turned = turned[turned["id"].isin(plain["id"][~plain["directivity"].isin(["source"])])]
    plain = plain.loc[(plain["amplitude"] > 0) & ~plain["id"].isin(turned["id"]), _COLUMNS]
    return concat([part for part in (turned, plain) if len(part)] or [plain], ignore_index=True)
