"""PEER and K-NET text files: one channel each, written several samples to a line."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.io.recordings.axes import axis_named
from geohv.io.recordings.fields import Fields, located, number_in, seconds_in
from geohv.io.recordings.request import Arrays, Request
from geohv.io.recordings.segments import (
    Channel,
    Contents,
    Header,
    Segment,
    check_length,
    checked_rate,
)
from geohv.io.recordings.text_file import TextFile

#: "NPTS= 10, DT= .005 SEC", or in older files "10 .005 NPTS, DT".
PEER_SIZES = re.compile(
    r"NPTS\s*=\s*(\d+)[\s,]+DT\s*=\s*(\S+)|^\s*(\d+)\s+(\S+)\s+NPTS\s*,\s*DT", re.I | re.M
)
_QUANTITIES = ("acceleration", "velocity", "displacement")
_AZIMUTH_OF_LETTER = {"N": 0.0, "E": 90.0, "S": 180.0, "W": 270.0}
_CM_S2_PER_G = 980.665
_PEER_PER_LINE = 5

#: K-NET stamps Japan's time, 15 s after the first sample.
_KNET_STAMP_AHEAD_S = 9 * 3600 + 15
#: KiK-net numbers its channels: three in the borehole, then three at the surface.
_KIKNET_CODES = {"1": "NS", "2": "EW", "3": "UD", "4": "NS", "5": "EW", "6": "UD"}


def read_peer(text: TextFile, request: Request) -> Contents:
    """The second line ends in the station and the component, often as a true azimuth."""
    lines = [line.strip() for line in text.lines if line.strip()]
    at = next((i for i, line in enumerate(lines) if PEER_SIZES.search(line)), None)
    sizes = None if at is None else PEER_SIZES.search(lines[at])
    if at is None or sizes is None:
        raise RecordingError(f'"{text.name}" has no line with NPTS and DT. Download it again.')
    count, step_s = float(sizes[1] or sizes[3]), number_in(sizes[2] or sizes[4])
    rate_hz = checked_rate(1 / step_s if step_s else 0.0, text.name)
    found, read = _samples(text, request, lines[at])
    # Some files fill their last line with zeros.
    padded = 0 < found - count < _PEER_PER_LINE and not read(int(count), found).any()
    check_length(count, int(count) if padded else found, text.name)

    title, units = ["", "", *lines[:at]][-2:]
    *event, station, code = ["", *(part.strip() for part in title.split(","))]
    code = re.sub(r"\s*\(.*", "", code)
    rank = next((i for i, word in enumerate(_QUANTITIES) if word in units.lower()), 0)
    axis, azimuth_deg = _peer_direction(code)
    # HHE in one earthquake and HLE in the next are the same direction.
    code = axis if axis in ("Z", "N", "E") else code
    quantity = _QUANTITIES[rank]
    channel = Channel(code, axis, station, quantity, quantity, rank, azimuth_deg=azimuth_deg)
    gain = _CM_S2_PER_G if re.search(r"UNITS OF G\b", units.upper()) else 1.0
    segment = Segment(channel, 0.0, rate_hz, int(count), read, text.path, dated=False, gain=gain)
    return Contents((segment,), Header(station or None), event=" ".join(event).strip())


def _peer_direction(code: str) -> tuple[str, float | None]:
    code = code.upper()
    if code.isdecimal() and len(code) <= 3 and int(code) <= 360:
        return "H", float(code)
    if quadrant := re.fullmatch(r"([NS])(\d\d?)([EW])", code):
        clockwise = quadrant[1] + quadrant[3] in ("NE", "SW")
        return "H", (_AZIMUTH_OF_LETTER[quadrant[1]] + int(quadrant[2]) * (2 * clockwise - 1)) % 360
    if code in ("S", "W"):
        return "H", _AZIMUTH_OF_LETTER[code]
    axis = axis_named(code) or ("T" if code == "T" else "")
    return axis, _AZIMUTH_OF_LETTER.get(axis)


def read_knet(text: TextFile, request: Request) -> Contents:
    """K-NET and KiK-net. Keys fill the first 18 characters of each header line."""
    fields = Fields((f"{line[:18]}\0{line[18:]}" for line in text.preamble), "\0")
    rate_hz = checked_rate(fields.number("samplingfreq") or request.rate_hz, text.name)
    memo = next((line for line in text.lines if line.startswith("Memo")), None)
    scale = [number_in(part) for part in fields.text("scalefactor").split("/")]
    if memo is None or len(scale) != 2 or not scale[0] or not scale[1]:
        raise RecordingError(f'"{text.name}" has a damaged K-NET header. Download it again.')
    count, read = _samples(text, request, memo)
    duration_s = fields.number("durationtime")
    if duration_s is not None and abs(count / rate_hz - duration_s) >= 1:  # told in whole seconds
        check_length(duration_s * rate_hz, count, text.name)

    station, direction = fields.text("stationcode"), fields.text("dir")
    code = _KIKNET_CODES.get(direction, direction)
    deep = direction in ("1", "2", "3")
    sensor = ("borehole" if deep else "surface") if direction in _KIKNET_CODES else ""
    axis = axis_named(code)
    azimuth_deg = None if deep else _AZIMUTH_OF_LETTER.get(axis)
    channel = Channel(code, axis, station, sensor, sensor, int(deep), azimuth_deg=azimuth_deg)
    stamp_s = seconds_in(fields.text("recordtime"))
    start_s = 0.0 if stamp_s is None else stamp_s - _KNET_STAMP_AHEAD_S
    gain = scale[0] / scale[1]
    segment = Segment(channel, start_s, rate_hz, count, read, text.path, stamp_s is not None, gain)
    place = (fields.number(key) for key in ("stationlong", "stationlat", "stationheight"))
    return Contents((segment,), located(station, *place))


def _samples(
    text: TextFile, request: Request, last_header_line: str
) -> tuple[int, Callable[[int, int], NDArray[Any]]]:
    parse = partial(_parsed, text, last_header_line)
    arrays = parse()
    kept = request.memory.keep(arrays, parse)
    return len(arrays[0]), lambda first, last: kept()[0][first:last]


def _parsed(text: TextFile, last_header_line: str) -> Arrays:
    body = text.whole_text().partition(last_header_line)[2].upper().replace("D", "E")
    # In columns of fixed width, a minus sign can touch the number before it.
    words = re.sub(r"(?<=\d)-", " -", body).replace("\x1a", "").split()
    try:
        return [np.array(words, dtype=float)]
    except ValueError:
        raise RecordingError(
            f'"{text.name}" has something other than numbers among its samples. Download it again.'
        ) from None
