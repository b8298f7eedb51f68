"""The synthetic survey."""

from pathlib import Path

from geohv.api.options import Changes
from geohv.api.results import Results
from geohv.api.surveys import run
from geohv.sample.generate import write_sample
from geohv.survey.run.reporter import Reporter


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
