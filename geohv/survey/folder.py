"""A run's life in its result folder: opened aside, written, published and swapped in."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import shapely
from pandas import DataFrame, concat
from pyproj import CRS

from geohv.io.crs import WGS84, is_local, transformer
from geohv.publish.geopackage import write_geopackage
from geohv.publish.spreadsheet import write_csv
from geohv.publish.staging import staged
from geohv.settings import Settings
from geohv.settings.resolve import anchor_paths, build_settings, flatten, overlay
from geohv.survey.inputs import input_paths
from geohv.survey.provenance import input_digests, new_record, write_record
from geohv.survey.reporter import Reporter
from geohv.survey.state import Run
from geohv.survey.stored import whole_results


@contextmanager
def open_run(
    command: str,
    output: Path,
    settings: Settings,
    crs: CRS,
    reporter: Reporter,
    *,
    inputs: Iterable[Path] = (),
    warnings: Iterable[str] = (),
    publish: bool = True,
) -> Iterator[Run]:
    """A new run. If the block ends well, its results replace those in `output`.

    `inputs` are files besides those that the settings name; `warnings` came before the run.
    """
    paths = [*input_paths(settings), *inputs]
    run = Run(settings, output, crs, reporter, record=new_record(command, settings, crs))
    for message in warnings:
        run.warn(message)
    with staged(output.absolute(), inputs=paths, warn=run.warn) as run.folder:
        yield run
        run.record["inputs"] |= input_digests(
            p for p in paths if str(p) not in run.record["inputs"]
        )
        # A row's file may be a curve that an earlier run wrote into this very folder.
        paths += map(Path, run.record["inputs"])
        _finish(run, publish)


@contextmanager
def reopen_run(output: Path, changes: Mapping[str, Any], reporter: Reporter) -> Iterator[Run]:
    """A finished run, to add to. Its maps and report are made again if it had them."""
    results = whole_results(output, reporter.warning)
    given = anchor_paths(flatten(changes), Path.cwd())
    settings = build_settings(overlay(flatten(results.record["settings"]), given))
    features = {name: results.layer(name) for name in results.layer_names}
    crs = CRS.from_wkt(results.record["crs"]["wkt"])
    record = results.record | {"settings": settings.model_dump(mode="json")}
    run = Run(settings, output, crs, reporter, features=features, record=record)
    paths = input_paths(settings)
    with staged(output.absolute(), inputs=paths, keep=True, warn=run.warn) as run.folder:
        yield run
        record["inputs"] |= input_digests(p for p in paths if str(p) in given.values())
        _finish(run, publish=(output / "map.html").exists())


def _finish(run: Run, publish: bool) -> None:
    run.reporter.progress("Writing", 0, 1 + publish)
    (run.folder / "survey.gpkg").unlink(missing_ok=True)
    # Whoever opens the file without naming a layer gets the first.
    layers = {"stations": run.features["stations"]} | run.features
    write_geopackage(run.folder / "survey.gpkg", layers)
    write_csv(run.folder / "stations.csv", _station_table(run))
    write_record(run)
    run.reporter.progress("Writing", 1, 1 + publish)
    if publish:
        from geohv.publish.folder import publish_folder

        publish_folder(run.folder, run.warn)
        write_record(run)
        run.reporter.progress("Writing", 2, 2)


def _station_table(run: Run) -> DataFrame:
    stations = run.features["stations"]
    points = stations.geometry.to_numpy()
    x, y = shapely.get_x(points), shapely.get_y(points)
    position = {"x": x.round(3), "y": y.round(3)}
    if not is_local(run.crs):
        lon, lat = transformer(run.crs, WGS84).transform(x, y)
        position = {"lon": lon.round(8), "lat": lat.round(8), **position}
    columns = DataFrame(stations.drop(columns=stations.geometry.name))
    return concat(
        [columns.iloc[:, :1], DataFrame(position, index=columns.index), columns.iloc[:, 1:]], axis=1
    )
