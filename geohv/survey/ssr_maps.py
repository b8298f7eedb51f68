"""Spectral ratios on a map: station columns, arrows and surfaces, alone or joined to a survey."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geohv.errors import InputError, Warn
from geohv.io.crs import is_local
from geohv.io.ratio_curves import read_ratio
from geohv.io.results import ResultFolder
from geohv.seismic.directivity.screening import LOWEST_AXIS_HZ
from geohv.seismic.directivity.verdict import same_frequency
from geohv.seismic.ssr import LEAST_EVENTS, SpectralRatio, read_off
from geohv.settings.directivity import SsrSettings
from geohv.survey.direction_layers import add_arrows, add_rows, placed
from geohv.survey.state import Run
from geohv.survey.stored import whole_results

# One earthquake makes a ragged ratio, with more peaks than a map can show.
_MOST_MARKS = 3


@dataclass(frozen=True)
class StoredRatios:
    """What `geohv ssr` left in a folder."""

    folder: ResultFolder
    stations: GeoDataFrame
    #: By station id.
    ratios: dict[str, SpectralRatio]


def read_ratios(path: Path | str, warn: Warn) -> StoredRatios:
    """Open a folder that `geohv ssr` wrote."""
    folder = whole_results(path, warn)
    stations = folder.layer("stations")
    if stations is None or folder.record.get("command") != "ssr":
        raise InputError(f"`ssr.results`: {path} was not written by `geohv ssr`. Give its folder.")
    names = zip(stations["id"], stations["curve"], strict=True)
    ratios = {i: read_ratio(folder.path, name) for i, name in names if isinstance(name, str)}
    return StoredRatios(folder, stations, {i: ratio for i, ratio in ratios.items() if ratio})


def add_ssr(run: Run) -> None:
    """Join the results that `ssr.results` names to a survey's stations, arrows and rasters."""
    wanted = run.settings.ssr
    if not wanted.results:
        return
    stored = read_ratios(wanted.results, run.warn)
    if not wanted.frequencies:
        used = stored.folder.record["settings"]["ssr"]
        wanted = SsrSettings(frequencies=used["frequencies"], azimuths=used["azimuths"])
    survey = run.features["stations"]
    sites = _on_map(run, stored.stations)
    columns = amplification_columns(sites, stored.ratios, wanted)
    for name, values in columns.items():
        survey[name] = survey["id"].map(dict(zip(sites["id"], values, strict=True))).astype(float)
    if not survey["id"].isin(stored.ratios).any() and not len(placed(sites)):
        run.warn("No station of `ssr.results` has a position or an id of this survey. Add one.")
    if (directions := stored.folder.layer("directions")) is not None:
        directions = _on_map(run, directions)
        add_rows(run, "directions", directions)
        add_ratio_marks(run, directions)
    add_ratio_surfaces(run, sites, columns, wanted)
    run.record["ssr"] = stored.folder.record.get("ssr", {}) | {"results": str(stored.folder.path)}


def amplification_columns(
    sites: GeoDataFrame, ratios: Mapping[str, SpectralRatio], wanted: SsrSettings
) -> dict[str, list[float]]:
    """Each site's highest ratio, and its ratio at the chosen frequencies and azimuths."""
    rows = [_amplification(ratios.get(name), wanted) for name in sites["id"]]
    return {column: [row[column] for row in rows] for column in rows[0]}


def add_ratio_marks(run: Run, directions: GeoDataFrame) -> None:
    """Arrows for the highest directional peaks, and circles for the highest of the others."""
    chosen: dict[tuple[str, bool], list[int]] = {}
    for peak in directions.sort_values("amplitude", ascending=False).itertuples():
        taken = chosen.setdefault((peak.id, bool(peak.directional)), [])
        apart = not any(same_frequency(peak.f_hz, directions.at[i, "f_hz"]) for i in taken)
        if apart and len(taken) < _MOST_MARKS:
            taken.append(peak.Index)
    marks = directions.loc[sorted(index for taken in chosen.values() for index in taken)]
    directional = marks["directional"].astype(bool)
    arrows = marks[directional & (marks["f_hz"] >= LOWEST_AXIS_HZ)].copy()
    arrows["directivity"] = np.where(
        arrows["events"] >= LEAST_EVENTS, "site-specific", "unconfirmed"
    )
    add_arrows(run, arrows)
    circles = marks[~directional].assign(azimuth_deg=np.nan, azimuth_sd_deg=np.nan)
    add_rows(run, "circles", placed(circles))


