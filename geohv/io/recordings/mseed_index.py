"""Find the records of a miniSEED file and read their headers, all at once as arrays.

With this index, any span of one channel can be decoded without touching the rest, and
the C decoder is never shown a record whose header points outside it.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

BLOCK_BYTES = 2**22
SHORTEST_RECORD = 128
_LENGTH_EXPONENTS = (7, 20)
_YEARS = (1900, 2200)
_BLOCKETTES_AT_MOST = 12
_BYTE_ORDERS: tuple[Literal[">", "<"], ...] = (">", "<")
_TICK_S = 1e-4
_TIME_IS_CORRECTED = 0b10

_FIXED_HEADER = np.dtype([
    ("sequence", "S6"), ("quality", "S2"), ("codes", "S12"),
    ("year", ">u2"), ("day", ">u2"), ("hour", "u1"), ("minute", "u1"), ("second", "u1"),
    ("unused", "u1"), ("ticks", ">u2"), ("count", ">u2"), ("factor", ">i2"), ("multiplier", ">i2"),
    ("activity", "u1"), ("flags", "u1", 3), ("correction", ">i4"),
    ("data_at", ">u2"), ("blockette_at", ">u2"),
])  # fmt: skip

#: One row for each record. `codes` is station, location, channel and network, blank-padded.
RECORD = np.dtype([
    ("at", "i8"), ("length", "i4"), ("codes", "S12"), ("start_s", "f8"), ("rate_hz", "f8"),
    ("count", "i4"), ("data_at", "i4"), ("encoding", "u1"), ("big_data", "?"), ("big_header", "?"),
])  # fmt: skip

Records = NDArray[Any]


def index_blocks(path: Path) -> Iterator[Records]:
    """The whole records of a file, a few megabytes at a time."""
    position = 0
    with path.open("rb") as file:
        size = file.seek(0, 2)
        while size - position >= SHORTEST_RECORD:
            file.seek(position)
            block = np.frombuffer(file.read(min(BLOCK_BYTES, size - position)), np.uint8)
            records = find_records(block)
            reach = int(records["at"][-1] + records["length"][-1]) if len(records) else 0
            records["at"] += position
            yield records
            if position + BLOCK_BYTES >= size:
                return
            position += max(reach, BLOCK_BYTES // 2)


def find_records(block: NDArray[np.uint8]) -> Records:
    """The whole records in some bytes. Whatever lies between them is passed over."""
    if len(block) < SHORTEST_RECORD:
        return np.empty(0, RECORD)
    records = _parsed(block, _likely_starts(block, SHORTEST_RECORD))
    if len(block) - records["length"].sum() >= records["length"].max(initial=0):
        # After a cut record or a foreign header, the rest may start at any byte.
        records = _parsed(block, _likely_starts(block, 1))
    ends = records["at"] + records["length"]
    return only(records, ends <= np.append(records["at"][1:], len(block)))


def only(records: Records, wanted: NDArray[np.bool_]) -> Records:
    """The wanted rows. A mask would copy them field by field, ten times as slowly."""
    return records if wanted.all() else records.take(np.flatnonzero(wanted))


def _likely_starts(block: NDArray[np.uint8], step: int) -> NDArray[np.intp]:
    heads = sliding_window_view(block, SHORTEST_RECORD)[::step]
    quality = heads[:, 6].copy()
    found = np.flatnonzero((quality == 68) | (quality == 82) | (quality == 81) | (quality == 77))
    # D, R, Q or M, then a blank or a zero.
    return np.asarray(found[(heads[found, 7] | 32) == 32] * step)


def _parsed(block: NDArray[np.uint8], starts: NDArray[np.intp]) -> Records:
    raw = sliding_window_view(block, _FIXED_HEADER.itemsize)[starts]
    found = []
    for order in _BYTE_ORDERS:
        headers = raw.view(_FIXED_HEADER.newbyteorder(order)).ravel()
        valid = _valid_times(headers)
        found.append(_described(block, starts[valid], only(headers, valid), order))
        if len(found[-1]) == len(starts):
            return found[-1]
    records = np.concatenate(found)
    return records[np.unique(records["at"], return_index=True)[1]]


def _valid_times(headers: Records) -> NDArray[np.bool_]:
    return np.asarray(
        (headers["year"] >= _YEARS[0]) & (headers["year"] <= _YEARS[1])
        & (headers["day"] >= 1) & (headers["day"] <= 366)
        & (headers["hour"] < 24) & (headers["minute"] < 60) & (headers["second"] <= 60)
    )  # fmt: skip


def _described(
    block: NDArray[np.uint8], starts: NDArray[np.intp], headers: Records, order: str
) -> Records:
    records = np.zeros(len(starts), RECORD)
    records["at"], records["big_header"] = starts, order == ">"
    for field in ("codes", "count", "data_at"):
        records[field] = headers[field]
    records["start_s"], records["rate_hz"] = _start_s(headers), _nominal_rate_hz(headers)

    blockette = np.dtype([("type", order + "u2"), ("next", order + "u2"), ("body", "u1", 4)])
    windows = sliding_window_view(block, blockette.itemsize)
    rows, offsets = np.arange(len(starts)), headers["blockette_at"].astype(int)
    for _ in range(_BLOCKETTES_AT_MOST):
        inside = (offsets >= _FIXED_HEADER.itemsize) & (starts[rows] + offsets < len(windows))
        rows, offsets = rows[inside], offsets[inside]
        if not len(rows):
            break
        found = windows[starts[rows] + offsets].view(blockette).ravel()
        _apply_blockettes(records, rows, found, order)
        offsets = np.where(found["next"] > offsets, found["next"], 0).astype(int)
    return only(records, records["length"] > 0)


def _apply_blockettes(records: Records, rows: NDArray[np.intp], found: Records, order: str) -> None:
    if (layout := found["type"] == 1000).any():
        encoding, word_order, exponent, _ = found["body"][layout].T.astype(int)
        possible = (exponent >= _LENGTH_EXPONENTS[0]) & (exponent <= _LENGTH_EXPONENTS[1])
        records["length"][rows[layout]] = possible << (exponent * possible)
        records["encoding"][rows[layout]] = encoding
        records["big_data"][rows[layout]] = word_order != 0
    if (timing := found["type"] == 1001).any():
        records["start_s"][rows[timing]] += found["body"][timing, 1].view(np.int8) * 1e-6
    if (rate := found["type"] == 100).any():
        with np.errstate(invalid="ignore"):
            records["rate_hz"][rows[rate]] = found["body"][rate].view(order + "f4").ravel()


def _start_s(headers: Records) -> NDArray[np.float64]:
    years = (headers["year"].astype(int) - 1970).astype("datetime64[Y]")
    days = years.astype("datetime64[D]").astype(int) + headers["day"] - 1
    seconds = ((days * 24 + headers["hour"]) * 60 + headers["minute"]) * 60 + headers["second"]
    pending = np.where(headers["activity"] & _TIME_IS_CORRECTED, 0, headers["correction"])
    return np.asarray(seconds + (pending.astype(int) + headers["ticks"]) * _TICK_S)


def _nominal_rate_hz(headers: Records) -> NDArray[np.float64]:
    """SEED multiplies by a positive factor or multiplier, and divides by a negative one."""
    factor, multiplier = headers["factor"].astype(float), headers["multiplier"].astype(float)
    above = np.where(factor >= 0, factor, 1) * np.maximum(multiplier, 1)
    return np.asarray(above / (np.maximum(-factor, 1) * np.maximum(-multiplier, 1)))
