"""The JSON in which SpRIT saves a site."""

from typing import Any

import numpy as np

from geohv.errors import InputError, RecordingError
from geohv.io.curves.finished import FinishedCurve, Values, cleaned, sd_between
from geohv.io.json_text import parse_json
from geohv.io.recordings.text_file import TextFile


def is_sprit(text: TextFile) -> bool:
    """The keys may come after megabytes of spectra."""
    start = "".join(text.lines[:50]).lstrip()
    if not start.startswith("{") or '"Feature' in start:
        return False
    whole = text.whole_text()
    return '"hvsr_curve"' in whole and '"x_freqs"' in whole


def read_sprit(text: TextFile) -> FinishedCurve:
    """Each value belongs to the frequency of its index. The last frequency may have none."""
    try:
        site = parse_json(text.whole_text(), f'"{text.name}"')
    except InputError as error:
        raise RecordingError(str(error)) from None
    frequency_hz, hv = _series(site, "x_freqs", "Z"), _series(site, "hvsr_curve", "HV")
    if not len(hv) or len(frequency_hz) - len(hv) not in (0, 1):
        raise RecordingError(
            f'"{text.name}" has no `hvsr_curve` that fits its `x_freqs`. Export one site again '
            "from SpRIT."
        )
    low, high = _series(site, "hvsrm2", "HV"), _series(site, "hvsrp2", "HV")
    sd_ln = sd_between(low, high) if len(low) == len(high) == len(hv) else None
    return FinishedCurve(cleaned(text.name, frequency_hz[: len(hv)], hv, sd_ln))


def _series(site: Any, key: str, part: str) -> Values:
    """A list of numbers, which may be one of several by component. Empty if there is none."""
    entry = site.get(key) if isinstance(site, dict) else None
    try:
        values = np.array(entry.get(part) if isinstance(entry, dict) else entry, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return np.empty(0)
    return values if values.ndim == 1 else np.empty(0)
