"""How sure each measurement's f0 is, and which ones a person should look at."""

from dataclasses import dataclass

from geohv.seismic.curve import Peak
from geohv.seismic.peaks import Weighed
from geohv.survey.stations.measurement import Measurement


@dataclass(frozen=True)
class Judgement:
    """Of one f0, or of "no peak". `odds` is None for a value that came with no curve."""

    f0_hz: float | None
    odds: Weighed | None
    #: Why a person should look, in one sentence; empty if nobody need.
    reason: str = ""

    @property
    def confidence(self) -> float | None:
        """The chance that the pick is right."""
        return self.odds.confidence(self.f0_hz) if self.odds else None

    @property
    def doubt_ln(self) -> tuple[float, float]:
        """What the chance of a wrong pick adds to the errors of ln f0 and ln A0."""
        return self.odds.doubt_ln(self.f0_hz) if self.odds else (0.0, 0.0)

    def chance_of(self, peak: Peak) -> float | None:
        """That one of the measurement's peaks is f0."""
        if self.odds is None:
            return None
        return max((p.probability for p in self.odds.peaks if p.f_hz == peak.f_hz), default=0.0)

    @property
    def columns(self) -> dict[str, float | bool | str | None]:
        """As the layers and the review files have it."""
        reason = self.reason
        return {"f0_confidence": self.confidence, "review": bool(reason), "review_reason": reason}

    def leading(self, notes: list[str]) -> str:
        """A message: the reason for review, then every other note."""
        unsaid = self.reason and not any(self.reason in note for note in notes)
        return " ".join(dict.fromkeys([self.reason, *notes] if unsaid else notes))


def judge(row: Measurement) -> Judgement:
    """Join what a measurement's curve, the other rows and the user say."""
    if row.f0_hz is None and row.status != "no-peak":
        return Judgement(None, None)
    odds = row.result.odds if row.result else None
    if row.pick.accepted or row.pick.no_peak or (odds is None and "manual" in row.flags):
        odds = Weighed(tuple(row.peaks), 0.0).certain_of(row.f0_hz)
    if row.exclude or row.pick.accepted:
        return Judgement(row.f0_hz, odds)
    own = row.result.review_reason if row.result else ""
    return Judgement(row.f0_hz, odds, next(filter(None, (*row.cautions, own)), ""))
