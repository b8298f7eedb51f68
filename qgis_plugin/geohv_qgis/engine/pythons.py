"""The Pythons from which the engine's environment can be made."""

from __future__ import annotations

import contextlib
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

#: Under the folder that a variable names: python.org's installers, then conda's.
_WINDOWS_PLACES = (
    ("LOCALAPPDATA", "Programs/Python/Python3*/python.exe"),
    ("PROGRAMFILES", "Python3*/python.exe"),
    ("LOCALAPPDATA", "Python/pythoncore-3*/python.exe"),
    *(
        (variable, f"{name}/python.exe")
        for variable in ("USERPROFILE", "LOCALAPPDATA", "PROGRAMDATA")
        for name in ("*forge*", "*conda*")
    ),
)
#: Under the root of the disk: python.org, Homebrew on either processor, MacPorts, then conda.
_MACOS_PLACES = (
    "Library/Frameworks/Python.framework/Versions/3.*/bin/python3",
    *(f"{prefix}/bin/python3.[0-9][0-9]" for prefix in ("opt/homebrew", "usr/local", "opt/local")),
    "opt/*conda*/bin/python3",
)
#: On a Mac it only offers to install the developer tools, whose Python is too old.
_MACOS_STUB = "/usr/bin/python3"


def candidates(root: Path = Path("/")) -> Iterator[str]:
    """On Windows and macOS sys.executable is QGIS itself, so look around it, then farther off."""
    prefix, beside = Path(sys.prefix), Path(sys.executable).parent
    yield from _pythons_in([prefix, beside])
    # QGIS for Windows, or one started from the Finder, has a PATH that lacks the user's Python.
    for variable, pattern in _WINDOWS_PLACES:
        if home := os.environ.get(variable):
            yield from map(str, sorted(Path(home).glob(pattern)))
    is_mac = sys.platform == "darwin"
    for pattern in _MACOS_PLACES if is_mac else ():
        yield from map(str, sorted(root.glob(pattern)))
    for name in ("python3", "python3.13", "python3.12", "python3.11", "py", "python"):
        if (found := shutil.which(name)) and not (is_mac and found == _MACOS_STUB):
            yield found
    with contextlib.suppress(OSError):  # conda lists its environments here, on every system.
        listed = (Path.home() / ".conda" / "environments.txt").read_text("utf-8", "replace")
        yield from _pythons_in([Path(line) for line in listed.splitlines() if line])


def _pythons_in(folders: list[Path]) -> Iterator[str]:
    for folder in folders:
        for name in ("python.exe", "python3", "bin/python.exe", "bin/python3"):
            if (folder / name).is_file():
                yield str(folder / name)


def lend_libraries(base_python: str, environment: Path) -> None:
    """Let an environment on Windows import sqlite3 and ssl, if its base is QGIS's or conda's.

    Those keep the libraries in a folder of their own, which an environment does not search.
    """
    base, root = Path(base_python).resolve(), os.environ.get("OSGEO4W_ROOT")
    is_qgis = root and Path(root).resolve() in base.parents
    libraries = Path(str(root)).resolve() / "bin" if is_qgis else base.parent / "Library" / "bin"
    if libraries.is_dir():
        line = f"import os; os.add_dll_directory({str(libraries)!a})\n"
        (environment / "Lib" / "site-packages" / "lent.pth").write_text(line, encoding="ascii")
