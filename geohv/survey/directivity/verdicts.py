"""From each recording's axes to each station's verdict, arrows and circles."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

import numpy as np
from geopandas import GeoDataFrame

from geohv.axial import axial_difference, axial_sd, wrap_axis
from geohv.seismic.directivity import Direction, Directivity
from geohv.seismic.directivity.screening import MICROSEISM_HZ, Screen
from geohv.seismic.directivity.verdict import (
    VERDICTS,
    Resonance,
    Visit,
    judge_given,
    judge_station,
    same_frequency,
    simultaneous,
)
from geohv.settings.directivity import DirectivitySettings
from geohv.survey.directivity.marks import Mark, Marks, arrows_through, mark_points, placed
from geohv.survey.stations.measurement import Measurement
from geohv.survey.stations.table import Findings, Remark

# A recorder that has lost its clock counts from 1970 or 1980, so such a start is no evidence.
_EARLIEST_START = datetime(1981, 1, 1, tzinfo=UTC)
# Where a whole array records at once, a station is compared with the references and this many.
_MOST_COMPARED = 100
_STATION_NUMBERS = (
    "azimuth_deg",
    "azimuth_f_hz",
    "azimuth_amplitude",
    "azimuth_peaks",
    "azimuth_repeat_sd_deg",
    "f_repeat_sd_ln",
    "amplitude_repeat_sd_ln",
)


@dataclass(frozen=True)
class Axes:
    """The directional peaks of a survey."""

    #: By station, the leading one first.
    resonances: dict[str, list[Resonance]]
    findings: Findings
    marks: Marks


@dataclass
class _Station:
    """What a station's rows offer."""

    id: str
    #: Those that count towards the verdict.
    rows: list[Measurement] = field(default_factory=list)
    visits: list[Visit] = field(default_factory=list)
    resonances: list[Resonance] = field(default_factory=list)
    #: Every method's peaks by measurement, excluded ones too.
    peaks: list[tuple[str, Direction]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def verdict(self) -> str | None:
        return self.resonances[0].verdict if self.resonances else "none" if self.visits else None

    @property
    def grounded(self) -> list[Resonance]:
        """The directional peaks that may be the ground's."""
        return [found for found in self.resonances if found.verdict != "source"]


def find_axes(
    table: GeoDataFrame, rows: Sequence[Measurement], settings: DirectivitySettings
) -> Axes:
    """Judge each station of the `table` by all its measurements."""
    stations = _gather(table, rows)
    alongside = _simultaneous_visits([visit for s in stations for visit in s.visits])
    for station in stations:
        station.resonances = judge_station(station.visits, alongside, settings)
        _add_given(station, settings)
    numbers = [_numbers(station, settings) for station in stations]
    columns = {"directivity": np.array([station.verdict for station in stations], object)}
    for column in _STATION_NUMBERS:
        columns[column] = np.array([values.get(column, np.nan) for values in numbers], float)
    remarks = (r for pair in zip(table.index, stations, strict=True) for r in _remarks(*pair))
    resonances = {station.id: station.resonances for station in stations}
    return Axes(resonances, Findings(columns, tuple(remarks)), _marks(table, stations))


def _gather(table: GeoDataFrame, rows: Sequence[Measurement]) -> list[_Station]:
    stations = {name: _Station(name) for name in table["id"]}
    references = set(table["id"][table["reference"].astype(bool)])
    spans_s, by_station = _spans_s(rows), defaultdict(list)
    for row in rows:
        if "dead-channel" not in row.flags:
            by_station[row.placed.station].append(row)
    for name, sound in by_station.items():
        station = stations[name]
        station.rows = [row for row in sound if not row.exclude] or sound
        for row in sound:
            found = (row.result.directivity if row.result else None) or Directivity()
            station.peaks += [(row.name, peak) for peak in found.directions]
            if row in station.rows:
                station.notes += found.notes
                if found.judged:
                    visit = Visit(row.name, name, found, spans_s.get(row.name), name in references)
                    station.visits.append(visit)
    return list(stations.values())


def _spans_s(rows: Sequence[Measurement]) -> dict[str, tuple[float, float]]:
    """When each measurement ran, where that is known.

    A copy of another says nothing of its own time. Nor does a time of day that a converter gave
    to several files: recorders that start together do so on a round time, not to the microsecond.
    """
    spans = {}
    for row in rows:
        times = [time.replace(tzinfo=time.tzinfo or UTC) for time in row.span if time]
        if len(times) == 2 and times[0] >= _EARLIEST_START and "duplicate" not in row.flags:
            spans[row.name] = times
    uses = Counter(start.time() for start, _ in spans.values())
    return {
        name: (start.timestamp(), end.timestamp())
        for name, (start, end) in spans.items()
        # Single precision can leave a round time a microsecond off.
        if uses[start.time()] == 1 or (start.microsecond + 1) % 1000 <= 2
    }


def _simultaneous_visits(visits: Sequence[Visit]) -> Callable[[Visit], list[Visit]]:
    """A look-up that stays quick with thousands of recordings."""
    start_s, end_s = np.array([v.span_s or (np.nan, np.nan) for v in visits]).reshape(-1, 2).T

    is_reference = np.array([visit.reference for visit in visits], bool)

    def alongside(visit: Visit) -> list[Visit]:
        first_s, last_s = visit.span_s or (np.nan, np.nan)
        together = (start_s < last_s) & (end_s > first_s)
        rovers = np.flatnonzero(together & ~is_reference)
        rovers = rovers[:: len(rovers) // _MOST_COMPARED + 1]
        near = (visits[i] for i in (*np.flatnonzero(together & is_reference), *rovers))
        return [o for o in near if o.station != visit.station and simultaneous(visit, o)]

    return alongside


def _add_given(station: _Station, settings: DirectivitySettings) -> None:
    """Add the table's own azimuths. They lead the unconfirmed ones, being the user's word."""
    repeats: list[dict[str, Direction]] = []
    for row in station.rows:
        azimuth_deg = row.placed.row.azimuth_deg
        if azimuth_deg is None or not np.isfinite(azimuth_deg):
            continue
        f_hz, a0 = (np.nan if value is None else float(value) for value in (row.f0_hz, row.a0))
        peak = Screen()(Direction("table", f_hz, a0, float(wrap_axis(azimuth_deg)), True))
        peak = replace(peak, distinct=peak.directional)
        station.peaks.append((row.name, peak))
        known = any(
            axial_difference(other.direction.azimuth_deg, azimuth_deg) <= settings.tolerance
            and (np.isnan(f_hz) or same_frequency(other.direction.f_hz, f_hz))
            for other in station.grounded
        )
        if peak.directional and not known:
            alike = (group for group in repeats if _one_peak(peak, next(iter(group.values()))))
            if (group := next(alike, None)) is None:
                repeats.append(group := {})
            group[row.name] = peak
    given = [judge_given(group, settings) for group in repeats]
    station.resonances = sorted(given + station.resonances, key=lambda r: VERDICTS.index(r.verdict))


def _one_peak(a: Direction, b: Direction) -> bool:
    """Whether two rows may speak of one peak, as they do if either has no frequency."""
    return bool(np.isnan(a.f_hz + b.f_hz)) or same_frequency(a.f_hz, b.f_hz)


def _numbers(station: _Station, settings: DirectivitySettings) -> dict[str, float]:
    """The station's axis, and how its peak held between campaigns."""
    numbers: dict[str, float] = {}
    repeats = [(row.f0_hz, row.a0) for row in station.rows]
    if station.grounded:
        main = station.grounded[0]
        axes_deg = [other.direction.azimuth_deg for other in station.grounded]
        apart_deg = axial_difference(axes_deg, main.direction.azimuth_deg)
        numbers["azimuth_deg"] = main.direction.azimuth_deg
        numbers["azimuth_peaks"] = int(np.count_nonzero(apart_deg <= settings.tolerance))
        numbers["azimuth_f_hz"] = main.direction.f_hz
        numbers["azimuth_amplitude"] = main.direction.amplitude
        if len(main.seen) > 1:
            numbers["azimuth_repeat_sd_deg"] = axial_sd([peak.azimuth_deg for peak in main.seen])
            repeats = [(peak.f_hz, peak.amplitude) for peak in main.seen]
    if len(repeats) > 1 and not any("duplicate" in row.flags for row in station.rows):
        columns = ("f_repeat_sd_ln", "amplitude_repeat_sd_ln")
        for column, values in zip(columns, np.array(repeats, float).T, strict=True):
            if np.count_nonzero(values > 0) > 1:
                numbers[column] = float(np.log(values[values > 0]).std(ddof=1))
    return numbers


def _remarks(row: int, station: _Station) -> list[Remark]:
    sentences = [*station.notes, *(found.reason for found in station.resonances[:1])]
    remarks = [Remark(row, "", sentence) for sentence in sentences]
    if any("microseism" in peak.flags for _, peak in station.peaks):
        sentence = f"An axis under {MICROSEISM_HZ:g} Hz may be the ocean's."
        remarks.append(Remark(row, "microseism", sentence))
    return remarks


def _marks(table: GeoDataFrame, stations: Sequence[_Station]) -> Marks:
    excluded = set(table["id"][table["exclude"].astype(bool)])
    shown = [station for station in stations if station.id not in excluded]
    every = [Mark(name, s.id, peak, s.verdict) for s in stations for name, peak in s.peaks]
    arrows = [Mark(r.measurement, s.id, r.direction, r.verdict) for s in shown for r in s.grounded]
    circles = [mark for station in shown for mark in _circles(station)]
    return Marks(
        mark_points(every, table),
        arrows_through(mark_points(arrows, table), table),
        placed(mark_points(circles, table)),
    )


def _circles(station: _Station) -> list[Mark]:
    """One mark for each peak of the ground that has no arrow."""
    judged = {visit.measurement for visit in station.visits}
    taken_hz = [found.direction.f_hz for found in station.grounded]
    ground_hz = {
        row.name: [peak.f_hz for peak in row.peaks if peak.ground or peak.f_hz == row.f0_hz]
        for row in station.rows
    }
    marks = []
    for measurement, peak in station.peaks:
        is_ground = any(same_frequency(peak.f_hz, f_hz) for f_hz in ground_hz.get(measurement, ()))
        if (
            measurement in judged
            and peak.method in ("azimuthal", "dhvpor", "hvip")
            and (is_ground or (peak.method == "hvip" and not peak.flags))
            and not any(same_frequency(peak.f_hz, f_hz) for f_hz in taken_hz)
        ):
            taken_hz.append(peak.f_hz)
            plain = replace(peak, azimuth_deg=np.nan, azimuth_sd_deg=np.nan, directional=False)
            plain = replace(plain, distinct=False)
            marks.append(Mark(measurement, station.id, plain, station.verdict))
    return marks
