"""Results kept under a fingerprint of their inputs, so that a run redoes only what changed."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from geohv.publish.staging.workspace import HIDDEN
from geohv.survey.run.archives import read_archive, write_archive
from geohv.survey.run.fingerprints import fingerprint

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

#: A key, with an ending if half-written or a release's. A shelf may be a link to a user's folder.
_ENTRY = re.compile(r"[0-9a-f]{40}(\.npz|\.\w+\.part)?")


class Shelf:
    """Results of one kind. With no folder it keeps nothing, and only calls."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder
        self.used: set[str] = set()

    def __call__(
        self,
        function: Callable[_Arguments, _Result],
        *arguments: _Arguments.args,
        **keywords: _Arguments.kwargs,
    ) -> _Result:
        """The function's result, made afresh only if none is kept for these arguments."""
        if self.folder is None:
            return function(*arguments, **keywords)
        key = fingerprint(function, arguments, keywords)
        self.used.add(key)
        result: _Result | None = self.load(key)
        if result is None:
            result = function(*arguments, **keywords)
            self.store(key, result)
        return result

    def load(self, key: str) -> Any:
        """The stored result, or None if there is none or it is damaged."""
        if self.folder:
            with suppress(Exception), (self.folder / key).open("rb") as file:
                stored_key, result = read_archive(file)
                return result if stored_key == key else None
        return None

    def store(self, key: str, result: Any) -> None:
        """Write an entry whole or not at all. A cache that cannot be written only costs time."""
        if self.folder:
            partial = self.folder / f"{key}.{os.urandom(4).hex()}.part"
            with suppress(OSError):
                self.folder.mkdir(parents=True, exist_ok=True)
                with partial.open("wb") as file:
                    write_archive(file, [key, result])
                partial.replace(self.folder / key)

    def prune(self) -> None:
        """Keep the entries in use and as many of the newest others, for going back on a change."""
        if self.folder:
            with suppress(OSError):
                ours = [path for path in self.folder.iterdir() if _ENTRY.fullmatch(path.name)]
                others = [path for path in ours if not path.suffix and path.name not in self.used]
                others.sort(key=lambda path: -path.stat().st_mtime)
                surplus = others[len(self.used) :] if self.used else []
                for path in [*surplus, *(path for path in ours if path.suffix)]:
                    path.unlink()


@dataclass(frozen=True)
class Cache:
    """A shelf for each kind, so that a run which makes none of a kind leaves its shelf alone."""

    results: Path | None
    scans: Shelf
    #: Each measurement's result and files.
    stations: Shelf
    #: Surfaces, and other costly numbers.
    numbers: Shelf
    figures: Shelf
    #: The GeoPackage, the QGIS project and the pages.
    files: Shelf

    @classmethod
    def within(cls, results: Path | None) -> "Cache":
        """That of a result folder; or, for None, one that keeps nothing."""
        names = ("cache", "kept/stations", "kept/numbers", "kept/figures", "kept/files")
        results = results and results.absolute()
        return cls(results, *(Shelf(results and results / HIDDEN / name) for name in names))

    def prune(self) -> None:
        """Clear out what this run has made needless."""
        for shelf in (self.scans, self.stations, self.numbers, self.figures, self.files):
            shelf.prune()
