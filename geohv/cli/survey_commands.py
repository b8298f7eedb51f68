"""Commands that write or add to a result folder."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from geohv import api
from geohv.cli import options as o
from geohv.cli.options import Call, command
from geohv.cli.summary import close


@command("set", *o.RESOURCES, "strict")
def demo(call: Call, output: o.Output = o.RESULTS) -> None:
    """Make a synthetic survey, recordings included, and run it."""
    close(call.console, api.demo(output, **call.keywords), strict=call.strict)


@command(*o.RUN_LAYERS, "crs", "set", *o.RESOURCES, "strict")
def run(
    call: Call,
    survey: o.SurveyArgument,
    output: o.Output = o.RESULTS,
    layers_only: Annotated[
        bool, Option("--layers-only", help="Leave figures, report and web map for a later run.")
    ] = False,
) -> None:
    """Everything: stations, rasters, sections, maps and report."""
    results = api.run(survey, output, layers_only=layers_only, **call.keywords)
    close(call.console, results, strict=call.strict)


@command(*o.LAYERS, "crs", "set", *o.RESOURCES, "strict")
def analyse(call: Call, survey: o.SurveyArgument, output: o.Output = o.RESULTS) -> None:
    """Station results only."""
    close(call.console, api.analyse(survey, output, **call.keywords), strict=call.strict)


@command("dem", "faults", "geology", "set")
def profile(
    call: Call,
    folder: o.ResultsArgument,
    line: Annotated[
        str | None, Option(metavar="FILE", help="Lines. By default, the stations' own.")
    ] = None,
    remove: Annotated[
        list[str] | None, Option(metavar="NAME", help="Remove this section. May be repeated.")
    ] = None,
) -> None:
    """Draw sections from a finished run."""
    sections = api.profile(folder, line, remove=remove or (), **call.keywords).run.profiles
    lines = [f"Section {section.name}: {folder / section.png}" for section in sections]
    call.console.done(folder, {"profiles": [section.as_dict() for section in sections]}, lines)


@command("landslides", "dem", "faults", "geology", "set")
def landslides(call: Call, folder: o.ResultsArgument) -> None:
    """Lay a landslide inventory over a finished run."""
    results = api.landslides(folder, **call.keywords)
    line = f"The layer `landslides` is in {folder / 'survey.gpkg'}"
    call.console.done(folder, results.record.get("landslides", {}), [line])


@command(*o.LAYERS, "crs", "set", "strict")
def ssr(
    call: Call,
    events: Annotated[
        Path, Argument(metavar="EVENTS", help="A station table with an `event` column.")
    ],
    reference: Annotated[str, Option(metavar="ID", help="The station on rock.")],
    output: o.Output = o.RESULTS,
) -> None:
    """Standard spectral ratios from earthquakes."""
    close(call.console, api.ssr(events, reference, output, **call.keywords), strict=call.strict)


@command()
def web_map(call: Call, folder: o.ResultsArgument) -> None:
    """Write map.html for a finished run."""
    api.web_map(folder, **call.keywords)
    call.console.done(folder, {}, [f"The web map is {folder / 'map.html'}"])
