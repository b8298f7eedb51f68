"""run.json: what was done, to what, and what came of it."""

import json
import math
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS

from geohv.io.crs import is_local
from geohv.settings import Settings
from geohv.settings.reference import toml_value
from geohv.survey.cache import file_digest
from geohv.survey.state import Run
from geohv.version import FORMAT_VERSION, __version__


def new_record(command: str, settings: Settings, crs: CRS) -> dict[str, Any]:
    """The record of a run that has done nothing yet."""
    authority = None if is_local(crs) else crs.to_authority(min_confidence=100)
    return {
        "format_version": FORMAT_VERSION,
        "geohv_version": __version__,
        "command": command,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "title": settings.title,
        "synthetic": settings.synthetic,
        "crs": {
            "name": crs.name,
            "code": ":".join(authority) if authority else None,
            "wkt": crs.to_wkt(),
            "local": is_local(crs),
        },
        "summary": {},
        "warnings": [],
        "settings": settings.model_dump(mode="json"),
        "inputs": {},
        "figures": [],
    }


def input_digests(paths: Iterable[Path]) -> dict[str, str]:
    """SHA-256 by path."""
    return {str(path): file_digest(path) for path in paths}


def rerun_arguments(command: str, survey: Path, changes: Mapping[str, Any]) -> list[str]:
    """The command line that repeats a run, less its `-o`.

    >>> rerun_arguments("run", Path("a.csv"), {"hv.window": 30})
    ['run', 'a.csv', '--set', 'hv.window=30']
    """
    assignments = (f"{key}={toml_value('' if v is None else v)}" for key, v in changes.items())
    return [command, str(survey), *(word for text in assignments for word in ("--set", text))]


def write_record(run: Run) -> None:
    """Count the stations, and write run.json."""
    stations = run.features["stations"]
    counts = {
        status: int((stations["status"] == status).sum()) for status in ("ok", "no-peak", "failed")
    }
    flagged = int(stations["flags"].fillna("").astype(bool).sum()) if "flags" in stations else 0
    run.record["summary"] |= {"stations": len(stations), **counts, "flagged": flagged}
    text = json.dumps(_plain(run.record), indent=1, allow_nan=False)
    (run.folder / "run.json").write_text(text + "\n", encoding="utf-8")


def _plain(value: Any) -> Any:
    """The same in JSON's own types, with null for a number that is missing."""
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value.as_posix() if isinstance(value, Path) else value
