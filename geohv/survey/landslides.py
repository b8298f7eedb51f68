"""The landslide overlay, Newmark screening, and the angles of directional stations."""

from dataclasses import asdict
from difflib import get_close_matches
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geohv.arrays import Floats
from geohv.axial import axial_difference
from geohv.errors import SettingsError
from geohv.site import newmark
from geohv.site.alignment import ALIGNMENTS, alignment_scheme, uniformity
from geohv.spatial.landslides import movement
from geohv.spatial.landslides.amplification import sliding_amplification
from geohv.spatial.landslides.resonance import (
    independent_angles_deg,
    landslide_axes,
    nearby,
    site_axes_deg,
)
from geohv.spatial.landslides.station_angles import station_angles
from geohv.spatial.relief.slopes import slopes
from geohv.survey.site_values import mapped_stations
from geohv.survey.state import Run

FIGURE = "figures/angles.png"

_COLUMNS = (
    *("slope_deg", "downslope_deg", "downslope_source", "n_stations", "station_ids"),
    *("azimuth_deg", "azimuth_sd_deg", "directivity", "angle_deg", "alignment"),
)
_NEWMARK_COLUMNS = ("newmark_cm", "amplification", "amplification_source", "newmark_amplified_cm")
_TITLES = {
    "landslides": "Landslide movement",
    "slope": "Slope at the station",
    "ridge": "Ridge axis",
    "fault": "Nearest fault",
}

#: Landslides move downhill, so a field that mostly points this far from it means something else.
_ASTRAY_DEG = 60.0
#: No slope that is worth screening holds out to more, so larger values are in another unit.
_MOST_CRITICAL_G = 3.0


def add_landslides(run: Run) -> None:
    """Fill `landslides` and `station_angles`, and test the angles against chance."""
    stations = mapped_stations(run)
    # A row that holds only a borehole's depth is on the maps, but is no station here.
    stations = stations[(stations["status"] != "failed") | np.isfinite(site_axes_deg(stations))]
    record: dict[str, Any] = {}
    angles_deg: dict[str, Floats] = {}
    if "landslides" in run.features:
        record, angles_deg["landslides"] = _overlay(run, stations)

    radius_m = run.settings.landslides.ridge_radius
    layer = station_angles(stations, run.dem, run.features, radius_m)
    angles_deg |= {
        name: layer[f"{name}_angle_deg"].dropna().to_numpy() for name in ("slope", "ridge", "fault")
    }
    run.features.pop("station_angles", None)
    if len(layer) and (run.dem is not None or "faults" in run.features):
        run.features["station_angles"] = layer

    found = {name: angles for name, angles in angles_deg.items() if angles.size}
    tests = _summarise(run, found)
    run.record.pop("landslides", None)
    if record or tests:
        run.record["landslides"] = record | {"tests": tests}


def _overlay(run: Run, stations: GeoDataFrame) -> tuple[dict[str, Any], Floats]:
    """Add our columns to the inventory. Returns the counts, and the independent angles."""
    settings, inventory = run.settings.landslides, run.features["landslides"]
    if set(_COLUMNS) <= set(inventory.columns):  # It is the result of an earlier overlay.
        inventory = inventory.drop(columns=[*_COLUMNS, *_NEWMARK_COLUMNS], errors="ignore")
    geometries = inventory.geometry.to_numpy()
    columns: dict[str, Any] = _directions(run, inventory)
    downslope_deg = columns["downslope_deg"]
    near = nearby(geometries, stations.geometry.to_numpy(), settings.distance)
    columns |= landslide_axes(near, stations, len(inventory))
    columns["angle_deg"] = axial_difference(columns["azimuth_deg"], downslope_deg).round(6)
    scheme = alignment_scheme(settings.parallel, settings.transverse)
    columns["alignment"] = scheme.classify(columns["angle_deg"])
    record: dict[str, Any] = {
        "count": len(inventory),
        "with_direction": int(np.isfinite(downslope_deg).sum()),
        "with_stations": int((columns["n_stations"] > 0).sum()),
        "with_axis": int(np.isfinite(columns["azimuth_deg"]).sum()),
        **{name: int((columns["alignment"] == name).sum()) for name in ALIGNMENTS},
    }
    if settings.pga is not None:
        columns |= _screen(run, inventory, stations, downslope_deg, settings.pga)
        record["newmark"] = _newmark_record(run, columns)

    run.features["landslides"] = _with_columns(inventory, columns)
    return record, independent_angles_deg(near, site_axes_deg(stations), downslope_deg)


def _with_columns(inventory: GeoDataFrame, ours: dict[str, Any]) -> GeoDataFrame:
    """The user's namesakes gain `_input`. A GeoPackage ignores case, so `Slope_Deg` is one too."""
    for name in [name for name in inventory.columns if str(name).lower() in ours]:
        free = f"{name}_input"
        while free.lower() in (str(other).lower() for other in inventory.columns):
            free += "_input"
        inventory = inventory.rename(columns={name: free})
    return inventory.assign(**ours)


def _directions(run: Run, inventory: GeoDataFrame) -> dict[str, Any]:
    geometries = inventory.geometry.to_numpy()
    slope_deg = dem_deg = np.full(len(inventory), np.nan)
    if run.dem is None:
        run.warn("With no DEM, landslides have no slope or downslope direction. Give one: --dem.")
    else:
        slope_deg, dem_deg = slopes(
            geometries, run.dem, run.crs, lambda *parts: run.reporter.progress("Landslides", *parts)
        )
        placed = np.isfinite(shapely.bounds(geometries)[:, 0])
        if missed := int((placed & np.isnan(slope_deg)).sum()):
            run.warn(
                f"{run.dem.path.name} does not cover {missed:,} of the {len(inventory):,} "
                "landslides, so they have no slope."
            )
    given_deg = _given_directions(run, inventory, dem_deg)
    given = np.isfinite(given_deg)
    sources = np.array([None, "dem", "inventory", "inventory"], dtype=object)
    return {
        "slope_deg": slope_deg,
        "downslope_deg": np.where(given, given_deg, dem_deg),
        "downslope_source": sources[np.isfinite(dem_deg) + 2 * given],
    }


