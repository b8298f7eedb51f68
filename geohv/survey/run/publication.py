"""A run's life in its result folder: made aside, written and swapped in."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from threadpoolctl import threadpool_limits

from geohv.errors import Progress, Warn
from geohv.io.record import Contents, RunRecord
from geohv.publish.products import Products
from geohv.publish.results import write_results
from geohv.publish.staging import staged
from geohv.survey.run.cache import Cache
from geohv.survey.run.provenance import input_digests
from geohv.survey.run.reporter import Log, Reporter
from geohv.survey.run.workers import Resources


@dataclass(frozen=True)
class Work:
    """Where and how the stages work. None of it changes a result."""

    #: Laid out like the result folder. Workers put each measurement's files straight into it.
    folder: Path
    resources: Resources = field(default_factory=Resources)
    cache: Cache = field(default_factory=lambda: Cache.within(None))
    progress: Progress = field(default_factory=lambda: Reporter().progress)
    #: For what the user must hear now, and the record need not keep.
    notice: Warn = field(default_factory=lambda: Reporter().warning)


def publish_run(
    make: Callable[[Work], Products],
    output: Path,
    record: RunRecord,
    views: Collection[str],
    inputs: Sequence[Path],
    resources: Resources,
    log: Log,
) -> None:
    """Make the products. Only if all goes well do they replace the results in `output`."""
    cache, paths = Cache.within(output if resources.cache else None), list(inputs)
    # Our matrices are small: more threads take more processor time, and save next to none.
    with staged(output.absolute(), inputs=paths, warn=log.warning) as folder, threadpool_limits(1):
        digests = input_digests(inputs)
        products = make(Work(folder, resources, cache, log.progress, log.notice))
        log.tell(products.record.warnings)
        record += Contents(inputs=digests) + products.record.changed(warnings=log.warnings)
        # A row's file may be a curve that an earlier run wrote into this very folder.
        paths += map(Path, record.inputs)
        keeps = (cache.figures, cache.files)
        log.tell(write_results(folder, products, record, views, *keeps, log.progress))
        cache.prune()
