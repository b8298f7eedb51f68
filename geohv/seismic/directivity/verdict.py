"""Whether an axis is the site's or a source's, from repeats and simultaneous recordings.

The rule is the advice of Del Gaudio, Wasowski & Muscillo (2013), section 3.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from geohv.axial import axial_difference, axial_mean
from geohv.seismic.directivity.axes import anisotropy, axis_deg
from geohv.seismic.directivity.crests import near
from geohv.seismic.directivity.results import Direction, Directivity
from geohv.settings.directivity import DirectivitySettings

#: From the most to the least sure that the axis is the ground's.
VERDICTS = ("site-specific", "unconfirmed", "source")

#: A peak moves by up to this factor between seasons and methods.
SAME_RESONANCE = 1.25

# Where several methods find one peak, the first of these speaks for it.
_METHODS = ("azimuthal", "dhvpor", "hvip", "wavelet")
# Recordings are simultaneous if they share this much of the shorter one.
_LEAST_OVERLAP = 0.25


@dataclass(frozen=True, eq=False)
class Visit:
    """One recording at a station."""

    measurement: str
    station: str
    found: Directivity
    #: Start and end on a clock that all visits share; None if that is unknown or in doubt.
    span_s: tuple[float, float] | None = None
    reference: bool = False


@dataclass(frozen=True)
class Resonance:
    """One directional peak of a station, over all its visits."""

    #: The visit in which it was highest.
    measurement: str
    #: Frequency, amplitude and axis are means over the visits that show it.
    direction: Direction
    verdict: str
    #: Why it is not `site-specific`, as a sentence.
    reason: str
    seen: tuple[Direction, ...]


def simultaneous(a: Visit, b: Visit) -> bool:
    """Whether two recordings are known to have run together."""
    shared_s = _shared_s(a, b)
    shortest_s = min((v.span_s[1] - v.span_s[0] for v in (a, b) if v.span_s), default=np.inf)
    return bool(shared_s >= _LEAST_OVERLAP * shortest_s)


def separate(a: Visit, b: Visit, gap_h: float) -> bool:
    """Whether two recordings are known to lie far enough apart for the sources to have changed."""
    return bool(-_shared_s(a, b) >= 3600 * gap_h)


def same_frequency(a_hz: float, b_hz: float) -> bool:
    """Whether two frequencies can be one resonance's."""
    return bool(1 / SAME_RESONANCE <= a_hz / b_hz <= SAME_RESONANCE)


def judge_station(
    visits: Sequence[Visit],
    alongside: Callable[[Visit], Sequence[Visit]],
    settings: DirectivitySettings,
) -> list[Resonance]:
    """A station's directional peaks, the surest and then the highest first.

    `alongside` gives the other stations' recordings that ran together with a visit.
    """
    groups: list[dict[Visit, Direction]] = []
    sightings = [(visit, peak) for visit in visits for peak in _peaks(visit, settings)]
    for visit, peak in sorted(sightings, key=lambda sighting: -sighting[1].amplitude):
        alike = [g for g in groups if visit not in g and _same(_first(g), peak, settings)]
        if alike:
            min(alike, key=lambda g: abs(_first(g).f_hz - peak.f_hz))[visit] = peak
        else:
            groups.append({visit: peak})
    found = [_resonance(group, visits, alongside, settings) for group in groups]
    return sorted(found, key=lambda r: (VERDICTS.index(r.verdict), -r.direction.amplitude))


def judge_given(group: Mapping[str, Direction], settings: DirectivitySettings) -> Resonance:
    """One peak of a station, from the azimuths that its table rows give, by measurement."""
    seen, first = tuple(group.values()), next(iter(group))
    for measurement, peak in group.items():
        if not _same_axis(seen[0].azimuth_deg, peak.azimuth_deg, settings):
            reason = (
                f"The table's axis of {seen[0].azimuth_deg:.0f}° is a source's: it turns to "
                f"{peak.azimuth_deg:.0f}° in {measurement}."
            )
            return Resonance(first, seen[0], "source", reason, seen)
    reason = "The axis is the table's, and no recording confirms it."
    return Resonance(first, _mean_peak(seen), "unconfirmed", reason, seen)


def _first(group: Mapping[Visit, Direction]) -> Direction:
    return next(iter(group.values()))


def _mean_peak(seen: Sequence[Direction]) -> Direction:
    if len(seen) == 1:
        return seen[0]
    sizes_ln = np.ma.masked_invalid(np.log([(peak.f_hz, peak.amplitude) for peak in seen]))
    f_hz, amplitude = np.exp(sizes_ln.mean(axis=0).filled(np.nan)).tolist()
    azimuth_deg = axial_mean([peak.azimuth_deg for peak in seen])
    return replace(seen[0], f_hz=f_hz, amplitude=amplitude, azimuth_deg=azimuth_deg)


def _shared_s(a: Visit, b: Visit) -> float:
    if a.span_s is None or b.span_s is None:
        return np.nan
    return min(a.span_s[1], b.span_s[1]) - max(a.span_s[0], b.span_s[0])


