"""miniSEED 2 and the data records of full SEED, decoded a span at a time."""

import re
import struct
import threading
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.io.recordings.axes import seed_channel
from geohv.io.recordings.binary import read_array, read_bytes
from geohv.io.recordings.mseed_index import Records, find_records, index_blocks, only
from geohv.io.recordings.request import Request
from geohv.io.recordings.segments import RATE_LIMITS_HZ, Contents, Segment
from geohv.io.recordings.timeline import JOIN_SAMPLES

_PLAIN_TYPES = {1: "i2", 3: "i4", 4: "f4", 5: "f8"}
_STEIM = (10, 11)
#: The fewest bytes that one sample can take, by SEED encoding. Text, 0, is no waveform.
_BYTES_PER_SAMPLE = np.zeros(256)
_BYTES_PER_SAMPLE[[1, 3, 4, 5, 10, 11]] = 2, 4, 4, 8, 1, 4 / 7
_BYTES_PER_SAMPLE[[12, 13, 14, 16, 30, 32]] = 3, 2, 2, 2, 2, 2
#: The fixed header and the one blockette that every record has.
_HEADER_BYTES = 56
#: The library reports through one global callback, and a Dask worker may run several threads.
_LIBMSEED = threading.Lock()


def is_mseed(head: bytes) -> bool:
    """Whether a file's first bytes are a SEED volume, or hold records of miniSEED."""
    if re.match(rb"[\d \0]{6}(V 0|[DRQM][ \0].{12}(\x07|\x08|.\x07|.\x08))", head, re.S):
        return True
    # The first record may be damaged, or be the recorder's own.
    return len(find_records(np.frombuffer(head, np.uint8))) > 1


def is_dataless(path: Path, head: bytes) -> bool:
    """Whether a SEED volume only describes its stations."""
    return head[6:7] == b"V" and not any(len(records) for records in index_blocks(path))


def read_mseed(request: Request) -> Contents:
    """Index a file. No sample is decoded until a segment is read."""
    path = request.path
    segments: list[Segment] = []
    whole_bytes = 0
    for records in index_blocks(path):
        whole_bytes += int(records["length"].sum())
        # `components` may go by the order in which the channels are stored.
        runs = sorted(_runs(_waveforms(records, path.name)), key=lambda run: run["at"][0])
        segments += (_segment(path, run) for run in runs)
    if not whole_bytes:
        raise RecordingError(
            f'"{path.name}" starts like miniSEED but holds no whole record with blockette 1000. '
            "Copy it again or, if it is very old, convert it."
        )
    notes = []
    if (lost := path.stat().st_size - whole_bytes) and read_bytes(path, 6, 1) != b"V":
        notes.append(f'"{path.name}" is cut short or damaged: {lost:,} bytes were passed over.')
    return Contents(tuple(segments), notes=tuple(notes))


def _waveforms(records: Records, name: str) -> Records:
    rates_hz = records["rate_hz"]
    sampled = (rates_hz >= RATE_LIMITS_HZ[0]) & (rates_hz <= RATE_LIMITS_HZ[1])
    wanted = sampled & (records["count"] > 0) & (_BYTES_PER_SAMPLE[records["encoding"]] > 0)
    records = only(records, wanted)
    needed = records["data_at"] + records["count"] * _BYTES_PER_SAMPLE[records["encoding"]]
    if (lying := (needed > records["length"]) | (records["data_at"] < _HEADER_BYTES)).any():
        record = records[lying][0]
        raise RecordingError(
            f'"{name}" has a record at byte {record["at"]:,} whose header says that it holds '
            f"{record['count']:,} samples, which do not fit in it. Copy the file again."
        )
    return records


def _runs(records: Records) -> Iterator[Records]:
    """Records of one channel and one layout that follow each other without a gap."""
    if not len(records):
        return
    # Sorting is faster by numbers than by text.
    codes = np.ascontiguousarray(records["codes"]).view(np.uint32).reshape(-1, 3)
    records = records.take(np.lexsort((records["start_s"], *codes.T)))
    before, after = records[:-1], records[1:]
    late = (after["start_s"] - before["start_s"]) * before["rate_hz"] - before["count"]
    breaks = np.abs(late) > JOIN_SAMPLES
    for field in ("codes", "rate_hz", "length", "encoding", "big_data", "big_header"):
        breaks |= before[field] != after[field]
    for first, last in pairwise([0, *(np.flatnonzero(breaks) + 1), len(records)]):
        yield records[first:last]


