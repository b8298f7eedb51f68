"""Making the engine's environment with the real pip, from wheels on disk. This needs no QGIS."""

import sys
import zipfile
from unittest.mock import Mock

import pytest

from qgis_plugin.geohv_qgis.engine import environment
from qgis_plugin.geohv_qgis.engine.child import probe, python_in

FEEDBACK = Mock(isCanceled=lambda: False, progress=lambda: 0)


def write_wheel(folder, name, tag="py3-none-any", needs=""):
    path, about = folder / f"{name}-1-{tag}.whl", f"{name}-1.dist-info"
    with zipfile.ZipFile(path, "w") as wheel:
        wheel.writestr(f"{name}.py", "import sqlite3, ssl; print('here')")
        wheel.writestr(
            f"{about}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n{needs}"
        )
        wheel.writestr(f"{about}/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n")
        wheel.writestr(f"{about}/RECORD", "")
    return path


@pytest.fixture
def engine(tmp_path, monkeypatch):
    """A wheel that needs another, which exists only as source and for another system."""
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", tmp_path.as_uri())
    write_wheel(tmp_path, "seismo", "cp311-cp311-macosx_11_0_ppc")
    (tmp_path / "seismo-1.tar.gz").touch()
    return write_wheel(tmp_path, "engine", needs="Requires-Dist: seismo\n")


def test_a_python_that_lacks_a_wheel_is_told_the_cure_and_the_old_engine_stays(
    engine, tmp_path, monkeypatch
):
    (folder := tmp_path / "env").mkdir()
    (folder / "old").touch()
    monkeypatch.setattr(environment, "kind_of", lambda *_: "3.13 win-arm64")
    with pytest.raises(environment.NoWheelError, match=r"seismo has no .* 3\.13 .*not the ARM64"):
        environment.make_environment(sys.executable, [], engine, folder, FEEDBACK)
    assert [path.name for path in folder.iterdir()] == ["old"]


def test_another_python_that_has_the_wheels_is_taken(engine, tmp_path, monkeypatch):
    other, kind_of = str(python_in(tmp_path) / "pretended"), environment.kind_of
    real_step = environment._step

    def step(what, command, kind, feedback):
        if kind == "3.99 win-amd64":
            raise environment.NoWheelError
        real_step(what, command, kind, feedback)

    write_wheel(tmp_path, "seismo")
    monkeypatch.setattr(environment, "_step", step)
    monkeypatch.setattr(
        environment, "kind_of", lambda p, stop: "3.99 win-amd64" if p == other else kind_of(p, stop)
    )
    folder = tmp_path / "moteur é"
    environment.make_environment(other, ["absent", sys.executable], engine, folder, FEEDBACK)
    assert probe([str(python_in(folder)), "-c", "import seismo"], lambda: False)[0] == "here"
