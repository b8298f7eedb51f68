"""How far a law's values lie from measured ones."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

#: A law that is off by more than this on average moves sites into other classes. Our choice.
POOR_BIAS_LN = float(np.log(1.2))
#: With this scatter the 90 % interval spans a factor of over 2.5. Our choice.
POOR_RMS_LN = 0.3


@dataclass(frozen=True)
class Score:
    """Errors of prediction. Bias is positive where the law gives too much."""

    n: int
    #: In the unit of the values.
    rmse: float
    rms_ln: float
    bias_ln: float

    @property
    def poor(self) -> bool:
        """Whether the law should not be relied on here."""
        return abs(self.bias_ln) > POOR_BIAS_LN or self.rms_ln > POOR_RMS_LN

    def describe(self, unit: str) -> str:
        """The errors in words.

        >>> Score(12, 18.6, 0.25, np.log(1.2)).describe("m")
        '19 m RMS, 20 % too high on average'
        """
        percent = round(100 * float(np.expm1(self.bias_ln)))
        side = "high" if percent > 0 else "low"
        bias = f"{abs(percent)} % too {side} on average" if percent else "with no bias"
        return f"{rounded(self.rmse)} {unit} RMS, {bias}"


def rounded(error: float) -> str:
    """An error, to as many figures as it deserves.

    >>> rounded(8.27), rounded(118.6)
    ('8.3', '119')
    """
    return f"{error:.1f}" if error < 10 else f"{error:.0f}"


def score(predicted: NDArray[np.float64], measured: NDArray[np.float64]) -> Score | None:
    """Compare wherever both are positive; None if that is nowhere."""
    both = (predicted > 0) & (measured > 0)
    if not both.any():
        return None
    error, error_ln = (predicted - measured)[both], np.log(predicted[both] / measured[both])
    return Score(
        n=int(both.sum()),
        rmse=float(np.sqrt(np.mean(error**2))),
        rms_ln=float(np.sqrt(np.mean(error_ln**2))),
        bias_ln=float(np.mean(error_ln)),
    )
