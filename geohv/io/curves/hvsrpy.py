"""Results of hvsrpy: a summary in version 1, every window's curve in version 2."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from geohv.errors import InputError
from geohv.io.curves.columns import read_columns
from geohv.io.curves.finished import (
    FinishedCurve,
    Values,
    by_azimuth,
    cleaned,
    sd_of_linear,
    window_count,
    with_own_f0,
)
from geohv.io.json_text import parse_json
from geohv.io.recordings.fields import Fields
from geohv.io.recordings.text_file import TextFile
from geohv.seismic.curve import AzimuthalCurves


def read_hvsrpy(text: TextFile) -> FinishedCurve:
    """The mean curve, with f0 from version 1 and the azimuths from version 2."""
    titles = text.titles
    if any(title.startswith("mean curve (") for title in titles[-2:-1]):
        return _with_windows(text, titles)
    fields = Fields(text.preamble, ",;\t")
    windows = fields.number("numberofaccepted") or fields.number("totalnumberofwindows")
    curve = replace(
        read_columns(text).curve,
        windows=window_count(windows),
        window_s=fields.number("windowlength"),
    )
    sd_hz = fields.number("standarddeviationf0")
    if (sd_ln := fields.number("lognormalstandarddeviationf0")) is not None:
        sd_hz = sd_ln * (fields.number("medianf0") or 0.0)
    f0_hz = fields.number("mediancurvepeakfreq", "meancurvepeakfreq")
    return with_own_f0(curve, f0_hz, sd_hz, text.name)


def _with_windows(text: TextFile, titles: list[str]) -> FinishedCurve:
    table = text.table()
    settings = _settings(text)
    sd_ln = table[-1] if "lognormal" in titles[-1] else sd_of_linear(table[-2], table[-1])
    masks = settings.get("valid_window_boolean_masks") or settings.get("valid_window_boolean_mask")
    valid = np.array([word == "True" for word in re.findall("True|False", str(masks))], bool)
    if len(valid) != len(table) - 3:
        valid = np.ones(len(table) - 3, bool)
    named = (re.match(r"azimuth (-?\d+\.?\d*)", title) for title in titles[1:-2])
    azimuth_deg = np.array([float(match[1]) if match else np.nan for match in named])
    window_s = settings.get("split")
    hv, windows = table[-2], table[1:-2][valid]
    azimuthal = _azimuthal(table[0], azimuth_deg[valid], windows)
    if azimuthal:  # hvsrpy 2.1 writes as the mean that of its last azimuth alone
        hv, sd_ln = _over_azimuths(azimuth_deg[valid], windows)
    curve = replace(
        cleaned(text.name, table[0], hv, sd_ln),
        windows=window_count(valid.sum() / max(len(np.unique(azimuth_deg)), 1)),
        window_s=float(window_s) if isinstance(window_s, int | float) and window_s > 0 else None,
    )
    return FinishedCurve(curve, azimuthal)


def _over_azimuths(azimuth_deg: Values, hv: Values) -> tuple[Values, Values]:
    """The geometric mean and the deviation in log, with the same weight for each azimuth."""
    _, own, counts = np.unique(azimuth_deg, return_inverse=True, return_counts=True)
    weights = 1 / (len(counts) * counts[own])
    with np.errstate(all="ignore"):
        mean_ln = weights @ np.log(hv)
        variance = weights @ (np.log(hv) - mean_ln) ** 2 / (1 - weights @ weights)
        return np.exp(mean_ln), np.sqrt(variance)


def _settings(text: TextFile) -> dict[str, Any]:
    """The comment lines above the titles are one JSON object."""
    try:
        settings = parse_json("".join(line.lstrip("#") for line in text.preamble[:-1]), text.name)
    except InputError:
        return {}
    return settings if isinstance(settings, dict) else {}


def _azimuthal(frequency_hz: Values, azimuth_deg: Values, hv: Values) -> AzimuthalCurves | None:
    azimuths_deg = np.unique(azimuth_deg[np.isfinite(azimuth_deg)])
    if not len(azimuths_deg):
        return None
    with np.errstate(all="ignore"):
        means = [np.exp(np.log(hv[azimuth_deg == each]).mean(axis=0)) for each in azimuths_deg]
    return by_azimuth(frequency_hz, azimuths_deg, np.array(means))
