"""The part of run.json that says what was run, and on what."""

import os
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pyproj import CRS

from geohv.io.crs import is_local
from geohv.io.record import CrsEntry, RunRecord
from geohv.io.vector_formats import source_files
from geohv.publish.staging.manifest import file_digest
from geohv.settings import Settings
from geohv.settings.reference import toml_value
from geohv.settings.resolve import PATH_KEYS, flatten
from geohv.version import FORMAT_VERSION, __version__


def new_record(command: str, settings: Settings, crs: CRS) -> RunRecord:
    """The record of a run that has done nothing yet."""
    authority = None if is_local(crs) else crs.to_authority(min_confidence=100)
    code = ":".join(authority) if authority else None
    return RunRecord(
        format_version=FORMAT_VERSION,
        geohv_version=__version__,
        command=command,
        created=datetime.now(UTC).isoformat(timespec="seconds"),
        title=settings.title,
        synthetic=settings.synthetic,
        crs=CrsEntry(name=crs.name, code=code, wkt=crs.to_wkt(), local=is_local(crs)),
        settings=settings.model_dump(mode="json"),
        figures=[],
    )


def input_paths(settings: Settings) -> list[Path]:
    """The files that the settings name and that exist."""
    flat = flatten(settings.model_dump())
    named = (file for key in PATH_KEYS if flat.get(key) for file in source_files(flat[key]))
    return [file for file in named if os.path.isfile(file)]  # noqa: PTH113 (never raises)


def input_digests(paths: Iterable[Path]) -> dict[str, str]:
    """SHA-256 by path."""
    return {str(path): file_digest(path) for path in dict.fromkeys(paths)}


def rerun_arguments(command: str, survey: Path, changes: Mapping[str, Any]) -> list[str]:
    """The command line that repeats a run, less its `-o`.

    >>> rerun_arguments("run", Path("a.csv"), {"hv.window": 30})
    ['run', 'a.csv', '--set', 'hv.window=30']
    """
    assignments = (f"{key}={toml_value('' if v is None else v)}" for key, v in changes.items())
    return [command, str(survey), *(word for text in assignments for word in ("--set", text))]
