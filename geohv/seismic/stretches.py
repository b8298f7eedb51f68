"""Stretches of one recording whose peaks disagree, as when the sensor was moved."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.maxima import find_maxima

_FEWEST_WINDOWS = 3
_MOST_STRETCHES = 24
# A cut must explain this many times what one window scatters.
_WORTH_A_CUT = 3.0
_CLEAR_PEAK_LN = np.log(2)
_CLEAR_FALL_LN = np.log(1.4)
_FEWEST_CYCLES = 20
# A peak is gone where the curve is this much lower, and surely so.
_GONE_LN = np.log(1.5)
_SURE_ERRORS = 4.0
_OTHER_PEAK = 1.25
# Time enough to have moved.
_PAUSE_S = 60.0
_TOLD = 4


@dataclass(frozen=True)
class _Stretch:
    start_s: float
    end_s: float
    mean: NDArray[np.float64]
    variance_of_mean: NDArray[np.float64]
    #: Indices of its clear peaks, the highest first.
    peaks: list[int]

    def lacks(self, other: "_Stretch") -> list[int]:
        """The other's peaks that are gone here."""
        error = np.sqrt(self.variance_of_mean + other.variance_of_mean)
        gone = other.mean - self.mean > np.maximum(_GONE_LN, _SURE_ERRORS * error)
        return [peak for peak in other.peaks if gone[peak]]


def disagreement(
    frequency_hz: NDArray[np.float64],
    ln_hv: NDArray[np.float32],
    start_s: NDArray[np.float64],
    window_s: float,
    start: datetime | None,
) -> list[str]:
    """A sentence, if two stretches cannot be of the same ground.

    Wind and machines add peaks and take none away. So each stretch must lack the other's peak;
    or, after a pause, have none at all.
    """
    band = frequency_hz * window_s >= _FEWEST_CYCLES
    if len(ln_hv) < 2 * _FEWEST_WINDOWS or band.sum() < 3:
        return []
    frequency_hz, curves = frequency_hz[band], ln_hv[:, band]
    if len(edges := _edges(curves)) == 2:
        return []
    scatter = np.mean([curves[a:b].var(axis=0, ddof=1) for a, b in pairwise(edges)], axis=0)
    stretches = [
        _stretch(curves[a:b], scatter, start_s[a], start_s[b - 1] + window_s)
        for a, b in pairwise(edges)
    ]
    pauses_s = start_s[1:][np.diff(start_s) - window_s >= _PAUSE_S]
    odd: dict[int, int | None] = {}
    for (i, first), (j, second) in combinations(enumerate(stretches), 2):
        ours, theirs = second.lacks(first), first.lacks(second)
        if ours and theirs:
            ratio = frequency_hz[ours[0]] / frequency_hz[theirs[0]]
            differ = abs(np.log(ratio)) > np.log(_OTHER_PEAK)
        else:
            paused = ((first.end_s <= pauses_s) & (pauses_s <= second.start_s)).any()
            lower, higher = sorted(each.mean.max() for each in (first, second))
            is_rock = lower < _CLEAR_PEAK_LN < higher - _GONE_LN
            differ = bool(paused and is_rock and (ours or theirs))
        if differ:
            odd = {i: next(iter(ours), None), j: next(iter(theirs), None)} | odd
    told = [
        ("no peak" if peak is None else f"{frequency_hz[peak]:.2g} Hz")
        + f" {_when(stretches[index], start)}"
        for index, peak in sorted(odd.items())
    ]
    if not told:
        return []
    return [
        f"Stretches of the recording disagree ({', '.join(told[:_TOLD])}"
        f"{' and more' * (len(told) > _TOLD)}), so the sensor may have been moved. Their average "
        "is no site's curve: give each site a row with its `start` and `end`."
    ]


def _edges(curves: NDArray[np.float32]) -> list[int]:
    """Cut where that explains most of the scatter, and again in the parts."""
    edges, waiting = [0, len(curves)], [(0, len(curves))]
    while waiting and len(edges) <= _MOST_STRETCHES:
        first, last = waiting.pop(0)
        count = last - first
        if count < 2 * _FEWEST_WINDOWS:
            continue
        part = curves[first:last] - curves[first:last].mean(axis=0)
        sizes = np.arange(_FEWEST_WINDOWS, count - _FEWEST_WINDOWS + 1)
        sums = np.cumsum(part, axis=0)[sizes - 1]
        explained = (sums**2).sum(axis=1) * count / (sizes * (count - sizes))
        # Neighbours show the scatter of one window, however many sites there are.
        if explained.max() > _WORTH_A_CUT * (np.diff(part, axis=0) ** 2).sum(axis=1).mean() / 2:
            cut = first + int(sizes[explained.argmax()])
            edges.append(cut)
            waiting += [(first, cut), (cut, last)]
    return sorted(edges)


def _stretch(
    curves: NDArray[np.float32], scatter: NDArray[np.float64], start_s: float, end_s: float
) -> _Stretch:
    mean = np.median(curves, axis=0).astype(float)
    maxima = find_maxima(mean, _CLEAR_PEAK_LN)
    peaks = [top.index for top in maxima if min(top.low_fall, top.high_fall) > _CLEAR_FALL_LN]
    return _Stretch(
        start_s, end_s, mean, scatter / len(curves), sorted(peaks, key=lambda i: -mean[i])
    )


def _when(stretch: _Stretch, start: datetime | None) -> str:
    if start is None:
        return f"from {stretch.start_s:.0f} to {stretch.end_s:.0f} s"
    first, last = (start + timedelta(seconds=s) for s in (stretch.start_s, stretch.end_s))
    return f"from {first:%H:%M} to {last:%H:%M %Z}".strip()
