"""Curves as plain columns, and as Grilla exports them."""

import re

import numpy as np

from geohv.errors import RecordingError
from geohv.io.curves.finished import FinishedCurve, Values, cleaned, sd_between, sd_of_linear
from geohv.io.curves.roles import Axis, titled_axis, untitled_roles
from geohv.io.curves.table import CurveTable, read_table
from geohv.io.curves.titles import names_other_thing
from geohv.io.recordings.axes import axis_named
from geohv.io.recordings.text_file import TextFile

_LOW = r"min|low|below|inf|-\s*1?\s*(s[dt]|σ)|(?<![a-z])(lo|dn|down)(?![a-z])|下限"
_HIGH = r"max|high|upper|above|sup|plus|\+\s*1?\s*(s[dt]|σ)|(?<![a-z])(hi|up)(?![a-z])|上限"
_DEVIATION = r"std|\bsd|_sd|sigma|σ|dev|desv|sapma|标准差"
_SPREAD = rf"{_DEVIATION}|err|conf"
_MEAN = r"h\W?v|average|mean|median|ratio|rapport|m[eé]di[ao]|moyenne|ampl|ortalama|平均|谱比"
_PLAIN_RATIO = r"^\W*(h\W?v|hvsr)([\W_]*(ratio|curve))?\W*$"
#: Other things that are plotted against frequency, and H/V or frequency on another scale.
_NOT_A_RATIO = re.compile(
    r"(?i)^(?!.*h\W?v).*(veloc|slowness|phase|psd|power|m/s|accel|[(\[]g[)\]]|\bp?s[av]\b)"
    r"|\bv\s*/\s*h\b|\bdb\b|\b(log(10)?|ln)[\W_]*h\W?v"
)
_NOT_HZ_OR_S = re.compile(r"(?i)(?<![a-z])rad|omega|ω|[km]hz|\bms\b|rpm|\b(log|ln)")


def read_columns(text: TextFile) -> FinishedCurve:
    """The curve in a table, with its scatter where the columns give it."""
    return _curve_in(read_table(text))


def read_grilla(text: TextFile) -> FinishedCurve:
    """Frequency, H/V and its linear standard deviation, then spectra that are not used."""
    table = read_table(text)
    if len(table.values) < 3:
        return _curve_in(table)
    frequency_hz, hv, sd = table.values[:3]
    curve = cleaned(text.name, frequency_hz, hv, sd_of_linear(hv, sd))
    return FinishedCurve(curve, notes=table.notes)


def _curve_in(table: CurveTable) -> FinishedCurve:
    if len(table.values) < 2:
        raise RecordingError(f'"{table.name}" has no column of H/V. Export it again.')
    if axis := titled_axis(table):
        chosen, notes = _mean_column(table, axis)
        sd_ln, how = _scatter(table, axis, chosen)
        curve = cleaned(table.name, axis.frequency_hz(table), table.values[chosen], sd_ln)
        notes += how if curve.sd_ln is not None else ()
    else:
        if len(table.titles) > 1 and _NOT_HZ_OR_S.search(table.titles[0]):
            raise _not_plain(table, 1, 0)
        found = untitled_roles(table)
        sd_ln, notes = sd_between(*found.bounds) if found.bounds else None, found.notes
        curve = cleaned(table.name, found.frequency_hz, found.hv, sd_ln)
    return FinishedCurve(curve, notes=(*table.notes, *notes))


def _titled(table: CurveTable, among: list[int], pattern: str) -> list[int]:
    return [i for i in among if re.search(pattern, table.titles[i], re.I)]


def _mean_column(table: CurveTable, axis: Axis) -> tuple[int, tuple[str, ...]]:
    titles = table.titles
    values = [i for i in range(len(titles)) if i not in axis.columns]
    others = [i for i in values if i not in _titled(table, values, f"{_LOW}|{_HIGH}|{_SPREAD}")]
    ratios = _titled(table, others, _MEAN)
    means = _titled(table, ratios, "average|mean|median") or ratios or others
    # Beside the curve of both horizontals there may be one for each, such as ns_HV.
    if len(means) > 1 and ratios:
        means = [i for i in means if axis_named(titles[i]) not in ("N", "E")]
    notes: tuple[str, ...] = ()
    if len(means) > 1 and len(plain := _titled(table, means, _PLAIN_RATIO)) == 1:
        rivals = ", ".join(titles[i] for i in means[:6] if i not in plain)
        means, notes = plain, (f"The curve is the column {titles[plain[0]]}, not {rivals}.",)
    if len(means) != 1 and len(values) != 1:
        raise RecordingError(
            f'"{table.name}" has the columns {", ".join(titles[:9])}, and it is not plain which '
            "is the mean H/V. Keep frequency and that one, or title it hv."
        )
    chosen, along = (means or values)[0], titles[axis.columns[0]]
    other = _NOT_A_RATIO.search(titles[chosen]) or names_other_thing(titles[chosen])
    if other or _NOT_HZ_OR_S.search(along):
        raise _not_plain(table, chosen, axis.columns[0])
    return chosen, notes


def _not_plain(table: CurveTable, value: int, axis: int) -> RecordingError:
    return RecordingError(
        f'"{table.name}" has {table.titles[value]} against {table.titles[axis]}. Give plain H/V '
        "against frequency in Hz or period in s."
    )


def _scatter(table: CurveTable, axis: Axis, chosen: int) -> tuple[Values | None, tuple[str, ...]]:
    """The standard deviation in log, and what had to be assumed to get it."""
    others = [i for i in range(len(table.titles)) if i != chosen and i not in axis.columns]
    low, high = _titled(table, others, _LOW), _titled(table, others, _HIGH)
    if low and high:
        return sd_between(table.values[low[0]], table.values[high[0]]), ()
    if in_ln := _titled(table, _titled(table, others, _SPREAD), r"(?<![a-z])(ln|lognormal)"):
        return table.values[in_ln[0]], ()
    own = [
        i
        for i in _titled(table, others, _DEVIATION)
        if i not in (*low, *high) and not axis_named(re.sub(r"(?i)h\W?v", "", table.titles[i]))
    ]
    if len(own) != 1:
        return None, ()
    name, sd, hv = table.titles[own[0]], table.values[own[0]], table.values[chosen]
    if re.search(r"(?i)log\W?10", name):
        return sd * np.log(10), ()
    if "log" in name.lower():
        sd_ln, taken = sd, "the standard deviation of ln H/V"
    elif "%" in name:
        sd_ln, taken = sd_of_linear(hv, sd * hv / 100), "a percentage of H/V"
    elif not (sd < 1).any() and (sd > hv).any():
        sd_ln, taken = np.log(sd), "a factor on H/V, since it is never under 1"
    else:
        sd_ln, taken = sd_of_linear(hv, sd), "linear; if it is of ln H/V, title it sd_ln"
    return sd_ln, (f"The curve's column {name} was taken as {taken}.",)
