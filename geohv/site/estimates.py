"""Thickness and Vs30 at any places, stations or cells, with their errors."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.settings.laws import OwnLaw, Target, ThicknessSettings, Vs30Settings
from geohv.site.laws import (
    PUBLISHED,
    VS30_DEPTH_M,
    Law,
    own_law,
    quarter_wavelength,
    two_layer_vs30,
)
from geohv.site.regression import MIN_VALUES, Z_90, Fit, small_sample_factor
from geohv.site.scores import Score
from geohv.site.updating import BORROWED, NOTHING, LawError, Prior, update

#: Velocity rises with depth, so past this thickness a layer's mean overstates Vs30. Our choice.
TWO_LAYER_THICKEST_M = 2 * VS30_DEPTH_M
#: A law that gives more sediment than this has been fed a wrong peak, or has run far past its data.
THICKEST_M = 5000.0

Names = NDArray[np.object_]


def with_ends(frequency_hz: Floats, sd_ln: Floats) -> Floats:
    """Three rows: lognormal frequencies, then their 5th and 95th percentiles."""
    return np.asarray(frequency_hz * np.exp(np.c_[[0, -Z_90, Z_90]] * np.nan_to_num(sd_ln)))


@dataclass(frozen=True)
class Estimate:
    """One quantity at some places; NaN where it has no value."""

    #: Three rows: at the frequency, and at the low and the high end of its interval.
    values: Floats
    #: d ln(value) / d ln(f).
    sensitivity: Floats
    #: The error that an exact frequency would leave, in natural logarithms.
    sd_ln: Floats
    outside: NDArray[np.bool_]

    @property
    def value(self) -> Floats:
        """The median."""
        return np.asarray(self.values[0])

    def interval(self) -> tuple[Floats, Floats]:
        """The 5th and 95th percentiles, from the errors of both the frequency and the law."""
        down, up = np.hypot(self._by_frequency(), Z_90 * self.sd_ln)
        return self.value * np.exp(-down), self.value * np.exp(up)

    def frequency_sd_ln(self) -> Floats:
        """The error that the frequency brings."""
        return np.asarray(self._by_frequency().mean(axis=0) / Z_90)

    def with_frequency(self) -> Floats:
        """Correlation of the whole error with that of the frequency."""
        own = self.frequency_sd_ln()
        return np.asarray(np.sign(self.sensitivity) * own / (np.hypot(own, self.sd_ln) + 1e-12))

    def with_measured(self, measured: Floats, sd_ln: float) -> "Estimate":
        """With the values that are not NaN in place of the law's."""
        known = np.isfinite(measured)
        return Estimate(
            np.where(known, measured, self.values),
            np.where(known, 0.0, self.sensitivity),
            np.where(known, sd_ln, self.sd_ln),
            self.outside & ~known,
        )

    def _by_frequency(self) -> Floats:
        # An end at which the law gives nothing takes the width of the other.
        shifts = np.log(self.values[1:] / np.where(self.value > 0, self.value, np.nan))
        shifts = np.nan_to_num(np.where(np.isnan(shifts), -shifts[::-1], shifts))
        return np.maximum([-shifts.min(axis=0), shifts.max(axis=0)], 0)


@dataclass(frozen=True)
class TwoLayers:
    """Vs30 of a layer with Vs = 4·h·f0 on bedrock."""

    thickness: "SiteLaw"
    bedrock_ms: float
    frequency: str = "f0"

    def formula(self, target: Target) -> str:
        """The model as text."""
        return f"Vs30 of a layer with Vs = 4·h·f0 on bedrock of {self.bedrock_ms:g} m/s"

    def estimate(self, f0_hz: Floats, thickness: Estimate) -> Estimate:
        """With no error of its own yet."""
        values = two_layer_vs30(f0_hz, thickness.values, self.bedrock_ms)
        step_ln = 1e-6
        thickness_after_m = thickness.value * np.exp(step_ln * thickness.sensitivity)
        after = two_layer_vs30(f0_hz[0] * np.exp(step_ln), thickness_after_m, self.bedrock_ms)
        outside = thickness.outside | (thickness.value > TWO_LAYER_THICKEST_M)
        outside |= 4 * thickness.value * f0_hz[0] > self.bedrock_ms
        return Estimate(values, np.log(after / values[0]) / step_ln, np.zeros_like(after), outside)


