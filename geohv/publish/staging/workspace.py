"""The hidden folder in which one set of results is made, and the lock on it."""

import errno
import shutil
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from geohv.errors import OutputError

HIDDEN = ".geohv"
#: The group of a whole result folder.
RESULTS = "results"

#: What a file system answers when it has no locks at all, as some network shares do.
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)


@dataclass(frozen=True)
class Workspace:
    """Lies inside the result folder, so that every move is a rename on one disk."""

    folder: Path
    #: Sets of results that share a folder keep out of each other's way.
    group: str

    @property
    def root(self) -> Path:
        return self.folder / HIDDEN / self.group

    @property
    def new(self) -> Path:
        return self.root / "new"

    @property
    def old(self) -> Path:
        return self.root / "old"

    @property
    def manifest(self) -> Path:
        return self.root / "manifest.json"

    @property
    def journal(self) -> Path:
        return self.root / "journal.json"

    def clear(self) -> None:
        """Drop half-made and replaced files, unless a swap still has to be undone with them."""
        if not self.journal.exists():
            for folder in (self.new, self.old):
                _remove(folder)


def _remove(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        # Windows neither deletes a read-only file nor lets the next swap put one in its place.
        for path in folder.rglob("*"):
            with suppress(OSError):
                if path.is_file() and not path.is_symlink():
                    path.chmod(stat.S_IREAD | stat.S_IWRITE)
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def locked(space: Workspace) -> Iterator[None]:
    """Hold the workspace. The system frees the lock when the process ends, however it ends."""
    lock = space.root / "lock"
    for path in (space.root.parent, space.root, space.new, space.old, lock):
        if path.is_symlink():
            raise OutputError(f"{path} is a link, which geohv does not follow. Remove it.")
    created = [path for path in (space.root, *space.root.parents) if not path.exists()]
    space.root.mkdir(parents=True, exist_ok=True)
    with lock.open("ab") as file:
        try:
            _lock(file.fileno())
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise OutputError(
                    f"Another geohv is writing to {space.folder}. Wait for it to finish, or "
                    "choose another place with -o."
                ) from None
        try:
            yield
        finally:
            file.close()
            if created and not space.manifest.exists():  # A first run that failed leaves nothing.
                with suppress(OSError):
                    lock.unlink()
                    for folder in created:
                        folder.rmdir()


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
