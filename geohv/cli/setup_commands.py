"""Commands that help to start a survey."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from geohv import api
from geohv.cli import options as o
from geohv.cli.console import say
from geohv.cli.options import Call, command


@command(*o.LAYERS, "crs", "set")
def init(
    call: Call,
    stations: Annotated[
        Path, Argument(metavar="STATIONS", help="A station table, or a field folder or its ZIP.")
    ],
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="By default, survey.toml beside STATIONS."),
    ] = None,
) -> None:
    """Write a commented survey.toml and, for a field folder, the matched table."""
    made = api.init_survey(stations, output, call.keywords["settings"], call.console.warning)
    lines = [f"Wrote {made.toml}", f'Run it with: geohv run "{made.toml}"']
    if made.counts:
        lines.insert(0, f"Wrote {made.table}. Check its {made.counts['rows']} row(s).")
    spare = {"spare_waypoints": made.spare} if made.spare else {}
    call.console.done(made.toml, {"table": str(made.table), **made.counts, **spare}, lines)


@command()
def sample(
    call: Call,
    output: Annotated[
        Path, Option("--output", "-o", metavar="DIR", help="Folder for the survey.")
    ] = Path("sample"),
) -> None:
    """Write the synthetic survey without running it."""
    toml = api.write_sample(output, progress=call.console.progress)
    call.console.done(output, {}, [f'Wrote a synthetic survey. Run it with: geohv run "{toml}"'])


def settings(
    as_json: Annotated[bool, Option("--json", help="Print them as a JSON list.")] = False,
) -> None:
    """List every setting, with its default."""
    say(api.settings_list(as_json=as_json))
