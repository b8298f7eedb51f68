"""Each row of the table, with what its recording, its cells and the user's pick say."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from geohv.errors import GeohvError
from geohv.io.picks import StoredPick
from geohv.io.rows import StationTable
from geohv.io.sources import find_files
from geohv.seismic.picking import Pick, same_peak
from geohv.spatial.positions.placement import Placed
from geohv.survey.jobs import Outcome


@dataclass(eq=False)
class Measurement:
    """One row. `outcome` is None where the row has no file."""

    placed: Placed
    pick: Pick
    exclude: bool
    outcome: Outcome | None = None
    #: Found by comparing it with the other rows.
    survey_flags: list[str] = field(default_factory=list)
    survey_notes: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        """Unique, and safe as a file name."""
        return self.placed.measurement

    def measured(self, name: str) -> Any:
        """A field of the H/V result, or None where there is no result."""
        return getattr(self.outcome.result, name) if self.outcome and self.outcome.result else None

    @property
    def has_curve(self) -> bool:
        """Whether its file gave a result."""
        return self.measured("curve") is not None

    @property
    def f0_hz(self) -> float | None:
        """The curve's pick, which follows the user's; else the user's alone."""
        if self.has_curve:
            picked_hz: float | None = self.measured("f0_hz")
            return picked_hz
        return None if self.pick.no_peak else self.pick.f0_hz

    @property
    def a0(self) -> float | None:
        """The table's own A0 belongs to the table's own f0."""
        row = self.placed.row
        return row.a0 if self._follows_table and row.a0 is not None else self.measured("a0")

    @property
    def fd_hz(self) -> float | None:
        """The dominant frequency."""
        return self.measured("fd_hz") or self.f0_hz

    @property
    def f0_sd_ln(self) -> float | None:
        """The standard error of ln f0."""
        row = self.placed.row
        if self._follows_table and row.f0_error_hz and row.f0_hz:
            return row.f0_error_hz / row.f0_hz
        sd_ln: float | None = self.measured("f0_sd_ln")
        return sd_ln

    @property
    def _follows_table(self) -> bool:
        given_hz, f0_hz = self.placed.row.f0_hz, self.f0_hz
        return bool(given_hz and f0_hz and same_peak(f0_hz, given_hz))

    @property
    def has_other_values(self) -> bool:
        """Whether the row gives something to map besides f0."""
        row = self.placed.row
        return any(value is not None for value in (row.thickness_m, row.vs30_ms, row.azimuth_deg))

    @property
    def status(self) -> str:
        """`ok`, `no-peak` or `failed`."""
        if self.f0_hz is not None:
            return "ok"
        if self.has_curve or self.pick.no_peak:
            return "no-peak"
        sound = self.outcome is None and not self.placed.row.notes
        return "ok" if sound and self.has_other_values else "failed"

    @property
    def flags(self) -> list[str]:
        """In the order found."""
        own = self.measured("flags") or (self.outcome.flags if self.outcome else ())
        row = self.placed.row
        repicked = self.pick.f0_hz != row.f0_hz or self.pick.no_peak != row.no_peak
        manual = ["manual"] if repicked and not self.has_curve else []
        return list(dict.fromkeys([*own, *manual, *self.survey_flags]))

    @property
    def notes(self) -> list[str]:
        """Sentences for the user, the gravest first."""
        row = self.placed.row
        notes = [*row.notes, *self.placed.notes]
        if self.outcome and self.outcome.error:
            rescued = [] if self.status == "failed" else ["The values that you gave were used."]
            notes = [self.outcome.error, *rescued, *notes]
        elif self.outcome is None and self.f0_hz is None and not (notes or self.pick.no_peak):
            notes.append("The row has no `file` and no `f0`.")
        return list(dict.fromkeys([*self.survey_notes, *notes, *(self.measured("notes") or ())]))

    @property
    def span(self) -> tuple[datetime | None, datetime | None]:
        """When it was recorded."""
        if not (self.outcome and self.outcome.start):
            return self.placed.row.start, None
        start = datetime.fromisoformat(self.outcome.start)
        return start, start + timedelta(seconds=self.outcome.duration_s or 0)


def new_measurement(placed: Placed, stored: StoredPick | None) -> Measurement:
    """Join a row to its pick. The picks file is the later word, so it wins over the table."""
    row = placed.row
    pick = Pick(row.f0_hz, row.fmin_hz, row.fmax_hz, row.no_peak)
    if stored:
        own = stored.pick
        chooses = own.f0_hz or own.no_peak or (row.file and (own.fmin_hz or own.fmax_hz))
        pick = own if chooses else replace(pick, drop_s=own.drop_s)
    return Measurement(placed, pick, exclude=row.exclude or bool(stored and stored.exclude))


def locate_files(measurement: Measurement, table: StationTable) -> tuple[Path, ...]:
    """The row's files. If they cannot be found, that becomes its outcome."""
    cell = measurement.placed.row.file
    try:
        return tuple(path.absolute() for path in find_files(cell, table.folder)) if cell else ()
    except GeohvError as error:
        measurement.outcome = Outcome(error=str(error))
        return ()


def flag_duplicates(measurements: Sequence[Measurement]) -> None:
    """Flag rows whose files hold the same samples. Which one is in place, only the user knows."""
    copies = defaultdict(list)
    for measurement in measurements:
        if measurement.outcome and measurement.outcome.fingerprint:
            copies[measurement.outcome.fingerprint].append(measurement)
    for group in (group for group in copies.values() if len(group) > 1):
        for measurement in group:
            others = [other.name for other in group[:4] if other is not measurement]
            more = " and others" if len(group) > 4 else ""
            measurement.survey_flags.append("duplicate")
            measurement.survey_notes.append(
                f"The same data as {', '.join(others)}{more}: `exclude` the row that is a copy."
            )
