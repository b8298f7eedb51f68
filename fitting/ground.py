"""Synthetic ground: the H/V that a site would show with no noise, and its f0."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.maxima import find_maxima

Floats = NDArray[np.float64]
Rng = np.random.Generator

FREQUENCY_HZ = np.geomspace(0.02, 25, 700)
_LN_F = np.log(FREQUENCY_HZ)


def between(rng: Rng, low: float, high: float) -> float:
    """A draw that is even in the logarithm."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def amplification(thickness_m: Floats, speed_ms: Floats, damping: float) -> Floats:
    """Surface over outcrop motion for vertical waves in layers. The last speed is the rock's.

    Displacement and stress are carried down from the free surface, as by Thomson and Haskell.
    """
    density = 1600 + 900 * np.sqrt(speed_ms / speed_ms[-1])
    speed = speed_ms * np.append(np.full(len(thickness_m), 1 + 1j * damping), 1)
    motion, stress = np.ones(len(_LN_F), complex), np.zeros(len(_LN_F), complex)
    for h, v, impedance in zip(thickness_m, speed, density * speed, strict=False):
        phase = 2 * np.pi * FREQUENCY_HZ * h / v
        cos, sin = np.cos(phase), np.sin(phase)
        motion, stress = (
            motion * cos + stress * sin / impedance,
            stress * cos - motion * sin * impedance,
        )
    return 1 / np.abs(motion - 1j * stress / (density[-1] * speed[-1]))


def _column(rng: Rng, thickness_m: Floats, vs_ms: Floats) -> Floats:
    """S over P amplification. Sediment is dry, or saturated and so fast for P waves."""
    vp_ms = np.maximum(vs_ms * rng.uniform(1.8, 3), rng.choice([0, 1500]))
    vp_ms[-1] = max(1.8 * vs_ms[-1], vp_ms.max())
    damping = between(rng, 0.01, 0.06)
    return amplification(thickness_m, vs_ms, damping) / amplification(thickness_m, vp_ms, damping)


def layered(rng: Rng, low_hz: float = 0.4, high_hz: float = 16) -> Floats:
    """Sediment on rock, uniform or stiffening with depth."""
    vs_ms = between(rng, 120, 500) * np.arange(1, 7) ** rng.choice([0, rng.uniform(0, 0.4)])
    thickness_m = vs_ms / (4 * 6 * between(rng, low_hz, high_hz))
    return _column(rng, thickness_m, np.append(vs_ms, vs_ms[-1] * between(rng, 1.8, 7)))


def deep_basin(rng: Rng) -> Floats:
    """Hundreds of metres of sediment, or kilometres."""
    return layered(rng, 0.11, 0.4)


def two_interfaces(rng: Rng) -> Floats:
    """A soft cover on stiff sediment on rock."""
    vs_ms = between(rng, 100, 220) * np.cumprod([1, between(rng, 2, 4), between(rng, 2, 4)])
    f_hz = between(rng, 0.3, 2.5) * np.array([between(rng, 3, 10), 1])
    return _column(rng, vs_ms[:2] / (4 * f_hz), vs_ms)


def _bump(f_hz: float, height: float, width: float) -> Floats:
    return 1 + (height - 1) * np.exp(-0.5 * ((_LN_F - np.log(f_hz)) / width) ** 2)


def one_peak(rng: Rng) -> Floats:
    """A peak with no overtones, and perhaps the trough of Rayleigh waves at twice its frequency."""
    f_hz = between(rng, 0.25, 17)
    trough = _bump(2.1 * f_hz, rng.choice([1, rng.uniform(0.4, 1)]), 0.2)
    return _bump(f_hz, between(rng, 2.2, 14), between(rng, 0.1, 0.35)) * trough


def broad_peak(rng: Rng) -> Floats:
    """As over a sloping or weathered bedrock."""
    return _bump(between(rng, 0.5, 10), between(rng, 2.2, 6), rng.uniform(0.35, 0.8))


def two_peaks(rng: Rng) -> Floats:
    """Either may be the higher, and the lower in frequency may be too weak to count."""
    f_hz, width = between(rng, 0.35, 3), between(rng, 0.11, 0.25)
    upper = _bump(min(f_hz * between(rng, 2.2, 10), 16), between(rng, 2.5, 10), width)
    return _bump(f_hz, between(rng, 1.8, 6), width) * upper


def shoulder(rng: Rng) -> Floats:
    """A peak with a lesser swell on its low flank."""
    f_hz, height = between(rng, 1, 12), between(rng, 4, 10)
    swell = _bump(f_hz / rng.uniform(1.7, 2.6), height * rng.uniform(0.3, 0.6), 0.33)
    return _bump(f_hz, height, 0.2) + swell - 1


def rock(rng: Rng) -> Floats:
    """Flat, and not always at 1."""
    return np.full(len(_LN_F), between(rng, 0.9, 2.0))


#: Each kind of ground, and its share of the sites.
KINDS: dict[Callable[[Rng], Floats], float] = {
    layered: 0.2,
    deep_basin: 0.1,
    two_interfaces: 0.08,
    one_peak: 0.14,
    broad_peak: 0.1,
    two_peaks: 0.14,
    shoulder: 0.06,
    rock: 0.18,
}


def true_f0_hz(hv: Floats) -> float | None:
    """The lowest peak that rivals the highest and stands 1.5 over its troughs; else the highest."""
    tops = [top for top in find_maxima(np.log(hv), np.log(2)) if FREQUENCY_HZ[top.index] < 19]
    least = max([2.5, *(hv[top.index] / 3 for top in tops)])
    clear = [t for t in tops if hv[t.index] >= least and min(t.low_fall, t.high_fall) > np.log(1.5)]
    best = clear[0] if clear else max(tops, key=lambda top: hv[top.index], default=None)
    return float(FREQUENCY_HZ[best.index]) if best else None


def as_seen(rng: Rng, hv: Floats) -> Floats:
    """With the floor that Love waves raise on sediment, and the swells and ripples of scattering.

    Together they make the low bumps of real curves, which are no resonance.
    """
    floor = rng.choice([0, rng.uniform(0.2, 1.2)]) * (np.ptp(hv) > 0)
    reach = between(rng, 0.05, 0.4) / (_LN_F[1] - _LN_F[0])
    kernel = np.exp(-0.5 * (np.arange(-120, 121) / reach) ** 2)
    noise = np.convolve(rng.standard_normal(len(_LN_F) + 240), kernel, "valid")
    swells_ln = rng.choice([0, 0.06, 0.12, 0.18]) * noise / np.linalg.norm(kernel)
    return (hv + floor) * np.exp(swells_ln)
