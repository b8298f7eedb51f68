"""A whole survey, step by step."""

from pathlib import Path
from typing import Any, Literal

from geohv.errors import InputError
from geohv.io.crs import LOCAL_CRS
from geohv.io.picks import read_picks
from geohv.spatial.positions.projection import choose_map_crs
from geohv.survey.direction_layers import add_direction_field
from geohv.survey.directions import add_directions
from geohv.survey.features import add_stations, carry_user_columns, user_columns
from geohv.survey.folder import open_run
from geohv.survey.inputs import Survey, read_stations
from geohv.survey.layers import load_dem, load_layers, trim_layers
from geohv.survey.measure import measure
from geohv.survey.measurements import Measurement
from geohv.survey.named_layers import KINDS
from geohv.survey.provenance import rerun_arguments
from geohv.survey.reporter import Reporter
from geohv.survey.site_values import add_site_values
from geohv.survey.state import Run
from geohv.survey.workers import Resources


def run_survey(
    command: Literal["run", "analyse"],
    survey: Survey,
    output: Path,
    frames: dict[str, Any],
    resources: Resources,
    reporter: Reporter,
) -> None:
    """Analyse the stations and, for `run`, map them. `frames` are layers given in memory."""
    settings, mapping = survey.settings, command == "run"
    early: list[str] = []
    table = read_stations(survey, early.append)
    picks = read_picks(survey.picks_path, early.append) if survey.picks_path else []
    if any(row.x is not None for row in table.rows):
        crs = choose_map_crs(table, settings.grid.crs, early.append)
    elif mapping or not any(row.file for row in table.rows):
        raise InputError(_no_positions(survey, table.name))
    else:
        crs = LOCAL_CRS
    inputs = [path for path in (survey.path, survey.picks_path) if path and path.is_file()]
    cache = output.absolute() / ".geohv" / "cache" if resources.cache else None
    with open_run(
        command, output, settings, crs, reporter, inputs=inputs, warnings=early, publish=mapping
    ) as run:
        # Layers come first, so that a bad one stops the run before the long part.
        load_dem(run)
        load_layers(run, frames, [kind for kind in KINDS if mapping or kind != "landslides"])
        measurements = measure(run, table, picks, resources, cache)
        _record_survey(run, command, survey, measurements)
        add_stations(run, measurements)
        trim_layers(run)
        own_columns = user_columns(measurements)
        add_site_values(run, own_columns, figures=mapping)
        found = {m.name: d for m in measurements if (d := m.measured("directivity"))}
        given = {m.name: a for m in measurements if (a := m.placed.row.azimuth_deg) is not None}
        add_directions(run, found, given, figures=mapping)
        if mapping:
            _add_maps(run)
        carry_user_columns(run, own_columns, measurements)


def _add_maps(run: Run) -> None:
    # Imported here so that `analyse` starts without them.
    from geohv.survey.landslides import add_landslides
    from geohv.survey.profiles import add_profiles
    from geohv.survey.ssr_maps import add_ssr
    from geohv.survey.surfaces import add_surfaces
    from geohv.survey.terrain import add_terrain

    for step in (
        add_terrain,
        add_surfaces,
        add_direction_field,
        add_ssr,
        add_landslides,
        add_profiles,
    ):
        step(run)


def _record_survey(run: Run, command: str, survey: Survey, measurements: list[Measurement]) -> None:
    outcomes = [m.outcome for m in measurements if m.outcome and m.outcome.result]
    cached = sum(outcome.cached for outcome in outcomes)
    run.record |= {
        "survey": str(survey.path) if survey.path else None,
        "picks_file": str(survey.picks_path) if survey.picks_path else None,
        "rerun": rerun_arguments(command, survey.path, survey.changes) if survey.path else None,
        "summary": {
            "analysed": len(outcomes) - cached,
            "cached": cached,
            "failed_measurements": sum(m.status == "failed" for m in measurements),
        },
    }
    rescued = [m for m in measurements if m.outcome and m.outcome.error and m.status != "failed"]
    if rescued and (first := rescued[0].outcome):
        run.warn(
            f"{len(rescued)} row(s) keep the f0 that you gave, though their files could not be "
            f"used. The first is {rescued[0].placed.row.place}: {first.error}"
        )


def _no_positions(survey: Survey, name: str) -> str:
    if survey.settings.stations and Path(survey.settings.stations).is_dir():
        return (
            f"{name}: no recording carries its position. `geohv init` on this folder writes a "
            "table of them, in which you can fill in `lon` and `lat`."
        )
    return (
        f"{name}: no row has a position. Add the columns `lon` and `lat`, or `x` and `y` with "
        "`crs`. If yours have other names, say so under [columns] in survey.toml."
    )
