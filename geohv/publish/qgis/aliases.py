"""Column names as QGIS shows them in tables and forms: in words, with their units."""

import re

from geohv.publish.cartography.wording import COLUMNS

#: What a name's ending says of the quantity before it.
_QUALIFIERS = {
    "law_sd_ln": "{}: the law's error (ln)",
    "repeat_sd_ln": "{}: scatter of repeats (ln)",
    "repeat_sd_deg": "{}: scatter of repeats (°)",
    "sd_ln": "{}: standard error (ln)",
    "sd_deg": "{}: standard error (°)",
    "sd_hz": "{}: scatter (Hz)",
    "source": "{}: source",
    "confidence": "{}: confidence",
    "probability": "{}: probability",
    "runner_up": "{}: next likeliest",
    "range": "{}: also counted",
    "station": "{}: station",
}
_UNITS = {"hz": "Hz", "m": "m", "ms": "m/s", "s": "s", "deg": "°", "m2": "m²", "cm": "cm"}
_MORE = {
    "mapped": "On the surfaces",
    "measurements": "Recordings",
    "windows": "Windows kept",
    "windows_total": "Windows in all",
    "sesame_reliable": "SESAME: reliable curve",
    "sesame_clear": "SESAME: clear peak",
    "is_f0": "Is f0",
    "amplitude": "Amplitude",
    "unit": "Geological unit",
    "n_stations": "Stations",
    "start": "Start (UTC)",
    "end": "End (UTC)",
    "azimuth_f_hz": "Frequency of the axis (Hz)",
    "azimuth_amplitude": "Amplitude along the axis",
    "azimuth_peaks": "Peaks along the axis",
    "fmin_hz": "Lowest frequency (Hz)",
    "fmax_hz": "Highest frequency (Hz)",
    "newmark_cm": "Newmark displacement (cm)",
    "newmark_amplified_cm": "Newmark displacement, amplified (cm)",
}
_UNIT_ENDING = re.compile(f"(.+)_({'|'.join(_UNITS)})")


def alias(column: str) -> str:
    """The words for a column; empty where its name is all that is known.

    >>> [alias(name) for name in ("vs30_ms", "thickness_p95_m", "f0_sd_ln", "Operator")]
    ['Vs30 (m/s)', 'Thickness: 95th percentile (m)', 'f0: standard error (ln)', '']
    """
    if column in _MORE:
        return _MORE[column]
    if column in COLUMNS:
        label, unit = COLUMNS[column]
        return f"{label} ({unit})" if unit else label
    for ending, pattern in _QUALIFIERS.items():
        if column.endswith(f"_{ending}") and (label := _label(column[: -len(ending) - 1])):
            return pattern.format(label)
    if match := _UNIT_ENDING.fullmatch(column):
        stem, _, bound = match[1].rpartition("_p")
        words = match[1].replace("_", " ").capitalize()
        if bound.isdigit() and _label(stem):
            words = f"{_label(stem)}: {int(bound)}th percentile"
        return f"{words} ({_UNITS[match[2]]})"
    return ""


def _label(stem: str) -> str:
    """The words for a quantity whose name has lost its unit."""
    names = (stem, *(f"{stem}_{unit}" for unit in _UNITS))
    return next((COLUMNS[name][0] for name in names if name in COLUMNS), _MORE.get(stem, ""))
