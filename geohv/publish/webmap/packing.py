"""Bulky data, compressed for the browser to unpack when it is first needed."""

import base64
import json
import zlib

import numpy as np
from numpy.typing import NDArray

#: Higher levels take several times as long, for a few per cent.
_LEVEL = 4


def pack_json(value: object) -> str:
    """Any JSON value. `unpackJson` in unpack.js is the way back."""
    return _pack(json.dumps(value, separators=(",", ":"), allow_nan=False).encode())


def pack_codes(codes: NDArray[np.int16]) -> str:
    """A grid of 16-bit numbers. `unpackCodes` in unpack.js is the way back.

    Neighbours are alike, so their differences compress far better than they do. Those wrap
    around at 16 bits on both sides, and their low and high bytes are stored apart.
    """
    steps = np.diff(codes.ravel(), prepend=np.int16(0)).astype("<i2")
    return _pack(steps.view(np.uint8).reshape(-1, 2).T.tobytes())


def _pack(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, _LEVEL)).decode("ascii")
