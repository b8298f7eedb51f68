"""The first stage: every row's result, from its files or its cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from geopandas import GeoDataFrame
from pyproj import CRS

from geohv.errors import GeohvError
from geohv.io.archives import shown
from geohv.io.picks import StoredPick, match_picks
from geohv.io.record import Contents
from geohv.io.rows import StationTable
from geohv.io.sources import files_of, reading_hints
from geohv.publish.products import Products
from geohv.publish.station_files import add_to_review
from geohv.seismic.curve import Curve
from geohv.seismic.hv import HvResult
from geohv.seismic.neighbours import beside, hear
from geohv.seismic.peaks import Weighed
from geohv.settings import Settings
from geohv.spatial.positions.neighbours import neighbours_of
from geohv.spatial.positions.placement import place_rows
from geohv.survey.run.jobs import Job, Outcome, run_job
from geohv.survey.run.publication import Work
from geohv.survey.run.workers import run_jobs
from geohv.survey.stations.judgement import judge
from geohv.survey.stations.measurement import Measurement, new_measurement, with_duplicates_flagged
from geohv.survey.stations.tabulation import (
    measurement_layer,
    peak_layer,
    station_cells,
    station_layer,
    with_own_columns,
)

_STAGE = "Recordings"


@dataclass(frozen=True)
class Measured:
    """The rows of the table with their results, and the three layers that sum them up."""

    rows: Sequence[Measurement]
    stations: GeoDataFrame
    measurements: GeoDataFrame
    peaks: GeoDataFrame
    notes: list[str]

    @property
    def curves(self) -> dict[str, Curve]:
        """By measurement."""
        return {row.name: row.result.curve for row in self.rows if row.result}

    def products(self, stations: GeoDataFrame) -> Products:
        """`stations` are those that the later stages have amended."""
        outcomes = [row.outcome for row in self.rows if row.outcome]
        cached = [outcome.cached for outcome in outcomes if outcome.result]
        summary = {
            "analysed": len(cached) - sum(cached),
            "cached": sum(cached),
            "failed_measurements": sum(row.status == "failed" for row in self.rows),
        }
        inputs = {
            str(shown(Path(path))): sha for each in outcomes for path, sha in each.digests.items()
        }
        cells = [row.placed.row.extra for row in self.rows]
        layers = {
            "stations": with_own_columns(stations, station_cells(self.rows)),
            "measurements": with_own_columns(self.measurements, cells),
            "peaks": self.peaks,
        }
        return Products(
            layers, record=Contents(summary=summary, inputs=inputs, warnings=self.notes)
        )


def measure_stations(
    table: StationTable, picks: Sequence[StoredPick], crs: CRS, settings: Settings, work: Work
) -> Measured:
    """Analyse every row's files. Their curves go into `work.folder` as they are made."""
    notes: list[str] = []
    placed = place_rows(table, crs, notes.append)
    names = [(place.measurement, place.station, place.row.file or "") for place in placed]
    stored = match_picks(picks, names, notes.append)
    rows = [new_measurement(place, stored.get(place.measurement)) for place in placed]
    jobs, outcomes = _plan(rows, table, settings, work)
    if jobs:
        work.progress(_STAGE, 0, len(jobs))
    finished = run_jobs(list(jobs.values()), work.resources, work.notice)
    for done, (job, outcome) in enumerate(finished, start=1):
        outcomes[job.measurement] = outcome
        work.progress(_STAGE, done, len(jobs))
    for shelf in (work.cache.scans, work.cache.stations):
        shelf.used.update(key for outcome in outcomes.values() for key in outcome.cache_keys)
    rows = with_duplicates_flagged([replace(row, outcome=outcomes.get(row.name)) for row in rows])
    if settings.peaks.neighbours:
        heard = _ask_neighbours(rows, jobs)
        rows = [heard.get(row.name, row) for row in rows]
    for row in rows:
        if row.result and (judged := judge(row)).odds:
            add_to_review(work.folder, row.name, judged.odds, judged.columns)
    layers = station_layer(rows, crs), measurement_layer(rows, crs), peak_layer(rows, crs)
    return Measured(rows, *layers, notes + _rescued(rows))


def _plan(
    rows: Sequence[Measurement], table: StationTable, settings: Settings, work: Work
) -> tuple[dict[str, Job], dict[str, Outcome]]:
    """A job for each row with files, and an outcome for each whose files cannot be found."""
    jobs, lost = {}, {}
    for measurement in rows:
        name, row = measurement.name, measurement.placed.row
        try:
            paths = [p.absolute() for p in files_of(row, table.folder)]
        except GeohvError as error:
            lost[name] = Outcome(error=str(error))
            continue
        if paths:
            hints, scans = reading_hints(row, settings.declination), work.cache.results
            jobs[name] = Job(name, (*paths,), hints, measurement.pick, settings, work.folder, scans)
    return jobs, lost


def _ask_neighbours(rows: Sequence[Measurement], jobs: Mapping[str, Job]) -> dict[str, Measurement]:
    """The rows whose odds have changed, now that the stations nearby are heard."""
    placed = [m for m in rows if m.placed.x is not None and m.status != "failed"]
    voters = [m for m in placed if not (m.exclude or m.cautions or "dead-channel" in m.flags)]
    near = neighbours_of(np.array([(m.placed.x, m.placed.y) for m in voters], float))
    heard = {}
    for row, around in zip(voters, hear([*map(_vote, voters)], near), strict=True):
        if not (around and row.outcome and row.result) or row.pick.is_given:
            continue
        odds = beside(row.result.odds, around)
        result: HvResult | None = row.result.with_odds(odds)
        if odds.leader_hz != row.result.odds.leader_hz:
            job = jobs[row.name]
            result = run_job(replace(job, pick=replace(job.pick, around=around))).result
        if result:
            heard[row.name] = replace(row, outcome=replace(row.outcome, result=result))
    return heard


def _vote(row: Measurement) -> Weighed:
    """Accepting a pick leaves its vote as it was, and so changes no other station."""
    return row.result.odds if row.result else Weighed(tuple(row.peaks), 0.0).certain_of(row.f0_hz)


def _rescued(rows: Sequence[Measurement]) -> list[str]:
    found = [
        f"{row.placed.row.place}: {row.outcome.error}"
        for row in rows
        if row.outcome and row.outcome.error and row.status != "failed"
    ]
    return [
        f"{len(found)} row(s) keep the f0 that you gave, though their files could not be used. "
        f"The first is {first}"
        for first in found[:1]
    ]
