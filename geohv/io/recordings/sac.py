"""Binary SAC in either byte order, and the meaning of a SAC header."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any

import numpy as np

from geohv.errors import RecordingError
from geohv.io.recordings.axes import seed_channel
from geohv.io.recordings.binary import file_size, read_array, read_bytes
from geohv.io.recordings.fields import located
from geohv.io.recordings.orientation import with_header_angles
from geohv.io.recordings.request import Request
from geohv.io.recordings.segments import (
    Channel,
    Contents,
    Header,
    Segment,
    check_length,
    checked_rate,
)

HEADER_BYTES = 632
#: Version 7 repeats some header values, in double precision, after the samples.
_FOOTER_BYTES = {6: 0, 7: 176}
_UNDEFINED = -12345
_TIME_SERIES = 1

#: Positions among the header's four-byte words, and of its eight-byte names.
_FLOATS = {
    "delta": 0, "scale": 3, "b": 5, "stla": 31, "stlo": 32, "stel": 33, "cmpaz": 57, "cmpinc": 58,
}  # fmt: skip
_INTEGERS = {
    "nzyear": 70, "nzjday": 71, "nzhour": 72, "nzmin": 73, "nzsec": 74, "nzmsec": 75,
    "nvhdr": 76, "npts": 79, "iftype": 85, "leven": 105,
}  # fmt: skip
_NAMES = {"knetwk": 608, "kstnm": 440, "khole": 464, "kcmpnm": 600}

#: Data centres put counts per m/s in `scale`; the manual means a factor. Only the first is large.
_SENSITIVITY_FROM = 1e3
_SAMPLES_PROBED = 1000


def byte_order(head: bytes) -> str | None:
    """The byte order, < or >, if these bytes begin a SAC file."""
    version = head[4 * _INTEGERS["nvhdr"] :][:4]
    for order in "<>" if len(head) >= HEADER_BYTES else "":
        if np.frombuffer(version, order + "i4")[0] in _FOOTER_BYTES:
            words = np.frombuffer(head, order + "i4", _INTEGERS["leven"] + 1)
            if words[_INTEGERS["leven"]] in (-1, 0, 1, _UNDEFINED) and words[0] > 0:
                return order
    return None


def read_sac(request: Request) -> Contents:
    """One channel, whose samples stay on disk until they are needed."""
    path = request.path
    head = read_bytes(path, 0, HEADER_BYTES)
    order = byte_order(head) or "<"
    floats, integers = (np.frombuffer(head, order + kind) for kind in ("f4", "i4"))
    # By way of its shortest decimal, 0.01 in single precision is 0.01 again.
    values: dict[str, Any] = {key: float(str(floats[at])) for key, at in _FLOATS.items()}
    values |= {key: int(integers[at]) for key, at in _INTEGERS.items()}
    if values["iftype"] not in (_TIME_SERIES, _UNDEFINED) or values["leven"] == 0:
        raise RecordingError(
            f'"{path.name}" is a SAC file, but not of an evenly sampled time series. '
            "Give the recording itself."
        )
    count = (file_size(path) - HEADER_BYTES) // 4
    if count != values["npts"]:
        count -= _FOOTER_BYTES[values["nvhdr"]] // 4
    check_length(values["npts"], count, path.name)
    names = [head[at : at + 8].split(b"\0")[0].decode("latin-1").strip() for at in _NAMES.values()]
    channel = seed_channel(*(name.replace(str(_UNDEFINED), "") for name in names))
    read = partial(read_array, path, HEADER_BYTES, np.dtype(order + "f4"))
    rate_hz = checked_rate(float(f"{1 / values['delta']:.6g}"), path.name)
    start_s = _start_s(values)
    begins_s = (_defined(values, "b") or 0.0) if start_s is None else start_s
    segment = Segment(channel, begins_s, rate_hz, count, read, path, start_s is not None)
    return Contents((with_sac_header(segment, values),), sac_place(values, channel))


def with_sac_header(segment: Segment, values: Mapping[str, Any]) -> Segment:
    """The segment with the azimuth, dip and scale that its header gives."""
    angles = _defined(values, "cmpaz"), _defined(values, "cmpinc")
    channel = with_header_angles(segment.channel, *angles)
    gain = _defined(values, "scale") or 1.0
    if abs(gain) > _SENSITIVITY_FROM:
        samples = segment.read(0, min(segment.count, _SAMPLES_PROBED))
        with np.errstate(invalid="ignore"):
            gain = 1 / gain if (samples == np.round(samples)).all() else 1.0
    return replace(segment, channel=channel, gain=gain)


def sac_place(values: Mapping[str, Any], channel: Channel) -> Header:
    """Station and position."""
    return located(channel.station, *(_defined(values, key) for key in ("stlo", "stla", "stel")))


def _defined(values: Mapping[str, Any], key: str) -> float | None:
    value = float(values.get(key, _UNDEFINED))
    return value if math.isfinite(value) and value != _UNDEFINED else None


def _start_s(values: Mapping[str, Any]) -> float | None:
    year, day, *clock = (values[key] for key in _INTEGERS if key.startswith("nz"))
    if not (0 <= year <= 9999 and 1 <= day <= 366 and all(0 <= part <= 1000 for part in clock)):
        return None
    year += 0 if year >= 100 else 2000 if year < 70 else 1900
    of_day_s = clock[0] * 3600 + clock[1] * 60 + clock[2] + clock[3] / 1000
    new_year_s = datetime(year, 1, 1, tzinfo=UTC).timestamp()
    return float(new_year_s + (day - 1) * 86_400 + of_day_s + (_defined(values, "b") or 0.0))
