"""The neighbours' term of the odds: ground seldom changes much from one station to the next."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geohv.arrays import Indices
from geohv.seismic.peaks import Weighed

#: The f0 of nearby stations, each with the chance that this station shares it. They sum to under 1.
Around = tuple[tuple[float, float], ...]

#: Stations that share a resonance differ by this much in ln f0.
SHARED_SD_LN = 0.2
# The span of ln f0 over which a station that shares none may fall: a factor of 20.
_ANYWHERE_LN = 3.0
# The chance of sharing is tried up to a third and no further: neighbours share their wind and
# machines too, and must not overrule a clear peak.
_SHARING = np.linspace(0, 1 / 3, 11)
# Fewer stations than this cannot show that their ground is alike.
_FEWEST = 5


def support(f_hz: float, around: Around) -> float:
    """How much likelier the neighbours make an f0 than it would be without them.

    >>> support(2.0, ()), round(support(2.0, ((2.0, 0.5),)), 1), support(9.0, ((0.5, 0.5),))
    (1.0, 3.5, 0.5)
    """
    theirs_hz, shares = np.reshape(around, (-1, 2)).T
    apart = np.log(f_hz / theirs_hz) / SHARED_SD_LN
    density = np.exp(-(apart**2) / 2) / (SHARED_SD_LN * np.sqrt(2 * np.pi))
    return float(1 - shares.sum() + _ANYWHERE_LN * shares @ density)


def hear(odds: Sequence[Weighed], near: Sequence[Indices]) -> list[Around]:
    """What each station's neighbours say, weighed by how alike the survey's neighbours prove.

    That weight is the chance of sharing which best foretells every curve from its neighbours'.
    Stations far apart, or on broken ground, make it zero.
    """
    said = [
        tuple(
            (peak.f_hz, peak.probability / len(others))
            for other in others
            for peak in odds[other].peaks
            if peak.probability
        )
        for others in near
    ]
    gains = [
        sum(peak.probability * (support(peak.f_hz, around) - 1) for peak in own.peaks)
        for own, around in zip(odds, said, strict=True)
        if around
    ]
    sharing = float(_SHARING[np.log1p(np.outer(_SHARING, gains)).sum(axis=1).argmax()])
    if len(gains) < _FEWEST or not sharing:
        return [()] * len(odds)
    return [tuple((f_hz, sharing * chance) for f_hz, chance in around) for around in said]


def beside(alone: Weighed, around: Around) -> Weighed:
    """The odds by Bayes' rule, once the neighbours are heard. They say nothing of "no peak"."""
    if not around:
        return alone
    weighted = [peak.probability * support(peak.f_hz, around) for peak in alone.peaks]
    total = sum(weighted) + 1 - sum(peak.probability for peak in alone.peaks)
    peaks = (replace(p, probability=w / total) for p, w in zip(alone.peaks, weighted, strict=True))
    return Weighed(tuple(peaks), alone.no_peak_probability / total)
