"""Curves as plain columns, and as Grilla exports them."""

import re

import numpy as np

from geohv.errors import RecordingError
from geohv.io.curves.finished import FinishedCurve, Values, cleaned, sd_between, sd_of_linear
from geohv.io.recordings.axes import axis_named
from geohv.io.recordings.formats import frequency_columns
from geohv.io.recordings.text_file import TextFile
from geohv.seismic.curve import Curve

_LOW = r"min|low|below|inf|-\s*1?\s*(s[dt]|σ)"
_HIGH = r"max|high|upper|above|sup|\+\s*1?\s*(s[dt]|σ)"
_SPREAD = r"std|\bsd|_sd|sigma|σ|dev|err|conf"
_MEAN = r"h\W?v|average|mean|median|ratio|rapport|medi[ao]|moyenne|ampl"
#: Other things that are plotted against frequency, and H/V or frequency on another scale.
_NOT_A_RATIO = re.compile(
    r"(?i)^(?!.*h\W?v).*(veloc|slowness|phase|psd|power|m/s)"
    r"|\bv\s*/\s*h\b|\bdb\b|\b(log(10)?|ln)[\W_]*h\W?v"
)
_NOT_HZ_OR_S = re.compile(r"(?i)rad|[km]hz|\bms\b|rpm|\b(log|ln)")


def read_columns(text: TextFile) -> FinishedCurve:
    """Two columns, or more with titles that say which is H/V."""
    return FinishedCurve(curve_in(text))


def curve_in(text: TextFile) -> Curve:
    """The curve in a table, with its scatter where the columns leave no doubt what that is."""
    table = text.table()
    if len(table) < 2:
        raise RecordingError(f'"{text.name}" has no column of H/V. Export it again.')
    titles = text.titles
    along = frequency_columns(titles)
    if not along:
        return _by_position(text.name, table)

    values = [i for i, kind in enumerate(text.kinds) if kind == "n" and i not in along]

    def titled(pattern: str) -> list[int]:
        return [i for i in values if re.search(pattern, titles[i], re.I)]

    frequency_hz = table[along[0]]
    if re.search("(?i)p[eé]riod|^t", titles[along[0]]):
        frequency_hz = 1 / frequency_hz.clip(1e-12)
    low, high, spread = titled(_LOW), titled(_HIGH), titled(_SPREAD)
    others = [i for i in values if i not in (*low, *high, *spread)]
    means = [i for i in others if i in titled(_MEAN)] or others
    means = [i for i in means if i in titled("average|mean|median")] or means
    # Beside the curve of both horizontals there may be one for each, such as ns_HV.
    if len(means) > 1 and set(means) <= set(titled(_MEAN)):
        means = [i for i in means if axis_named(titles[i]) not in ("N", "E")]
    if len(means) != 1 and len(values) != 1:
        raise RecordingError(
            f'"{text.name}" has the columns {", ".join(titles[:9])}, and it is not plain which '
            "is the mean H/V. Keep frequency and that one, or title it hv."
        )
    chosen = (means or values)[0]
    if _NOT_A_RATIO.search(titles[chosen]) or _NOT_HZ_OR_S.search(titles[along[0]]):
        raise RecordingError(
            f'"{text.name}" has {titles[chosen]} against {titles[along[0]]}. Give plain H/V '
            "against frequency in Hz or period in s."
        )
    hv = table[chosen]
    if low and high:
        return cleaned(text.name, frequency_hz, hv, sd_between(table[low[0]], table[high[0]]))
    in_log = [i for i in spread if i in titled(r"(?<![a-z])(ln|lognormal)")]
    return cleaned(text.name, frequency_hz, hv, table[in_log[0]] if in_log else None)


def _by_position(name: str, table: Values) -> Curve:
    """Frequency, H/V and perhaps its two bounds, after any column that numbers the rows."""
    if len(table) > 2 and (np.diff(table[0]) == 1).all() and (np.diff(table[1]) > 0).all():
        table = table[1:]
    bounded = len(table) == 4 and ((table[2] <= table[1]) & (table[1] <= table[3])).mean() > 0.9
    return cleaned(name, table[0], table[1], sd_between(table[2], table[3]) if bounded else None)


def read_grilla(text: TextFile) -> FinishedCurve:
    """Frequency, H/V and its linear standard deviation, then spectra that are not used."""
    table = text.table()
    if len(table) < 3:
        return read_columns(text)
    return FinishedCurve(cleaned(text.name, table[0], table[1], sd_of_linear(table[1], table[2])))
