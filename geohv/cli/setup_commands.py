"""Commands that help to start a survey."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from geohv.cli import options as o
from geohv.cli.console import reporting, say


def init(
    stations: Annotated[
        Path, Argument(metavar="STATIONS", help="A station table, or a folder of recordings.")
    ],
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="By default, survey.toml beside STATIONS."),
    ] = None,
    dem: o.Dem = None,
    faults: o.Faults = None,
    geology: o.Geology = None,
    landslides: o.Landslides = None,
    boundary: o.Boundary = None,
    crs: o.Crs = None,
    assignments: o.Assignments = None,
    progress: o.Progress = "bar",
) -> None:
    """Write a commented survey.toml."""
    from geohv.survey.init import init_survey

    with reporting(progress) as console:
        settings = o.changes(
            assignments,
            crs,
            dem=dem,
            faults=faults,
            geology=geology,
            landslides=landslides,
            boundary=boundary,
        )
        toml = init_survey(stations, output, settings, console.warning)
        console.done(toml, {}, [f"Wrote {toml}", f'Run it with: geohv run "{toml}"'])


def sample(
    output: Annotated[
        Path, Option("--output", "-o", metavar="DIR", help="Folder for the survey.")
    ] = Path("sample"),
    progress: o.Progress = "bar",
) -> None:
    """Write the synthetic survey without running it."""
    from geohv.sample.generate import write_sample

    with reporting(progress) as console:
        toml = write_sample(output, progress=console.progress)
        console.done(output, {}, [f'Wrote a synthetic survey. Run it with: geohv run "{toml}"'])


def settings(
    as_json: Annotated[bool, Option("--json", help="Print them as a JSON list.")] = False,
) -> None:
    """List every setting, with its default."""
    from geohv.settings.reference import allowed, entries, toml_value

    if as_json:
        say(json.dumps([vars(entry) for entry in entries()], indent=1))
        return
    for entry in entries():
        default = "" if entry.default is None else f" = {toml_value(entry.default)}"
        details = "; ".join(filter(None, [entry.unit, allowed(entry)]))
        say(f"{entry.key}{default}\n    {entry.help}" + (f" ({details})" if details else ""))
