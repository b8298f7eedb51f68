"""The rasters of a run, and the classes, zones and contours that follow from them."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame
from numpy.typing import ArrayLike

from geohv.errors import InputError
from geohv.publish.figures.canvas import save_figure
from geohv.publish.figures.validation import validation_figure
from geohv.publish.scales import SCALES
from geohv.spatial.fields.field import Field, map_field
from geohv.spatial.fields.law_error import map_with_law
from geohv.spatial.fields.no_peak import map_around_flat
from geohv.spatial.fields.suggestions import suggest, suggested_layer
from geohv.spatial.fields.unit_statistics import unit_statistics
from geohv.spatial.interpolation.domain import domain_of
from geohv.spatial.interpolation.frame import LEAST_PLACES, Frame, too_few
from geohv.spatial.interpolation.sites import Samples
from geohv.spatial.positions.point_arrays import coordinates
from geohv.spatial.rasters.bands import Bands
from geohv.spatial.rasters.class_rasters import classify
from geohv.spatial.rasters.contours import contour_layer, contour_levels
from geohv.spatial.rasters.zones import zone_layer
from geohv.survey.bedrock import map_bedrock
from geohv.survey.state import Run
from geohv.survey.surface_points import COLUMNS, Points, gather_points
from geohv.survey.surface_record import Assessment, assess, band_paths, write_bands, write_classes
from geohv.survey.terrain import mapped_places, survey_frame

STAGE = "Surfaces"

_WITH_LAW = "It holds the errors of both the interpolation and the law."
_WITHOUT_LAW = "It covers interpolation only: the law's own error is unknown, and may be larger."


def add_surfaces(run: Run) -> None:
    """Write rasters/, fill their parts of run.json, and add `zones`, `contours` and `suggested`."""
    for key in ("surfaces", "skipped_surfaces", "classes"):
        run.record.setdefault(key, {})
    try:
        frame = survey_frame(run, mapped_places(run))
    except InputError as error:
        _skip(run, dict.fromkeys([*COLUMNS, "bedrock"], str(error)))
        return
    fields, skipped = {}, {}
    for done, name in enumerate(COLUMNS):
        run.reporter.progress(STAGE, done, len(COLUMNS) + 1)
        try:
            fields[name] = _add_quantity(run, frame, name)
        except InputError as error:
            skipped[name] = str(error)
    rasters = {name: field.bands for name, field in fields.items()}
    try:
        if "thickness" in skipped:
            raise InputError(skipped["thickness"])
        bedrock, entry = map_bedrock(run, frame, rasters["thickness"])
        _add_raster(run, frame, "bedrock", bedrock, entry | {"scale": "bedrock"}, None)
    except InputError as error:
        skipped["bedrock"] = str(error)
    _skip(run, skipped)
    _add_classes(run, frame, rasters)
    if leading := fields.get("f0") or next(iter(fields.values()), None):
        places = suggest(frame, leading, mapped_places(run))
        _append(run, "suggested", suggested_layer(places, run.crs))
    run.reporter.progress(STAGE, len(COLUMNS) + 1, len(COLUMNS) + 1)


def add_field(run: Run, name: str, points: GeoDataFrame, values: ArrayLike, *, scale: str) -> None:
    """One more raster, with its interval and its record. `scale` is a key of `SCALES`."""
    xy, given = coordinates(points), np.asarray(values, dtype=float)
    usable = np.isfinite(xy).all(axis=1) & np.isfinite(given)
    ids = points["id"] if "id" in points else np.arange(1, len(points) + 1)
    try:
        if usable.sum() < LEAST_PLACES:
            raise InputError(too_few(int(usable.sum())))
        has_stations = "mapped" in run.features.get("stations", ())
        frame = survey_frame(
            run, np.vstack([xy[usable], *([mapped_places(run)] if has_stations else [])])
        )
        samples = Samples.of(frame.sites(xy[usable]), given[usable])
        field = map_field(
            frame, samples, frame.support(xy[usable]), domain_of(scale, samples.values)
        )
    except InputError as error:
        _skip(run, {name: str(error)})
        return
    assessment = assess(frame, field, [str(each) for each in np.asarray(ids)[usable]])
    _publish(run, frame, name, scale, field, assessment, samples)


def _add_quantity(run: Run, frame: Frame, name: str) -> Field:
    points = gather_points(run, frame, name)
    samples, is_thickness = points.samples, name == "thickness"
    if len(samples) < LEAST_PLACES:
        raise InputError(too_few(len(samples)))
    domain = domain_of(name, samples.values)
    mapper = partial(map_with_law, measured=points.measured, law_sd_ln=points.law_sd_ln)
    field = map_around_flat(frame, samples, points.flat_xy, domain, is_thickness, mapper)
    assessment = assess(frame, field, points.ids)
    if not points.measured.all():
        known = np.isfinite(points.law_sd_ln).any()
        assessment.record["interval_note"] += " " + (_WITH_LAW if known else _WITHOUT_LAW)
    _flag_outliers(run, name, points, assessment)
    _publish(run, frame, name, name, field, assessment, samples)
    return field


def _flag_outliers(run: Run, name: str, points: Points, assessment: Assessment) -> None:
    """Only f0 and measured values: the others would say the same thing again."""
    scale = SCALES[name]
    for point, expected in assessment.outliers.items():
        own = name == "f0" or (name in ("thickness", "vs30") and points.measured[point])
        if own and point < len(points.rows):
            run.flag_station(
                points.rows[point],
                "neighbour-outlier",
                f"Its {name} is {points.samples.values[point]:.3g} {scale.unit}, where its "
                f"neighbours suggest {expected:.3g}. It stays on the maps unless you exclude it.",
            )


def _publish(
    run: Run,
    frame: Frame,
    name: str,
    scale: str,
    field: Field,
    assessment: Assessment,
    points: Samples,
) -> None:
    for doubt in assessment.warnings:
        run.warn(f"The {name} map: {doubt}")
    _add_raster(run, frame, name, field.bands, assessment.record | {"scale": scale}, points)
    file, title = f"figures/validation_{name}.png", f"Validation of the {name} map"
    figure = validation_figure(field.surface, assessment.validation, SCALES[scale])
    save_figure(figure, run.folder / file, synthetic=run.settings.synthetic)
    run.record.setdefault("figures", []).append(
        {"file": file, "kind": "validation", "title": title}
    )


def _add_raster(
    run: Run, frame: Frame, name: str, bands: Bands, entry: dict[str, Any], points: Samples | None
) -> None:
    file = f"rasters/{name}.tif"
    write_bands(band_paths(run.folder / file), bands, frame.grid)
    run.record.setdefault("surfaces", {})[name] = {"file": file, **entry}
    run.record.setdefault("units", []).extend(unit_statistics(frame, name, bands.estimate, points))
    levels = contour_levels(*entry["range"], log=SCALES[entry["scale"]].log)
    _append(run, "contours", contour_layer(name, bands.estimate, levels, frame.grid))


def _add_classes(run: Run, frame: Frame, rasters: dict[str, Bands]) -> None:
    classes = classify(rasters)
    for name, raster in classes.items():
        files = {
            "file": f"rasters/{name}.tif",
            "probability_file": f"rasters/{name}_probability.tif",
        }
        codes = write_classes([run.folder / file for file in files.values()], raster, frame.grid)
        run.record["classes"][name] = {**files, "codes": codes}
    _append(run, "zones", zone_layer(classes, frame.grid))


def _append(run: Run, name: str, rows: GeoDataFrame) -> None:
    if len(rows):
        before = [run.features[name]] if name in run.features else []
        run.features[name] = pd.concat([*before, rows], ignore_index=True)


def _skip(run: Run, reasons: dict[str, str]) -> None:
    """Record why surfaces are missing, and warn once for each reason."""
    run.record.setdefault("skipped_surfaces", {}).update(reasons)
    for reason in dict.fromkeys(reasons.values()):
        names = ", ".join(name for name in reasons if reasons[name] == reason)
        run.warn(f"No map of {names}. {reason}")
