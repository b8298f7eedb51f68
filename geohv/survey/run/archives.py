"""Plain values, arrays and geohv's own records in one file, with no pickles.

The file holds a checksum, a JSON text of everything around the arrays, and the arrays' bytes.
"""

import json
import struct
import sys
import zlib
from dataclasses import fields, is_dataclass
from typing import IO, Any

import numpy as np
from affine import Affine
from pydantic import BaseModel
from pyproj import CRS

#: The CRC-32 of all that follows, and the length of the text.
_HEAD = struct.Struct("<IQ")


def write_archive(file: IO[bytes], value: Any) -> None:
    """Raises TypeError for a value that would not come back as it is."""
    data = bytearray()
    text = json.dumps(_encode(value, data)).encode()
    file.writelines([_HEAD.pack(zlib.crc32(data, zlib.crc32(text)), len(text)), text, data])


def read_archive(file: IO[bytes]) -> Any:
    """Damage is reported in many types of error."""
    checksum, length = _HEAD.unpack(file.read(_HEAD.size))
    body = memoryview(file.read())
    if zlib.crc32(body) != checksum:
        raise ValueError("The archive is damaged.")
    return _decode(json.loads(bytes(body[:length])), body[length:])


def _encode(value: Any, data: bytearray) -> Any:
    if type(value) in (str, float, int, bool, type(None)):
        return value
    if type(value) in (list, tuple):
        items = [_encode(item, data) for item in value]
        return items if isinstance(value, list) else {"tuple": items}
    if isinstance(value, dict):
        return {"dict": [_encode(list(pair), data) for pair in value.items()]}
    if isinstance(value, bytes):
        data += value
        return {"bytes": [len(data) - len(value), len(data)]}
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return {"array": [value.dtype.str, value.shape], "of": _encode(value.tobytes(), data)}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, CRS):
        return {"crs": value.to_wkt()}
    if isinstance(value, Affine):
        return {"affine": value[:6]}
    return {
        "class": [type(value).__module__, type(value).__name__],
        "of": _encode(_own(value), data),
    }


def _own(record: Any) -> dict[str, Any]:
    if isinstance(record, BaseModel):
        return {name: item for name, item in record if name in record.model_fields_set}
    return {field.name: getattr(record, field.name) for field in fields(record)}


def _decode(node: Any, data: memoryview) -> Any:
    match node:
        case list():
            return [_decode(item, data) for item in node]
        case {"array": [dtype, shape], "of": {"bytes": [start, end]}}:
            return np.frombuffer(data[start:end], dtype).reshape(shape).copy()
        case {"bytes": [start, end]}:
            return bytes(data[start:end])
        case {"crs": wkt}:
            return CRS.from_wkt(wkt)
        case {"affine": terms}:
            return Affine(*terms)
        case {"tuple": items}:
            return tuple(_decode(items, data))
        case {"dict": pairs}:
            return dict(_decode(pairs, data))
        case {"class": [module, name], "of": own}:
            return _record_type(module, name)(**_decode(own, data))
    return node


def _record_type(module: str, name: str) -> Any:
    """Result folders are passed around, so an archive must not be able to call anything else."""
    found = getattr(sys.modules[module], name)
    is_record = isinstance(found, type) and (is_dataclass(found) or issubclass(found, BaseModel))
    if not (is_record and found.__module__.startswith("geohv.")):
        raise TypeError(f"{module}.{name} is no record of geohv's.")
    return found
