"""`geohv ssr`: spectral ratios of a table of earthquake records, as a result folder."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, concat
from pyproj import CRS

from geohv.errors import InputError, Warn
from geohv.io.crs import LOCAL_CRS
from geohv.io.names import unique_names
from geohv.io.record import Contents, SsrEntry
from geohv.io.rows import StationTable
from geohv.publish import late
from geohv.publish.products import Products, figure, filled
from geohv.publish.results import VIEWS
from geohv.seismic.directivity import Direction
from geohv.seismic.ssr import LEAST_EVENTS, broad_peak
from geohv.settings import Settings
from geohv.spatial.positions.placement import place_rows
from geohv.spatial.positions.projection import choose_map_crs
from geohv.survey.directivity.marks import Mark, mark_points
from geohv.survey.inputs import Survey, read_stations
from geohv.survey.overlays.landslides import overlay_landslides
from geohv.survey.ratios.amplification import amplification_columns, map_titles, ratio_marks
from geohv.survey.ratios.sites import Site, measure_sites
from geohv.survey.run.provenance import input_digests, input_paths, new_record
from geohv.survey.run.publication import Work, publish_run
from geohv.survey.run.reporter import Log
from geohv.survey.run.workers import Resources
from geohv.survey.surfaces.other_fields import interpolate_columns
from geohv.survey.surfaces.terrain import lay_terrain
from geohv.survey.user_layers import UserLayers, read_user_layers


def run_ssr(events: Survey, reference: str, output: Path, log: Log) -> None:
    """Write the ratio of every station in `events` to `reference`."""
    settings, table = events.settings, read_stations(events, log.warning)
    _check_table(table, reference)
    positioned = any(row.x is not None for row in table.rows)
    crs = choose_map_crs(table, settings.grid.crs, log.warning) if positioned else LOCAL_CRS
    places = place_rows(table, crs, log.warning if positioned else lambda _: None)
    layers = read_user_layers(settings.layers, {}, crs, log.warning) if positioned else None
    entry = SsrEntry(reference=reference, events=len({row.event for row in table.rows}))

    def make(work: Work) -> Products:
        sites, section = measure_sites(
            table, places, reference, settings, log.warning, work.progress
        )
        _check_reference(next(site for site in sites if site.reference), log.warning)
        inputs = input_digests(path for site in sites for path in site.paths)
        products = _map_sites(sites, crs, layers, settings, work)
        if section:
            title = f"Record section of {section.event or 'the event'}"
            draw = partial(late.record_section_figure, section, title)
            products += figure("record_section", "record-section", title, draw)
        return products + Products(record=Contents(ssr=entry, inputs=inputs))

    record, views = new_record("ssr", settings, crs), VIEWS if positioned else ()
    publish_run(make, output, record, views, input_paths(settings), Resources(), log)


def _map_sites(
    sites: Sequence[Site], crs: CRS, layers: UserLayers | None, settings: Settings, work: Work
) -> Products:
    """With no `layers`, the sites have no positions, and get no maps."""
    names = dict(zip((site.id for site in sites), unique_names(s.id for s in sites), strict=True))
    ratios = {site.id: site.ratio for site in sites if site.ratio}
    stations = _station_layer(sites, names, crs)
    stations = stations.assign(**amplification_columns(stations, ratios, settings.ssr))
    marks = [Mark(names[s.id], s.id, d, _verdict(s)) for s in sites for d in s.directions]
    directions = mark_points(marks, stations)
    curves = {f"curves/{names[station]}.csv": ratio for station, ratio in ratios.items()}
    singles = {f"tables/{names[s.id]}_events.csv": _single_events(s) for s in sites if s.ratio}
    products = Products({"stations": stations}, tables=singles, ratios=curves)
    sheets = _sheets(sites, names, settings.ssr.figures)
    if layers is None:
        return products + filled(directions=directions) + sheets

    notes: list[str] = []
    keep, layers = work.cache.numbers, layers.near(stations, notes.append)
    titles = map_titles(settings.ssr)
    surfaces = interpolate_columns(
        stations, titles, "ssr", stations, layers, settings.grid, keep, notes.append
    )
    products += Products(layers.vectors, record=Contents(warnings=notes))
    products += lay_terrain(stations, layers, settings.grid).products() + surfaces.products()
    if marks:
        products += ratio_marks(directions, stations).products()
    slides = overlay_landslides(
        stations, directions if marks else None, layers, settings.landslides, keep, work.progress
    )
    return products.under(slides.products()) + sheets


def _sheets(sites: Sequence[Site], names: Mapping[str, str], most: int) -> Products:
    """The reference's earthquake H/V, then the most amplified stations."""
    measured = [(site, site.ratio) for site in sites if site.ratio]
    measured.sort(key=lambda pair: (not pair[0].reference, -np.nanmax(pair[1].ssr)))
    sheets = Products()
    for site, ratio in measured[:most]:
        title = f"Earthquake H/V of the reference {site.id}"
        title = title if site.reference else f"Spectral ratio of {site.id}"
        singles = list(site.singles.values()) if len(site.singles) > 1 else []
        draw = partial(
            late.ratio_sheet,
            ratio,
            site.directions,
            title=title,
            reference=site.reference,
            singles=singles,
        )
        sheets += figure(f"ssr_{names[site.id]}", "ssr", title, draw, site.id)
    return sheets


def _single_events(site: Site) -> DataFrame:
    """Each event's own ratios, where it counts."""
    peak, parts = _main_peak(site), []
    for event, one in site.singles.items():
        curves = {"frequency_hz": one.frequency_hz, "ssr": one.ssr, "ssr_vertical": one.vertical}
        if peak:
            curves["ssr_along_axis"] = one.along(peak.azimuth_deg)
            curves["ssr_across_axis"] = one.along(peak.azimuth_deg + 90)
        part = DataFrame(curves, dtype=np.float32).dropna(thresh=2)
        parts.append(part.assign(event=event)[["event", *curves]])
    return concat(parts)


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


def _check_reference(site: Site, warn: Warn) -> None:
    """A reference that resonates lowers every ratio at its own frequency."""
    if site.ratio and (top := broad_peak(site.ratio.frequency_hz, site.ratio.earthquake_hv)):
        site.notes.append(
            f"Earthquake H/V at the reference {site.id} is not flat: it reaches {top[1]:.1f} at "
            f"{top[0]:.3g} Hz. If it amplifies there, the ratios are too low."
        )
        warn(site.notes[-1])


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


def _station_layer(sites: Sequence[Site], names: Mapping[str, str], crs: CRS) -> GeoDataFrame:
    points = []
    for site in sites:
        xy = [(place.x, place.y) for place in site.places if place.x is not None]
        points.append(shapely.Point(np.array(xy).mean(axis=0)) if xy else None)
    rows = [_station_row(site, names[site.id]) for site in sites]
    stations = GeoDataFrame(rows, geometry=points, crs=crs)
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
