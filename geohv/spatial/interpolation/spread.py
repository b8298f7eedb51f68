"""How much wider or narrower than the model's own the intervals must be to hold 90 %."""

import numpy as np

from geohv.arrays import Floats
from geohv.spatial.rasters.bands import Z_90

#: With this many stations, their errors and the model have an equal say.
EVEN_STATIONS = 40


def student_95(freedom: float) -> float:
    """The 95th percentile of Student's t, by Fisher's series: within 2 % from 2 degrees up.

    >>> round(student_95(10), 3)
    1.812
    """
    z = Z_90
    series = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
    )
    return float(sum(term / freedom**power for power, term in enumerate(series)))


def interval_factor(residual: Floats, variance: Floats) -> float:
    """Factor on the standard deviation, from leave-one-out residuals and their model variance.

    Few stations fix a variance badly, which Student's t allows for. Many show the real tails,
    which are seldom normal, so their own 90th percentile takes over.
    """
    known = np.isfinite(residual) & (variance > 0)
    scores = np.abs(residual[known]) / np.sqrt(variance[known])
    # The mean, the sill and one more parameter were fitted to these same stations.
    by_model = student_95(max(len(scores) - 3, 2))
    seen = float(np.quantile(scores, 0.9, method="weibull")) if len(scores) else 0.0
    if seen < 1e-6:
        return by_model / Z_90
    say = len(scores) / (len(scores) + EVEN_STATIONS)
    return float(seen**say * by_model ** (1 - say) / Z_90)
