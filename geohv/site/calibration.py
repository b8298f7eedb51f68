"""A local law: fitted to measured values, per unit if asked, and compared with published ones."""

from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.errors import InputError
from geohv.settings.laws import FitMethod, Target
from geohv.site.estimates import Names, SiteLaw
from geohv.site.laws import LABELS, PUBLISHED, UNITS
from geohv.site.regression import Fit, fit_law
from geohv.site.scores import Score, rounded, score

#: Under this R², a fit leaves most of the variation unexplained. Our choice.
LEAST_R2 = 0.5
#: With fewer values, the errors of a fit are themselves rough. Our choice.
FEW_VALUES = 8

#: A value is odd if it is missed by this factor, and by this many times the median miss.
_ODD_FACTOR, _ODD_OVER_MEDIAN = 2.0, 7.0
#: A unit loses its own law if that predicts it this many times worse than the law of all units.
_WORST_UNIT_RATIO = 1.25


@dataclass(frozen=True)
class Pairs:
    """Sites that have both a frequency and a measured value."""

    id: list[str]
    f0_hz: Floats
    fd_hz: Floats
    #: Of f0, as a fraction of it; NaN where unknown.
    relative_error: Floats
    value: Floats
    #: Geological unit, or None.
    unit: Names
    #: NaN where unknown.
    xy: Floats

    def __getitem__(self, rows: NDArray[np.intp]) -> "Pairs":
        arrays = {field.name: getattr(self, field.name)[rows] for field in fields(self)[1:]}
        return Pairs([self.id[row] for row in rows], **arrays)

    def __add__(self, other: "Pairs") -> "Pairs":
        names = (field.name for field in fields(self)[1:])
        joined: dict[str, Any] = {n: np.r_[getattr(self, n), getattr(other, n)] for n in names}
        return Pairs(self.id + other.id, **joined)

    def frequency_hz(self, name: str) -> Floats:
        """`f0` or `fd`."""
        return self.fd_hz if name == "fd" else self.f0_hz