@dataclass(frozen=True)
class SiteLaw:
    """How one survey turns frequency into thickness or Vs30, and how wrong that may be."""

    target: Target
    name: str
    #: Where the law comes from, as a sentence without its full stop.
    origin: str
    borrowed: bool
    law: Law | TwoLayers
    #: The bands of a fit; or a prior, which also moves the estimates once it has been updated.
    error: LawError | Fit
    #: Geological units that have a law of their own.
    units: Mapping[str, "SiteLaw"] = field(default_factory=dict)

    @property
    def updated(self) -> bool:
        """Whether measured values have moved it."""
        return isinstance(self.error, LawError) and len(self.error.misfits) > 0

    @property
    def has_error(self) -> bool:
        """Whether its own error is known or assumed, and so is in the intervals."""
        return isinstance(self.error, Fit) or self.error.scatter > 0

    @property
    def formula(self) -> str:
        """The law as text, with the update that holds over the whole survey."""
        law = self.law
        if self.updated and isinstance(self.error, LawError) and isinstance(law, Law):
            law = law.corrected(*self.error.line()[0])
        own = [f"{unit.formula} in {name}" for name, unit in self.units.items()]
        return "; ".join([*own, law.formula(self.target) + " elsewhere" * bool(own)])

    def estimate(
        self,
        xy: Floats,
        frequency_hz: Floats,
        thickness: Estimate | None = None,
        unit: Names | None = None,
    ) -> Estimate:
        """At places, given the frequency that the law takes in three rows, as from `with_ends`.

        Two layers take the `thickness` there, if more is known of it than its law says.
        """
        found = self._with_error(xy, frequency_hz, self._bare(xy, frequency_hz, thickness))
        for name, law in self.units.items():
            rows, own = np.asarray(unit == name), law.estimate(xy, frequency_hz)
            for column in ("values", "sensitivity", "sd_ln", "outside"):
                getattr(found, column)[..., rows] = getattr(own, column)[..., rows]
        if self.target == "thickness":
            absurd = found.value > THICKEST_M
            found.values[:, absurd], found.outside[absurd] = np.nan, True
        return found

    def checked(self, misses: Score | None) -> "SiteLaw":
        """Left as it is, with the error that enough measured values show, bias included."""
        if misses is None or misses.n < MIN_VALUES:
            return self
        stated = self.law.sd_ln if isinstance(self.law, Law) else None
        scatter = max(misses.rms_ln * small_sample_factor(misses.n), stated or 1e-6)
        return replace(self, error=_untested(BORROWED[self.target].local(scatter)))

    def _bare(self, xy: Floats, frequency_hz: Floats, thickness: Estimate | None) -> Estimate:
        law, middle_hz = self.law, frequency_hz[0]
        if isinstance(law, TwoLayers):
            return law.estimate(frequency_hz, thickness or law.thickness.estimate(xy, frequency_hz))
        none = np.zeros_like(middle_hz)
        return Estimate(law(frequency_hz), law.sensitivity(middle_hz), none, law.outside(middle_hz))

    def _with_error(self, xy: Floats, frequency_hz: Floats, bare: Estimate) -> Estimate:
        if isinstance(self.error, Fit):
            return replace(bare, sd_ln=self.error.sd_ln(frequency_hz[0]))
        ln_f = np.log(frequency_hz)
        (shift, sd_ln), tilt = self.error.at(xy, ln_f[0]), self.error.line()[0][1]
        values = bare.values * np.exp(shift + tilt * (ln_f - ln_f[0]))
        return Estimate(values, bare.sensitivity + tilt, sd_ln, bare.outside)


def thickness_law(settings: ThicknessSettings) -> SiteLaw:
    """A published law, the user's own or the quarter wavelength, before anything is measured."""
    if settings.velocity is None:
        return _by_coefficients("thickness", settings.law, "f0")
    origin = f"Quarter-wavelength law, with your Vs of {settings.velocity:g} m/s"
    law = quarter_wavelength(settings.velocity)
    return _before_measuring("thickness", "quarter-wavelength", origin, False, law)


def vs30_law(settings: Vs30Settings, thickness: SiteLaw) -> SiteLaw:
    """A published law, the user's own, or a layer of that thickness on bedrock."""
    if settings.law != "two-layer":
        return _by_coefficients("vs30", settings.law, settings.frequency)
    bedrock_ms, borrowed = settings.bedrock_velocity, thickness.borrowed
    source = f"a borrowed law ({thickness.name})" if borrowed else "your own values"
    origin = f"Two-layer model on bedrock of {bedrock_ms:g} m/s, with thickness from {source}"
    return _before_measuring(
        "vs30", "two-layer", origin, borrowed, TwoLayers(thickness, bedrock_ms)
    )


def _by_coefficients(target: Target, given: str | OwnLaw, frequency: str) -> SiteLaw:
    if isinstance(given, OwnLaw):
        return _before_measuring(target, "own", "Your own law", False, own_law(given, frequency))
    law = PUBLISHED[target][given]
    return _before_measuring(target, given, f"Law borrowed from {law.region} ({given})", True, law)


def _before_measuring(
    target: Target, name: str, origin: str, borrowed: bool, law: Law | TwoLayers
) -> SiteLaw:
    prior = BORROWED[target]
    if not borrowed:
        # Classes go by Vs30 and must not come out certain, so it takes the usual scatter. The
        # user's own thickness is given no error that they did not state.
        unstated = prior.scatter if target == "vs30" else 0.0
        prior = prior.local((law.sd_ln if isinstance(law, Law) else None) or unstated)
    return SiteLaw(target, name, origin, borrowed, law, _untested(prior))


def _untested(prior: Prior) -> LawError:
    return update(prior, NOTHING, range_m=1.0)
