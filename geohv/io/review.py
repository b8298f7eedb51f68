"""The list to review, and the tables in review files, which the standard library can read."""

import base64
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from pandas import DataFrame

_LARGEST = float(np.finfo(np.float16).max)


def to_review(stations: "DataFrame") -> "DataFrame":
    """The stations that a person should look at, the least sure first. Older folders have none."""
    if "review_reason" not in stations:
        return stations.iloc[:0]
    listed = stations[stations["review"].astype(bool)].astype({"f0_confidence": float})
    return listed.sort_values("f0_confidence", na_position="first", kind="stable")


def encode_table(values: NDArray[np.floating]) -> dict[str, Any]:
    """A two-dimensional array, to three digits."""
    fits = values.dtype == np.float16
    half = (values if fits else np.minimum(values, _LARGEST)).astype("<f2", copy=False)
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
