"""What the commands use: a place to write, which becomes the results only if all goes well."""

import errno
import shutil
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from geohv.errors import InputError, OutputError, Warn
from geohv.io.names import safe_name
from geohv.publish.staging.manifest import fingerprint, list_files, names_inside
from geohv.publish.staging.plan import Ownership, Plan, make_plan
from geohv.publish.staging.swap import check_movable, held_open, swap, undo
from geohv.publish.staging.workspace import RESULTS, Workspace, locked

_ALWAYS_WRITTEN = ("survey.gpkg", "stations.csv", "run.json")
_SOMETIMES_WRITTEN = ("survey.qgz", "map.html", "report.html")
_FOLDERS = ("rasters", "curves", "review", "tables", "profiles", "figures")

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
#: GDAL has no one error for a full disk, so any failure with less than this free is taken for one.
_FULL_BYTES = 1 << 20

#: Characters in the path of a folder, unless long paths are switched on. A file's may have 12 more.
_WINDOWS_PATH_LIMIT = 248
#: File names shown in one warning.
_SHOWN = 5


@contextmanager
def staged(
    folder: Path,
    *,
    inputs: Iterable[Path] = (),
    keep: bool = False,
    expected: Iterable[str] = _ALWAYS_WRITTEN,
    warn: Warn,
) -> Iterator[Path]:
    """A folder to fill, whose files replace geohv's earlier ones in `folder` on a clean exit.

    It starts empty, or with `keep` as a copy of the present results. `inputs` is read again at the
    end, so a list may grow meanwhile. A collision on an `expected` name is refused before any work,
    as is a result that another program holds open.
    """
    with _stage(Workspace(Path(folder), RESULTS), inputs, keep, expected, warn) as aside:
        yield aside


@contextmanager
def staged_files(
    paths: Sequence[Path], *, inputs: Iterable[Path] = (), warn: Warn = lambda _: None
) -> Iterator[list[Path]]:
    """For files of one folder, the places to write them, in the same order and with the same names.

    Anything else that is written beside those places is swapped in with them.
    """
    names = [Path(path).name for path in paths]
    space = Workspace(Path(paths[0]).parent, "file-" + safe_name(names[0]))
    with _stage(space, inputs, False, names, warn) as aside:
        yield [aside / name for name in names]


def recover(folder: Path, warn: Warn) -> None:
    """For readers: undo a swap that was cut short. Writes nothing unless there is one."""
    space = Workspace(Path(folder), RESULTS)
    if space.journal.is_file():
        with _explained(space), locked(space):
            _recover(space, warn)


@contextmanager
def _stage(
    space: Workspace, inputs: Iterable[Path], keep: bool, expected: Iterable[str], warn: Warn
) -> Iterator[Path]:
    if isinstance(inputs, Iterator):
        inputs = list(inputs)
    with _explained(space), locked(space):
        _recover(space, warn)
        owner = Ownership(space, inputs)
        for name in () if keep else expected:
            owner.check_replaceable(name)
        for name in () if keep else dict.fromkeys([*expected, *owner.manifest]):
            if not owner.is_input(name):
                check_movable(space.folder / name)
        try:
            space.new.mkdir()
            if keep:
                _copy_results(owner, space.new)
            yield space.new
            new = {name: fingerprint(space.new / name) for name in list_files(space.new)}
            plan = make_plan(Ownership(space, inputs), new, copied=keep)
            swap(space, plan)
        except Exception as error:
            if not isinstance(error, InputError) and _disk_is_full(space):
                raise _no_room(space) from error
            raise
        finally:
            space.clear()
    _tell(plan, warn)


def _recover(space: Workspace, warn: Warn) -> None:
    if undo(space):
        warn(f"The last run in {space.folder} was cut short; the results before it were put back.")
    space.clear()


def _copy_results(owner: Ownership, target: Path) -> None:
    names = list(owner.manifest)
    if owner.unlisted:
        names = [*_ALWAYS_WRITTEN, *_SOMETIMES_WRITTEN]
        names += [f"{part}/{name}" for part in _FOLDERS for name in list_files(owner.folder / part)]
    for name in names_inside(names, owner.folder):
        source = owner.folder / name
        if not source.is_file() or source.is_symlink():
            continue
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        if name.endswith(".gpkg") and Path(f"{source}-wal").exists():
            with (
                closing(sqlite3.connect(source)) as old,
                closing(sqlite3.connect(target / name)) as new,
            ):
                old.backup(new)
                new.execute("PRAGMA journal_mode = DELETE")
        else:
            shutil.copyfile(source, target / name)


def _tell(plan: Plan, warn: Warn) -> None:
    def listed(names: list[str]) -> str:
        more = f" and {len(names) - _SHOWN} more" if len(names) > _SHOWN else ""
        return ", ".join(names[:_SHOWN]) + more

    if plan.aside:
        kept = listed([f"{name} as {other}" for name, other in plan.aside.items()])
        warn(f"Results that may hold your own changes were kept: {kept}.")
    if plan.left:
        warn(f"Left from an earlier run, since you changed or used them: {listed(plan.left)}.")


@contextmanager
def _explained(space: Workspace) -> Iterator[None]:
    """Turns the system's errors about the result folder into ours."""
    try:
        yield
    except OSError as error:
        if error.errno in _NO_ROOM:
            raise _no_room(space) from error
        folder = space.folder.absolute()
        path = Path(str(error.filename)).absolute() if error.filename else folder
        if not (path.is_relative_to(folder) or folder.is_relative_to(path)):
            raise
        if _is_too_long(error, path):
            raise OutputError(
                f"{path} is too long a path for this system. Choose a folder nearer the top of "
                "the disk with -o. Any previous results are unchanged."
            ) from error
        if isinstance(error, PermissionError) and path.is_file():
            raise held_open(path) from error
        raise OutputError(
            f"Results cannot be written to {space.folder} ({error.strerror or error}). Choose a "
            "folder that you may write to with -o. Any previous results are unchanged."
        ) from error


def _is_too_long(error: OSError, path: Path) -> bool:
    """Windows says of such a path only that it is not found."""
    not_found = isinstance(error, FileNotFoundError) and len(str(path)) >= _WINDOWS_PATH_LIMIT
    return not_found or error.errno == errno.ENAMETOOLONG


def _disk_is_full(space: Workspace) -> bool:
    return space.root.exists() and shutil.disk_usage(space.root).free < _FULL_BYTES


def _no_room(space: Workspace) -> OutputError:
    return OutputError(
        f"The disk that holds {space.folder} is full. Make room, or choose another place with -o. "
        "Any previous results are unchanged."
    )
