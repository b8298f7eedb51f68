"""Tables of numbers inside review files, small and readable with the standard library alone."""

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray

_LARGEST = float(np.finfo(np.float16).max)


def encode_table(values: NDArray[np.floating]) -> dict[str, Any]:
    """A two-dimensional array, to three digits."""
    half = np.minimum(values, _LARGEST).astype("<f2")
    return {"shape": list(half.shape), "float16": base64.b64encode(half.tobytes()).decode("ascii")}


def decode_table(entry: dict[str, Any]) -> Any:
    """The array that `encode_table` made; any other JSON object is returned as it is.

    >>> decode_table(encode_table(np.array([[1.5, 2.0]]))).tolist()
    [[1.5, 2.0]]
    """
    if entry.keys() != {"shape", "float16"}:
        return entry
    half = np.frombuffer(base64.b64decode(entry["float16"]), "<f2")
    return half.reshape(entry["shape"]).astype(float)
