"""Plain values, arrays and geohv's own records in a NumPy archive, with no pickles."""

import json
import sys
from dataclasses import fields, is_dataclass
from typing import IO, Any

import numpy as np
from affine import Affine
from pydantic import BaseModel
from pyproj import CRS


def write_archive(file: IO[bytes], value: Any) -> None:
    """The archive holds the arrays, and one JSON text of everything around them."""
    arrays: list[Any] = []
    text = json.dumps(_encode(value, arrays))
    np.savez(file, *arrays, values=np.frombuffer(text.encode(), np.uint8))


def read_archive(file: IO[bytes]) -> Any:
    """Checksums catch damage, and report it in many types of error."""
    with np.load(file, allow_pickle=False) as archive:
        return _decode(json.loads(archive["values"].tobytes()), archive)


def _encode(value: Any, arrays: list[Any]) -> Any:
    if isinstance(value, np.ndarray | bytes):
        is_bytes = isinstance(value, bytes)
        arrays.append(np.frombuffer(value, np.uint8) if is_bytes else value)
        return {"bytes" if is_bytes else "array": f"arr_{len(arrays) - 1}"}
    if isinstance(value, CRS):
        return {"crs": value.to_wkt()}
    if isinstance(value, Affine):
        return {"affine": value[:6]}
    if type(value) in (list, tuple):
        items = [_encode(item, arrays) for item in value]
        return items if isinstance(value, list) else {"tuple": items}
    if isinstance(value, dict):
        return {"dict": [_encode(list(pair), arrays) for pair in value.items()]}
    if isinstance(value, BaseModel):
        own = {name: item for name, item in value if name in value.model_fields_set}
    elif is_dataclass(value):
        own = {field.name: getattr(value, field.name) for field in fields(value)}
    elif isinstance(value, tuple):
        raise TypeError(f"A {type(value).__name__} would come back as a plain tuple.")
    else:
        return value.item() if isinstance(value, np.generic) else value
    return {"class": [type(value).__module__, type(value).__name__], "of": _encode(own, arrays)}


def _decode(node: Any, archive: Any) -> Any:
    match node:
        case list():
            return [_decode(item, archive) for item in node]
        case {"array": name}:
            return archive[name]
        case {"bytes": name}:
            return archive[name].tobytes()
        case {"crs": wkt}:
            return CRS.from_wkt(wkt)
        case {"affine": terms}:
            return Affine(*terms)
        case {"tuple": items}:
            return tuple(_decode(items, archive))
        case {"dict": pairs}:
            return dict(_decode(pairs, archive))
        case {"class": [module, name], "of": own}:
            return _record_type(module, name)(**_decode(own, archive))
    return node


def _record_type(module: str, name: str) -> Any:
    """Result folders are passed around, so an archive must not be able to call anything else."""
    found = getattr(sys.modules[module], name)
    is_record = isinstance(found, type) and (is_dataclass(found) or issubclass(found, BaseModel))
    if not (is_record and found.__module__.startswith("geohv.")):
        raise TypeError(f"{module}.{name} is no record of geohv's.")
    return found
