"""Laws that turn a resonance frequency into sediment thickness or Vs30."""

from dataclasses import dataclass, replace
from math import exp, inf

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geohv.settings.laws import Form, OwnLaw, Target

SYMBOLS = {"thickness": "h", "vs30": "Vs30"}
LABELS = {"thickness": "thickness", "vs30": "Vs30"}
UNITS = {"thickness": "m", "vs30": "m/s"}
COLUMNS = {"thickness": "thickness_m", "vs30": "vs30_ms"}

#: The depth over which Vs30 is averaged.
VS30_DEPTH_M = 30.0


@dataclass(frozen=True)
class Law:
    """a·f^b or a·f + b, with the range of the data behind it."""

    a: float
    b: float
    form: Form = "power"
    #: Where a published law was fitted.
    region: str | None = None
    #: The frequency that it takes: the lowest peak, `f0`, or the highest, `fd`.
    frequency: str = "f0"
    range_hz: tuple[float, float] = (0.0, inf)
    largest_value: float = inf
    #: Scatter about the law in natural logarithms, where it is known.
    sd_ln: float | None = None
    #: A line that was updated is multiplied by factor·f^tilt.
    factor: float = 1.0
    tilt: float = 0.0

    def corrected(self, ln_factor: float, tilt: float) -> "Law":
        """The law times exp(ln_factor)·f^tilt.

        >>> Law(50, 180, "linear").corrected(-0.5, 0.1).formula("vs30")
        'Vs30 = (50·f0 + 180)·0.607·f0^0.1'
        """
        if self.form == "power":
            return replace(self, a=self.a * exp(ln_factor), b=self.b + float(tilt))
        return replace(self, factor=self.factor * exp(ln_factor), tilt=self.tilt + float(tilt))

    def unbounded(self, frequency_hz: ArrayLike) -> NDArray[np.float64]:
        """The bare formula, which for a line may be negative."""
        f = np.asarray(frequency_hz, dtype=float)
        if self.form == "power":
            return np.asarray(self.a * f**self.b)
        return np.asarray((self.a * f + self.b) * self.factor * f**self.tilt)

    def __call__(self, frequency_hz: ArrayLike) -> NDArray[np.float64]:
        """The law's value, or NaN where that would not be positive.

        >>> float(PUBLISHED["thickness"]["parolai-2002"](1.0))
        108.0
        """
        value = self.unbounded(frequency_hz)
        return np.where(value > 0, value, np.nan)

    def sensitivity(self, frequency_hz: ArrayLike) -> NDArray[np.float64]:
        """d ln(value) / d ln(f): how a relative error in frequency passes through the law."""
        f = np.asarray(frequency_hz, dtype=float)
        if self.form == "power":
            return np.full_like(f, self.b)
        return np.asarray(self.a * self.factor * f ** (1 + self.tilt) / self(f) + self.tilt)

    def outside(self, frequency_hz: ArrayLike) -> NDArray[np.bool_]:
        """Whether the law is being used beyond its data."""
        f = np.asarray(frequency_hz, dtype=float)
        value = self.unbounded(f)
        lowest_hz, highest_hz = self.range_hz
        return (f < lowest_hz) | (f > highest_hz) | (value > self.largest_value) | (value <= 0)

    def formula(self, target: Target) -> str:
        """The law as text.

        >>> PUBLISHED["vs30"]["kuo-2015"].formula("vs30")
        'Vs30 = 49.66·fd + 182.29'
        """
        start, term = f"{SYMBOLS[target]} =", f"{self.a:.5g}·{self.frequency}"
        if self.form == "power":
            return f"{start} {term}^{self.b:.4g}"
        line = f"{term} {'-' if self.b < 0 else '+'} {abs(self.b):.5g}"
        if (self.factor, self.tilt) == (1, 0):
            return f"{start} {line}"
        return f"{start} ({line})·{self.factor:.3g}·{self.frequency}^{self.tilt:.3g}"


#: None of the sources at hand states a scatter. Away from home they take `updating.BORROWED`.
PUBLISHED: dict[Target, dict[str, Law]] = {
    "thickness": {
        "parolai-2002": Law(108.0, -1.551, region="Cologne", largest_value=400.0),
        "van-noten-2022": Law(88.631, -1.683, region="Brussels", range_hz=(0.68, 4.4)),
        "ibs-von-seht-1999": Law(96.0, -1.388, region="the Lower Rhine"),
        "delgado-2000": Law(55.11, -1.256, region="south-east Spain"),
        "hinzen-2004": Law(137.0, -1.19, region="the Lower Rhine"),
    },
    "vs30": {
        "kuo-2015": Law(
            49.66, 182.29, "linear", "south-west Taiwan", frequency="fd", range_hz=(0.0, 18.0)
        ),
    },
}


def own_law(given: OwnLaw, frequency: str = "f0") -> Law:
    """The law that the user's coefficients describe."""
    return Law(
        given.a,
        given.b,
        given.resolved_form,
        frequency=frequency,
        range_hz=(given.fmin or 0.0, given.fmax or inf),
        sd_ln=given.sd_ln,
    )


def quarter_wavelength(velocity_ms: float) -> Law:
    """h = Vs / (4 f0), for one uniform layer.

    >>> float(quarter_wavelength(400)(2.5))
    40.0
    """
    return Law(velocity_ms / 4, -1.0)


def two_layer_vs30(
    f0_hz: ArrayLike, thickness_m: ArrayLike, bedrock_ms: float
) -> NDArray[np.float64]:
    """Vs30 of a uniform layer, whose velocity is 4 h f0, on uniform bedrock.

    >>> two_layer_vs30([5, 2.5], [10, 40], 800).round().tolist()
    [400.0, 400.0]
    """
    thickness = np.asarray(thickness_m, dtype=float)
    # A shear wave crosses the whole layer in a quarter of the resonance period.
    share_above = VS30_DEPTH_M / np.maximum(thickness, VS30_DEPTH_M)
    soil_s = share_above / (4 * np.asarray(f0_hz, dtype=float))
    rock_s = np.maximum(VS30_DEPTH_M - thickness, 0) / bedrock_ms
    return np.asarray(VS30_DEPTH_M / (soil_s + rock_s))
