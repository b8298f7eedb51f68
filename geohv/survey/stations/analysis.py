"""The first stage: every row's result, from its files or its cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from geopandas import GeoDataFrame
from pyproj import CRS

from geohv.errors import GeohvError
from geohv.io.picks import StoredPick, match_picks
from geohv.io.record import Contents
from geohv.io.rows import StationTable
from geohv.io.sources import find_files, reading_hints
from geohv.publish.products import Products
from geohv.seismic.curve import Curve
from geohv.settings import Settings
from geohv.spatial.positions.neighbours import settle_by_neighbours
from geohv.spatial.positions.placement import place_rows
from geohv.survey.run.jobs import Job, Outcome, run_job
from geohv.survey.run.publication import Work
from geohv.survey.run.workers import run_jobs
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
        inputs = {path: digest for outcome in outcomes for path, digest in outcome.digests.items()}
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
    for done, (job, outcome) in enumerate(run_jobs(list(jobs.values()), work.resources), start=1):
        outcomes[job.measurement] = outcome
        work.progress(_STAGE, done, len(jobs))
    work.cache.scans.used.update(o.cache_key for o in outcomes.values() if o.cache_key)
    rows = with_duplicates_flagged([replace(row, outcome=outcomes.get(row.name)) for row in rows])
    if settings.peaks.neighbours:
        settled = _ask_neighbours(rows, jobs, settings)
        rows = [settled.get(row.name, row) for row in rows]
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
            paths = [p.absolute() for p in find_files(row.file, table.folder)] if row.file else []
        except GeohvError as error:
            lost[name] = Outcome(error=str(error))
            continue
        if paths:
            hints, scans = reading_hints(row, settings.declination), work.cache.scans.folder
            jobs[name] = Job(name, (*paths,), hints, measurement.pick, settings, work.folder, scans)
    return jobs, lost


def _ask_neighbours(
    rows: Sequence[Measurement], jobs: Mapping[str, Job], settings: Settings
) -> dict[str, Measurement]:
    """Marginal curves, repicked. Those the user picked neither change nor vote."""
    voters = [
        m
        for m in rows
        if m.result
        and m.placed.x is not None
        and not (m.exclude or {"manual", "dead-channel"} & set(m.flags))
    ]
    low_hz, high_hz = settings.peaks.fmin or 0, settings.peaks.fmax or settings.hv.fmax
    peaks = [[p for p in m.peaks if low_hz <= p.f_hz <= high_hz] for m in voters]
    xy_m = np.array([(m.placed.x, m.placed.y) for m in voters], float)
    settled = {}
    for index, peak in settle_by_neighbours(xy_m, peaks).items():
        row, job = voters[index], jobs[voters[index].name]
        result = run_job(replace(job, pick=replace(job.pick, settled_hz=peak.f_hz))).result
        if row.outcome and result:
            note = (
                f"Its neighbours settled a close choice: {peak.f_hz:.3g} Hz, not {row.f0_hz:.3g}."
            )
            settled[row.name] = replace(row, outcome=replace(row.outcome, result=result)).told(note)
    return settled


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
