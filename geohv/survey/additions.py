"""Adding to a finished run: sections, a landslide overlay, or a fresh web map."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from geopandas import GeoDataFrame
from threadpoolctl import threadpool_limits

from geohv.errors import SettingsError
from geohv.io.layers import read_layer
from geohv.io.record import Contents
from geohv.io.results import ResultFolder, read_result_curve
from geohv.publish import late
from geohv.publish.products import Products, filled
from geohv.publish.results import MAP, PROJECT, VIEWS, remove_pictures, write_results
from geohv.publish.staging import recover, staged
from geohv.settings import Settings
from geohv.settings.resolve import anchor_paths, build_settings, flatten, overlay
from geohv.spatial.sections.cutting import Sources
from geohv.survey.overlays.landslides import overlay_landslides
from geohv.survey.overlays.sections import cut_sections, stored_rasters
from geohv.survey.run.cache import Shelf
from geohv.survey.run.provenance import input_digests, input_paths
from geohv.survey.run.reporter import Log
from geohv.survey.stations.curves import station_curves
from geohv.survey.stations.table import on_the_maps
from geohv.survey.user_layers import KINDS, UserLayers, read_user_layers


@dataclass(frozen=True)
class _Finished:
    """A run as its folder holds it, with the settings and layers that are given now."""

    folder: Path
    settings: Settings
    user_layers: UserLayers
    layers: dict[str, GeoDataFrame]
    record: Contents


def add_sections(
    folder: Path, line: Any, remove: Collection[str], changes: Mapping[str, Any], log: Log
) -> None:
    """Remove some sections, and draw one along each line. With neither, redraw the run's own."""

    def add(run: _Finished) -> Products:
        run = _without_sections(run, remove) if remove else run
        if remove and line is None:
            return Products(run.layers, record=run.record)
        stations, own = run.layers["stations"], run.user_layers
        lines = own.profiles
        if line is not None:
            lines = read_layer(line, "profiles", stations.crs, warn=log.warning)
        curve = partial(read_result_curve, run.folder)
        sources = Sources(
            stations=on_the_maps(stations),
            curve=station_curves(stations, run.layers.get("measurements"), curve),
            rasters=stored_rasters(run.folder, stations.crs),
            dem=own.dem,
            faults=own.faults,
            geology=own.geology,
            boreholes=run.layers.get("boreholes"),
            peaks=run.layers.get("peaks"),
        )
        sections = cut_sections(lines, sources, run.settings.profile, log.progress)
        law = run.record.laws.get("thickness")
        new = sections.products(run.settings.title, law, run.record.profiles)
        if not new.record.profiles:
            raise SettingsError("No section could be drawn. Give a line near the stations: --line.")
        if line is not None and own.profiles is not None and sections.lines is not None:
            others = own.profiles[~own.profiles["name"].isin(sections.lines["name"])]
            new = filled(profiles=others[["name", "geometry"]]) + new
        return Products(run.layers, record=run.record.without("profiles")).under(new)

    _amend(folder, changes, log, add)


def _without_sections(run: _Finished, names: Collection[str]) -> _Finished:
    layers = dict(run.layers)
    lines = layers.pop("profiles", None)
    known = [] if lines is None else lines["name"].tolist()
    if unknown := [name for name in names if name not in known]:
        listed = ", ".join(f'"{name}"' for name in known) or "none"
        raise SettingsError(f'This run has no section "{unknown[0]}". It has {listed}.')
    if lines is not None and set(known) - set(names):
        layers["profiles"] = lines[~lines["name"].isin(names)]
    entries = [entry for entry in run.record.profiles if entry.name not in names]
    warnings = [w for w in run.record.warnings if not any(f'"{name}"' in w for name in names)]
    return replace(
        run,
        layers=layers,
        user_layers=replace(run.user_layers, profiles=layers.get("profiles")),
        record=run.record.changed(profiles=entries, warnings=warnings),
    )


def add_overlay(folder: Path, inventory: Any, changes: Mapping[str, Any], log: Log) -> None:
    """Relate the landslides of an inventory to the run's stations."""

    def add(run: _Finished) -> Products:
        stations, settings = run.layers["stations"], run.settings
        source = settings.layers.landslides if inventory is None else inventory
        if source is None:
            raise SettingsError("This run has no landslide inventory. Give one with --landslides.")
        read = read_layer(source, "landslides", stations.crs, warn=log.warning)
        layers, directions = replace(run.user_layers, landslides=read), run.layers.get("directions")
        slides = overlay_landslides(
            stations, directions, layers, settings.landslides, Shelf(), log.progress
        )
        # What was said and drawn of the last overlay no longer holds.
        record = run.record.without("landslides").changed(
            warnings=[w for w in run.record.warnings if "landslide" not in w.lower()],
            figures=[entry for entry in run.record.figures if entry.kind != "landslides"],
        )
        kept = {name: layer for name, layer in run.layers.items() if name != "station_angles"}
        return Products(kept, record=record).under(slides.products())

    _amend(folder, changes, log, add)


def remake_web_map(folder: Path, log: Log) -> None:
    """Write map.html from the results as they stand."""
    recover(folder.absolute(), log.warning)
    with staged(ResultFolder(folder).path.absolute(), keep=True, warn=log.warning) as aside:
        late.write_views(aside, log.warning, [MAP])


def _amend(
    output: Path, changes: Mapping[str, Any], log: Log, add: Callable[[_Finished], Products]
) -> None:
    """Replace the run by what `add` makes of it. Those views that it had are made again."""
    recover(output.absolute(), log.warning)
    results = ResultFolder(output)
    record, given = results.run, anchor_paths(flatten(changes), Path.cwd())
    settings = build_settings(overlay(flatten(record.settings), given))
    layers = {name: results.layer(name) for name in results.layer_names}
    views = {name for name in VIEWS if (output / name).exists()}
    paths = input_paths(settings)
    with (
        staged(output.absolute(), inputs=paths, keep=True, warn=log.warning) as folder,
        threadpool_limits(1),
    ):
        own = _user_layers(folder, settings, given, layers, log)
        products = add(_Finished(folder, settings, own, layers | own.vectors, record.contents))
        log.tell(w for w in products.record.warnings if w not in record.warnings)
        remove_pictures(folder, record, products.record)
        inputs = input_digests(path for path in paths if str(path) in given.values())
        amended = record.without(*Contents.model_fields) + products.record
        amended = amended.changed(settings=settings.model_dump(mode="json"))
        amended += Contents(inputs=inputs, warnings=log.warnings)
        views |= {PROJECT} if views else set()  # The GeoPackage's styles come with it.
        log.tell(write_results(folder, products, amended, views, Shelf(), Shelf(), log.progress))


def _user_layers(
    folder: Path,
    settings: Settings,
    given: Mapping[str, Any],
    stored: Mapping[str, GeoDataFrame],
    log: Log,
) -> UserLayers:
    """Layers named now replace the run's own. Its copy of the DEM serves if the DEM has moved."""
    named, copy = settings.layers, folder / "rasters" / "dem.tif"
    if not (named.dem and ("layers.dem" in given or Path(named.dem).exists())):
        named = named.model_copy(update={"dem": str(copy) if copy.exists() else None})
    kinds = [kind for kind in KINDS if kind in ("faults", "geology") and f"layers.{kind}" in given]
    read = read_user_layers(named, {}, stored["stations"].crs, log.warning, kinds)
    return UserLayers(read.dem, **{k: stored[k] for k in KINDS if k in stored} | read.vectors)
