"""Finding a Python in folders laid out as on Windows and macOS. This part needs no QGIS."""

import os
import site
import sys
from pathlib import Path

import pytest

from qgis_plugin.geohv_qgis.engine.pythons import candidates, lend_libraries


@pytest.mark.parametrize(
    "place",
    [
        "Local/Programs/Python/Python312/python.exe",
        "Ana/miniforge3/python.exe",
        "Local/anaconda3/python.exe",
        "elsewhere/seismo/python.exe",
        "Library/Frameworks/Python.framework/Versions/3.13/bin/python3",
        "opt/homebrew/bin/python3.12",
    ],
)
def test_a_python_is_found_off_the_path(tmp_path, monkeypatch, place):
    python, conda = tmp_path / place, tmp_path / "Ana" / ".conda" / "environments.txt"
    for path in (python, conda):
        path.parent.mkdir(parents=True)
        path.write_text(f"{tmp_path / 'elsewhere' / 'seismo'}\n", encoding="utf-8")
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Local"))
    monkeypatch.setenv("USERPROFILE", str(tmp_path / "Ana"))
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "Ana")
    monkeypatch.setattr(sys, "platform", sys.platform if place.endswith(".exe") else "darwin")
    assert str(python) in candidates(tmp_path)


def test_only_an_environment_of_qgis_own_python_gets_its_libraries(tmp_path, monkeypatch):
    root, packages = tmp_path / "QGIS l'été 3.40", tmp_path / "engine" / "Lib" / "site-packages"
    packages.mkdir(parents=True)
    (root / "bin").mkdir(parents=True)
    added = []
    monkeypatch.setenv("OSGEO4W_ROOT", str(root))
    monkeypatch.setattr(os, "add_dll_directory", added.append, raising=False)

    lend_libraries(str(tmp_path / "Python312" / "python.exe"), tmp_path / "engine")
    assert not list(packages.iterdir())
    lend_libraries(str(root / "apps" / "Python312" / "python.exe"), tmp_path / "engine")
    (file,) = packages.glob("*.pth")
    site.addpackage(str(packages), file.name, set())
    assert added == [str(root.resolve() / "bin")]
