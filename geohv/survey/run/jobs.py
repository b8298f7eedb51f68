"""One measurement's work, from its files to its curve, in a form that any process can do."""

from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from geohv.errors import GeohvError
from geohv.io.curves import FinishedCurve
from geohv.io.curves.evaluation import evaluate_finished
from geohv.io.sources import companions, read_source
from geohv.publish.files import write_files
from geohv.publish.staging.manifest import file_digest
from geohv.publish.station_files import station_files
from geohv.seismic.hv import DeadChannelError, HvResult, deep_enough, evaluate_scan
from geohv.seismic.picking import Pick
from geohv.seismic.recording import Recording
from geohv.seismic.scan import Scan, scan_recording
from geohv.settings import Settings
from geohv.survey.run.cache import Cache
from geohv.survey.run.fingerprints import fingerprint, shared_file_digest


@dataclass(frozen=True)
class Job:
    """All paths are absolute."""

    measurement: str
    paths: tuple[Path, ...]
    #: What the table adds to the files: the keywords of `read_source`.
    hints: dict[str, Any]
    pick: Pick
    settings: Settings
    folder: Path
    #: The result folder whose kept work it may use.
    cache: Path | None


@dataclass(frozen=True)
class Outcome:
    """A result, or the reason why there is none."""

    result: HvResult | None = None
    error: str = ""
    #: Those of a failure; a result carries its own.
    flags: tuple[str, ...] = ()
    digests: dict[str, str] = field(default_factory=dict)
    cache_keys: tuple[str, ...] = ()
    cached: bool = False
    fingerprint: str | None = None
    start: str | None = None
    duration_s: float | None = None
    windows_total: int | None = None


def run_job(job: Job) -> Outcome:
    """Analyse one measurement and write its files. Only a failure to write is raised."""
    digests: dict[str, str] = {}
    files: dict[str, bytes] = {}
    try:
        digest = shared_file_digest if job.hints.get("end") else file_digest
        digests = {str(p): digest(p) for p in (*job.paths, *companions(job.paths))}
        outcome, files = _kept_or_made(job, digests)
    except DeadChannelError as error:
        outcome = Outcome(error=_naming_files(job, str(error)), flags=("dead-channel",))
    except GeohvError as error:
        outcome = Outcome(error=_naming_files(job, str(error)))
    except OSError as error:
        reason = f"It cannot be read ({error.strerror}). Close any program that holds it."
        outcome = Outcome(error=_naming_files(job, reason))
    except Exception as error:  # One strange file must not cost the whole survey.
        reason = f"geohv failed on it ({error!r}). Please report this, with the file."
        outcome = Outcome(error=_naming_files(job, reason))
    write_files(job.folder, files)
    return replace(outcome, digests=digests)


def crashed(job: Job) -> Outcome:
    """The outcome of a job that took its process down with it."""
    reason = "Reading it stopped a worker process: it is damaged, or too large for this computer."
    return Outcome(error=_naming_files(job, reason))


def _kept_or_made(job: Job, digests: dict[str, str]) -> tuple[Outcome, dict[str, bytes]]:
    # Names count as well as content, because they can say which component a file holds.
    content = [(Path(path).name, digest) for path, digest in digests.items()]
    key = fingerprint(content, job.measurement, job.hints, job.pick, job.settings.model_dump_json())
    shelf = Cache.within(job.cache).stations
    if kept := shelf.load(key):
        return replace(kept[0], cached=True), kept[1]
    outcome = _analyse(job, content)
    assert outcome.result
    files = station_files(job.measurement, outcome.result, job.pick.band_hz(job.settings.peaks))
    # The windows are in the files now, and would fill the memory of a large survey.
    result = replace(outcome.result, windows=None)
    outcome = replace(outcome, result=result, cache_keys=(key, *outcome.cache_keys))
    shelf.store(key, (outcome, files))
    return outcome, files


def _analyse(job: Job, content: list[tuple[str, str]]) -> Outcome:
    source = cache(lambda: read_source(job.paths, **job.hints))
    scans, keys = Cache.within(job.cache).scans, []

    def scanned(settings: Settings) -> Scan | None:
        """None for a finished curve."""
        directivity = settings.directivity.model_dump(include=set(settings.directivity.SCAN_KEYS))
        keys.append(fingerprint(content, job.hints, settings.hv, directivity))
        scan: Scan | None = scans.load(keys[-1])
        if scan is None and isinstance(recording := source(), Recording):
            scan = scan_recording(recording, settings.hv, settings.directivity)
            scans.store(keys[-1], scan)
        return scan

    if scan := scanned(job.settings):
        outcome = _from_scan(job, deep_enough(scan, scanned, job.settings))
        return replace(outcome, cache_keys=(*keys,), cached=not source.cache_info().misses)
    finished = source()
    assert isinstance(finished, FinishedCurve)
    result = evaluate_finished(finished, job.settings, job.pick)
    return Outcome(result, fingerprint=fingerprint(finished.curve.hv))


def _from_scan(job: Job, scan: Scan) -> Outcome:
    return Outcome(
        evaluate_scan(scan, job.settings, job.pick),
        fingerprint=scan.fingerprint,
        start=scan.start,
        duration_s=float(scan.start_s[-1] + scan.window_s),
        windows_total=len(scan.keep),
    )


def _naming_files(job: Job, message: str) -> str:
    if any(path.name in message for path in job.paths):
        return message
    more = f" and {len(job.paths) - 1} more" if len(job.paths) > 1 else ""
    return f'"{job.paths[0].name}"{more}: {message}'
