"""Thickness, Vs30, site classes, elevation and bedrock at every station."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geohv.arrays import Floats
from geohv.io.rows import Cell
from geohv.settings.laws import Target
from geohv.site.calibration import LocalLaw
from geohv.site.classes import NEHRP, PERIOD, ec8_class
from geohv.site.estimates import Estimate, estimate_thickness, estimate_vs30, validate
from geohv.site.laws import COLUMNS, LABELS
from geohv.spatial.positions.geology import units_at
from geohv.spatial.positions.point_arrays import coordinates, numbers
from geohv.survey.calibration.in_run import use_measured_table
from geohv.survey.state import Run

#: More than a coarse DEM or a hand-held GPS explains; less than a geoid height or feet would.
ELEVATION_TOLERANCE_M = 20.0


def add_site_values(
    run: Run, user_columns: Sequence[Mapping[str, Cell]] = (), *, figures: bool = True
) -> None:
    """Fill the site columns of `stations`, the `boreholes` layer and the record of the laws.

    `user_columns` has each station's other cells, one of which may name its geological unit.
    """
    settings, stations = run.settings, run.features["stations"]
    x, y = coordinates(stations).T
    stations["unit"] = units_at(run.features.get("geology"), x, y)
    _add_elevation(run, x, y)

    f0_hz, fd_hz = numbers(stations, "f0_hz"), numbers(stations, "fd_hz")
    resonant = (stations["status"] == "ok").to_numpy() & (f0_hz > 0)
    f0_hz = np.where(resonant, f0_hz, np.nan)
    fd_hz = np.where(resonant & (fd_hz > 0), fd_hz, f0_hz)
    run.record["laws"] = {}

    def add(estimate: Estimate, frequency_hz: Floats) -> Estimate:
        target = estimate.target
        own, table = (
            numbers(stations, COLUMNS[target]),
            use_measured_table(run, target, user_columns),
        )
        if table.local is None:
            near = np.where(np.isnan(own), table.near_station, own)
            sound = np.where(stations["mapped"].astype(bool), near, np.nan)
            estimate, entry = validate(estimate, sound, run.warn)
        else:
            estimate = table.local.estimate(frequency_hz, table.units)
            entry = {"note": table.local.note(), "calibration": table.local.as_dict()}
            if figures:
                _draw_calibration(run, target, table.local)
        run.record["laws"][target] = _law_record(estimate) | entry
        return _add_columns(run, estimate, np.where(np.isnan(own), table.at_station, own))

    thickness = add(estimate_thickness(settings.thickness, f0_hz), f0_hz)
    fitted_to_hz = fd_hz if settings.vs30.frequency == "fd" else f0_hz
    vs30 = add(estimate_vs30(settings.vs30, f0_hz, fd_hz, thickness), fitted_to_hz)

    stations["nehrp"] = NEHRP.classify(vs30.value)
    stations["ec8"] = ec8_class(vs30.value, f0_hz, thickness.value)
    stations["period_class"] = PERIOD.classify(1 / f0_hz)
    stations["bedrock_m"] = numbers(stations, "elevation_m") - thickness.value


def mapped_stations(run: Run) -> GeoDataFrame:
    """The stations that enter maps, sections and overlays. All have positions."""
    stations = run.features.get("stations")
    if stations is None:
        return GeoDataFrame({"id": [], "status": []}, geometry=[], crs=run.crs)
    mapped = stations["mapped"] if "mapped" in stations else stations["status"] != "failed"
    return stations[mapped.astype(bool) & ~shapely.is_missing(stations.geometry.to_numpy())]


def _add_elevation(run: Run, x: Floats, y: Floats) -> None:
    """The measured elevation, or else the DEM's."""
    stations = run.features["stations"]
    measured_m = numbers(stations, "elevation_m")
    dem_m = np.full_like(x, np.nan)
    placed = np.isfinite(x)
    if run.dem is not None and placed.any():
        dem_m[placed] = run.dem.sample(x[placed], y[placed], run.crs)
        name = run.dem.path.name
        if (missed := placed & np.isnan(dem_m)).any():
            run.warn(
                f"{name} has no elevation at {missed.sum()} of {placed.sum()} stations, such as "
                f"{stations['id'][missed].iloc[0]}. Check its extent and CRS."
            )
        difference_m = np.nan_to_num(measured_m - dem_m)
        if (apart := np.abs(difference_m) > ELEVATION_TOLERANCE_M).any():
            worst = int(np.argmax(np.abs(difference_m)))
            run.warn(
                f"The elevation given differs from {name} by over {ELEVATION_TOLERANCE_M:g} m at "
                f"{apart.sum()} of {placed.sum()} stations, most at {stations['id'].iloc[worst]} "
                f"({difference_m[worst]:+.0f} m). Stations keep the elevation given, and rasters "
                "use the DEM. Check the positions, the unit and the vertical datum."
            )
            for index, metres in zip(stations.index[apart], difference_m[apart], strict=True):
                run.flag_station(index, "", f"Its elevation is {metres:+.0f} m from the DEM's.")
    stations["elevation_m"] = np.where(np.isnan(measured_m), dem_m, measured_m)


def _add_columns(run: Run, estimate: Estimate, measured: Floats) -> Estimate:
    """Write one quantity's columns. Returns the estimate with measured values in their place."""
    stations, target = run.features["stations"], estimate.target
    is_measured = np.isfinite(measured)
    from_law = ~is_measured & np.isfinite(estimate.value)
    own_sd_ln = np.abs(estimate.sensitivity) * numbers(stations, "f0_sd_ln")
    measured_sd_ln = getattr(run.settings, target).measured_sd_ln
    final = replace(
        estimate,
        value=np.where(is_measured, measured, estimate.value),
        sensitivity=np.where(is_measured, 0.0, estimate.sensitivity),
        law_sd_ln=np.where(from_law, estimate.law_sd_ln, np.nan),
        outside=estimate.outside & ~is_measured,
    )
    sources = np.array([None, "law", "measured"], dtype=object)
    stations[COLUMNS[target]] = final.value
    stations[f"{target}_source"] = sources[from_law + 2 * is_measured]
    stations[f"{target}_sd_ln"] = np.select(
        [is_measured, from_law], [measured_sd_ln, own_sd_ln], np.nan
    )
    stations[f"{target}_law_sd_ln"] = final.law_sd_ln
    _flag_extrapolated(run, final)
    return final


def _flag_extrapolated(run: Run, estimate: Estimate) -> None:
    label = LABELS[estimate.target]
    for index in run.features["stations"].index[estimate.outside]:
        run.flag_station(index, "extrapolated", f"Its {label} lies outside the range of the law.")


def _law_record(estimate: Estimate) -> dict[str, Any]:
    known = estimate.law_sd_ln[np.isfinite(estimate.law_sd_ln)]
    return {
        "name": estimate.name,
        "formula": estimate.formula,
        "borrowed": estimate.borrowed,
        "sd_ln": float(np.median(known)) if known.size else None,
        "validation": None,
        "calibration": None,
    }


def _draw_calibration(run: Run, target: Target, local: LocalLaw) -> None:
    from geohv.publish.figures.calibration import calibration_figure
    from geohv.publish.figures.canvas import save_figure

    file, title = f"figures/calibration_{target}.png", f"Calibration of the {LABELS[target]} law"
    save_figure(calibration_figure(local), run.folder / file, synthetic=run.settings.synthetic)
    run.record.setdefault("figures", []).append(
        {"file": file, "kind": "calibration", "title": title}
    )
