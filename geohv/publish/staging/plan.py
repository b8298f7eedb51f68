"""Decides which files come, go, stay or are set aside. Nothing is moved here."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path, PurePosixPath

from geohv.errors import OutputError
from geohv.publish.staging.manifest import (
    Manifest,
    fingerprint,
    names_inside,
    read_json,
    read_manifest,
)
from geohv.publish.staging.workspace import RESULTS, Workspace

#: Other programs leave these beside a file. Beside a new one, they would corrupt or misdescribe it.
_COMPANIONS = {".gpkg": ("-wal", "-shm", "-journal", ".aux.xml"), ".tif": (".aux.xml", ".ovr")}

#: Beside newer results, one of these must not keep a name that makes it look current.
_PAGES = ("map.html", "report.html")


@dataclass
class Plan:
    """All names are relative to the result folder."""

    outgoing: list[str] = field(default_factory=list)
    #: Files that the user has changed, and the names under which they are kept.
    aside: dict[str, str] = field(default_factory=dict)
    incoming: Manifest = field(default_factory=dict)
    #: Changed by the user and no longer made by geohv.
    left: list[str] = field(default_factory=list)
    manifest: Manifest = field(default_factory=dict)


class Ownership:
    """Whose the files in a result folder are."""

    def __init__(self, space: Workspace, inputs: Iterable[Path]) -> None:
        self.folder, self.new = space.folder, space.new
        manifest = read_manifest(space.manifest, space.folder)
        self.manifest = manifest or {}
        #: Results that were copied without their hidden folder: ours, but perhaps edited.
        self.unlisted = manifest is None and space.group == RESULTS and _holds_results(self.folder)
        self._inputs = {_identity(Path(path)) for path in inputs} - {None}
        self._by_folded_name = {name.casefold(): name for name in self.manifest}

    def is_input(self, name: str) -> bool:
        return bool(self._inputs) and _identity(self.folder / name) in self._inputs

    def listed_as(self, name: str) -> str | None:
        """The manifest's name for this file, which on Windows may differ in case."""
        if name in self.manifest:
            return name
        other = self._by_folded_name.get(name.casefold())
        same = other and _identity(self.folder / other) == _identity(self.folder / name)
        return other if same else None

    def check_replaceable(self, name: str) -> None:
        """Refuse to write `name` over an input or a file that is not geohv's."""
        path = self.folder / name
        if not os.path.lexists(path):
            return
        if self.is_input(name):
            raise OutputError(
                f"{path} is an input of this run, and the results would replace it. "
                "Choose another place with -o."
            )
        if not _is_plain_file(path) or not (self.unlisted or self.listed_as(name)):
            raise OutputError(
                f"{path} was not written by geohv, and the results would replace it. "
                "Move or rename it, or choose another place with -o."
            )


def make_plan(owner: Ownership, new: Manifest, *, copied: bool) -> Plan:
    """How to get from the present files to `new`, which may have begun as a copy of them."""
    _check_folders(owner.folder, list(new))
    plan = Plan(manifest=dict(new))
    stale = dict(owner.manifest)
    for name, mark in new.items():
        path = owner.folder / name
        if os.path.lexists(path):
            listed = owner.listed_as(name)
            written = stale.pop(listed or name, None)
            present = fingerprint(path) if _is_plain_file(path) else None
            if present == mark and listed in (name, None):
                if written is None and not owner.unlisted:
                    del plan.manifest[name]  # The same bytes do not make it ours.
                elif copied:  # Being copied does not make an edited file unedited.
                    plan.manifest[name] = written or "unknown"
                continue
            owner.check_replaceable(name)
            if present == written or _is_cut_short(path, owner.new / name):
                plan.outgoing.append(name)
            else:
                _set_aside(plan, owner.folder, name)
        stale.pop(name, None)
        plan.outgoing += [side for side in _companions(owner, name) if side not in plan.aside]
        plan.incoming[name] = mark
    _plan_stale(plan, owner, stale)
    for name in _PAGES:
        is_ours = name in plan.left or (owner.unlisted and _is_plain_file(owner.folder / name))
        if is_ours and name not in new:
            plan.left = [other for other in plan.left if other != name]
            plan.manifest.pop(name, None)
            _set_aside(plan, owner.folder, name, "outdated")
    return plan


def _is_cut_short(present: Path, new: Path) -> bool:
    """Such a file was damaged, and holds nothing that its replacement lacks."""
    size = present.stat().st_size
    with new.open("rb") as whole:
        return size < new.stat().st_size and whole.read(size) == present.read_bytes()


def _plan_stale(plan: Plan, owner: Ownership, stale: Manifest) -> None:
    for name, written in stale.items():
        path = owner.folder / name
        if not _is_plain_file(path):
            continue
        if not owner.is_input(name) and fingerprint(path) == written:
            plan.outgoing += [name, *_companions(owner, name)]
        else:
            plan.left.append(name)
            plan.manifest[name] = written


def _set_aside(plan: Plan, folder: Path, name: str, why: str = "edited") -> None:
    path = PurePosixPath(name)
    labels = (why if number == 1 else f"{why}-{number}" for number in count(1))
    names = (str(path.with_name(f"{path.stem}.{label}{path.suffix}")) for label in labels)
    free = next(
        other
        for other in names
        if other not in plan.manifest and not os.path.lexists(folder / other)
    )
    plan.aside[name] = free
    for ending in _COMPANIONS.get(path.suffix, ()):
        if _is_plain_file(folder / (name + ending)):
            plan.aside[name + ending] = free + ending


def _companions(owner: Ownership, name: str) -> list[str]:
    endings = _COMPANIONS.get(name[name.rfind(".") :], ())
    return [
        side
        for side in (name + ending for ending in endings)
        if _is_plain_file(owner.folder / side)
        and side not in owner.manifest
        and not owner.is_input(side)
    ]


def _check_folders(folder: Path, names: list[str]) -> None:
    inside = set(names_inside(names, folder))
    blocked = {name.rpartition("/")[0] or name for name in names if name not in inside}
    for parent in {name.rpartition("/")[0] for name in names}:
        if os.path.lexists(folder / parent) and not (folder / parent).is_dir():
            blocked.add(parent)
    if blocked:
        raise OutputError(
            f"{folder / min(blocked)} is a file or a link, where geohv needs a folder of its own. "
            "Move or rename it, or choose another place with -o."
        )


def _holds_results(folder: Path) -> bool:
    record = read_json(folder / "run.json") if (folder / "run.json").is_file() else None
    return isinstance(record, dict) and "geohv_version" in record


def _is_plain_file(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()


def _identity(path: Path) -> object:
    """Equal for all names of one file. Some network shares number no files."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path.resolve())
