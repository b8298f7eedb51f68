"""Scanned recordings, kept so that a new pick or a killed run costs no second reading."""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from geohv.seismic.scan import Scan
from geohv.version import __version__

_DIRECTIVITY = "directivity."


def file_digest(path: Path) -> str:
    """SHA-256 of a file's content."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def cache_key(*parts: Any) -> str:
    """A name that changes with any of `parts`, and with the program."""
    text = json.dumps([_program_digest(), *parts], sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:40]


@cache
def _program_digest() -> str:
    """Covers the source too, since two checkouts can differ under one version number."""
    digest = hashlib.sha256(__version__.encode())
    package = Path(__file__).parents[1]
    for layer in ("io", "seismic"):
        for path in sorted((package / layer).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def load_scan(folder: Path, key: str) -> Scan | None:
    """The stored scan, or None if there is none or it is damaged."""
    try:
        with (folder / f"{key}.npz").open("rb") as file, np.load(file, allow_pickle=False) as entry:
            arrays = dict(entry)
        values = json.loads(arrays.pop("values").tobytes())
        if values.pop("key") != key or sorted(arrays) != values.pop("arrays"):
            return None
        directivity = {
            name.removeprefix(_DIRECTIVITY): arrays.pop(name)
            for name in list(arrays)
            if name.startswith(_DIRECTIVITY)
        }
        return Scan(**values, **arrays, directivity=directivity)
    except Exception:  # Checksums catch damage, and report it in many types of error.
        return None


def store_scan(folder: Path, key: str, scan: Scan) -> None:
    """Write an entry whole or not at all. A cache that cannot be written only costs time."""
    fields = {name: value for name, value in vars(scan).items() if name != "directivity"}
    arrays: dict[str, Any] = {n: v for n, v in fields.items() if isinstance(v, np.ndarray)}
    values = {name: value for name, value in fields.items() if name not in arrays}
    arrays |= {_DIRECTIVITY + name: array for name, array in scan.directivity.items()}
    text = json.dumps(values | {"key": key, "arrays": sorted(arrays)})
    partial = folder / f"{key}.{os.urandom(4).hex()}.part"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            np.savez(file, values=np.frombuffer(text.encode(), np.uint8), **arrays)
        partial.replace(folder / f"{key}.npz")


def prune_cache(folder: Path, used_keys: Iterable[str]) -> None:
    """Keep the entries in use and as many of the newest others, for going back on a setting."""
    used = set(used_keys)
    with suppress(OSError):
        others = [path for path in folder.glob("*.npz") if path.stem not in used]
        others.sort(key=lambda path: -path.stat().st_mtime)
        for path in [*(others[len(used) :] if used else []), *folder.glob("*.part")]:
            path.unlink()
