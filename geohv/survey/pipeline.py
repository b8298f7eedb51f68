"""A whole survey, stage by stage. A stage's arguments are all that it reads."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from geohv.io.record import Contents
from geohv.publish.products import Products
from geohv.publish.results import PROJECT, VIEWS
from geohv.settings import Settings
from geohv.survey.directivity.marks import field_of_axes
from geohv.survey.directivity.roses import roses_on_the_map
from geohv.survey.directivity.sheets import campaign_sheets, directivity_sheets
from geohv.survey.directivity.verdicts import find_axes
from geohv.survey.given import Given, read_given
from geohv.survey.ground.class_curves import curves_by_class
from geohv.survey.ground.estimation import estimate_ground
from geohv.survey.inputs import Survey
from geohv.survey.overlays.landslides import overlay_landslides
from geohv.survey.overlays.sections import cut_sections, section_sources
from geohv.survey.ratios.amplification import join_ratios
from geohv.survey.run.provenance import input_paths, new_record, rerun_arguments
from geohv.survey.run.publication import Work, publish_run
from geohv.survey.run.reporter import Log
from geohv.survey.run.workers import Resources
from geohv.survey.stations.analysis import measure_stations
from geohv.survey.stations.curves import station_curves
from geohv.survey.stations.table import amended
from geohv.survey.stations.tabulation import station_cells
from geohv.survey.surfaces.mapping import interpolate_ground
from geohv.survey.surfaces.terrain import lay_terrain
from geohv.survey.zoning.microzones import find_microzones
from geohv.survey.zoning.resonance import screen_buildings

#: How far a survey is taken: as `geohv analyse`, `geohv run --layers-only` or `geohv run` does.
Extent = Literal["stations", "layers", "all"]


def map_survey(given: Given, settings: Settings, extent: Extent, work: Work) -> Products:
    """From what the user gave to everything that is to be written."""
    notes: list[str] = []
    keep, progress = work.cache.numbers, work.progress
    measured = measure_stations(given.table, given.picks, given.crs, settings, work)
    stations, cells = measured.stations, station_cells(measured.rows)
    layers = given.layers.near(stations, notes.append)

    laws, codes = (settings.thickness, settings.vs30), settings.site.codes
    ground = estimate_ground(stations, cells, given.boreholes, layers, *laws, codes)
    stations = amended(stations, ground.findings)
    axes = find_axes(stations, measured.rows, settings.directivity)
    stations = amended(stations, axes.findings)
    products = Products(record=Contents(warnings=notes)) + ground.products() + axes.marks.products()
    if extent == "stations":
        return measured.products(stations) + Products(layers.vectors) + products

    terrain = lay_terrain(stations, layers, settings.grid)
    surfaces = interpolate_ground(
        stations, ground.boreholes, terrain, keep, progress, ground.map_laws, codes
    )
    ratios = join_ratios(stations, given.ratios, layers, settings.ssr, settings.grid, keep)
    f0 = surfaces.fields.get("f0")
    curves = station_curves(stations, measured.measurements, measured.curves.get)
    zones = find_microzones(stations, curves, f0, terrain.frame, settings.microzones)
    resonance = screen_buildings(given.buildings, f0, terrain.frame, settings.buildings)
    stations = amended(stations, surfaces.findings + ratios.findings + zones.findings)
    products += directivity_sheets(axes, measured.rows, ratios.by_station, settings.directivity)
    products += campaign_sheets(axes, measured.rows, settings.directivity)
    products += roses_on_the_map(stations, measured.rows, layers.landslides)
    products += curves_by_class(stations, measured.rows, settings.hv)
    products += terrain.products() + surfaces.products() + zones.products() + resonance.products()
    products += field_of_axes(stations, layers.boundary) + ratios.products()

    directions = products.layers.get("directions")
    slides = overlay_landslides(stations, directions, layers, settings.landslides, keep, progress)
    sources = section_sources(
        stations, curves, measured.peaks, ground.boreholes, layers, surfaces.rasters
    )
    sections = cut_sections(layers.profiles, sources, settings.profile, progress)
    products += slides.products() + sections.products(settings.title, ground.laws["thickness"])
    # The stages give back the inventory and the lines with more to them.
    return measured.products(stations) + Products(layers.vectors).under(products)


def run_survey(
    survey: Survey,
    frames: Mapping[str, Any],
    output: Path,
    extent: Extent,
    resources: Resources,
    log: Log,
) -> None:
    """Read, map and publish a survey. `frames` are layers given in memory."""
    settings, command = survey.settings, "analyse" if extent == "stations" else "run"
    given = read_given(survey, frames, log.warning, for_maps=extent != "stations")
    record = new_record(command, settings, given.crs).changed(
        survey=survey.path and str(survey.path),
        picks_file=survey.picks_path and str(survey.picks_path),
        rerun=survey.path and rerun_arguments(command, survey.path, survey.changes),
        layers_only=extent == "layers",
    )
    own = [path for path in (survey.path, survey.picks_path) if path and path.is_file()]
    views = {"stations": (), "layers": (PROJECT,), "all": VIEWS}[extent]

    def make(work: Work) -> Products:
        products = map_survey(given, settings, extent, work)
        return products if extent == "all" else products.without_figures()

    publish_run(make, output, record, views, input_paths(settings) + own, resources, log)
