"""The first step of a run: every row's result, from its files or its cells."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from geohv.io.picks import StoredPick, match_picks
from geohv.io.rows import StationTable
from geohv.io.sources import reading_hints
from geohv.settings import Settings
from geohv.spatial.positions.neighbours import settle_by_neighbours
from geohv.spatial.positions.placement import place_rows
from geohv.survey.cache import prune_cache
from geohv.survey.jobs import Job, run_job
from geohv.survey.measurements import Measurement, flag_duplicates, locate_files, new_measurement
from geohv.survey.state import Run
from geohv.survey.workers import Resources, run_jobs

_STAGE = "Recordings"


def measure(
    run: Run,
    table: StationTable,
    picks: Sequence[StoredPick],
    resources: Resources,
    cache: Path | None,
) -> list[Measurement]:
    """Analyse every row's files, and write their curves into the run's folder."""
    placed = place_rows(table, run.crs, run.warn)
    names = [(place.measurement, place.station, place.row.file or "") for place in placed]
    stored = match_picks(picks, names, run.warn)
    measurements = [new_measurement(place, stored.get(place.measurement)) for place in placed]
    jobs = {m.name: job for m in measurements if (job := _job(run, m, table, cache))}
    by_name = {measurement.name: measurement for measurement in measurements}
    if jobs:
        run.reporter.progress(_STAGE, 0, len(jobs))
    for done, (job, outcome) in enumerate(run_jobs(list(jobs.values()), resources), start=1):
        by_name[job.measurement].outcome = outcome
        run.reporter.progress(_STAGE, done, len(jobs))
    flag_duplicates(measurements)
    if run.settings.peaks.neighbours:
        _ask_neighbours(measurements, jobs, run.settings)
    outcomes = [measurement.outcome for measurement in measurements if measurement.outcome]
    for outcome in outcomes:
        run.record["inputs"] |= outcome.digests
    if cache:
        prune_cache(cache, (outcome.cache_key for outcome in outcomes if outcome.cache_key))
    return measurements


def _job(run: Run, measurement: Measurement, table: StationTable, cache: Path | None) -> Job | None:
    row = measurement.placed.row
    paths = locate_files(measurement, table)
    hints = reading_hints(row, run.settings.declination)
    job = Job(measurement.name, paths, hints, measurement.pick, run.settings, run.folder, cache)
    return job if paths else None


def _ask_neighbours(
    measurements: Sequence[Measurement], jobs: dict[str, Job], settings: Settings
) -> None:
    """Repick marginal curves. Those the user picked neither change nor vote."""
    voters = [
        m
        for m in measurements
        if m.has_curve
        and m.placed.x is not None
        and not (m.exclude or {"manual", "dead-channel"} & set(m.flags))
    ]
    low_hz, high_hz = settings.peaks.fmin or 0, settings.peaks.fmax or settings.hv.fmax
    peaks = [[p for p in m.measured("peaks") if low_hz <= p.f_hz <= high_hz] for m in voters]
    xy_m = np.array([(m.placed.x, m.placed.y) for m in voters], float)
    for index, peak in settle_by_neighbours(xy_m, peaks).items():
        measurement, job = voters[index], jobs[voters[index].name]
        before_hz, first = measurement.f0_hz, measurement.outcome
        result = run_job(replace(job, pick=replace(job.pick, settled_hz=peak.f_hz))).result
        if first and result:
            measurement.outcome = replace(first, result=result)
            measurement.survey_notes.append(
                f"Its neighbours settled a close choice: {peak.f_hz:.3g} Hz, not {before_hz:.3g}."
            )
