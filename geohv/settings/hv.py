"""Settings of the H/V curve and of picking its peaks."""

from typing import Any, Literal, Self

from pydantic import model_validator

from geohv.settings.base import Section, setting

Smoothing = Literal["konno-ohmachi", "triangular", "three-point"]
Horizontal = Literal["quadratic", "geometric", "arithmetic", "vector", "maximum"]

PRESETS: dict[str, dict[str, Any]] = {
    "sesame": {},
    "qiaozhuang": {"window": 20.0, "reject": ["outlier"]},
    "caramanico": {"window": 30.0, "smoothing": "triangular", "reject": ["outlier"]},
    "taiwan": {"window": 40.96, "smoothing": "three-point", "taper": 0.12, "min_windows": 21},
    "beijing": {
        "window": 50.0,
        "overlap": 0.1,
        "bandwidth": 50.0,
        "points": 200,
        "fmax": 15.0,
        "reject": [],
    },
    "beijing-urban": {
        "window": 25.0,
        "bandwidth": 50.0,
        "points": 200,
        "fmin": 0.4,
        "fmax": 15.0,
        "reject": ["sta-lta"],
        "sta": 0.5,
        "lta": 25.0,
        "sta_lta_max": 3.5,
    },
}

_USUAL_BANDWIDTH = {"triangular": 10.0, "three-point": 5.0}


class HvSettings(Section):
    """Windows, spectra and the H/V curve."""

    preset: Literal["sesame", "qiaozhuang", "caramanico", "taiwan", "beijing", "beijing-urban"] = (
        setting("sesame", "A published set of the values below. Any that you give wins over it.")
    )
    window: float = setting(60.0, "Window length.", unit="s", ge=1, le=3600)
    overlap: float = setting(0.0, "Share of a window that the next one repeats.", ge=0, le=0.95)
    taper: float = setting(0.1, "Tukey parameter: 0.1 tapers 5 % at each end.", ge=0, le=1)
    smoothing: Smoothing = setting("konno-ohmachi", "How spectra are smoothed.")
    bandwidth: float = setting(
        40.0,
        "Konno-Ohmachi b; or the triangle's half-width in per cent (then 10 by default); "
        "or the number of three-point passes (then 5).",
        ge=1,
        le=1000,
    )
    horizontal: Horizontal = setting("quadratic", "How the two horizontals are combined.")
    fmin: float = setting(0.2, "Lowest frequency of the curve, and of f0.", unit="Hz", ge=0.001)
    fmax: float = setting(20.0, "Highest frequency of the curve.", unit="Hz", gt=0, le=10_000)
    look_lower: bool = setting(
        True,
        "Follow a curve that still rises at `fmin` down to 0.1 Hz, with longer windows. "
        "Off by default once you or a preset set `fmin` or `window`.",
    )
    points: int = setting(256, "Log-spaced points on the curve.", ge=16, le=8192)
    reject: tuple[Literal["sta-lta", "outlier", "cox"], ...] = setting(
        ("sta-lta", "outlier"), "Rules that drop windows. An empty list keeps every one."
    )
    sta: float = setting(1.0, "Short-term average.", unit="s", gt=0)
    lta: float = setting(30.0, "Long-term average.", unit="s", gt=0)
    sta_lta_min: float = setting(0.2, "A window is dropped where STA/LTA falls under this.", ge=0)
    sta_lta_max: float = setting(2.5, "A window is dropped where STA/LTA rises over this.", gt=1)
    outlier_sd: float = setting(
        4.0, "Robust standard deviations from the other windows at which one is an outlier.", gt=0
    )
    cox_sd: float = setting(2.0, "Standard deviations of window peaks kept by `cox`.", gt=0)
    min_windows: int = setting(
        10, "Rejection eases to keep this many; a recording with fewer is flagged `short`.", ge=1
    )

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        preset = PRESETS.get(str(given.get("preset")), {})
        values = preset | given
        values.setdefault("look_lower", not {"fmin", "window"} & set(values))
        if "bandwidth" not in given and str(values.get("smoothing")) in _USUAL_BANDWIDTH:
            values["bandwidth"] = _USUAL_BANDWIDTH[values["smoothing"]]
        return values

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        for low, high in (("fmin", "fmax"), ("sta", "lta"), ("sta_lta_min", "sta_lta_max")):
            if getattr(self, low) >= getattr(self, high):
                raise ValueError(f"`{low}` must be under `{high}`")
        if self.smoothing == "triangular" and self.bandwidth >= 100:
            raise ValueError("a triangle's `bandwidth` is a half-width in per cent, under 100")
        return self


class PeakSettings(Section):
    """Which maxima of the curve count as the ground's."""

    fmin: float | None = setting(
        None, "Lowest f0 looked for, unless the row has its own `fmin`.", unit="Hz", gt=0
    )
    fmax: float | None = setting(
        None, "Highest f0 looked for, unless the row has its own `fmax`.", unit="Hz", gt=0
    )
    min_amplitude: float = setting(2.0, "Least H/V of a peak of the ground.", ge=1)
    min_prominence: float = setting(
        1.05, "Least ratio of a peak to the trough on each side. Less is a shoulder.", gt=1
    )
    neighbours: bool = setting(True, "Let the f0 of nearby stations weigh in the choice of peak.")
    source: Literal["hv", "hvip"] = setting(
        "hv", "`hvip` takes f0 from Rayleigh ellipticity where plain H/V shows no peak."
    )

    @model_validator(mode="after")
    def _check_band(self) -> Self:
        if self.fmin and self.fmax and self.fmin >= self.fmax:
            raise ValueError("`fmin` must be under `fmax`")
        return self
