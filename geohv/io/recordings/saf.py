"""The SESAME ASCII format."""

import re

from geohv.io.recordings.axes import axis_named
from geohv.io.recordings.columns import Columns
from geohv.io.recordings.fields import Fields, degrees_in, located, seconds_in
from geohv.io.recordings.request import Request
from geohv.io.recordings.segments import Channel, Contents, Header
from geohv.io.recordings.text_file import TextFile
from geohv.io.recordings.time_column import motion_columns

#: The format's own order, for a file that names no channel.
_USUAL_AXES = "ZNE"
_TURN_FROM_FIRST_DEG = {"N": 0.0, "E": 90.0, "1": 0.0, "2": 90.0}


def read_saf(text: TextFile, request: Request) -> Contents:
    """NORTH_ROT is taken as the compass bearing of the channel called north."""
    fields = Fields((re.split(r"(?:^\W*|\s)#", line)[0] for line in text.preamble), "=")
    columns = Columns(text, request)
    columns.check_length(fields.number("ndat"))
    station, north_deg = fields.text("stacode"), fields.number("northrot")
    north_deg = north_deg if north_deg is not None and abs(north_deg) <= 360 else None
    moving = motion_columns(text)
    # The format counts channels from 0, but some writers count from 1.
    first = 0 if fields.all("ch0id") else 1
    names = [fields.text(f"ch{first + turn}id") for turn in range(len(moving))]
    assumed = not any(names)
    channels = {}
    for turn, (column, name) in enumerate(zip(moving, names, strict=True)):
        # SEISAN writes the band's letter before the axis, as in "S Z" or "E N".
        bare = re.sub(r"^\w +(?=[ZNE]$)", "", name)
        axis = _USUAL_AXES[turn : turn + 1] if assumed else axis_named(bare)
        turn_deg = _TURN_FROM_FIRST_DEG.get(axis)
        azimuth_deg = None if north_deg is None or turn_deg is None else north_deg + turn_deg
        code = name if name and names.count(name) == 1 else f"column {column + 1}"
        channels[column] = Channel(
            code, axis, station, azimuth_deg=azimuth_deg, compass=True, assumed=assumed
        )
    start_s = seconds_in(fields.text("starttime"))
    segments = columns.segments(channels, fields.number("sampfreq"), start_s)
    notes = columns.notes
    if assumed:
        notes += (f'"{text.name}" names no channel; the order Z, N, E was assumed.',)
    return Contents(segments, _place(fields, station), notes)


def _place(fields: Fields, station: str) -> Header:
    east, north = fields.text("stax"), fields.text("stay")
    if re.search(r"\b[NS]\b|\d[NS]", east.upper()):
        east, north = north, east
    # Recorders disagree on STA_COORD_TYPE. Degrees need decimals that a site grid seldom has.
    if re.search(r"[.,]\d[1-9]|[.,]\d\d+[1-9]", f"{east} {north}"):
        return located(station, degrees_in(east), degrees_in(north), fields.number("staz"))
    return fields.header(station)
