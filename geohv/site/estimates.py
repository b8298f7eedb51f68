"""Thickness and Vs30 at stations by the law that the settings name, with their errors."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.errors import Warn
from geohv.settings.laws import OwnLaw, Target, ThicknessSettings, Vs30Settings
from geohv.site.laws import (
    LABELS,
    PUBLISHED,
    UNITS,
    VS30_DEPTH_M,
    Law,
    own_law,
    quarter_wavelength,
    two_layer_vs30,
)
from geohv.site.regression import MIN_VALUES, small_sample_factor
from geohv.site.scores import score

#: Velocity rises with depth, so past this thickness a layer's mean overstates Vs30. Our choice.
TWO_LAYER_THICKEST_M = 2 * VS30_DEPTH_M

INTERPOLATION_ONLY = "intervals cover interpolation only"


@dataclass(frozen=True)
class Estimate:
    """One law's values at all stations; NaN where a station has no frequency."""

    target: Target
    name: str
    formula: str
    #: Where the law comes from, as a sentence without its full stop.
    origin: str
    borrowed: bool
    value: Floats
    #: d ln(value) / d ln(f).
    sensitivity: Floats
    #: The law's error of prediction in natural logarithms; NaN where unknown.
    law_sd_ln: Floats
    outside: NDArray[np.bool_]


def by_law(target: Target, name: str, law: Law, origin: str, frequency_hz: Floats) -> Estimate:
    """Apply one law to every station."""
    return Estimate(
        target=target,
        name=name,
        formula=law.formula(target),
        origin=origin,
        borrowed=law.region is not None,
        value=law(frequency_hz),
        sensitivity=law.sensitivity(frequency_hz),
        law_sd_ln=np.full_like(frequency_hz, law.sd_ln or np.nan),
        outside=law.outside(frequency_hz),
    )


def estimate_thickness(settings: ThicknessSettings, f0_hz: Floats) -> Estimate:
    """Thickness by a published law, the user's own or the quarter wavelength."""
    if settings.velocity is not None:
        origin = f"Quarter-wavelength law, with your Vs of {settings.velocity:g} m/s"
        law = quarter_wavelength(settings.velocity)
        return by_law("thickness", "quarter-wavelength", law, origin, f0_hz)
    return _by_coefficients("thickness", settings.law, "f0", {"f0": f0_hz})


def estimate_vs30(
    settings: Vs30Settings, f0_hz: Floats, fd_hz: Floats, thickness: Estimate
) -> Estimate:
    """Vs30 by a published law, the user's own, or a layer of that thickness on bedrock."""
    if settings.law == "two-layer":
        return _two_layer(f0_hz, thickness, settings.bedrock_velocity)
    return _by_coefficients("vs30", settings.law, settings.frequency, {"f0": f0_hz, "fd": fd_hz})


def _by_coefficients(
    target: Target, given: str | OwnLaw, frequency: str, frequencies_hz: dict[str, Floats]
) -> Estimate:
    if isinstance(given, OwnLaw):
        name, law, origin = "own", own_law(given, frequency), "Your own law"
    else:
        name, law = given, PUBLISHED[target][given]
        origin = f"Law borrowed from {law.region} ({name})"
    return by_law(target, name, law, origin, frequencies_hz[law.frequency])


def _two_layer(f0_hz: Floats, thickness: Estimate, bedrock_ms: float) -> Estimate:
    value = two_layer_vs30(f0_hz, thickness.value, bedrock_ms)
    step_ln = 1e-6
    thickness_after_m = thickness.value * np.exp(step_ln * thickness.sensitivity)
    after = two_layer_vs30(f0_hz * np.exp(step_ln), thickness_after_m, bedrock_ms)
    source = f"a borrowed law ({thickness.name})" if thickness.borrowed else "your own values"
    return Estimate(
        target="vs30",
        name="two-layer",
        formula=f"Vs30 of a layer with Vs = 4·h·f0 on bedrock of {bedrock_ms:g} m/s",
        origin=f"Two-layer model on bedrock of {bedrock_ms:g} m/s, with thickness from {source}",
        borrowed=thickness.borrowed,
        value=value,
        sensitivity=np.log(after / value) / step_ln,
        law_sd_ln=np.full_like(value, np.nan),
        outside=thickness.outside
        | (thickness.value > TWO_LAYER_THICKEST_M)
        | (4 * thickness.value * f0_hz > bedrock_ms),
    )


def validate(estimate: Estimate, measured: Floats, warn: Warn) -> tuple[Estimate, dict[str, Any]]:
    """Try a law that was not fitted here against measured values, which then give its scatter.

    Returns the estimate with that scatter, and the `note` and `validation` of its record.
    """
    found = score(estimate.value, measured)
    label, unit = LABELS[estimate.target], UNITS[estimate.target]
    if found is None:
        note = f"{estimate.origin}, not validated here."
    else:
        count = f"{found.n} measured value{'s' * (found.n > 1)}"
        note = f"{estimate.origin}. It misses {count} by {found.describe(unit)}."
        if found.poor:
            warn(
                f"The {label} law ({estimate.name}) suits this survey poorly: it misses {count} by "
                f"{found.describe(unit)}. Fit a local one with `{estimate.target}.calibrate`."
            )
        if found.n >= MIN_VALUES:
            # The bias counts too, since the values are not corrected for it.
            sd_ln = found.rms_ln * small_sample_factor(found.n)
            estimate = replace(estimate, law_sd_ln=np.fmax(estimate.law_sd_ln, sd_ln))
    if np.isnan(estimate.law_sd_ln).all():
        note += f" Its scatter is unknown, so {INTERPOLATION_ONLY}."
    return estimate, {"note": note, "validation": asdict(found) if found else None}
