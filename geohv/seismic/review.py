"""Which picks a person should look at, and the one sentence that says why."""

from geohv.seismic.peaks import Weighed

#: A pick is reviewed unless it is about twice as likely to be right as wrong.
SURE = 0.65
# A rival is named once it holds this share of the doubt.
_RIVAL_SHARE = 0.3


def reason_to_review(odds: Weighed, f0_hz: float | None) -> str:
    """The likeliest way in which a pick is wrong; empty if it is sure enough."""
    if (confidence := odds.confidence(f0_hz)) >= SURE:
        return ""
    enough = _RIVAL_SHARE * (1 - confidence)
    others = [peak for peak in odds.peaks if peak.f_hz != f0_hz]
    rival = max(others, key=lambda peak: peak.probability, default=None)
    chosen = next((peak for peak in odds.peaks if peak.f_hz == f0_hz), None)
    no_peak = odds.no_peak_probability if chosen else 0.0
    if rival and rival.probability >= max(enough, no_peak):
        return f"The peak at {rival.f_hz:.3g} Hz (H/V {rival.amplitude:.1f}) may be f0 instead."
    if chosen is None:
        return "The curve is too high or too rough to be sure that the ground has no peak."
    peak = f"The peak at {chosen.f_hz:.3g} Hz (H/V {chosen.amplitude:.1f})"
    if no_peak >= enough:
        return f"{peak} is so faint or unsteady that the ground may have none."
    return f"{peak} stands too little over the curve's ripples and scatter to be sure of."
