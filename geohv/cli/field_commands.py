"""Commands on a table of numbers."""

import json
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from geohv import api
from geohv.cli import options as o
from geohv.cli.options import Call, command


@command("dem", "faults", "geology", "boundary", "basin", "outcrop", "crs", "set", "jobs")
def grid(
    call: Call,
    points: Annotated[Path, Argument(metavar="POINTS", help="A table or point layer.")],
    field: Annotated[str, Option(metavar="NAME", help="The column to interpolate.")],
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE.tif", help="By default, results/NAME.tif."),
    ] = None,
) -> None:
    """Interpolate any point field, with its 90 % interval."""
    output = output or o.RESULTS / f"{api.safe_name(field)}.tif"
    api.grid(points, field, output, **call.keywords)
    call.console.done(output, {}, [f"Wrote {output}"])


@command("geology", "crs", "set")
def calibrate(
    call: Call,
    table: Annotated[
        Path, Argument(metavar="TABLE", help="Measured values, with f0 or beside --stations.")
    ],
    target: Annotated[Literal["thickness", "vs30"], Option(help="What the law is to give.")],
    fit: Annotated[
        Literal["loglog", "inverse", "linear", "update"] | None,
        Option(help="A free fit, by default loglog; or `update`, which moves the default law."),
    ] = None,
    stations: Annotated[
        Path | None,
        Option(metavar="PATH", help="A table or result folder with f0, if TABLE has none."),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.png", help="Also draw the fit.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the law as one JSON object.")] = False,
) -> None:
    """Fit thickness or Vs30 to f0."""
    law = api.calibrate(table, target, fit, stations=stations, **call.keywords)
    if output:
        law.plot(output)
    call.console.done(
        output, law.as_dict(), [json.dumps(law.as_dict()) if as_json else law.summary()]
    )
