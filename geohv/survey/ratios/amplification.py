"""Spectral ratios on a map: station columns, arrows and surfaces, alone or joined to a survey."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geohv.errors import InputError, Warn
from geohv.io.crs import is_local
from geohv.io.ratio_curves import read_ratio
from geohv.io.record import Contents, SsrEntry
from geohv.io.results import ResultFolder
from geohv.publish.products import Keep, Products
from geohv.publish.staging import recover
from geohv.seismic.directivity.screening import LOWEST_AXIS_HZ
from geohv.seismic.directivity.verdict import same_frequency
from geohv.seismic.ssr import LEAST_EVENTS, SpectralRatio, read_off
from geohv.settings.directivity import SsrSettings
from geohv.settings.grid import GridSettings
from geohv.survey.directivity.marks import Marks, arrows_through, placed
from geohv.survey.stations.table import Findings
from geohv.survey.surfaces.mapping import Surfaces
from geohv.survey.surfaces.other_fields import interpolate_columns
from geohv.survey.user_layers import UserLayers

# One earthquake makes a ragged ratio, with more peaks than a map can show.
_MOST_MARKS = 3


@dataclass(frozen=True)
class StoredRatios:
    """What `geohv ssr` left in a folder."""

    stations: GeoDataFrame
    directions: GeoDataFrame | None
    #: By station id.
    ratios: dict[str, SpectralRatio]
    #: The frequencies and azimuths that it was asked for.
    asked: SsrSettings
    entry: SsrEntry


@dataclass(frozen=True)
class JoinedRatios:
    """What those ratios add to a survey; by default, nothing."""

    by_station: Mapping[str, SpectralRatio] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)
    marks: Marks | None = None
    surfaces: Surfaces | None = None
    record: Contents = field(default_factory=Contents)

    def products(self) -> Products:
        """Arrows, circles and rasters."""
        parts = (part.products() for part in (self.marks, self.surfaces) if part)
        return sum(parts, Products(record=self.record))


def read_ratios(path: Path | str, warn: Warn) -> StoredRatios:
    """Open a folder that `geohv ssr` wrote."""
    recover(Path(path).absolute(), warn)
    folder = ResultFolder(path)
    stations = folder.layer("stations")
    if stations is None or folder.run.command != "ssr":
        raise InputError(f"`ssr.results`: {path} was not written by `geohv ssr`. Give its folder.")
    names = zip(stations["id"], stations["curve"], strict=True)
    ratios = {i: read_ratio(folder.path, name) for i, name in names if isinstance(name, str)}
    used = folder.run.settings["ssr"]
    return StoredRatios(
        stations,
        folder.layer("directions"),
        {name: ratio for name, ratio in ratios.items() if ratio},
        SsrSettings(frequencies=used["frequencies"], azimuths=used["azimuths"]),
        (folder.run.ssr or SsrEntry()).changed(results=str(folder.path)),
    )


def join_ratios(
    stations: GeoDataFrame,
    stored: StoredRatios | None,
    layers: UserLayers,
    wanted: SsrSettings,
    grid: GridSettings,
    keep: Keep,
) -> JoinedRatios:
    """Join the results that `ssr.results` names to a survey's stations, arrows and rasters."""
    if stored is None:
        return JoinedRatios()
    notes: list[str] = []
    wanted, sites = (
        wanted if wanted.frequencies else stored.asked,
        _on_map(stored.stations, stations),
    )
    columns = amplification_columns(sites, stored.ratios, wanted)
    at_stations = {
        name: stations["id"].map(dict(zip(sites["id"], values, strict=True))).astype(float)
        for name, values in columns.items()
    }
    if not stations["id"].isin(stored.ratios).any() and not len(placed(sites)):
        notes.append("No station of `ssr.results` has a position or an id of this survey. Add one.")
    marks = None
    if stored.directions is not None:
        marks = ratio_marks(_on_map(stored.directions, stations), stations)
    surfaces = interpolate_columns(
        sites.assign(**columns),
        map_titles(wanted),
        "ssr",
        stations,
        layers,
        grid,
        keep,
        notes.append,
    )
    record = Contents(ssr=stored.entry, warnings=notes)
    return JoinedRatios(stored.ratios, Findings(at_stations), marks, surfaces, record)


def amplification_columns(
    sites: GeoDataFrame, ratios: Mapping[str, SpectralRatio], wanted: SsrSettings
) -> dict[str, list[float]]:
    """Each site's highest ratio, and its ratio at the chosen frequencies and azimuths."""
    rows = [_amplification(ratios.get(name), wanted) for name in sites["id"]]
    return {column: [row[column] for row in rows] for column in rows[0]}


def ratio_marks(directions: GeoDataFrame, stations: GeoDataFrame) -> Marks:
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
    circles = marks[~directional].assign(azimuth_deg=np.nan, azimuth_sd_deg=np.nan)
    return Marks(directions, arrows_through(arrows, stations), placed(circles))


def map_titles(wanted: SsrSettings) -> dict[str, str]:
    """The columns to map: each chosen frequency and azimuth or, with none, the highest ratio."""
    return {
        _column(f_hz, azimuth_deg): _title(f_hz, azimuth_deg)
        for f_hz in wanted.frequencies
        for azimuth_deg in (None, *wanted.azimuths)
    } or {"ssr_peak": "Highest amplification, by spectral ratio"}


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


def _on_map(layer: GeoDataFrame, survey: GeoDataFrame) -> GeoDataFrame:
    """A stored layer in the survey's CRS. A row with no position takes its namesake's."""
    if is_local(layer.crs) == is_local(survey.crs):
        own = layer.geometry if is_local(survey.crs) else layer.geometry.to_crs(survey.crs)
    else:
        own = pd.Series([None] * len(layer))
    places = dict(zip(survey["id"], survey.geometry, strict=True))
    geometry = [
        places.get(name) if point is None or point.is_empty else point
        for name, point in zip(layer["id"], own, strict=True)
    ]
    moved = GeoDataFrame(layer.drop(columns="geometry"), geometry=geometry, crs=survey.crs)
    if "mapped" in moved:
        moved["mapped"] = moved["mapped"].astype(bool) | own.isna().to_numpy()
    return moved
