"""Lines of one constant frequency along a section, which machines make."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats

# All our choices.
#: Stations that must share a tone: one fewer if a recording has shown it to be a machine's.
_LEAST_STATIONS = 3
#: A machine keeps its frequency to within this, in natural logarithms.
SAME_LINE_LN = 0.025
#: Konno-Ohmachi smoothing of 40 leaves a tenth of a pure tone at the first of these distances.
_NEAR_LN, _FAR_LN = 0.1, 0.3
#: Of its fall at the far distance, a tone has made 0.9 at the near one, and a soil peak about 0.5.
_SHARPNESS = 0.8
#: Lower bumps are the scatter of the curve.
_LEAST_HEIGHT = 1.4


@dataclass(frozen=True)
class MachineLine:
    """One frequency, and the stations that show it, as positions in the list given."""

    frequency_hz: float
    stations: tuple[int, ...]


def narrow_peaks_hz(frequency_hz: Floats, hv: Floats, f0_hz: float) -> list[float]:
    """Peaks as narrow as a smoothed pure tone. A layer's peak has skirts, however flat it lies.

    Its overtones, at odd multiples of f0, can be as narrow, and are left out.
    """
    ln_f = np.log(frequency_hz)
    tops = 1 + np.flatnonzero((hv[1:-1] > hv[:-2]) & (hv[1:-1] >= hv[2:]))

    def beside(distance_ln: float) -> Floats:
        sides = ln_f[tops] + distance_ln * np.array([[-1], [1]])
        return np.asarray(np.interp(sides, ln_f, hv, left=np.nan, right=np.nan))

    near, far = beside(_NEAR_LN), beside(_FAR_LN)
    high = hv[tops] >= _LEAST_HEIGHT * near.max(axis=0)
    sharp = hv[tops] - near.mean(axis=0) >= _SHARPNESS * (hv[tops] - far.mean(axis=0))
    multiple = frequency_hz[tops] / f0_hz
    odd = np.maximum(2 * np.floor(multiple / 2) + 1, 3)
    overtone = np.abs(np.log(multiple / odd)) <= SAME_LINE_LN
    return [float(f) for f in frequency_hz[tops[high & sharp & ~overtone]]]


def find_machine_lines(
    tones_hz: Sequence[Sequence[float]], proven_hz: Sequence[float] = ()
) -> list[MachineLine]:
    """Frequencies that several stations share, given each station's narrow peaks.

    >>> find_machine_lines([[1.5], [1.5, 7.0], [], [1.5]])
    [MachineLine(frequency_hz=1.5, stations=(0, 1, 3))]
    """
    station = np.array([i for i, tones in enumerate(tones_hz) for _ in tones], dtype=int)
    f = np.array([tone for tones in tones_hz for tone in tones], dtype=float)
    lines = []
    while f.size:
        same = np.abs(np.log(f[:, None] / f)) <= SAME_LINE_LN
        group = same[np.argmax(same.sum(axis=1))]
        centre_hz, members = float(np.median(f[group])), np.unique(station[group])
        proven = any(abs(np.log(known / centre_hz)) <= SAME_LINE_LN for known in proven_hz)
        if len(members) + proven >= _LEAST_STATIONS:
            lines.append(MachineLine(centre_hz, tuple(members.tolist())))
            group = np.abs(np.log(f / centre_hz)) <= 2 * SAME_LINE_LN
        station, f = station[~group], f[~group]
    return sorted(lines, key=lambda line: line.frequency_hz)
