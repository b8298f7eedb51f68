"""A model that has been fitted to the stations, and how well it predicts them."""

from dataclasses import dataclass, replace

import numpy as np

from geohv.arrays import Floats
from geohv.spatial.interpolation.average import Member, tapering
from geohv.spatial.interpolation.domain import Domain
from geohv.spatial.interpolation.drift import Drift, Term
from geohv.spatial.interpolation.kriging import Model
from geohv.spatial.interpolation.likelihood import Fit
from geohv.spatial.interpolation.sites import Samples
from geohv.spatial.interpolation.taper import Taper
from geohv.spatial.interpolation.transforms import Transform
from geohv.spatial.rasters.bands import Z_90


@dataclass(frozen=True)
class Candidate:
    """The fit is of the transformed values, less any taper, divided by `scale`."""

    transform: Transform
    #: Those that were fitted, in the field's own units.
    samples: Samples
    scale: float
    fit: Fit
    drift: Drift
    #: Its columns are coordinates of the fit, after x and y.
    terrain: Term | None = None
    taper: Taper | None = None

    def leave_one_out(self) -> tuple[Floats, Floats]:
        """Each transformed value less its prediction from others, and the variance of that."""
        residual, variance = self.fit.leave_one_out()
        gain = self.scale * tapering(self.taper, self.transform, self.samples.sites)[0]
        return gain * residual, gain**2 * variance

    def loss(self, domain: Domain) -> float:
        """Leave-one-out error in the field's own units: of the estimate, and of its interval.

        The second is the interval score of Gneiting and Raftery (2007). Without it a skewed field
        would get one width everywhere, too wide for the low values and too narrow for the high.
        Intervals that reach zero, of values that never do, count against a transform too.
        """
        values, (residual, variance) = self.samples.values, self.leave_one_out()
        centre, half_width = self.transform.forward(values) - residual, Z_90 * np.sqrt(variance)
        low, estimate, high = (self.transform.back(centre + k * half_width) for k in (-1, 0, 1))
        impossible = np.mean(low <= 0) if values.min() > 0 else 0
        if domain.relative:
            low, estimate, high, values = np.log(
                np.clip([low, estimate, high, values], domain.floor, domain.ceiling)
            )
        missed = np.maximum(low - values, 0) + np.maximum(values - high, 0)
        interval_score = np.mean(high - low + 2 / 0.1 * missed)
        rmse = np.sqrt(np.mean((estimate - values) ** 2))
        return float(rmse * np.sqrt(interval_score) * (1 + impossible))

    def member(self, weight: float = 1.0) -> Member:
        """The model in the units of the transformed values."""
        fitted, variance = self.fit.variogram, self.scale**2
        variogram = replace(fitted, nugget=fitted.nugget * variance, sill=fitted.sill * variance)
        drift = {term: share * variance for term, share in self.drift.items()}
        model = Model(variogram, drift, self.fit.error_factor, self.terrain)
        return Member(model, self.taper, weight)
