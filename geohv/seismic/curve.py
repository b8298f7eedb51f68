"""An H/V curve, computed here or read from another program's file."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

#: No ground resonates outside this: it would take many kilometres of sediment, or under a metre.
POSSIBLE_HZ = (0.05, 100.0)


@dataclass(frozen=True)
class Curve:
    """Geometric-mean H/V at rising frequencies. All values are finite and positive."""

    frequency_hz: NDArray[np.float64]
    hv: NDArray[np.float64]
    #: Standard deviation of ln H/V over windows, if known.
    sd_ln: NDArray[np.float64] | None = None
    windows: int | None = None
    window_s: float | None = None

    @property
    def low(self) -> NDArray[np.float64]:
        """One standard deviation under the mean; NaN where that is unknown."""
        return self.hv / self._factor()

    @property
    def high(self) -> NDArray[np.float64]:
        """One standard deviation over the mean; NaN where that is unknown."""
        return self.hv * self._factor()

    def _factor(self) -> NDArray[np.float64]:
        return np.full_like(self.hv, np.nan) if self.sd_ln is None else np.exp(self.sd_ln)


@dataclass(frozen=True)
class AzimuthalCurves:
    """Mean H/V along each azimuth; `hv` has the shape (azimuths, frequencies)."""

    frequency_hz: NDArray[np.float64]
    azimuth_deg: NDArray[np.float64]
    hv: NDArray[np.float64]


@dataclass(frozen=True)
class Peak:
    """A maximum of the curve. Only one that is the `ground`'s can be f0."""

    f_hz: float
    amplitude: float
    ground: bool
    #: `industrial`, `low-frequency-noise` or `broad`.
    flags: tuple[str, ...] = ()
    #: Ratio of the peak to the higher of its two troughs.
    prominence: float = 1.0
    #: Why it is not the ground's: `machine`, `wind`, `blows`, `shoulder` or `weak`.
    doubt: str = ""
    #: The chance that it is f0.
    probability: float = 0.0
    #: Fraction of critical, if a lightly damped mode makes it.
    damping: float | None = None