def _given_directions(run: Run, inventory: GeoDataFrame, dem_deg: Floats) -> Floats:
    named, none = run.settings.landslides.direction_field, np.full(len(inventory), np.nan)
    field = named or movement.direction_field_in(map(str, inventory.columns))
    if field is None:
        return none
    cells = _field(inventory, field, "direction_field")
    if not named and movement.look_like_codes(cells):
        run.warn(
            f'The landslide field "{field}" seems to hold class numbers, so it was not taken as '
            "the direction of movement. If they are degrees, set `landslides.direction_field`."
        )
        return none
    given_deg = movement.directions_deg(cells)
    filled = cells.notna().to_numpy() & (cells.astype(str).str.strip() != "").to_numpy()
    if (unread := filled & np.isnan(given_deg)).any():
        run.warn(
            f'{unread.sum():,} landslides have no usable direction in "{field}" (such as '
            f'"{str(cells[unread].iloc[0])[:30]}"), and take the DEM\'s. Write degrees '
            "from 0 to 360, or N, NNE and so on."
        )
    apart_deg = np.abs((given_deg - dem_deg + 180) % 360 - 180)
    apart_deg = apart_deg[np.isfinite(apart_deg)]
    if apart_deg.size and np.median(apart_deg) > _ASTRAY_DEG:
        run.warn(
            f'The landslide directions in "{field}" were used, but mostly lie '
            f"{np.median(apart_deg):.0f}° from the DEM's descent. Check that they mean movement."
        )
    return given_deg


def _field(inventory: GeoDataFrame, name: str, key: str) -> Any:
    fields = [str(column) for column in inventory.columns if column != inventory.geometry.name]
    folded = {field.lower(): field for field in fields}
    found = (
        name if name in fields else folded.get(name.lower(), folded.get(f"{name}_input".lower()))
    )
    if found is None:
        nearest = get_close_matches(name, fields, n=8, cutoff=0)
        raise SettingsError(
            f'landslides.{key} = "{name}" is not a field of the inventory. '
            + (f"Choose one such as {', '.join(nearest)}." if nearest else "It has no fields.")
        )
    return inventory[found]


def _screen(
    run: Run, inventory: GeoDataFrame, stations: GeoDataFrame, downslope_deg: Floats, pga_g: float
) -> dict[str, Any]:
    settings = run.settings.landslides
    critical_g = np.full(len(inventory), settings.critical_acceleration or np.nan)
    if field := settings.critical_acceleration_field:
        own_g = movement.numbers(_field(inventory, field, "critical_acceleration_field"))
        critical_g = np.where(np.isnan(own_g), critical_g, own_g)
        usable = (critical_g > 0) & (critical_g <= _MOST_CRITICAL_G)
        critical_g[~usable] = np.nan
        if not usable.all():
            run.warn(
                f'{(~usable).sum():,} landslides get no Newmark displacement, because "{field}" is '
                f"not a number over 0 and up to {_MOST_CRITICAL_G:g} g there. At 0 or less a slope "
                "is unstable without an earthquake."
            )
    amplification, source = sliding_amplification(
        inventory.geometry.to_numpy(),
        downslope_deg,
        stations,
        run.features.get("directions"),
        settings.distance,
    )
    plain_cm, amplified_cm = (
        newmark.newmark_cm(critical_g, pga_g * factor, settings.magnitude)
        for factor in (1.0, amplification)
    )
    return dict(zip(_NEWMARK_COLUMNS, (plain_cm, amplification, source, amplified_cm), strict=True))


def _newmark_record(run: Run, columns: dict[str, Any]) -> dict[str, Any]:
    settings = run.settings.landslides
    sd_log10 = newmark.SD_LOG10_WITH_MAGNITUDE if settings.magnitude else newmark.SD_LOG10
    by_proxy = int((columns["amplification_source"] == "hv-proxy").sum())
    note = (
        f"Newmark screening after Jibson (2007), for a PGA of {settings.pga:g} g. One standard "
        f"deviation is a factor of {10**sd_log10:.1f}. The amplified value scales PGA by a "
        "spectral peak, and so errs high."
    )
    if by_proxy:
        note += f" At {by_proxy:,} landslides that peak is H/V, a proxy for amplification."
    return {
        "pga_g": settings.pga,
        "magnitude": settings.magnitude,
        "sd_log10": sd_log10,
        "note": note,
    }


def _summarise(run: Run, angles_deg: dict[str, Floats]) -> dict[str, Any]:
    """Test each set of angles, and draw the roses in place of any earlier ones."""
    figures = [entry for entry in run.record.get("figures", []) if entry["file"] != FIGURE]
    run.record["figures"] = figures
    (run.folder / FIGURE).unlink(missing_ok=True)
    tests = {name: uniformity(angles) for name, angles in angles_deg.items()}
    if tests:
        from geohv.publish.figures.angles import angles_figure
        from geohv.publish.figures.canvas import save_figure

        roses = {_TITLES[name]: (angles_deg[name], test) for name, test in tests.items()}
        save_figure(angles_figure(roses), run.folder / FIGURE, synthetic=run.settings.synthetic)
        title = "Angles between the resonance axes and the ground"
        figures.append({"file": FIGURE, "kind": "landslides", "title": title})
    return {
        name: asdict(test) | {"title": _TITLES[name], "verdict": test.verdict}
        for name, test in tests.items()
    }
