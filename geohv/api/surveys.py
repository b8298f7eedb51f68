"""Whole surveys. Each function does what the command of its name does.

`settings` are those of survey.toml, and win over it. `jobs` is 1 here, because more processes
need the calling script to be guarded by ``if __name__ == "__main__":``; None uses all cores.
"""

from pathlib import Path

from geohv.api.options import Changes, Source, gather
from geohv.api.results import Results
from geohv.survey.inputs import open_survey
from geohv.survey.pipeline import run_survey
from geohv.survey.reporter import Reporter
from geohv.survey.workers import Resources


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
    jobs: int | None = 1,
    scheduler: str | None = None,
    cache: bool = True,
    reporter: Reporter | None = None,
) -> Results:
    """Everything: stations, rasters, sections, maps and report."""
    changes, frames = gather(
        settings,
        crs,
        dem=dem,
        faults=faults,
        geology=geology,
        landslides=landslides,
        boundary=boundary,
    )
    resources = Resources(jobs, scheduler, cache)
    run_survey(
        "run", open_survey(survey, changes), Path(output), frames, resources, reporter or Reporter()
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
    run_survey("analyse", opened, Path(output), frames, resources, reporter or Reporter())
    return Results(output)


def demo(
    output: Path | str = "results",
    *,
    settings: Changes = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    cache: bool = True,
    reporter: Reporter | None = None,
) -> Results:
    """Make the synthetic survey in `output`/sample, and run it."""
    from geohv.sample.generate import write_sample

    reporter = reporter or Reporter()
    toml = write_sample(Path(output) / "sample", progress=reporter.progress)
    return run(
        toml,
        output,
        settings=settings,
        jobs=jobs,
        scheduler=scheduler,
        cache=cache,
        reporter=reporter,
    )


def profile(
    results: Path | str,
    line: "Source | None" = None,
    *,
    settings: Changes = None,
    dem: Path | str | None = None,
    reporter: Reporter | None = None,
) -> Results:
    """Add sections to a finished run, along each line or else along the stations."""
    from geohv.survey.additions import add_sections

    add_sections(Path(results), line, gather(settings, dem=dem)[0], reporter or Reporter())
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
    from geohv.survey.additions import add_overlay

    changes, frames = gather(settings, dem=dem, landslides=inventory)
    add_overlay(Path(results), frames.get("landslides"), changes, reporter or Reporter())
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
    from geohv.survey.ssr import run_ssr

    survey = open_survey(events, gather(settings, crs)[0])
    source = survey.frame if survey.frame is not None else Path(survey.settings.stations or "")
    run_ssr(source, reference, Path(output), survey.settings, reporter or Reporter())
    return Results(output)
