"""A survey's law after its update by measured values, and what is said of it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geohv.arrays import Floats
from geohv.site.calibration import LocalLaw, Pairs
from geohv.site.estimates import SiteLaw, with_ends
from geohv.site.laws import LABELS, UNITS, Law
from geohv.site.regression import MIN_VALUES, UpdatedFit
from geohv.site.scores import Score, score
from geohv.site.updating import BORROWED, LawError, Misfits, Prior, update

#: An update takes this many values at most. More would add little but time.
_MOST_VALUES = 600
#: A law that must move by this many of its prior's standard deviations may be misapplied.
_SURPRISE = 2.5


@dataclass(frozen=True)
class Update:
    """What measured values made of a law."""

    prior: SiteLaw
    pairs: Pairs
    error: LawError

    @property
    def law(self) -> SiteLaw:
        """For stations and cells."""
        return replace(self.prior, error=self.error)

    @property
    def left_out(self) -> Floats:
        """Each value as the law and the other values predict it."""
        return self.pairs.value * np.exp(self.error.left_out() - self.error.misfits.ln_ratio)

    @property
    def doubted(self) -> dict[str, int]:
        """The row of each value that is more likely wrong than right, by its id."""
        return {self.pairs.id[row]: int(row) for row in np.flatnonzero(self.error.wild > 0.5)}

    @property
    def prior_misses(self) -> Score | None:
        """How the law did before it was moved."""
        return score(self.pairs.value * np.exp(-self.error.misfits.ln_ratio), self.pairs.value)

    def note(self) -> str:
        """What a map should say of this law."""
        count = len(self.pairs.value)
        note = f"{self.prior.origin}, updated by {count} measured value{'s' * (count > 1)}."
        miss_ln = np.delete(np.log(self.left_out / self.pairs.value), [*self.doubted.values()])
        if len(miss_ln) >= MIN_VALUES:
            factor = np.exp(np.sqrt(np.mean(miss_ln**2)))
            note += f" Left out in turn, they are missed by a factor of {factor:.2f} (RMS)."
        if self.doubted:
            note += f" {len(self.doubted)} of them, far from the rest, had little weight."
        return note

    def concerns(self) -> list[str]:
        """Reasons not to trust the update, as sentences."""
        target, expected, found = self.prior.target, self.left_out, []
        if odd := [
            f"{name} ({self.pairs.value[row]:.4g} {UNITS[target]}, not about {expected[row]:.3g})"
            for name, row in self.doubted.items()
        ]:
            found.append(
                f"Some measured values lie far from the {LABELS[target]} law of the others: "
                f"{', '.join(odd[:10])}. They count where they were measured, and hardly "
                "elsewhere. Check them, their units and their f0."
            )
        middle = np.array([1, np.median(self.error.misfits.ln_f)])
        moved = float(middle @ self.error.line()[0])
        if moved**2 > _SURPRISE**2 * (middle @ np.array(self.error.prior.line) @ middle):
            found.append(
                f"The measured values make {LABELS[target]} {np.exp(moved):.2g} times what the law "
                f"({self.prior.name}) gives, and the law follows them. Check that they are in "
                f"{UNITS[target]}, and that no period is given as f0."
            )
        return found

    def calibration(self) -> "UpdatedLaw | None":
        """The update as a fit, to report and to draw. Two layers are no law of frequency alone."""
        if not isinstance(self.prior.law, Law):
            return None
        line, covariance = self.error.line()
        frequency_hz, ln_value = np.exp(self.error.misfits.ln_f), np.log(self.pairs.value)
        ends_hz = float(frequency_hz.min()), float(frequency_hz.max())
        law = replace(self.prior.law.corrected(*line), range_hz=ends_hz)
        r2 = None
        if len(ln_value) >= MIN_VALUES and np.ptp(ln_value):
            r2 = float(1 - np.mean((ln_value - np.log(law(frequency_hz))) ** 2) / np.var(ln_value))
        fit = UpdatedFit(law, covariance, self.error.scatter, r2, self.left_out)
        return UpdatedLaw(self.prior.target, "update", self.pairs, fit, {}, self)


@dataclass(frozen=True)
class UpdatedLaw(LocalLaw):
    """`pooled` is the part of an update that holds over the whole survey."""

    update: Update

    def heading(self) -> str:
        """It names the prior."""
        count = self.pooled.n
        return f"{self.update.prior.name} updated by {count} value{'s' * (count > 1)}"

    def concerns(self) -> list[str]:
        """Those of a free fit do not apply: few values, or a weak trend, leave the prior."""
        return self.update.concerns()

    def as_dict(self) -> dict[str, Any]:
        """Also what the update did to the prior."""
        ln_factor, tilt = self.update.error.line()[0]
        return super().as_dict() | {
            "update": {
                "prior": self.update.prior.name,
                "factor": float(np.exp(ln_factor)),
                "tilt": float(tilt),
                "scatter_ln": self.update.error.scatter,
                "doubted": list(self.update.doubted),
            }
        }


def update_law(
    prior: SiteLaw, pairs: Pairs, measured_sd_ln: float, range_m: float
) -> Update | None:
    """None if the law gives no value at any of the pairs."""
    frequency_hz = pairs.frequency_hz(prior.law.frequency)
    expected = prior.estimate(pairs.xy, with_ends(frequency_hz, pairs.relative_error))
    rows = np.flatnonzero((expected.value > 0) & (pairs.value > 0))
    if not len(rows):
        return None
    rows = rows[:: -(-len(rows) // _MOST_VALUES)]
    misfits = Misfits(
        pairs.xy[rows],
        np.log(frequency_hz[rows]),
        np.log(pairs.value[rows] / expected.value[rows]),
        np.hypot(measured_sd_ln, expected.frequency_sd_ln()[rows]),
    )
    # Even the user's own law may be moved, since they asked for that.
    usual = BORROWED[prior.target]
    loose = Prior(usual.line, prior.error.scatter or usual.scatter)
    return Update(prior, pairs[rows], update(loose, misfits, range_m))
