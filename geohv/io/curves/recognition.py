"""Whether a file holds a finished curve, as opposed to a recording or a table of other things."""

import csv
import io
import re
from pathlib import Path

import numpy as np

from geohv.errors import InputError, RecordingError
from geohv.io.curves import titles as title
from geohv.io.curves.finished import MIN_POINTS, Values
from geohv.io.curves.roles import (
    is_ratio_like,
    runs_one_way,
    steps_evenly,
    titled_axis,
    untitled_roles,
)
from geohv.io.curves.sprit import is_sprit
from geohv.io.curves.table import CurveTable, glimpse_table
from geohv.io.recordings.axes import axis_named
from geohv.io.recordings.text_file import TextFile
from geohv.io.recordings.time_column import TIME_TITLE
from geohv.io.tables.cells import as_text
from geohv.io.tables.layout import Line
from geohv.io.tables.workbook import read_sheets

GEOPSY, GEOPSY_GRID, HVSRPY, GRILLA = "Geopsy", "Geopsy grid", "hvsrpy", "Grilla"
SPRIT, CURVE = "SpRIT", "curve"
CURVE_FORMATS = (GEOPSY, GEOPSY_GRID, HVSRPY, GRILLA, SPRIT, CURVE)

#: An untitled column that rises evenly past this holds seconds, not frequencies.
_HIGHEST_HZ = 260.0
#: A column that no title calls frequency must span this factor; coordinates never do.
_LEAST_SPAN = 2.0
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def declared_curve(text: TextFile) -> str | None:
    """The format of a curve whose header or titles show it."""
    above = text.header
    if re.search(r"(?im)^\W*(GEOPSY output|f0 from average)", above):
        return GEOPSY
    if re.search(r"(?i)hvsrpy[ _](output )?version|mean curve \(|hvsr curve \d", above):
        return HVSRPY
    if re.search(r"(?im)^\W*freq\.?\s.*H/V", above) and re.search(r"(?i)Site ID|Std\.Dev", above):
        return GRILLA
    if text.layout and re.fullmatch(r"(?i)\W*x\W+y\W+val\W*", above.rpartition("\n")[2]):
        return GEOPSY_GRID
    if is_sprit(text):
        return SPRIT
    # Spectra, even under a recorder's header and its channels' names, are no recording.
    last = text.preamble[-4:]
    if any(title.is_frequency(line) or title.is_period(line) for line in last):
        table = glimpse_table(text)
        if table and len(table.titles) > 1 and (axis := titled_axis(table)):
            plain = axis.columns[0] == 0 and runs_one_way(table.values[0])
            return CURVE if plain and not _is_of_places(table) else None
    return None


def is_plain_curve(text: TextFile) -> bool:
    """Frequency against H/V, as opposed to time against motion, which crosses zero.

    A table that is known to be neither raises `RecordingError`.
    """
    table = glimpse_table(text)
    if table is None or len(table.titles) < 2 or (text.layout and "c" in text.kinds):
        return False
    titles = table.titles
    timed = any(map(TIME_TITLE.search, titles))
    channels = sum(bool(axis_named(each)) for each in titles)
    if _is_of_places(table) and not timed and channels < 3:
        raise _other_things(table)
    if titled_axis(table):
        return channels < 3 or "H/V" in "".join(titles)
    if timed or not _has_shape_of_curve(table, text):
        return False
    if not _may_be_titles_of_curve(table):
        raise _other_things(table)
    return True


def curve_sheet(path: Path) -> TextFile | None:
    """The one sheet of a workbook that holds a curve, as text."""
    if path.suffix.lower() not in _WORKBOOK_SUFFIXES:
        return None
    try:
        sheets = read_sheets(path)
    except InputError as error:
        raise RecordingError(str(error)) from None
    texts = {name: TextFile(path, _as_csv(lines)) for name, lines in sheets.items()}
    curves = {name: text for name, text in texts.items() if _holds_curve(text)}
    if len(curves) > 1:
        raise RecordingError(
            f'"{path.name}" has a curve on each of the sheets {", ".join(curves)[:200]}. Save each '
            "as a file of its own."
        )
    return next(iter(curves.values()), None)


def _holds_curve(text: TextFile) -> bool:
    try:
        return bool(declared_curve(text)) or is_plain_curve(text)
    except RecordingError:
        return False


def _as_csv(lines: list[Line]) -> bytes:
    """Without the columns of remarks, or of nothing, around the table."""
    columns = zip(*(cells for _, cells in lines), strict=True)
    counts = [sum(bool(re.match(r"[-.\d]", str(cell))) for cell in cells) for cells in columns]
    kept = [index for index, count in enumerate(counts) if count >= MIN_POINTS]
    text = io.StringIO()
    rows = ([as_text(cells[index]) for index in kept] for _, cells in lines)
    csv.writer(text, delimiter=";").writerows(
        [" ".join((c or "").split()) for c in r] for r in rows
    )
    return text.getvalue().encode()


def _is_of_places(table: CurveTable) -> bool:
    """A curve may repeat its one position in every row."""
    columns = zip(table.titles, table.values, strict=True)
    return sum(title.is_position(name) and _span(np.abs(own)) > 1 for name, own in columns) > 1


def _has_shape_of_curve(table: CurveTable, text: TextFile) -> bool:
    found = untitled_roles(table)
    known = np.isfinite(found.frequency_hz) & np.isfinite(found.hv)
    axis, hv = found.frequency_hz[known], found.hv[known]
    if len(axis) < 3 or found.spare > 1 or (axis < 0).any() or (hv < 0).any():
        return False
    steps = np.diff(axis)
    if not ((steps >= 0).all() or (steps <= 0).all()):
        return False
    # Minutes of a sensor's voltage, around an offset.
    even = np.ptp(steps) < steps.max() / 2
    return is_ratio_like(hv) and not (even and np.median(steps) * text.count_lines() > _HIGHEST_HZ)


def _may_be_titles_of_curve(table: CurveTable) -> bool:
    """Where no title says frequency. Titles in a language that we lack are judged by the values."""
    found = untitled_roles(table)
    axis, hv = found.frequency_hz, found.hv[np.isfinite(found.hv)]
    titles = table.titles[:2]
    if any(map(title.names_other_thing, titles)):
        return False
    if any(map(title.is_ratio, (*table.titles, table.heading))):
        return True
    # A line that was not split into titles may be any remark, so only its first word counts.
    if title.names_other_thing(table.heading.partition(" ")[0]):
        return False
    counted = steps_evenly(axis) and np.ptp(hv) > 0 and (hv == hv.round()).all()
    # The start of a long curve in even steps may span little, but its steps are small.
    narrow = _span(axis) < _LEAST_SPAN and steps_evenly(axis) and len(axis) < 200
    unknown = not all(title.is_meaningless(each) or title.is_amplitude(each) for each in titles)
    coarse = steps_evenly(axis) and np.nanmedian(np.abs(np.diff(axis))) >= 0.5
    return not (counted or narrow or _span(axis) < 1.1 or (unknown and coarse))


def _span(values: Values) -> float:
    """The largest value over the smallest."""
    positive = values[np.isfinite(values) & (values > 0)]
    return float(positive.max() / positive.min()) if len(positive) else 1.0


def _other_things(table: CurveTable) -> RecordingError:
    named = ", ".join(filter(None, table.titles[:6])) or table.heading[:80] or "other numbers"
    return RecordingError(
        f'"{table.name}" is a table of {named}, and no recording or H/V curve. If it is a curve, '
        "title its columns frequency and hv."
    )
