"""The options that several commands share, each declared once."""

from collections.abc import Callable
from dataclasses import dataclass
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from geohv import api
from geohv.cli.console import Console, reporting

SurveyArgument = Annotated[
    Path,
    Argument(
        metavar="SURVEY",
        help="A survey.toml, a station table or point layer, or a folder of recordings.",
    ),
]
ResultsArgument = Annotated[Path, Argument(metavar="DIR", help="The folder of a finished run.")]
Output = Annotated[Path, Option("--output", "-o", metavar="DIR", help="Folder for the results.")]
RESULTS = Path("results")

#: Each stands for the setting `layers.<name>`.
LAYERS = {
    "dem": "Elevation raster.",
    "faults": "Fault traces.",
    "geology": "Geological units.",
    "landslides": "Landslide polygons or points.",
    "boundary": "Polygons to which the maps are clipped.",
    "basin": "Polygons of sediment. All else is rock.",
    "outcrop": "Polygons of rock.",
}
#: With the one that only `run` reads.
RUN_LAYERS = LAYERS | {"buildings": "Footprints or points, with a height, storeys or a period."}
#: Where the work is done.
RESOURCES = ("jobs", "scheduler", "no_cache")

#: The type, the option and the default of each.
_SHARED: dict[str, tuple[Any, Any, Any]] = {
    **{
        name: (str | None, Option(metavar="FILE", help=text), None)
        for name, text in RUN_LAYERS.items()
    },
    "crs": (
        str | None,
        Option("--crs", metavar="CRS", help="Of x and y, such as EPSG:31370; or local."),
        None,
    ),
    "set": (
        list[str] | None,
        Option(
            "--set", metavar="KEY=VALUE", help="Change a setting, such as hv.window=30. Repeatable."
        ),
        None,
    ),
    "jobs": (
        int | None,
        Option(min=1, metavar="N", help="Processes. By default, all cores when that is faster."),
        None,
    ),
    "scheduler": (
        str | None,
        Option(metavar="ADDRESS", help="Run stations on a Dask cluster."),
        None,
    ),
    "no_cache": (bool, Option("--no-cache", help="Neither use nor keep earlier work."), False),
    "strict": (bool, Option("--strict", help="Exit with 2 if any row failed."), False),
    "progress": (
        Literal["bar", "json", "none"],
        Option(help="json prints one object a line on standard output."),
        "bar",
    ),
}


@dataclass(frozen=True)
class Call:
    """What the shared options of one command came to."""

    console: Console
    #: For the function of `geohv` that does the work: `reporter`, `settings` and the resources.
    keywords: dict[str, Any]
    strict: bool


def command(*names: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command these shared options and `--progress`. It is passed their `Call` first."""
    shared = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option])
        for name in (*names, "progress")
        for kind, option, default in [_SHARED[name]]
    ]

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        def wrapped(**own: Any) -> None:
            given = {parameter.name: own.pop(parameter.name) for parameter in shared}
            with reporting(given["progress"]) as console:
                keywords: dict[str, Any] = {"reporter": console, **_keywords(given)}
                function(Call(console, keywords, given.get("strict", False)), **own)

        _, *parameters = (*signature(function).parameters.values(), *shared)
        wrapped.__name__, wrapped.__doc__ = function.__name__, function.__doc__
        wrapped.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        wrapped.__dict__["__signature__"] = signature(function).replace(parameters=parameters)
        return wrapped

    return decorate


def _keywords(given: dict[str, Any]) -> dict[str, Any]:
    keywords: dict[str, Any] = {
        name: given[name] for name in ("jobs", "scheduler") if name in given
    }
    if "no_cache" in given:
        keywords["cache"] = not given["no_cache"]
    if "set" in given:
        layers = {name: given.get(name) for name in RUN_LAYERS}
        keywords["settings"] = api.parse_changes(given["set"] or [], given.get("crs"), layers)
    return keywords
