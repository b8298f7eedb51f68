"""SEG-2, whose axes, scale, time and position are all in free-form strings."""

import re
import struct
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.io.recordings.axes import axis_named
from geohv.io.recordings.binary import file_size, read_array, read_bytes
from geohv.io.recordings.fields import degrees_in, located, number_in, seconds_in
from geohv.io.recordings.request import Request
from geohv.io.recordings.segments import (
    Channel,
    Contents,
    Header,
    Segment,
    check_length,
    checked_rate,
)

BYTE_ORDERS = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
_TRACE_MARK = 0x4422
_DESCRIPTOR_BYTES = 32
_STRINGS_AT_MOST = 2**16
#: A trace may be filled up to a whole disk sector.
_PADDING_BYTES = 512
_SAMPLE_TYPES = {1: "i2", 2: "i4", 4: "f4", 5: "f8"}
#: 20-bit floating point: a word of four exponents, then four mantissas.
_PACKED = 3
_AXIS_KEYS = ("REGISTRATION_DIRECTION", "COMPONENT", "AXIS", "CHANNEL_NAME", "RECEIVER_COMPONENT")
_PLACE_KEYS = ("LATITUDE", "LONGITUDE", "ALTITUDE")

Strings = Mapping[str, str]


def read_seg2(request: Request) -> Contents:
    """Each trace's samples stay on disk until they are needed."""
    path = request.path
    head = read_bytes(path, 0, _DESCRIPTOR_BYTES)
    order = BYTE_ORDERS[head[:2]]
    table_bytes, traces = struct.unpack_from(order + "2H", head, 4)
    pointers = read_array(path, _DESCRIPTOR_BYTES, np.dtype(order + "u4"), 0, traces).tolist()
    strings_at = _DESCRIPTOR_BYTES + table_bytes
    size = min(max(min(pointers, default=0) - strings_at, 0), _STRINGS_AT_MOST)
    common = _strings(read_bytes(path, strings_at, size), order)
    segments = []
    strings = common
    for number, at in enumerate(pointers, 1):
        own, count, read = _trace(path, at, order)
        strings = common | own
        step_s = number_in(strings.get("SAMPLE_INTERVAL", ""))
        rate_hz = checked_rate(1 / step_s if step_s else request.rate_hz, path.name)
        start_s = _start_s(strings)
        begins_s = (start_s or 0.0) + (number_in(strings.get("DELAY", "")) or 0.0)
        gain = number_in(strings.get("DESCALING_FACTOR", "")) or 1.0
        channel = seg2_channel(strings, number)
        segments.append(
            Segment(channel, begins_s, rate_hz, count, read, path, start_s is not None, gain)
        )
    return Contents(tuple(segments), seg2_place(strings))


def seg2_channel(strings: Strings, number: int) -> Channel:
    """The channel that a trace's strings describe; `number` is its place in the file."""
    name = next((strings[key] for key in _AXIS_KEYS if strings.get(key)), "")
    axis = axis_named(name) or ("T" if name == "T" else "")
    code, unit = name if axis else f"trace {number}", strings.get("SCALE_UNIT", "")
    sensor = f"sensor{(number + 2) // 3}" if axis else ""
    return Channel(code, axis, _station(strings), sensor, kind=unit)


def _start_s(strings: Strings) -> float | None:
    """The time of acquisition, in UTC where the recorder gives that too."""
    for zone in ("_UTC", ""):
        date, time = (strings.get(f"ACQUISITION_{part}{zone}", "") for part in ("DATE", "TIME"))
        if (seconds := seconds_in(f"{date} {time}")) is not None:
            fraction = number_in(strings.get(f"ACQUISITION_TIME_MICROSECONDS{zone}", ""))
            return seconds + (fraction or 0.0) * 1e-6
    return None


def seg2_place(strings: Strings) -> Header:
    """Station and position. GPS_POSITION gives the latitude first."""
    position = strings.get("GPS_POSITION", "")
    number = r"[-+]?\d+(?:\.\d+)?"
    lettered = rf"[NSEW]\s*{number}" if re.match("[NS]", position) else rf"{number}\s*[NSEW]?"
    parts: list[str] = re.findall(lettered, position)
    if len(parts) not in (2, 3):
        parts = [strings.get(f"GPS_{key}") or strings.get(key, "") for key in _PLACE_KEYS]
    lat, lon, elevation = [*parts, ""][:3]
    return located(_station(strings), degrees_in(lon), degrees_in(lat), number_in(elevation))


def _station(strings: Strings) -> str:
    return strings.get("STATION_NAME") or strings.get("STATION_CODE") or ""


def _strings(block: bytes, order: str) -> dict[str, str]:
    strings = {}
    at = 0
    while at + 2 < len(block) and (size := struct.unpack_from(order + "H", block, at)[0]) > 2:
        key, *value = block[at + 2 : at + size].split(b"\0")[0].decode("latin-1").split() or [""]
        strings[key.upper()] = " ".join(value)
        at += size
    return strings


def _trace(
    path: Path, at: int, order: str
) -> tuple[dict[str, str], int, Callable[[int, int], NDArray[Any]]]:
    descriptor = read_bytes(path, at, _DESCRIPTOR_BYTES)
    mark, size, data_bytes, count, code = struct.unpack_from(order + "2H2IB", descriptor)
    if mark != _TRACE_MARK or size < _DESCRIPTOR_BYTES or code not in (*_SAMPLE_TYPES, _PACKED):
        raise RecordingError(f'"{path.name}" has a damaged SEG-2 trace header. Copy it again.')
    kind = np.dtype(order + _SAMPLE_TYPES.get(code, "i2"))
    sample_bytes = 2.5 if code == _PACKED else kind.itemsize
    present = min(data_bytes or count * sample_bytes, file_size(path) - at - size)
    if not 0 <= present - count * sample_bytes < _PADDING_BYTES:
        check_length(count, max(int(present / sample_bytes), 0), path.name)
    strings = _strings(read_bytes(path, at, size)[_DESCRIPTOR_BYTES:], order)
    read = partial(_unpacked if code == _PACKED else read_array, path, at + size, kind)
    return strings, count, read


def _unpacked(path: Path, at: int, kind: np.dtype[Any], first: int, last: int) -> NDArray[Any]:
    groups = read_array(path, at, kind, first // 4 * 5, -(-last // 4) * 5).reshape(-1, 5)
    words = groups.astype(np.int32)
    exponents = (words[:, :1] >> np.array([0, 4, 8, 12])) & 0xF
    mantissas = words[:, 1:] + (words[:, 1:] < 0)  # one's complement
    return np.asarray(mantissas << exponents).ravel()[first % 4 :][: last - first]
