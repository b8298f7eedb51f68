"""Sampling rates and units of time, as the header of a text file words them."""

import re
from collections.abc import Sequence

from geohv.io.recordings.fields import NUMBER, number_in

SECONDS_IN_UNIT = {
    r"ms|msec|milli\w*": 1e-3,
    r"[uµμ]s|usec|micro\w*": 1e-6,
    r"ns|nano\w*": 1e-9,
    r"min|minutes?": 60.0,
    r"h|hrs?|hours?": 3600.0,
    r"days?": 86_400.0,
    r"s|secs?|seconds?": 1.0,
}

#: Slower than this, a step with no unit more likely counts samples or milliseconds.
SLOWEST_HZ = 2.0

_RATE_KEY = r"samp[a-z]*[ _]*(rate|freq)|fr\w+\W+(d[ie' ]+)?(camp|muestr|[eé]chant)"
_INTERVAL_KEY = r"samp[a-z]*[ _]*(interval|period)|(dt|delta)(?![a-z])"
#: FS is also full scale, so these come last.
_SHORT_RATE_KEY = r"sps|fs(?![a-z])"
#: The first number after the key, and what follows it up to the next item or aside.
_VALUE = (
    rf"[^:=,;\t]*[:=,;\t]\W*?(?!,)(?P<number>{NUMBER.pattern}( 000)?)\s*[(\[]?(?P<unit>[^\d,;(\[]*)"
)
_PER_SECOND = re.compile(r"(?i)hz|hertz|sps|(/|per )\s*s|(s|sec)\^?-")


def stated_rate_hz(preamble: Sequence[str]) -> float | None:
    """The rate that a header line gives, as a frequency or as the step between samples.

    >>> stated_rate_hz(["FS: 2 g", "dt = 5 ms (filter at 0.08 kHz)"])
    200.0
    """
    for keys in (_RATE_KEY, _INTERVAL_KEY, _SHORT_RATE_KEY):
        for line in preamble:
            # After a comma that parts key from value, the others are no decimal marks either.
            plain = line.replace(",", ";") if re.match(r"[^:=;\t\d]*[:=]?,", line) else line
            found = re.match(rf"(?i)\W*(?:{keys}){_VALUE}", plain)
            if found and (rate_hz := _rate_hz(found, keys)):
                return rate_hz
    return None


def _rate_hz(found: re.Match[str], keys: str) -> float | None:
    value, wording = number_in(found["number"]), found[0]
    if not value:
        return None
    if "khz" in wording.lower():
        return 1000 * value
    if not _PER_SECOND.search(wording):
        unit_s = unit_in(wording)
        if keys == _INTERVAL_KEY and unit_s is None and 1 / value >= SLOWEST_HZ:
            unit_s = 1.0
        if unit_s:
            return float(f"{1 / value / unit_s:.7g}")
        if keys == _INTERVAL_KEY or (keys == _SHORT_RATE_KEY and re.search(r"\w", found["unit"])):
            return None
    # Nobody writes 1,000 for one sample a second.
    return 1000 * value if re.fullmatch(r"\d[,. ]000", found["number"]) else value


def unit_in(text: str) -> float | None:
    """Seconds in the unit of time that a title or line names."""
    words = re.findall(r"[^\W\d_]+", text.lower())
    units = (s for unit, s in SECONDS_IN_UNIT.items() for w in words if re.fullmatch(unit, w))
    return next(units, None)