@dataclass(frozen=True)
class LocalLaw:
    """The fit to all pairs, and one for each unit that has enough of them."""

    target: Target
    method: FitMethod
    pairs: Pairs
    pooled: Fit
    units: dict[str, Fit]

    @property
    def left_out(self) -> Floats:
        """Each pair's value by its own unit's law, fitted without it."""
        predicted = self.pooled.left_out.copy()
        for unit, fit in self.units.items():
            predicted[self.pairs.unit == unit] = fit.left_out
        return predicted

    def rmse(self, predicted: Floats, unit: str | None = None) -> float:
        """Error of predictions for all pairs, or for those of one unit."""
        value = self.pairs.value if unit is None else self.pairs.value[self.pairs.unit == unit]
        return float(np.sqrt(np.mean((predicted - value) ** 2)))

    def published(self) -> dict[str, Score]:
        """Each published law's errors on the same pairs, the best first."""
        scores = [
            (name, score(law(self.pairs.frequency_hz(law.frequency)), self.pairs.value))
            for name, law in PUBLISHED[self.target].items()
        ]
        return dict(sorted(((n, s) for n, s in scores if s), key=lambda item: item[1].rmse))

    def site_law(self) -> SiteLaw:
        """The law for stations and cells. A unit with no law of its own takes the pooled one."""
        pooled, *units = (
            SiteLaw(self.target, "calibrated", "Law fitted here", False, fit.law, fit)
            for fit in (self.pooled, *self.units.values())
        )
        return replace(pooled, units=dict(zip(self.units, units, strict=True)))

    def heading(self) -> str:
        """What was done, in a few words."""
        return f"{self.method} fit to {self.pooled.n} values"

    def note(self) -> str:
        """What a map should say of this law."""
        r2, error = self.pooled.r2, rounded(self.rmse(self.left_out))
        return (
            f"Law fitted here to {self.pooled.n} measured values{', by unit' * bool(self.units)}: "
            f"leave-one-out error {error} {UNITS[self.target]} RMS, R² {r2:.3g}"
            f"{' for all units' * bool(self.units)}.{' It explains little.' * self._weak()}"
        )

    def concerns(self) -> list[str]:
        """Reasons not to trust the fit, as sentences."""
        label, unit, pooled = LABELS[self.target], UNITS[self.target], self.pooled
        error, found = self.rmse(self.left_out), []
        if self._weak():
            found.append(
                f"The {label} fit explains little (R² {pooled.r2:.2f}): it misses by "
                f"{rounded(error)} {unit} RMS, and the plain mean by "
                f"{rounded(self.mean_rmse() or 0)} {unit}. "
                f"Frequency is a poor guide to {label} here."
            )
        if pooled.n < FEW_VALUES:
            found.append(f"The {label} law rests on only {pooled.n} values; its error is rough.")
        for name, fit in {"": pooled, **self.units}.items():
            if (fit.law.sensitivity(fit.law.range_hz[0]) > 0) == (self.target == "thickness"):
                found.append(
                    f"The fitted {label}{f' in {name}' * bool(name)} "
                    f"{'rises' if self.target == 'thickness' else 'falls'} as frequency rises, "
                    "against expectation. Check the columns, and that no period is given as f0."
                )
        if odd := self._odd_ones():
            found.append(
                f"Some measured values lie far from the {label} law of the others: "
                f"{', '.join(odd[:10])}. Check them, and list any that are wrong in "
                f"`{self.target}.exclude`."
            )
        name, best = next(iter(self.published().items()))
        own = score(self.left_out, self.pairs.value)
        if own and _clearly_better(best, own):
            found.append(
                f"The published law {name} predicts {label} better than the fit does "
                f"({rounded(best.rmse)} against {rounded(error)} {unit} RMS)."
            )
        return found

    def as_dict(self) -> dict[str, Any]:
        """Plain values for JSON. Those at the top are of the fit to all pairs."""
        ends_hz = self.pooled.law.range_hz
        frequency_hz = np.geomspace(*ends_hz, 9)
        return {
            "target": self.target,
            "fit": self.method,
            **self._describe(self.pooled, None),
            "mean_loo_rmse": self.mean_rmse(),
            "published": {name: asdict(found) for name, found in self.published().items()},
            "units": {name: self._describe(fit, name) for name, fit in self.units.items()},
            "per_unit_loo_rmse": self.rmse(self.left_out) if self.units else None,
            "bands": {
                "frequency_hz": frequency_hz.tolist(),
                "value": self.pooled.law.unbounded(frequency_hz).tolist(),
                "confidence": np.array(self.pooled.band(frequency_hz, prediction=False)).tolist(),
                "prediction": np.array(self.pooled.band(frequency_hz, prediction=True)).tolist(),
            },
        }

    def _describe(self, fit: Fit, unit: str | None) -> dict[str, Any]:
        intervals = fit.intervals()
        return {
            "formula": fit.law.formula(self.target),
            "form": fit.plain_law.form,
            "a": fit.plain_law.a,
            "b": fit.plain_law.b,
            "n": fit.n,
            "r2": fit.r2,
            "loo_rmse": self.rmse(fit.left_out, unit),
            "a_interval": intervals["a"],
            "b_interval": intervals["b"],
            "range_hz": list(fit.law.range_hz),
        }

    def mean_rmse(self) -> float | None:
        """Error of taking the mean of the other values, with no law at all."""
        value = self.pairs.value
        return self.rmse((value.sum() - value) / (len(value) - 1)) if len(value) > 1 else None

    def _odd_ones(self) -> list[str]:
        miss_ln = np.abs(np.log(np.fmax(self.left_out, 1e-9) / self.pairs.value))
        odd = miss_ln > max(_ODD_OVER_MEDIAN * np.median(miss_ln), np.log(_ODD_FACTOR))
        return [self.pairs.id[row] for row in np.flatnonzero(odd)]

    def _weak(self) -> bool:
        explained = 1 - (self.rmse(self.left_out) / (self.mean_rmse() or np.inf)) ** 2
        return explained <= 0 or (explained if self.units else self.pooled.r2 or 0) < LEAST_R2


def _clearly_better(first: Score, second: Score) -> bool:
    """By a tenth, both in the values and in proportion to them, and by more than rounding."""
    return first.rmse < 0.9 * second.rmse and first.rms_ln < 0.9 * second.rms_ln - 1e-3


def calibrate(
    pairs: Pairs, target: Target, method: FitMethod, *, frequency: str, min_per_unit: int
) -> LocalLaw:
    """Fit all pairs together, and each unit that has enough of them."""
    frequency_hz, relative = pairs.frequency_hz(frequency), pairs.relative_error
    known = relative > 0
    # A missing error takes the usual one, so that its row is neither lost nor all-important.
    error_hz = (
        frequency_hz * np.where(known, relative, np.median(relative[known]))
        if known.any()
        else None
    )

    def fit(rows: NDArray[np.bool_]) -> Fit:
        errors = None if error_hz is None else error_hz[rows]
        found = fit_law(frequency_hz[rows], pairs.value[rows], method, errors)
        return replace(found, law=replace(found.law, frequency=frequency))

    pooled = fit(np.ones(len(pairs.value), dtype=bool))
    units = {}
    for name in sorted(set(pairs.unit) - {None}):
        if (rows := pairs.unit == name).sum() >= min_per_unit:
            with suppress(InputError):  # Its values are too alike to fix a law.
                own, value = fit(rows), pairs.value[rows]
                misses = np.linalg.norm(
                    [own.left_out - value, pooled.left_out[rows] - value], axis=1
                )
                if misses[0] <= _WORST_UNIT_RATIO * misses[1]:
                    units[name] = own
    return LocalLaw(target, method, pairs, pooled, units)
