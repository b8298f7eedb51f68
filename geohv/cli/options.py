"""The options that several commands share."""

from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option


def _file(help: str) -> Any:
    return Option(metavar="FILE", help=help)


SurveyArgument = Annotated[
    Path,
    Argument(
        metavar="SURVEY",
        help="A survey.toml, a station table or point layer, or a folder of recordings.",
    ),
]
ResultsArgument = Annotated[Path, Argument(metavar="DIR", help="The folder of a finished run.")]
Output = Annotated[Path, Option("--output", "-o", metavar="DIR", help="Folder for the results.")]
Dem = Annotated[str | None, _file("Elevation raster.")]
Faults = Annotated[str | None, _file("Fault traces.")]
Geology = Annotated[str | None, _file("Geological units.")]
Landslides = Annotated[str | None, _file("Landslide polygons or points.")]
Boundary = Annotated[str | None, _file("Polygons to which the maps are clipped.")]
Crs = Annotated[
    str | None, Option("--crs", metavar="CRS", help="Of x and y, such as EPSG:31370; or local.")
]
Assignments = Annotated[
    list[str] | None,
    Option(
        "--set", metavar="KEY=VALUE", help="Change a setting, such as hv.window=30. Repeatable."
    ),
]
Jobs = Annotated[
    int | None,
    Option(min=1, metavar="N", help="Processes. By default, all cores when that is faster."),
]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run stations on a Dask cluster.")]
NoCache = Annotated[bool, Option("--no-cache", help="Neither read nor keep analysed recordings.")]
Strict = Annotated[bool, Option("--strict", help="Exit with 2 if any row failed.")]
Progress = Annotated[
    Literal["bar", "json", "none"],
    Option(help="json prints one object a line on standard output."),
]

RESULTS = Path("results")


def changes(
    assignments: list[str] | None, crs: str | None = None, **layers: str | None
) -> dict[str, Any]:
    """The settings that the options stand for, by dotted key."""
    from geohv.settings.resolve import flatten, parse_assignments

    return parse_assignments(assignments or []) | flatten({"crs": crs, "layers": layers})
