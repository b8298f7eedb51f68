"""Each row of the table, with what its recording, its cells and the user's pick say."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from math import nan

from geohv.io.picks import StoredPick
from geohv.seismic.curve import POSSIBLE_HZ, Peak
from geohv.seismic.hv import HvResult
from geohv.seismic.picking import Pick, same_peak
from geohv.spatial.positions.placement import Placed
from geohv.survey.run.jobs import Outcome


@dataclass(frozen=True, eq=False)
class Measurement:
    """One row. `outcome` is None where the row has no file."""

    placed: Placed
    pick: Pick
    exclude: bool
    outcome: Outcome | None = None
    #: Found by comparing it with the other rows. Each note is a reason for review.
    survey_flags: tuple[str, ...] = ()
    survey_notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """Unique, and safe as a file name."""
        return self.placed.measurement

    def told(self, flag: str, *notes: str) -> "Measurement":
        """With one more thing that the other rows show."""
        flags, notes = (*self.survey_flags, flag), (*self.survey_notes, *notes)
        return replace(self, survey_flags=flags, survey_notes=notes)

    @property
    def result(self) -> HvResult | None:
        """None unless its file gave a curve."""
        return self.outcome.result if self.outcome else None

    @property
    def f0_hz(self) -> float | None:
        """The curve's pick, which follows the user's; else the user's alone."""
        if self.result:
            return self.result.f0_hz
        return None if self.pick.no_peak else self.pick.f0_hz

    @property
    def a0(self) -> float | None:
        """The table's own A0 belongs to the table's own f0."""
        if self._follows_table and self.placed.row.a0 is not None:
            return self.placed.row.a0
        return self.result.a0 if self.result else None

    @property
    def fd_hz(self) -> float | None:
        """The dominant frequency."""
        return (self.result.fd_hz if self.result else None) or self.f0_hz

    @property
    def f0_sd_ln(self) -> float | None:
        """The standard error of ln f0."""
        row = self.placed.row
        if self._follows_table and row.f0_error_hz and row.f0_hz:
            return row.f0_error_hz / row.f0_hz
        return self.result.f0_sd_ln if self.result else None

    @property
    def peaks(self) -> Sequence[Peak]:
        """Those of its curve, or else the one that the user gave."""
        if self.result:
            return self.result.peaks
        return [Peak(self.f0_hz, self.a0 or nan, True, prominence=nan)] if self.f0_hz else []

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
        if self.result or self.pick.no_peak:
            return "no-peak"
        sound = self.outcome is None and not self.placed.row.notes
        return "ok" if sound and self.has_other_values else "failed"

    @property
    def flags(self) -> list[str]:
        """In the order found."""
        own = self.result.flags if self.result else self.outcome.flags if self.outcome else ()
        row = self.placed.row
        repicked = self.pick.f0_hz != row.f0_hz or self.pick.no_peak != row.no_peak
        manual = ["manual"] if repicked and not self.result else []
        return list(dict.fromkeys([*own, *manual, *self.survey_flags]))

    @property
    def is_impossible(self) -> bool:
        """Whether no ground could have its f0."""
        return self.f0_hz is not None and not POSSIBLE_HZ[0] <= self.f0_hz <= POSSIBLE_HZ[1]

    @property
    def cautions(self) -> list[str]:
        """Reasons for review that no curve can tell, the gravest first."""
        found = []
        if self.is_impossible:
            found.append(
                f"No ground has an f0 of {self.f0_hz:.3g} Hz, so it stays off the maps: "
                "check its unit, or pick again."
            )
        if self.f0_hz and self.a0 is not None and self.a0 < 1:
            found.append(
                f"A0 is {self.a0:.2g}, and H/V under 1 is no peak: check the value, or mark the "
                "station as having no peak."
            )
        earlier = self.placed.row.review_reason
        if earlier and not (self.result or "manual" in self.flags):
            found.append(earlier)
        return [*found, *self.survey_notes]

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
        own = self.result.notes if self.result else ()
        return list(dict.fromkeys([*self.cautions, *notes, *own]))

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
        kept = replace(pick, drop_s=own.drop_s, restore_s=own.restore_s, accepted=own.accepted)
        pick = own if chooses else kept
    return Measurement(placed, pick, exclude=row.exclude or bool(stored and stored.exclude))


def with_duplicates_flagged(rows: Sequence[Measurement]) -> list[Measurement]:
    """Flag rows whose files hold the same samples. Which one is in place, only the user knows."""
    copies = defaultdict(list)
    for row in rows:
        if row.outcome and row.outcome.fingerprint:
            copies[row.outcome.fingerprint].append(row)
    flagged = {}
    for group in (group for group in copies.values() if len(group) > 1):
        for row in group:
            others = ", ".join(other.name for other in group[:4] if other is not row)
            more = " and others" if len(group) > 4 else ""
            note = f"The same data as {others}{more}: `exclude` the row that is a copy."
            # Once the copies are excluded, the flag only informs.
            open_question = sum(not other.exclude for other in group) > 1
            flagged[row.name] = row.told("duplicate", *[note] * open_question)
    return [flagged.get(row.name, row) for row in rows]
