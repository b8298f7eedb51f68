"""`geohv ssr`: spectral ratios of a table of earthquake records, as a result folder."""

from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame

from geohv.errors import InputError
from geohv.io.crs import LOCAL_CRS
from geohv.io.names import unique_names
from geohv.io.ratio_curves import write_ratio
from geohv.io.rows import StationTable
from geohv.seismic.directivity import Direction
from geohv.seismic.ssr import LEAST_EVENTS, SpectralRatio, broad_peak
from geohv.settings import Settings
from geohv.spatial.positions.placement import place_rows
from geohv.spatial.positions.projection import choose_map_crs
from geohv.survey.direction_layers import Mark, add_rows, mark_points
from geohv.survey.folder import open_run
from geohv.survey.inputs import Survey, read_stations
from geohv.survey.layers import load_dem, load_layers, trim_layers
from geohv.survey.reporter import Reporter
from geohv.survey.ssr_maps import add_ratio_marks, add_ratio_surfaces, amplification_columns
from geohv.survey.ssr_sites import Site, measure_sites
from geohv.survey.state import Run


def run_ssr(
    events: Path | str | DataFrame,
    reference: str,
    output: Path,
    settings: Settings,
    reporter: Reporter,
) -> dict[str, SpectralRatio]:
    """Write the ratio of every station in `events` to `reference`, and return them by id."""
    from geohv.survey.direction_sheets import draw_ratio_sheets
    from geohv.survey.landslides import add_landslides
    from geohv.survey.terrain import add_terrain

    frame = events if isinstance(events, DataFrame) else None
    path = None if isinstance(events, DataFrame) else Path(events).absolute()
    settings = settings.model_copy(update={"stations": path and str(path)})
    early: list[str] = []
    table = read_stations(Survey(settings, path, {}, frame), early.append)
    _check_table(table, reference)
    positioned = any(row.x is not None for row in table.rows)
    crs = choose_map_crs(table, settings.grid.crs, early.append) if positioned else LOCAL_CRS
    places = place_rows(table, crs, early.append if positioned else lambda _: None)
    with open_run(
        "ssr", output, settings, crs, reporter, warnings=early, publish=positioned
    ) as run:
        if positioned:
            load_dem(run)
            load_layers(run, {})
        sites = measure_sites(run, table, places, reference)
        _check_reference(run, next(site for site in sites if site.reference))
        ratios = {site.id: site.ratio for site in sites if site.ratio}
        names = dict(
            zip((site.id for site in sites), unique_names(s.id for s in sites), strict=True)
        )
        for name, ratio in ratios.items():
            write_ratio(run.folder, names[name], ratio)
        stations = _add_stations(run, sites, names)
        columns = amplification_columns(stations, ratios, settings.ssr)
        stations = run.features["stations"] = stations.assign(**columns)
        marks = [Mark(names[s.id], s.id, d, _verdict(s)) for s in sites for d in s.directions]
        add_rows(run, "directions", mark_points(marks, stations))
        if positioned:
            trim_layers(run)
            add_terrain(run)
            if marks:
                add_ratio_marks(run, run.features["directions"])
            add_ratio_surfaces(run, stations, columns, settings.ssr)
            add_landslides(run)
        draw_ratio_sheets(run, sites)
        run.record["ssr"] = {"reference": reference, "events": len({r.event for r in table.rows})}
    return ratios


def _check_table(table: StationTable, reference: str) -> None:
    ids = list(dict.fromkeys(row.id for row in table.rows))
    if reference not in ids:
        nearest = get_close_matches(reference, ids, 1, cutoff=0) or ids
        raise InputError(
            f'{table.name} has no station "{reference}". Give --reference one of its ids, such as '
            f'"{nearest[0]}".'
        )
    unnamed = [row for row in table.rows if not row.event]
    # With one row to a station there is one event, which needs no name.
    if unnamed and not len(unnamed) == len(table.rows) == len(ids):
        raise InputError(
            f"{unnamed[0].place}: `event` is missing. Give the rows of one earthquake one name "
            "in a column `event`."
        )


def _check_reference(run: Run, site: Site) -> None:
    """A reference that resonates lowers every ratio at its own frequency."""
    if site.ratio and (top := broad_peak(site.ratio.frequency_hz, site.ratio.earthquake_hv)):
        site.notes.append(
            f"Earthquake H/V at the reference {site.id} is not flat: it reaches {top[1]:.1f} at "
            f"{top[0]:.3g} Hz. If it amplifies there, the ratios are too low."
        )
        run.warn(site.notes[-1])


def _main_peak(site: Site) -> Direction | None:
    directional = (peak for peak in site.directions if peak.directional)
    return max(directional, key=lambda p: (p.events >= LEAST_EVENTS, p.amplitude), default=None)


def _verdict(site: Site) -> str | None:
    """A ratio is already relative to a simultaneous reference; several events are its repeats."""
    if site.ratio is None or site.reference or np.isnan(site.ratio.azimuthal).all():
        return None
    if (peak := _main_peak(site)) is None:
        return "none"
    return "site-specific" if peak.events >= LEAST_EVENTS else "unconfirmed"


def _add_stations(run: Run, sites: Sequence[Site], names: dict[str, str]) -> GeoDataFrame:
    points = []
    for site in sites:
        xy = [(place.x, place.y) for place in site.places if place.x is not None]
        points.append(shapely.Point(np.array(xy).mean(axis=0)) if xy else None)
    rows = [_station_row(site, names[site.id]) for site in sites]
    stations = GeoDataFrame(rows, geometry=points, crs=run.crs)
    stations["mapped"] &= stations.geometry.notna()
    return stations


def _station_row(site: Site, name: str) -> dict[str, Any]:
    peak, verdict, notes = _main_peak(site), _verdict(site), list(site.notes)
    if verdict == "unconfirmed":
        notes.append(f"The axis is unconfirmed: it lacks {LEAST_EVENTS} events that agree on it.")
    if site.ratio and (top := broad_peak(site.ratio.frequency_hz, site.ratio.vertical)):
        notes.append(
            f"The vertical is amplified {top[1]:.1f} times at {top[0]:.3g} Hz, which can hide a "
            "peak of H/V."
        )
    return {
        "id": site.id,
        "status": "ok" if site.ratio else "failed",
        "message": " ".join(dict.fromkeys(notes)),
        "flags": "",
        "mapped": bool(site.ratio) and not all(place.astray for place in site.places),
        "reference": site.reference,
        "events": len(site.ratios),
        "curve": name if site.ratio else None,
        "azimuth_deg": peak.azimuth_deg if peak else np.nan,
        "azimuth_f_hz": peak.f_hz if peak else np.nan,
        "azimuth_amplitude": peak.amplitude if peak else np.nan,
        "directivity": verdict,
    }
