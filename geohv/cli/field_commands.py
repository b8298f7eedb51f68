"""Commands on a table of numbers."""

import json
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

import geohv
from geohv.cli import options as o
from geohv.cli.console import reporting


def grid(
    points: Annotated[Path, Argument(metavar="POINTS", help="A table or point layer.")],
    field: Annotated[str, Option(metavar="NAME", help="The column to interpolate.")],
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE.tif", help="By default, results/NAME.tif."),
    ] = None,
    dem: o.Dem = None,
    faults: o.Faults = None,
    geology: o.Geology = None,
    boundary: o.Boundary = None,
    crs: o.Crs = None,
    assignments: o.Assignments = None,
    jobs: o.Jobs = None,
    progress: o.Progress = "bar",
) -> None:
    """Interpolate any point field, with its 90 % interval."""
    from threadpoolctl import threadpool_limits

    from geohv.io.names import safe_name

    with reporting(progress) as console, threadpool_limits(jobs):
        settings = o.changes(
            assignments, crs, dem=dem, faults=faults, geology=geology, boundary=boundary
        )
        output = output or o.RESULTS / f"{safe_name(field)}.tif"
        geohv.grid(points, field, output, settings=settings, reporter=console)
        console.done(output, {}, [f"Wrote {output}"])


def calibrate(
    table: Annotated[
        Path, Argument(metavar="TABLE", help="Measured values, with f0 or beside --stations.")
    ],
    target: Annotated[Literal["thickness", "vs30"], Option(help="What the law is to give.")],
    fit: Annotated[
        Literal["loglog", "inverse", "linear"] | None, Option(help="The law's form.")
    ] = None,
    stations: Annotated[
        Path | None,
        Option(metavar="PATH", help="A table or result folder with f0, if TABLE has none."),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.png", help="Also draw the fit.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the law as one JSON object.")] = False,
    geology: o.Geology = None,
    crs: o.Crs = None,
    assignments: o.Assignments = None,
    progress: o.Progress = "bar",
) -> None:
    """Fit thickness or Vs30 to f0."""
    with reporting(progress) as console:
        settings = o.changes(assignments, crs, geology=geology)
        law = geohv.calibrate(
            table, target, fit, stations=stations, settings=settings, reporter=console
        )
        if output:
            law.plot(output)
        console.done(
            output, law.as_dict(), [json.dumps(law.as_dict()) if as_json else law.summary()]
        )