def _segment(path: Path, run: Records) -> Segment:
    text = run["codes"][0].decode("latin-1").replace("\0", " ").ljust(12)
    station, location, code, network = (text[a:b].strip() for a, b in pairwise((0, 5, 7, 10, 12)))
    edges = np.concatenate([[0], np.cumsum(run["count"], dtype=np.int64)])
    start_s, rate_hz = float(run["start_s"][0]), float(run["rate_hz"][0])
    return Segment(
        channel=seed_channel(network, station, location, code),
        start_s=start_s,
        rate_hz=rate_hz,
        count=int(edges[-1]),
        read=partial(_read, path, run, edges),
        file=path,
        drift_s=float(run["start_s"][-1] - start_s - edges[-2] / rate_hz),
    )


def _read(path: Path, run: Records, edges: NDArray[Any], first: int, last: int) -> NDArray[Any]:
    low, high = np.searchsorted(edges, first, "right") - 1, np.searchsorted(edges, last)
    records = run[low:high]
    at, length = records["at"], int(records["length"][0])
    raw = read_array(path, 0, np.dtype(np.uint8), int(at.min()), int(at.max()) + length)
    if (np.diff(at) == length).all():
        raw = raw.reshape(-1, length)
    else:  # other channels' records lie between
        raw = sliding_window_view(raw, length)[at - at.min()]
    decode = _plain if records["encoding"][0] in _PLAIN_TYPES else _packed
    return decode(raw, records)[first - edges[low] : last - edges[low]]


def _plain(raw: NDArray[np.uint8], records: Records) -> NDArray[Any]:
    kind = np.dtype("<>"[int(records["big_data"][0])] + _PLAIN_TYPES[records["encoding"][0]])
    starts, counts = records["data_at"], records["count"]
    changes = np.flatnonzero((np.diff(starts) != 0) | (np.diff(counts) != 0)) + 1
    parts = [
        raw[a:b, starts[a] : starts[a] + counts[a] * kind.itemsize].view(kind).ravel()
        for a, b in pairwise([0, *changes, len(raw)])
    ]
    return np.concatenate(parts)


def _packed(raw: NDArray[np.uint8], records: Records) -> NDArray[Any]:
    """Decode by libmseed. A record that fails, or fails its own check, becomes NaN."""
    samples, complained = _by_libmseed(raw, records)
    if samples is None:
        if len(raw) == 1:
            return np.full(records["count"][0], np.nan)
        half = len(raw) // 2
        halves = _packed(raw[:half], records[:half]), _packed(raw[half:], records[half:])
        return np.concatenate(halves)
    if complained and records["encoding"][0] in _STEIM:
        # The third word of a Steim record repeats its last sample.
        word = np.minimum(records["data_at"][:, None] + np.arange(8, 12), raw.shape[1] - 1)
        stated = np.take_along_axis(raw, word, 1).view("<>"[int(records["big_data"][0])] + "i4")
        wrong = stated.ravel() != samples[np.cumsum(records["count"]) - 1]
        # Some recorders never fill it in.
        if wrong.any() and stated.any():
            return np.where(np.repeat(wrong, records["count"]), np.nan, samples)
    return samples


def _by_libmseed(raw: NDArray[np.uint8], records: Records) -> tuple[NDArray[Any] | None, bool]:
    """The samples, or None, and whether the library complained."""
    # The index has read the headers. The library gets plain ones, with nothing to trip over.
    order = "<>"[int(records["big_header"][0])]
    length = raw.shape[1]
    layout = (records["encoding"][0], int(records["big_data"][0]), length.bit_length() - 1)
    raw[:, :20] = np.frombuffer(b"000001D ".ljust(20, b"A"), np.uint8)
    raw[:, 39] = 1
    raw[:, 46:56] = np.frombuffer(struct.pack(order + "3H3Bx", 48, 1000, 0, *layout), np.uint8)
    with _LIBMSEED, warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("ignore")
        from obspy.io.mseed.core import _read_mseed

        warnings.simplefilter("always")
        try:
            stream = _read_mseed(raw.view(np.int8).ravel(), reclen=length, header_byteorder=order)
        except Exception:  # ObsPy raises plain Exception, among others
            return None, True
    parts = [trace.data for trace in stream]
    if sum(map(len, parts)) != records["count"].sum():
        return None, True
    return parts[0] if len(parts) == 1 else np.concatenate(parts), bool(complaints)
