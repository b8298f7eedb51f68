"""The swap itself: renames under a journal, which can be undone from any point.

The old files all leave before a new one arrives, and run.json leaves first and arrives last, so a
folder that has a run.json is always whole. The swap counts once its journal is gone.
"""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from geohv.errors import OutputError
from geohv.publish.staging.manifest import fingerprint, names_inside, read_json, write_json
from geohv.publish.staging.plan import Plan
from geohv.publish.staging.workspace import Workspace

_RECORD = "run.json"

#: Seconds. Virus scanners and sync clients hold a fresh file for a moment.
_PAUSES_S = (0.05, 0.2, 0.5, 1, 2)


def swap(space: Workspace, plan: Plan) -> None:
    """Carry out the plan, or leave everything as it was."""
    journal = {
        "outgoing": sorted(plan.outgoing, key=lambda name: name != _RECORD),
        "aside": plan.aside,
        "incoming": dict(sorted(plan.incoming.items(), key=lambda item: item[0] == _RECORD)),
    }
    next_manifest, last_manifest = _manifest_places(space)
    for root, names in ((space.old, plan.outgoing), (space.folder, plan.incoming)):
        for parent in {name.rpartition("/")[0] for name in names}:
            (root / parent).mkdir(parents=True, exist_ok=True)
    last_manifest.unlink(missing_ok=True)
    write_json(next_manifest, plan.manifest)
    try:
        write_json(space.journal, journal)
        for name in journal["outgoing"]:
            _move(space.folder / name, space.old / name, space.folder / name)
        for name, other in plan.aside.items():
            _move(space.folder / name, space.folder / other, space.folder / name)
        for name in journal["incoming"]:
            _move(space.new / name, space.folder / name, space.folder / name)
        if space.manifest.exists():
            _move(space.manifest, last_manifest, space.manifest)
        _move(next_manifest, space.manifest, next_manifest)
        space.journal.unlink()
    except BaseException:
        undo(space)
        raise
    with suppress(OSError):
        last_manifest.unlink()
    _prune(space.folder, plan.outgoing)


def undo(space: Workspace) -> bool:
    """Put back what an unfinished swap has moved. Returns whether there was one."""
    if not space.journal.exists():
        return False
    journal = read_json(space.journal)
    try:
        # A journal that was cut short was never acted on.
        if _is_journal(journal, space):
            assert isinstance(journal, dict)
            _put_back(space, journal["outgoing"], journal["aside"], journal["incoming"])
        space.journal.unlink()
    except (OSError, OutputError) as error:
        raise OutputError(
            f"The results in {space.folder} are half replaced. The previous ones are safe in "
            f"{space.old}, and the next run puts them back. Close any program that has files "
            "open there, make room on the disk, and run again."
        ) from error
    return True


def _put_back(
    space: Workspace, outgoing: list[str], aside: dict[str, str], incoming: dict[str, str]
) -> None:
    for name, mark in reversed(incoming.items()):
        path = space.folder / name
        arrived = path.is_file() and not (space.new / name).exists()
        if arrived and fingerprint(path) == mark:
            _move(path, space.new / name, path)
    returning = [(space.folder / other, name) for name, other in aside.items()]
    returning += [(space.old / name, name) for name in reversed(outgoing)]
    for source, name in returning:
        if source.is_file() and not os.path.lexists(space.folder / name):
            _move(source, space.folder / name, space.folder / name)
    next_manifest, last_manifest = _manifest_places(space)
    if not next_manifest.exists() and space.manifest.exists():
        space.manifest.replace(next_manifest)
    if last_manifest.exists():
        last_manifest.replace(space.manifest)
    _prune(space.folder, list(incoming))


def _is_journal(journal: object, space: Workspace) -> bool:
    match journal:
        case {"outgoing": list(outgoing), "aside": dict(aside), "incoming": dict(incoming)}:
            names = [*outgoing, *aside, *aside.values(), *incoming]
            return all(isinstance(name, str) for name in names) and all(
                names_inside(names, root) == names for root in (space.folder, space.old, space.new)
            )
    return False


def _manifest_places(space: Workspace) -> tuple[Path, Path]:
    return space.root / "manifest.next", space.root / "manifest.last"


def check_movable(path: Path) -> None:
    """Refuse a file that is held open. Windows tells, even when it is renamed to its own name."""
    with suppress(FileNotFoundError):
        _patiently(lambda: path.rename(path), path)


def _move(source: Path, target: Path, shown: Path) -> None:
    _patiently(lambda: source.replace(target), shown)


def _patiently(move: Callable[[], object], shown: Path) -> None:
    for pause_s in (*_PAUSES_S, None):
        try:
            move()
        except PermissionError:
            if pause_s is None:
                raise held_open(shown) from None
            time.sleep(pause_s)
        else:
            return


def held_open(path: Path | str) -> OutputError:
    """Windows lets no one move a file that is open."""
    return OutputError(
        f"{path} is open in another program (QGIS or Excel, perhaps), or is write-protected. "
        "Close it there and run again. The previous results are unchanged."
    )


def _prune(folder: Path, names: list[str]) -> None:
    """Remove those folders of `names` that are now empty."""
    parents = {parent for name in names for parent in Path(name).parents[:-1]}
    for parent in sorted(parents, reverse=True):
        with suppress(OSError):
            (folder / parent).rmdir()
