"""Commands that write or add to a result folder."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import geohv
from geohv.cli import options as o
from geohv.cli.console import reporting
from geohv.cli.summary import close


def demo(
    output: o.Output = o.RESULTS,
    assignments: o.Assignments = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    no_cache: o.NoCache = False,
    strict: o.Strict = False,
    progress: o.Progress = "bar",
) -> None:
    """Make a synthetic survey, recordings included, and run it."""
    with reporting(progress) as console:
        settings = o.changes(assignments)
        results = geohv.demo(
            output,
            settings=settings,
            jobs=jobs,
            scheduler=scheduler,
            cache=not no_cache,
            reporter=console,
        )
        close(console, results, strict=strict)


def _survey_command(name: str, help: str) -> Any:
    """`run` and `analyse` take the same options."""

    def command(
        survey: o.SurveyArgument,
        output: o.Output = o.RESULTS,
        dem: o.Dem = None,
        faults: o.Faults = None,
        geology: o.Geology = None,
        landslides: o.Landslides = None,
        boundary: o.Boundary = None,
        crs: o.Crs = None,
        assignments: o.Assignments = None,
        jobs: o.Jobs = None,
        scheduler: o.Scheduler = None,
        no_cache: o.NoCache = False,
        strict: o.Strict = False,
        progress: o.Progress = "bar",
    ) -> None:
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
            results = getattr(geohv, name)(
                survey,
                output,
                settings=settings,
                jobs=jobs,
                scheduler=scheduler,
                cache=not no_cache,
                reporter=console,
            )
            close(console, results, strict=strict)

    command.__name__, command.__doc__ = name, help
    return command


run = _survey_command("run", "Everything: stations, rasters, sections, maps and report.")
analyse = _survey_command("analyse", "Station results only.")


def profile(
    folder: o.ResultsArgument,
    line: Annotated[
        str | None, Option(metavar="FILE", help="Lines. By default, the stations' own.")
    ] = None,
    dem: o.Dem = None,
    faults: o.Faults = None,
    geology: o.Geology = None,
    assignments: o.Assignments = None,
    progress: o.Progress = "bar",
) -> None:
    """Draw sections from a finished run."""
    with reporting(progress) as console:
        settings = o.changes(assignments, dem=dem, faults=faults, geology=geology)
        sections = geohv.profile(folder, line, settings=settings, reporter=console).record[
            "profiles"
        ]
        lines = [f"Section {section['name']}: {folder / section['png']}" for section in sections]
        console.done(folder, {"profiles": sections}, lines)


def landslides(
    folder: o.ResultsArgument,
    landslides: o.Landslides = None,
    dem: o.Dem = None,
    faults: o.Faults = None,
    geology: o.Geology = None,
    assignments: o.Assignments = None,
    progress: o.Progress = "bar",
) -> None:
    """Lay a landslide inventory over a finished run."""
    with reporting(progress) as console:
        settings = o.changes(assignments, dem=dem, faults=faults, geology=geology)
        results = geohv.landslides(folder, landslides, settings=settings, reporter=console)
        line = f"The layer `landslides` is in {folder / 'survey.gpkg'}"
        console.done(folder, results.record.get("landslides", {}), [line])


def ssr(
    events: Annotated[
        Path, Argument(metavar="EVENTS", help="A station table with an `event` column.")
    ],
    reference: Annotated[str, Option(metavar="ID", help="The station on rock.")],
    output: o.Output = o.RESULTS,
    dem: o.Dem = None,
    faults: o.Faults = None,
    geology: o.Geology = None,
    landslides: o.Landslides = None,
    boundary: o.Boundary = None,
    crs: o.Crs = None,
    assignments: o.Assignments = None,
    strict: o.Strict = False,
    progress: o.Progress = "bar",
) -> None:
    """Standard spectral ratios from earthquakes."""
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
        close(
            console,
            geohv.ssr(events, reference, output, settings=settings, reporter=console),
            strict=strict,
        )


def web_map(folder: o.ResultsArgument, progress: o.Progress = "bar") -> None:
    """Write map.html for a finished run."""
    from geohv.survey.additions import remake_web_map

    with reporting(progress) as console:
        remake_web_map(folder, console)
        console.done(folder, {}, [f"The web map is {folder / 'map.html'}"])
