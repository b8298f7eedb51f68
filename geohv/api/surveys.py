"""Whole surveys. Each function does what the command of its name does.

`settings` are those of survey.toml, and win over it. `jobs` is 1 here, because more processes
need the calling script to be guarded by ``if __name__ == "__main__":``; None uses all cores.
"""

from collections.abc import Collection
from pathlib import Path

from geohv.api.options import Changes, Source, gather
from geohv.api.results import Results
from geohv.survey.additions import add_overlay, add_sections, remake_web_map
from geohv.survey.inputs import open_survey
from geohv.survey.pipeline import run_survey
from geohv.survey.ratios.ratio_survey import run_ssr
from geohv.survey.run.reporter import Log, Reporter
from geohv.survey.run.workers import Resources


def run(
    survey: Source,
    output: Path | str = "results",
    *,
    settings: Changes = None,
    crs: str | None = None,
    dem: Path | str | None = None,
    faults: "Source | None" = None,
    geology: "Source | None" = None,
    landslides: "Source | None" = None,
    boundary: "Source | None" = None,
    basin: "Source | None" = None,
    outcrop: "Source | None" = None,
    buildings: "Source | None" = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    cache: bool = True,
    layers_only: bool = False,
    reporter: Reporter | None = None,
) -> Results:
    """Everything: stations, rasters, sections, maps and report.

    `layers_only` leaves figures, report and web map for the next full run.
    """
    changes, frames = gather(
        settings,
        crs,
        dem=dem,
        faults=faults,
        geology=geology,
        landslides=landslides,
        boundary=boundary,
        basin=basin,
        outcrop=outcrop,
        buildings=buildings,
    )
    opened, resources = open_survey(survey, changes), Resources(jobs, scheduler, cache)
    run_survey(
        opened, frames, Path(output), "layers" if layers_only else "all", resources, Log(reporter)
    )
    return Results(output)


def analyse(
    survey: Source,
    output: Path | str = "results",
    *,
    settings: Changes = None,
    crs: str | None = None,
    dem: Path | str | None = None,
    geology: "Source | None" = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    cache: bool = True,
    reporter: Reporter | None = None,
) -> Results:
    """Station results only."""
    changes, frames = gather(settings, crs, dem=dem, geology=geology)
    opened, resources = open_survey(survey, changes), Resources(jobs, scheduler, cache)
    run_survey(opened, frames, Path(output), "stations", resources, Log(reporter))
    return Results(output)


def profile(
    results: Path | str,
    line: "Source | None" = None,
    *,
    remove: Collection[str] = (),
    settings: Changes = None,
    dem: Path | str | None = None,
    reporter: Reporter | None = None,
) -> Results:
    """Add sections to a finished run, along each line or else along the stations.

    The sections named in `remove` go first. With no `line`, that is all that happens.
    """
    names = [remove] if isinstance(remove, str) else remove
    add_sections(Path(results), line, names, gather(settings, dem=dem)[0], Log(reporter))
    return Results(results)


def landslides(
    results: Path | str,
    inventory: "Source | None" = None,
    *,
    settings: Changes = None,
    dem: Path | str | None = None,
    reporter: Reporter | None = None,
) -> Results:
    """Add the landslide overlay to a finished run."""
    changes, frames = gather(settings, dem=dem, landslides=inventory)
    add_overlay(Path(results), frames.get("landslides"), changes, Log(reporter))
    return Results(results)


def ssr(
    events: Source,
    reference: str,
    output: Path | str = "results",
    *,
    settings: Changes = None,
    crs: str | None = None,
    reporter: Reporter | None = None,
) -> Results:
    """Standard spectral ratios of each station to the `reference` one."""
    run_ssr(open_survey(events, gather(settings, crs)[0]), reference, Path(output), Log(reporter))
    return Results(output)


def web_map(results: Path | str, *, reporter: Reporter | None = None) -> None:
    """Write map.html for a finished run."""
    remake_web_map(Path(results), Log(reporter))