def add_ratio_surfaces(
    run: Run, sites: GeoDataFrame, columns: Mapping[str, list[float]], wanted: SsrSettings
) -> None:
    """A raster for each chosen frequency and azimuth or, with none chosen, of the highest ratio."""
    from geohv.survey.surfaces import add_field

    titles = {
        _column(f_hz, azimuth_deg): _title(f_hz, azimuth_deg)
        for f_hz in wanted.frequencies
        for azimuth_deg in (None, *wanted.azimuths)
    } or {"ssr_peak": "Highest amplification, by spectral ratio"}
    usable = (sites["mapped"].astype(bool) & sites.geometry.notna()).to_numpy()
    for name, title in titles.items():
        values = np.array(columns[name])
        known = usable & np.isfinite(values)
        add_field(run, name, sites[known], values[known], scale="ssr")
        if name in run.record.get("surfaces", {}):
            run.record["surfaces"][name]["title"] = title


def _amplification(ratio: SpectralRatio | None, wanted: SsrSettings) -> dict[str, float]:
    values = {"ssr_peak": np.nan, "ssr_peak_hz": np.nan}
    if ratio:
        top = np.nanargmax(ratio.ssr)
        # A flat ratio, such as the reference's own, has no frequency of its highest value.
        flat = ratio.ssr[top] == np.nanmin(ratio.ssr)
        values["ssr_peak"] = float(ratio.ssr[top])
        values["ssr_peak_hz"] = np.nan if flat else float(ratio.frequency_hz[top])
    for f_hz in wanted.frequencies:
        for azimuth_deg in (None, *wanted.azimuths):
            values[_column(f_hz, azimuth_deg)] = ratio.at(f_hz, azimuth_deg) if ratio else np.nan
        vertical = read_off(ratio.frequency_hz, ratio.vertical, f_hz) if ratio else np.nan
        values[f"{_column(f_hz, None)}_vertical"] = vertical
    return values


def _column(f_hz: float, azimuth_deg: float | None) -> str:
    """A name that also serves for a file.

    >>> _column(2.5, None), _column(5, 305)
    ('ssr_2p5hz', 'ssr_5hz_125deg')
    """
    along = "" if azimuth_deg is None else f"_{azimuth_deg % 180:g}deg"
    return f"ssr_{f_hz:g}hz{along}".replace(".", "p")


def _title(f_hz: float, azimuth_deg: float | None) -> str:
    along = "" if azimuth_deg is None else f" along {azimuth_deg % 180:g}°"
    return f"Amplification at {f_hz:g} Hz{along}, by spectral ratio"


def _on_map(run: Run, layer: GeoDataFrame) -> GeoDataFrame:
    """A stored layer in this run's CRS. A row with no position takes its namesake's."""
    survey = run.features["stations"]
    if is_local(layer.crs) == is_local(run.crs):
        own = layer.geometry if is_local(run.crs) else layer.geometry.to_crs(run.crs)
    else:
        own = pd.Series([None] * len(layer))
    places = dict(zip(survey["id"], survey.geometry, strict=True))
    geometry = [
        places.get(name) if point is None or point.is_empty else point
        for name, point in zip(layer["id"], own, strict=True)
    ]
    moved = GeoDataFrame(layer.drop(columns="geometry"), geometry=geometry, crs=run.crs)
    if "mapped" in moved:
        moved["mapped"] = moved["mapped"].astype(bool) | own.isna().to_numpy()
    return moved
