"""Angles between resonance axes and the ground, which run from 0 to 90 degrees."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geohv.site.classes import Scheme

ALIGNMENTS = ("parallel", "oblique", "transverse")

#: Fewer angles say nothing about their distribution.
MIN_ANGLES = 5
SIGNIFICANCE = 0.05


def alignment_scheme(parallel_deg: float, transverse_deg: float) -> Scheme:
    """Classes of the angle, in which both limits belong to the outer class.

    >>> alignment_scheme(30, 60).classify([30, 45, 60]).tolist()
    ['parallel', 'oblique', 'transverse']
    """
    return Scheme(ALIGNMENTS, (parallel_deg, transverse_deg), (False, True))


@dataclass(frozen=True)
class Uniformity:
    """Whether some angles are more common than chance allows."""

    n: int
    median_deg: float | None
    #: Kolmogorov-Smirnov distance from an even spread, and the chance of one so large.
    statistic: float | None
    p_value: float | None

    @property
    def verdict(self) -> str:
        """The result in words."""
        if self.p_value is None:
            return "too few to test"
        p = "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.2g}"
        return f"{'not uniform' if self.p_value < SIGNIFICANCE else 'could be chance'}, {p}"


def uniformity(angle_deg: ArrayLike) -> Uniformity:
    """Test independent angles against the even spread that unrelated directions would give.

    Rayleigh's test would be wrong here: folded angles crowd into a quarter of the circle.

    >>> uniformity([2, 5, 7, 9, 12, 15]).verdict
    'not uniform, p < 0.001'
    """
    angles: NDArray[np.float64] = np.asarray(angle_deg, dtype=float)
    angles = angles[np.isfinite(angles)]
    median_deg = float(np.median(angles)) if angles.size else None
    if angles.size < MIN_ANGLES:
        return Uniformity(angles.size, median_deg, None, None)
    from scipy.stats import ks_1samp

    found = ks_1samp(angles, lambda angle: angle / 90)
    return Uniformity(angles.size, median_deg, float(found.statistic), float(found.pvalue))
