"""The period of a building, and the chance that it is the ground's.

The formula is that of Eurocode 8 (2004), second-hand. The scatter about it is our choice.
"""

import numpy as np
from numpy.typing import ArrayLike

from geohv.arrays import Floats
from geohv.deferred import scipy
from geohv.settings.zoning import Structure

#: T = Ct H^0.75, in seconds and metres, up to this height.
CT: dict[Structure, float] = {"steel-frame": 0.085, "concrete-frame": 0.075, "other": 0.050}
EXPONENT, TALLEST_M = 0.75, 40.0

#: Standard deviation of ln T, by what it comes from.
SD_LN = {"measured": 0.05, "height": 0.30, "storeys": 0.32}

#: The least chance for each verdict. With a period by formula, even a perfect match stays
#: under one half at the usual tolerance.
VERDICTS = {"unlikely": 0.0, "possible": 0.1, "close": 0.3, "likely": 0.5}


def building_period_s(height_m: ArrayLike, ct: ArrayLike) -> Floats:
    """Of the first mode.

    >>> float(building_period_s(16, 0.075))
    0.6
    """
    return np.asarray(np.multiply(ct, np.power(height_m, EXPONENT)))


def resonant_height_m(period_s: ArrayLike, ct: float) -> Floats:
    """The height that has this period.

    >>> round(float(resonant_height_m(0.6, 0.075)), 6)
    16.0
    """
    return np.asarray(np.divide(period_s, ct) ** (1 / EXPONENT))


def resonance_chance(
    ln_ratio: Floats, sd_ln: Floats, ground_sd_ln: tuple[Floats, Floats], tolerance: float
) -> Floats:
    """That the longer of two periods is at most 1 + `tolerance` times the shorter.

    `ln_ratio` is ln(building / ground), and `sd_ln` the building's own error. The ground's error
    has one size below its estimate and another above.
    """

    def ground_below(limit: Floats) -> Floats:
        spread = np.hypot(sd_ln, np.where(limit < 0, *ground_sd_ln))
        return np.asarray(scipy.special.ndtr(limit / spread))

    reach = np.log1p(tolerance)
    return ground_below(ln_ratio + reach) - ground_below(ln_ratio - reach)
