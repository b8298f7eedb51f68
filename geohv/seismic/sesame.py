"""The nine SESAME (2004) tests of a curve and its peak."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.curve import Curve
from geohv.seismic.maxima import highest_maxima_hz

_BAND_TOPS_HZ = (0.2, 0.5, 1.0, 2.0)
_EPSILON = (0.25, 0.20, 0.15, 0.10, 0.05)
_THETA = (3.0, 2.5, 2.0, 1.78, 1.58)

#: In place of r2's 200, where no windows are rejected (the guideline's p. 30).
_CYCLES_WITHOUT_REJECTION = 400

NAMES = ("r1", "r2", "r3", "c1", "c2", "c3", "c4", "c5", "c6")


@dataclass(frozen=True)
class Criterion:
    """One test. `value` and `passed` are None where a finished curve lacks what it needs."""

    name: str
    label: str
    value: float | None
    limit: float
    passed: bool | None


@dataclass(frozen=True)
class Sesame:
    """Three tests of reliability, then six of clarity."""

    criteria: tuple[Criterion, ...]

    @property
    def reliable(self) -> bool | None:
        """All three hold; None if that turns on a test that cannot be made."""
        return _verdict(self.criteria[:3], needed=3)

    @property
    def clear(self) -> bool | None:
        """Five of the six hold; None if that turns on a test that cannot be made."""
        return _verdict(self.criteria[3:], needed=5)


def notes_without_rejection(tests: Sesame | None) -> list[str]:
    """A sentence, if r2 holds only for windows that were selected."""
    r2 = tests.criteria[1] if tests else None
    if r2 is None or not r2.passed or (cycles := r2.value or 0) > _CYCLES_WITHOUT_REJECTION:
        return []
    return [
        f"The windows hold {cycles:.0f} cycles of f0. That passes r2, but with no rejection SESAME "
        f"asks for {_CYCLES_WITHOUT_REJECTION}: record for longer, or set `hv.reject`."
    ]


def _verdict(criteria: tuple[Criterion, ...], needed: int) -> bool | None:
    if sum(criterion.passed is True for criterion in criteria) >= needed:
        return True
    return None if sum(criterion.passed is not False for criterion in criteria) >= needed else False


def sesame_tests(
    curve: Curve, f0_hz: float, a0: float, f0_sd_hz: float | None, near_hz: tuple[float, float]
) -> Sesame:
    """Test the peak at `f0_hz` against the whole curve.

    `f0_sd_hz` is the scatter of the windows' peaks, and `near_hz` the band in which the peaks
    of the curves one standard deviation up and down are looked for.
    """
    f = curve.frequency_hz
    band = int(np.searchsorted(_BAND_TOPS_HZ, f0_hz, side="right")) - (f0_hz == _BAND_TOPS_HZ[-1])
    cycles = curve.window_s * f0_hz if curve.window_s else None
    all_cycles = cycles * curve.windows if cycles and curve.windows else None
    worst_sigma = sigma_at_f0 = shift = None
    if curve.sd_ln is not None:
        sigma = np.exp(curve.sd_ln)
        worst_sigma = _extreme(sigma[(f >= f0_hz / 2) & (f <= 2 * f0_hz)], lowest=False)
        sigma_at_f0 = float(np.interp(f0_hz, f, sigma))
        peaks_hz = highest_maxima_hz(f, np.stack([curve.low, curve.high]), near_hz)
        shift = float(np.nan_to_num(np.abs(peaks_hz / f0_hz - 1) * 100, nan=100).max())
    below = _extreme(curve.hv[(f >= f0_hz / 4) & (f <= f0_hz)], lowest=True)
    above = _extreme(curve.hv[(f >= f0_hz) & (f <= 4 * f0_hz)], lowest=True)
    return Sesame(
        (
            _over("r1", "Cycles of f0 in a window", cycles, 10),
            _over("r2", "Cycles of f0 in all windows", all_cycles, 200),
            _under("r3", "Largest σA from f0/2 to 2 f0", worst_sigma, 3 if f0_hz < 0.5 else 2),
            _under("c1", "Lowest H/V from f0/4 to f0", below, a0 / 2),
            _under("c2", "Lowest H/V from f0 to 4 f0", above, a0 / 2),
            _over("c3", "Peak amplitude A0", a0, 2),
            _under("c4", "Shift of the ±σ curves' peaks, %", shift, 5),
            _under("c5", "Scatter of the windows' peaks, Hz", f0_sd_hz, _EPSILON[band] * f0_hz),
            _under("c6", "σA at f0", sigma_at_f0, _THETA[band]),
        )
    )


def _extreme(values: NDArray[np.float64], *, lowest: bool) -> float | None:
    return float(values.min() if lowest else values.max()) if len(values) else None


def _over(name: str, label: str, value: float | None, limit: float) -> Criterion:
    return Criterion(name, label, value, limit, None if value is None else bool(value > limit))


def _under(name: str, label: str, value: float | None, limit: float) -> Criterion:
    return Criterion(name, label, value, limit, None if value is None else bool(value < limit))
