"""Curves as plain columns, and as Grilla exports them."""

import re

from geohv.errors import RecordingError
from geohv.io.curves.finished import FinishedCurve, cleaned, sd_between, sd_of_linear
from geohv.io.recordings.formats import FREQUENCY_TITLE
from geohv.io.recordings.text_file import TextFile
from geohv.seismic.curve import Curve

_LOW = r"min|low|below|inf|-\s*1?\s*(s[dt]|σ)"
_HIGH = r"max|high|upper|above|sup|\+\s*1?\s*(s[dt]|σ)"
_SPREAD = r"std|\bsd|_sd|sigma|σ|dev|err|conf"
_MEAN = r"h\W?v|average|mean|median|ratio|rapport|medi[ao]|moyenne|ampl"


def read_columns(text: TextFile) -> FinishedCurve:
    """Two columns, or more with titles that say which is H/V."""
    return FinishedCurve(curve_in(text))


def curve_in(text: TextFile) -> Curve:
    """The curve in a table, with its scatter where the columns leave no doubt what that is."""
    table = text.table()
    if len(table) < 2:
        raise RecordingError(f'"{text.name}" has no column of H/V. Export it again.')
    titles = text.titles
    along = [i for i, title in enumerate(titles) if FREQUENCY_TITLE.match(title)]
    if not along:
        bounded = len(table) == 4 and ((table[2] <= table[1]) & (table[1] <= table[3])).mean() > 0.9
        sd_ln = sd_between(table[2], table[3]) if bounded else None
        return cleaned(text.name, table[0], table[1], sd_ln)

    values = [i for i, kind in enumerate(text.kinds) if kind == "n" and i not in along]

    def titled(pattern: str) -> list[int]:
        return [i for i in values if re.search(pattern, titles[i], re.I)]

    frequency_hz = table[along[0]]
    if re.search("(?i)p[eé]riod", titles[along[0]]):
        frequency_hz = 1 / frequency_hz.clip(1e-12)
    low, high, spread = titled(_LOW), titled(_HIGH), titled(_SPREAD)
    others = [i for i in values if i not in (*low, *high, *spread)]
    means = [i for i in others if i in titled(_MEAN)] or others
    means = [i for i in means if i in titled("average|mean|median")] or means
    if len(means) != 1 and len(values) != 1:
        raise RecordingError(
            f'"{text.name}" has the columns {", ".join(titles[:9])}, and it is not plain which '
            "is the mean H/V. Keep frequency and that one, or title it hv."
        )
    hv = table[(means or values)[0]]
    if low and high:
        return cleaned(text.name, frequency_hz, hv, sd_between(table[low[0]], table[high[0]]))
    in_log = [i for i in spread if i in titled(r"(?<![a-z])(ln|lognormal)")]
    return cleaned(text.name, frequency_hz, hv, table[in_log[0]] if in_log else None)


def read_grilla(text: TextFile) -> FinishedCurve:
    """Frequency, H/V and its linear standard deviation, then spectra that are not used."""
    table = text.table()
    if len(table) < 3:
        return read_columns(text)
    return FinishedCurve(cleaned(text.name, table[0], table[1], sd_of_linear(table[1], table[2])))
