"""Cut a section through a survey's stations, rasters and layers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, concat
from shapely import LineString

from geohv.arrays import Floats
from geohv.io.dem import Dem
from geohv.seismic.curve import Curve
from geohv.seismic.picking import same_peak
from geohv.site.machines import MachineLine, find_machine_lines, narrow_peaks_hz
from geohv.site.steps import Soundings, Step, find_steps
from geohv.spatial.positions.geology import units_at
from geohv.spatial.rasters.bands import Z_90
from geohv.spatial.sections.lines import crossings_m, in_corridor, points_along, project
from geohv.spatial.sections.section import Section

#: Gives a raster's values at x and y.
Sampler = Callable[[Floats, Floats], Floats]
RASTERS = ("f0", "a0", "thickness", "thickness_p05", "thickness_p95")

#: Steps along a line, for each hundred stations or part of it.
_STEPS = 500
#: The end stations of a line through the stations must not be lost to rounding.
_ROUNDING_M = 0.02
_THICKNESS = {
    "thickness_m": "thickness",
    "thickness_p05_m": "thickness_p05",
    "thickness_p95_m": "thickness_p95",
}
_NUMBERS = (
    *("f0_hz", "fd_hz", "a0", "f0_sd_ln", "elevation_m"),
    *("thickness_m", "thickness_sd_ln", "thickness_law_sd_ln"),
)
_FAULT_NAMES = ("name", "fault_name", "faultname", "nome", "nombre", "nom", "nama", "label")


@dataclass(frozen=True)
class Sources:
    """What a survey offers to its sections."""

    #: Those that enter the maps, all with positions.
    stations: GeoDataFrame
    #: A station's curve by its id.
    curve: Callable[[str], Curve | None]
    #: Those of `RASTERS` that the survey has.
    rasters: Mapping[str, Sampler]
    dem: Dem | None = None
    faults: GeoDataFrame | None = None
    geology: GeoDataFrame | None = None
    boreholes: GeoDataFrame | None = None
    peaks: GeoDataFrame | None = None


def cut_section(
    name: str, line: LineString, corridor_m: float, least_step: float, sources: Sources
) -> Section:
    """Gather what lies along the line and within the corridor."""
    stations = _beside(line, sources.stations, corridor_m)
    stations = stations.assign(**stations.reindex(columns=_NUMBERS).astype(float))
    own, law = stations["thickness_sd_ln"], stations["thickness_law_sd_ln"]
    spread = np.exp(Z_90 * np.hypot(own.fillna(0), law.fillna(0))).where(own.notna() | law.notna())
    stations["thickness_p05_m"] = stations["thickness_m"] / spread
    stations["thickness_p95_m"] = stations["thickness_m"] * spread
    curves = [sources.curve(station) for station in stations["id"]]
    samples, from_map = _samples(line, stations, sources)
    return Section(
        name=name,
        line=line,
        corridor_m=corridor_m,
        samples=samples,
        stations=stations,
        curves=curves,
        boreholes=_boreholes(line, stations, corridor_m, sources),
        faults=_fault_crossings(line, sources.faults),
        steps=_steps(stations, least_step, sources),
        machines=_machine_lines(stations, curves, sources.peaks),
        from_map=from_map,
        survey_xy=shapely.get_coordinates(sources.stations.geometry.to_numpy()),
    )


def _beside(line: LineString, layer: GeoDataFrame, corridor_m: float) -> DataFrame:
    xy = shapely.get_coordinates(layer.geometry.to_numpy())
    inside = in_corridor(line, xy, corridor_m)
    distance_m, offset_m = project(line, xy[inside])
    rows = DataFrame(layer.drop(columns=layer.geometry.name))[inside]
    rows = rows.assign(distance_m=distance_m, offset_m=offset_m, x=xy[inside, 0], y=xy[inside, 1])
    return rows.sort_values("distance_m", kind="stable", ignore_index=True)


def _samples(line: LineString, stations: DataFrame, sources: Sources) -> tuple[DataFrame, bool]:
    distance_m = np.linspace(0, line.length, _STEPS * (1 + len(stations) // 100) + 1)
    x, y = points_along(line, distance_m).T

    def mapped(raster: Sampler | None) -> Floats:
        return np.full_like(x, np.nan) if raster is None else raster(x, y)

    def either(column: str, raster: str) -> Floats:
        values = mapped(sources.rasters.get(raster))
        return values if np.isfinite(values).any() else _between(stations, column, distance_m)

    ground_m = mapped(
        partial(dem.sample, crs=sources.stations.crs) if (dem := sources.dem) else None
    )
    levelled = stations.dropna(subset="elevation_m")
    if np.isnan(ground_m).any() and len(levelled):
        # Past the DEM's edge, or with no DEM, the stations' own elevations stand in.
        by_stations = np.interp(distance_m, levelled["distance_m"], levelled["elevation_m"])
        spanned = (distance_m >= levelled["distance_m"].min() - distance_m[1]) & (
            distance_m <= levelled["distance_m"].max() + distance_m[1]
        )
        ground_m = np.where(np.isnan(ground_m) & spanned, by_stations, ground_m)
    thickness = {column: mapped(sources.rasters.get(name)) for column, name in _THICKNESS.items()}
    from_map = bool(np.isfinite(thickness["thickness_m"]).any())
    if not from_map:
        thickness = {column: _between(stations, column, distance_m) for column in _THICKNESS}
    columns = {
        "distance_m": distance_m,
        "x": x,
        "y": y,
        "unit": units_at(sources.geology, x, y),
        "f0_hz": either("f0_hz", "f0"),
        "a0": either("a0", "a0"),
        "ground_m": ground_m,
    }
    return DataFrame(columns | thickness), from_map


def _between(stations: DataFrame, column: str, distance_m: Floats) -> Floats:
    """Straight from station to station, and never to one with no peak, nor past the last."""
    rows = stations[stations[column].notna() | (stations["status"] == "no-peak")]
    if rows.empty:
        return np.full_like(distance_m, np.nan)
    at_m = rows["distance_m"].to_numpy()
    spanned = (distance_m >= at_m[0] - _ROUNDING_M) & (distance_m <= at_m[-1] + _ROUNDING_M)
    return np.where(spanned, np.interp(distance_m, at_m, rows[column]), np.nan)


def _boreholes(
    line: LineString, stations: DataFrame, corridor_m: float, sources: Sources
) -> DataFrame:
    """Those of the calibration table, and stations whose own row gives a thickness."""
    columns = ["id", "distance_m", "offset_m", "x", "y", "thickness_m"]
    source = stations.reindex(columns=["thickness_source"])["thickness_source"]
    found = stations.loc[source == "measured", columns]
    if (layer := sources.boreholes) is not None:
        drilled = _beside(line, layer[layer["thickness_m"].notna()], corridor_m)
        found = found[~found["id"].isin(drilled["thickness_station"])]
        found = concat([part for part in (found, drilled[columns]) if len(part)] or [found])
    return found.sort_values("distance_m", ignore_index=True)


def _fault_crossings(line: LineString, faults: GeoDataFrame | None) -> DataFrame:
    rows = []
    if faults is not None:
        fields = {str(column).lower(): column for column in faults.columns}
        field = next((fields[name] for name in _FAULT_NAMES if name in fields), None)
        for _, fault in faults[faults.intersects(line)].iterrows():
            name = fault[field].strip() if field and isinstance(fault[field], str) else ""
            rows += [(at_m, name) for at_m in crossings_m(line, fault[faults.geometry.name])]
    found = DataFrame(sorted(rows), columns=["distance_m", "id"]).astype({"distance_m": float})
    # Two pieces of one trace that meet on the line cross it once.
    return found[~(found["distance_m"].diff() < 1e-3)].reset_index(drop=True)


def _steps(stations: DataFrame, least_step: float, sources: Sources) -> list[Step]:
    """Steps within each run of stations that no outcrop interrupts."""
    if sources.dem is not None:
        # One source for all, since a mix of measured heights and a DEM's would itself step.
        dem_m = sources.dem.sample(stations["x"], stations["y"], sources.stations.crs)
        stations = stations.assign(
            elevation_m=stations["elevation_m"].where(np.isnan(dem_m), dem_m)
        )
    sounded = (stations["thickness_m"] > 0) & (stations["f0_hz"] > 0)
    stretches = stations[sounded].groupby((stations["status"] == "no-peak").cumsum()[sounded])
    steps = []
    for _, rows in stretches:
        soundings = Soundings(
            along_m=rows["distance_m"].to_numpy(),
            apart_m=np.hypot(np.diff(rows["x"]), np.diff(rows["y"])),
            f0_hz=rows["f0_hz"].to_numpy(),
            thickness_m=rows["thickness_m"].to_numpy(),
            sd_ln=rows["thickness_sd_ln"].to_numpy(),
            elevation_m=rows["elevation_m"].to_numpy(),
        )
        steps += find_steps(soundings, least_step)
    return steps


def _machine_lines(
    stations: DataFrame, curves: list[Curve | None], peaks: GeoDataFrame | None
) -> list[MachineLine]:
    """From each station's narrow peaks, and those that its recording showed to be a machine's."""
    flagged: dict[str, list[float]] = {}
    modes: dict[str, list[float]] = {}
    if peaks is not None:
        industrial = peaks[peaks["flags"].astype(str).str.contains("industrial", na=False)]
        flagged = {station: rows.tolist() for station, rows in industrial.groupby("id")["f_hz"]}
        damped = peaks[peaks.reindex(columns=["damping"])["damping"].notna()]
        modes = {station: rows.tolist() for station, rows in damped.groupby("id")["f_hz"]}
    tones_hz = []
    for station, f0_hz, c in zip(stations["id"], stations["f0_hz"], curves, strict=True):
        narrow_hz = narrow_peaks_hz(c.frequency_hz, c.hv, f0_hz) if c else []
        # The stations on one rock block share a peak as narrow as a machine's.
        tones = [f for f in narrow_hz if not any(same_peak(f, m) for m in modes.get(station, ()))]
        tones_hz.append(flagged.get(station, []) + tones)
    return find_machine_lines(tones_hz, [f for tones in flagged.values() for f in tones])
