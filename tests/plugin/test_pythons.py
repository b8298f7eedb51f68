"""Finding a Python in folders laid out as on Windows. This part needs no QGIS."""

import os
import site

from qgis_plugin.geohv_qgis.engine.pythons import candidates, lend_libraries


def test_a_python_from_python_org_is_found_off_the_path(tmp_path, monkeypatch):
    python = tmp_path / "Programs" / "Python" / "Python312" / "python.exe"
    python.parent.mkdir(parents=True)
    python.touch()
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    monkeypatch.setenv("PATH", "")
    assert str(python) in candidates()


def test_only_an_environment_of_qgis_own_python_gets_its_libraries(tmp_path, monkeypatch):
    root, packages = tmp_path / "QGIS l'été 3.40", tmp_path / "engine" / "Lib" / "site-packages"
    packages.mkdir(parents=True)
    added = []
    monkeypatch.setenv("OSGEO4W_ROOT", str(root))
    monkeypatch.setattr(os, "add_dll_directory", added.append, raising=False)

    lend_libraries(str(tmp_path / "Python312" / "python.exe"), tmp_path / "engine")
    assert not list(packages.iterdir())
    lend_libraries(str(root / "apps" / "Python312" / "python.exe"), tmp_path / "engine")
    (file,) = packages.glob("*.pth")
    site.addpackage(str(packages), file.name, set())
    assert added == [str(root.resolve() / "bin")]
