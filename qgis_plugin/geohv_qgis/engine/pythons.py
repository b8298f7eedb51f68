"""The Pythons from which the engine's environment can be made."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

#: Where python.org's installers put Python, under the folder that a variable names.
_WINDOWS_PLACES = (
    ("LOCALAPPDATA", "Programs/Python/Python3*/python.exe"),
    ("PROGRAMFILES", "Python3*/python.exe"),
    ("LOCALAPPDATA", "Python/pythoncore-3*/python.exe"),
)


def candidates() -> Iterator[str]:
    """On Windows and macOS sys.executable is QGIS itself, so look around it, then farther off."""
    prefix, beside = Path(sys.prefix), Path(sys.executable).parent
    for folder in (prefix, prefix / "bin", beside, beside / "bin"):
        for name in ("python.exe", "python3"):
            if (folder / name).is_file():
                yield str(folder / name)
    # QGIS for Windows starts with a PATH of its own, which lacks the user's Python.
    for variable, pattern in _WINDOWS_PLACES:
        if home := os.environ.get(variable):
            yield from map(str, sorted(Path(home).glob(pattern)))
    names = ("python3", "python3.13", "python3.12", "python3.11", "py", "python")
    yield from filter(None, map(shutil.which, names))


def lend_libraries(base_python: str, environment: Path) -> None:
    """Let an environment made from the Python of QGIS for Windows import sqlite3 and ssl.

    Their libraries lie in OSGeo4W's `bin`. That Python finds them through a file in its own
    site-packages, which an environment does not read.
    """
    root = os.environ.get("OSGEO4W_ROOT")
    if root and Path(root).resolve() in Path(base_python).resolve().parents:
        line = f"import os; os.add_dll_directory({str(Path(root).resolve() / 'bin')!a})\n"
        (environment / "Lib" / "site-packages" / "osgeo4w.pth").write_text(line, encoding="ascii")
