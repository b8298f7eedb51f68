"""Numbers and columns as a reader sees them."""

import math
from numbers import Real
from typing import Any
from unicodedata import east_asian_width

import pandas as pd

from geohv.io.record import SurfaceEntry
from geohv.publish.scales import Scale
from geohv.site.codes import CODES, class_column

#: Column, or key of run.json, to its label and unit.
COLUMNS = {
    "id": ("Station", ""),
    "f0_hz": ("f0", "Hz"),
    "f0_confidence": ("Confidence", ""),
    "fd_hz": ("Dominant frequency", "Hz"),
    "t0_s": ("T0", "s"),
    "a0": ("A0 (proxy)", ""),
    "kg": ("Kg", "s"),
    "vs30_ms": ("Vs30", "m/s"),
    "thickness_m": ("Thickness", "m"),
    "elevation_m": ("Elevation", "m"),
    "bedrock_m": ("Bedrock elevation", "m"),
    **{class_column(name): (f"{code.short} class", "") for name, code in CODES.items()},
    "runner_up": ("Next likeliest class", ""),
    "ssr_peak": ("Peak amplification (SSR)", ""),
    "ssr_peak_hz": ("Frequency of that peak", "Hz"),
    "f_hz": ("Frequency", "Hz"),
    "damping": ("Damping, fraction of critical", ""),
    "azimuth_deg": ("Resonance axis", "°"),
    "angle_deg": ("Angle to the axis", "°"),
    "downslope_deg": ("Downslope", "°"),
    "slope_deg": ("Slope", "°"),
    "period_s": ("Building's period", "s"),
    "period_source": ("Period from", ""),
    "ground_period_s": ("Ground's period", "s"),
    "resonance_probability": ("Chance of resonance", ""),
    "area_m2": ("Area", "m²"),
}

#: Truth values and counts are read as fractions from a column that has a NULL.
_TRUTHS = ("reference", "exclude", "review", "sesame_reliable", "sesame_clear")
_EXACT = ("windows", "windows_total", "events", "level", "rank")

#: What is interpolated, by the name of the transform.
TRANSFORMS = {
    "none": "",
    "log": " of the logarithm",
    "sqrt": " of the square root",
    "fourth-root": " of the fourth root",
    "inverse-fourth-root": " of the period's fourth root",
}

RESONANCE_CAVEAT = (
    "This is screening: it compares a building's first period with the ground's, both at small "
    "strain. It says where to look, and nothing of a building's strength or safety."
)

FLAGS = {
    "dead-channel": "A channel barely moves. The station stays off the surfaces.",
    "duplicate": "The same samples appear in another row.",
    "neighbour-outlier": "The station disagrees with those around it.",
    "peak-on-rock": "It has a peak, but your layers mark rock there. The maps show rock.",
    "clipped": "Samples reach the recorder's limit.",
    "short": "Too few windows or cycles.",
    "broad": "The peak is too wide to fix f0 well.",
    "multi-peak": "The ground has several peaks; f0 is the lowest.",
    "industrial": "A machine's line was found and passed over.",
    "low-frequency-noise": "A rise or hump from wind or tilt was passed over.",
    "moved": "Stretches of the recording disagree: the sensor may have been moved.",
    "under-corner": "f0 lies far under the sensor's corner frequency.",
    "gaps": "The recording has gaps; no window spans one.",
    "extrapolated": "A value lies outside its law's range.",
    "microseism": "An axis under 1 Hz may be the ocean's.",
    "manual": "Your own pick, band or dropped windows were used.",
}


def is_missing(value: object) -> bool:
    """Whether a cell is NULL or empty."""
    return pd.isna(value) is True or (isinstance(value, str) and not value)


def number(value: float, most_decimals: int = 3) -> str:
    """Three figures, or all those before the point.

    >>> [number(v) for v in (0.7083, 2.5, 41.26, 1234.5, -0.0001)]
    ['0.708', '2.50', '41.3', '1234', '0.000']
    """
    if not math.isfinite(value):
        return "∞"
    digits = len(str(int(abs(value)))) if abs(value) >= 1 else 0
    return f"{value:z.{min(max(3 - digits, 0), most_decimals)}f}"


def two_figures(value: float) -> str:
    """As much as an error estimate deserves.

    >>> [two_figures(v) for v in (0.914, 41.3, 137.0)]
    ['0.91', '41', '140']
    """
    return f"{float(f'{value:.2g}'):.10g}"


def factor_text(sd_ln: float) -> str:
    """An error in natural logarithms, as the factor that it is.

    >>> factor_text(0.04), factor_text(0.707)
    ('a factor of 1.04', 'a factor of 2.0')
    """
    factor = math.exp(min(sd_ln, 20))
    return f"a factor of {factor:.{2 if factor < 1.5 else 1}f}"


def error_text(surface: SurfaceEntry, test: str, scale: Scale) -> str:
    """The RMS error in the `test` "loo" or "block": a factor, if the field goes by ratios."""
    by_ratios = scale.log or (surface.model.get("transform") == "log" and not surface.follows)
    if by_ratios and (error_ln := surface.validation.get(f"{test}_rmse_ln")) is not None:
        return factor_text(error_ln)
    error = surface.validation.get(f"{test}_rmse")
    return "–" if error is None else f"{two_figures(error)} {scale.unit}".rstrip()


def with_unit(value: float, unit: str) -> str:
    """A number and its unit.

    >>> with_unit(2.5, "Hz"), with_unit(34.6, "°"), with_unit(0.25, "m")
    ('2.50 Hz', '35°', '0.2 m')
    """
    if unit == "°":
        return f"{value:.0f}°"
    return f"{number(value, 1 if unit == 'm' else 3)} {unit}".rstrip()


def text_width(text: str) -> int:
    """In Latin letters, of which a Chinese, Japanese or Korean one takes the room of two.

    >>> text_width("S1"), text_width("測点1")
    (2, 5)
    """
    return len(text) + sum(east_asian_width(letter) in ("W", "F") for letter in text)


def column_label(column: str) -> str:
    """The heading of a column.

    >>> column_label("f_hz"), column_label("n_stations")
    ('Frequency', 'N stations')
    """
    return COLUMNS[column][0] if column in COLUMNS else column.replace("_", " ").capitalize()


def cell_text(column: str, value: Any) -> str:
    """One cell with its unit; empty where it is missing."""
    if is_missing(value):
        return ""
    if pd.api.types.is_bool(value) or column in _TRUTHS:
        return "yes" if value else "no"
    if pd.api.types.is_integer(value) or not isinstance(value, Real):
        return str(value)
    if column == "f0_confidence":
        # Only the user's word is certain.
        return f"{100 if value == 1 else min(round(100 * float(value)), 99)} %"
    if column == "resonance_probability":
        return f"{100 * float(value):.0f} %"
    if column in _EXACT:
        return f"{value:.8g}"
    return with_unit(float(value), COLUMNS.get(column, ("", ""))[1])


def variogram_name(model: str) -> str:
    """A variogram model as it is written.

    >>> variogram_name("matern32"), variogram_name("spherical")
    ('Matérn 3/2', 'Spherical')
    """
    return {"matern32": "Matérn 3/2", "matern52": "Matérn 5/2"}.get(model, model.capitalize())


def flags_of(cell: object) -> list[str]:
    """The flags in one cell of a `flags` column."""
    return cell.split(",") if isinstance(cell, str) and cell else []
