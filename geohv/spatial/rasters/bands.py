"""An estimate with its 90 % interval."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geohv.deferred import scipy
from geohv.site.regression import Z_90 as Z_90

#: An interval is near zero when the estimate is this many times its lower end.
_NEAR_ZERO = 5

Values = NDArray[np.floating[Any]]


@dataclass(frozen=True)
class Bands:
    """The median, and the 5th and 95th percentiles. NaN where there is no value."""

    estimate: Values
    low: Values
    high: Values

    def __getitem__(self, chosen: Any) -> "Bands":
        return Bands(self.estimate[chosen], self.low[chosen], self.high[chosen])

    def __setitem__(self, chosen: Any, part: "Bands") -> None:
        self.estimate[chosen] = part.estimate
        self.low[chosen] = part.low
        self.high[chosen] = part.high

    def usual_range(self) -> tuple[float, float]:
        """The 2nd and 98th percentiles of the estimate, which colours and contours span."""
        low, high = np.quantile(self.estimate[np.isfinite(self.estimate)], [0.02, 0.98])
        return float(low), float(high)

    def reciprocal(self) -> "Bands":
        """Periods from frequencies, or the other way round."""
        return Bands(*(1 / band.astype(float) for band in (self.estimate, self.high, self.low)))

    def log_half_widths(self) -> tuple[Values, Values]:
        """ln(estimate / low) and ln(high / estimate), for a quantity that cannot be negative."""
        low, middle, high = (
            np.log(np.maximum(band, 1e-30)) for band in (self.low, self.estimate, self.high)
        )
        return middle - low, high - middle

    def widened(self, sd_ln: Values) -> "Bands":
        """With an independent lognormal error added to each side in quadrature.

        >>> exact = Bands(*np.full((3, 1), 100.0))
        >>> exact.widened(np.array([0.2])).high.round(1).tolist()
        [139.0]
        """
        down, up = (np.hypot(half, Z_90 * sd_ln) for half in self.log_half_widths())
        low = np.minimum(self.estimate * np.exp(-down), self.low)
        high = np.maximum(self.estimate * np.exp(up), self.high)
        return Bands(self.estimate, low.astype(self.low.dtype), high.astype(self.high.dtype))

    def chance_below(self, limit: ArrayLike) -> Values:
        """By the two half-lognormals that pass through the three bands."""
        shift, middle, down, up = self._halves()
        beyond = np.log(np.add(limit, shift)) - middle
        half_width = np.maximum(np.where(beyond < 0, down, up), 1e-9)
        return np.asarray(scipy.special.ndtr(Z_90 * beyond / half_width) * np.greater(limit, 0))

    def quantile(self, score: Values) -> Values:
        """The value that is `score` standard deviations up, in single precision.

        >>> Bands(*np.array([[100.0], [50], [300]])).quantile(np.array([-Z_90, Z_90])).round()
        array([ 50., 300.], dtype=float32)
        """
        shift, middle, down, up = (half.astype(np.float32) for half in self._halves())
        score = score.astype(np.float32, copy=False) / Z_90
        logarithm = middle + np.minimum(score, 0) * down + np.maximum(score, 0) * up
        return np.asarray(np.exp(np.minimum(logarithm, 40)) - shift)

    def _halves(self) -> tuple[Values, Values, Values, Values]:
        """A shift, ln of the shifted median, and the widths in ln below and above it.

        A lognormal cannot reach zero, so it is shifted where the interval comes near that.
        """
        shift = np.maximum(self.estimate - _NEAR_ZERO * self.low, 1e-30)
        low, middle, high = (np.log(band + shift) for band in (self.low, self.estimate, self.high))
        return shift, middle, middle - low, high - middle
