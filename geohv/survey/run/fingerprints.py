"""A name for any arguments, which changes with them and with the program."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from datetime import date, time, timedelta, tzinfo
from functools import cache, lru_cache, partial
from importlib import metadata
from pathlib import Path, PurePath
from types import FunctionType
from typing import Any

import numpy as np
import shapely
from affine import Affine
from pydantic import BaseModel
from pyproj import CRS

from geohv.io.dem import Dem
from geohv.publish.staging.manifest import file_digest
from geohv.version import __version__

#: Those whose version can change a number or a picture.
_LIBRARIES = (
    *("numpy", "scipy", "obspy", "pandas", "shapely", "pyproj", "rasterio", "pyogrio"),
    *("contourpy", "matplotlib", "folium"),
)
#: Types whose `repr` tells all.
_PLAIN = (str, int, float, complex, date, time, timedelta, tzinfo, PurePath, Affine, type(None))


def fingerprint(*values: Any) -> str:
    """Of plain values, arrays, frames, geometries, dataclasses, settings, DEMs and partials.

    A dataclass's field that takes no part in comparisons takes none here.

    >>> fingerprint([1.0, "a"]) == fingerprint([np.float64(1), "a"]) != fingerprint([1, "a"])
    True
    """
    digest = hashlib.sha256(_program_digest())
    for piece in _pieces(values):
        data = piece.encode(errors="surrogatepass") if isinstance(piece, str) else piece
        digest.update(b"%d:" % len(data))
        digest.update(data)
    return digest.hexdigest()[:40]


def shared_file_digest(path: Path) -> str:
    """SHA-256 of a day file that site after site is cut from: it is read only once."""
    status = path.stat()
    return _remembered_digest(path, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=256)
def _remembered_digest(path: Path, _changed_ns: int, _size: int) -> str:
    return file_digest(path)


def _pieces(value: Any) -> Iterator[str | bytes]:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, _PLAIN):
        yield repr(value)
    elif isinstance(value, bytes):
        yield from ("bytes", value)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}"
        yield repr(value.tolist()) if value.dtype.hasobject else value.tobytes()
    elif isinstance(value, list | tuple):
        yield f"[{len(value)}"
        for item in value:
            yield from _pieces(item)
    else:
        yield type(value).__name__
        yield from _pieces(_parts(value))


def _parts(value: Any) -> Any:
    """All that decides how an object behaves, in simpler types."""
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, set | frozenset):
        return sorted(value)
    if isinstance(value, BaseModel):
        return list(value)
    if is_dataclass(value):
        return [getattr(value, field.name) for field in fields(value) if field.compare]
    if isinstance(value, partial):
        return value.func, value.args, value.keywords
    if isinstance(value, FunctionType) and "<" not in value.__qualname__:
        return value.__module__, value.__qualname__
    return _spatial_parts(value)


def _spatial_parts(value: Any) -> Any:
    if isinstance(value, CRS):
        return value.to_wkt()
    if isinstance(value, shapely.Geometry):
        return value.wkb
    if isinstance(value, Dem):
        return _dem_parts(value)
    # Told by their looks, since to import pandas for its types would cost more than all the rest.
    if hasattr(value, "columns"):
        return value.index.tolist(), [(str(name), column) for name, column in value.items()]
    if hasattr(value, "to_wkb"):
        return value.crs, value.to_wkb().tolist()
    if hasattr(value, "to_numpy"):
        return str(value.dtype), value.to_numpy()
    raise TypeError(f"A {type(value).__name__} has no fingerprint.")


@lru_cache(maxsize=1)
def _dem_parts(dem: Dem) -> Any:
    """A mosaic's tiles may be too many to read, so they go by size and time."""
    beside = [path.stat() for path in dem.files[1:] if path.is_file()]
    return vars(dem), file_digest(dem.files[0]), [(s.st_size, s.st_mtime_ns) for s in beside]


@cache
def _program_digest() -> bytes:
    """Covers the source too, since two checkouts can differ under one version number."""
    digest = hashlib.sha256(" ".join([__version__, *map(_version, _LIBRARIES)]).encode())
    for path in sorted(Path(__file__).parents[2].rglob("*.*")):
        if path.is_file() and path.parent.name != "__pycache__":
            digest.update(path.read_bytes())
    return digest.digest()


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return ""
