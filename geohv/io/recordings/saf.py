"""The SESAME ASCII format."""

import re

from geohv.io.recordings.axes import axis_named
from geohv.io.recordings.columns import Columns
from geohv.io.recordings.fields import Fields, located, seconds_in
from geohv.io.recordings.layout import is_comment
from geohv.io.recordings.request import Request
from geohv.io.recordings.segments import Channel, Contents, Header
from geohv.io.recordings.text_file import TextFile

#: The format's own order, for a file that names no channel.
_USUAL_AXES = "ZNE"
_TURN_FROM_FIRST_DEG = {"N": 0.0, "E": 90.0, "1": 0.0, "2": 90.0}


def read_saf(text: TextFile, request: Request) -> Contents:
    """NORTH_ROT is taken as the compass bearing of the channel called north."""
    fields = Fields((line for line in text.preamble if not is_comment(line)), "=")
    columns = Columns(text, request)
    columns.check_length(fields.number("ndat"))
    station, north_deg = fields.text("stacode"), fields.number("northrot")
    names = [fields.text(f"ch{column}id") for column in range(len(text.kinds))]
    assumed = not any(names)
    channels = []
    for column, name in enumerate(names):
        axis = _USUAL_AXES[column : column + 1] if assumed else axis_named(name)
        turn_deg = _TURN_FROM_FIRST_DEG.get(axis)
        azimuth_deg = None if north_deg is None or turn_deg is None else north_deg + turn_deg
        code = name if name and names.count(name) == 1 else f"column {column + 1}"
        channels.append(
            Channel(code, axis, station, azimuth_deg=azimuth_deg, compass=True, assumed=assumed)
        )
    start_s = seconds_in(fields.text("starttime"))
    segments = columns.segments(channels, fields.number("sampfreq"), start_s)
    notes = columns.notes
    if assumed:
        notes += (f'"{text.name}" names no channel; the order Z, N, E was assumed.',)
    return Contents(segments, _place(fields, station), notes)


def _place(fields: Fields, station: str) -> Header:
    # Recorders disagree on STA_COORD_TYPE. Degrees need decimals that a site grid seldom has.
    if re.search(r"[.,]\d[1-9]|[.,]\d\d+[1-9]", f"{fields.text('stax')} {fields.text('stay')}"):
        return located(station, fields.number("stax"), fields.number("stay"), fields.number("staz"))
    return fields.header(station)