def _peaks(visit: Visit, settings: DirectivitySettings) -> list[Direction]:
    """A visit's distinct peaks, each once however many methods found it."""
    peaks: list[Direction] = []
    distinct = [peak for peak in visit.found.directions if peak.distinct]
    for peak in sorted(distinct, key=lambda p: (_METHODS.index(p.method), -p.amplitude)):
        if not any(
            (_same(peak, other, settings) and not _two_modes(peak, other))
            or (peak.method != other.method and same_frequency(peak.f_hz, other.f_hz))
            for other in peaks
        ):
            peaks.append(peak)
    return peaks


def _two_modes(a: Direction, b: Direction) -> bool:
    return bool(np.isfinite(a.damping + b.damping) and a.f_hz != b.f_hz)


def _same_axis(a_deg: float, b_deg: float, settings: DirectivitySettings) -> bool:
    return bool(axial_difference(a_deg, b_deg) <= settings.tolerance)


def _same(a: Direction, b: Direction, settings: DirectivitySettings) -> bool:
    return same_frequency(a.f_hz, b.f_hz) and _same_axis(a.azimuth_deg, b.azimuth_deg, settings)


def _shows(visit: Visit, peak: Direction, settings: DirectivitySettings) -> bool:
    """Whether a recording has a peak's axis at its frequency.

    It need not have a peak there: on rock, a source's polarization leaves H/V low.
    """
    if any(other.directional and _same(peak, other, settings) for other in visit.found.directions):
        return True
    curves = visit.found.azimuthal
    if curves is None or not _covers(visit, peak):
        return False
    around = np.log(curves.hv[:, near(curves.frequency_hz, peak.f_hz, 1.04)]).mean(axis=1)
    axis = float(axis_deg(anisotropy(around, curves.azimuth_deg)))
    polarized = np.ptp(around) > np.log(settings.min_ratio)
    return bool(polarized and _same_axis(axis, peak.azimuth_deg, settings))


def _covers(visit: Visit, peak: Direction) -> bool:
    """Whether a recording was looked at around a peak, so that its silence means something."""
    low_hz, high_hz = visit.found.band_hz
    panels = visit.found.polarization
    if peak.method == "wavelet" and panels is not None and len(panels.frequency_hz):
        low_hz, high_hz = panels.frequency_hz[[0, -1]]
    return bool(low_hz <= peak.f_hz <= high_hz)


def _resonance(
    group: dict[Visit, Direction],
    visits: Sequence[Visit],
    alongside: Callable[[Visit], Sequence[Visit]],
    settings: DirectivitySettings,
) -> Resonance:
    seen = tuple(group.values())
    mean = _mean_peak(seen)
    others = {visit: [o for o in alongside(visit) if _covers(o, mean)] for visit in group}
    subject = f"The axis of {mean.azimuth_deg:.0f}° at {mean.f_hz:.3g} Hz"
    verdict, reason = "site-specific", ""
    if cause := _turned(group, visits, settings) or _shared(group, others, settings):
        verdict, reason = "source", f"{subject} is a source's: {cause}."
    elif lacking := _lacking(group, visits, others, settings):
        verdict, reason = "unconfirmed", f"{subject} is unconfirmed: {' and '.join(lacking)}."
    return Resonance(next(iter(group)).measurement, mean, verdict, reason, seen)


def _turned(
    group: dict[Visit, Direction], visits: Sequence[Visit], settings: DirectivitySettings
) -> str:
    """How the axis changed between recordings, if it did."""
    first, peak = next(iter(group.items()))
    for visit in visits:
        if visit in group or _shows(visit, peak, settings):
            continue
        for other in _peaks(visit, settings):
            # A peak that came back is not undone by a passing one at another frequency.
            rival = same_frequency(peak.f_hz, other.f_hz) or len(group) == 1
            moved = not _same_axis(peak.azimuth_deg, other.azimuth_deg, settings)
            if rival and moved and not _shows(first, other, settings):
                return f"it turns to {other.azimuth_deg:.0f}° in {visit.measurement}"
    return ""


def _shared(
    group: dict[Visit, Direction], others: dict[Visit, list[Visit]], settings: DirectivitySettings
) -> str:
    """Which reference had the same axis at the same time, if one did.

    Neighbours on one block share an axis, so other stations do not count, unless the visit is
    the reference's own and every one of them shows it.
    """
    for visit, peak in group.items():
        for other in others[visit]:
            if other.reference and _shows(other, peak, settings):
                return f"the reference {other.station} shows it at the same time"
        rovers = others[visit] if visit.reference else []
        if rovers and all(_shows(other, peak, settings) for other in rovers):
            return "every station recorded with this reference shows it"
    return ""


def _lacking(
    group: dict[Visit, Direction],
    visits: Sequence[Visit],
    others: dict[Visit, list[Visit]],
    settings: DirectivitySettings,
) -> list[str]:
    """The evidence that is still wanting."""
    lacking = []
    if not any(separate(a, b, settings.repeat_gap) for a, b in combinations(group, 2)):
        if len(group) > 1:
            gap = f"{settings.repeat_gap:g} h apart"
            lacking.append(f"its repeats are not known to be from separate times, {gap}")
        elif len(visits) > 1:
            lacking.append("the repeat does not show it")
        else:
            lacking.append("it lacks a repeat at another time")
    if not any(others.values()):
        lacking.append("it lacks a simultaneous recording at a reference or another station")
    elif all(_shows(o, peak, settings) for visit, peak in group.items() for o in others[visit]):
        lacking.append("it lacks a simultaneous recording at a reference that does not show it")
    return lacking
