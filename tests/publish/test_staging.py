import errno
import json
import os
import shutil
import sqlite3
import stat
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import pytest
from shapely import Point

from geohv.errors import InputError, OutputError
from geohv.publish.geopackage import write_geopackage
from geohv.publish.staging import recover, staged, staged_files, swap

OLD = {
    "run.json": '{"geohv_version": "1"}',
    "survey.qgz": "old",
    "curves/A.csv": "old",
    "rasters/f0.tif": "old",
}
NEW = {
    "run.json": '{"geohv_version": "2"}',
    "survey.qgz": "new",
    "curves/A.csv": "new",
    "review/A.json": "new",
}


def fill(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def run(folder, files, **options):
    told = []
    with staged(folder, warn=told.append, **options) as aside:
        fill(aside, files)
    return " ".join(told)


def seen(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_text(encoding="utf-8")
        for path in folder.rglob("*")
        if path.is_file() and ".geohv" not in path.parts
    }


@pytest.fixture
def out(tmp_path, monkeypatch):
    monkeypatch.setattr(swap, "_PAUSES_S", ())
    run(tmp_path / "out", OLD)
    return tmp_path / "out"


def test_stale_results_go_and_everything_else_stays(out):
    mine = {"notes.txt": "mine", "curves/mine.csv": "mine"}
    fill(out, mine | {".geohv/cache/entry": "cached", "rasters/f0.tif.aux.xml": "statistics"})
    assert run(out, NEW) == ""
    assert seen(out) == NEW | mine
    assert not (out / "rasters").exists()
    assert (out / ".geohv/cache/entry").exists()


@pytest.mark.parametrize(
    ("is_input", "message"), [(True, "is an input"), (False, "not written by geohv")]
)
def test_a_collision_is_refused_before_any_work(tmp_path, is_input, message):
    fill(tmp_path, {"stations.csv": "mine"})
    inputs = [tmp_path / "sub" / ".." / "stations.csv"] * is_input
    (tmp_path / "sub").mkdir()
    with pytest.raises(OutputError, match=message), staged(tmp_path, inputs=inputs, warn=print):
        pytest.fail("the work began")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["stations.csv", "sub"]


@pytest.mark.parametrize("name", ["review/A.json", "review", "review/A.json/x"])
def test_a_late_collision_changes_nothing(out, name):
    fill(out, {name: "mine"})
    with pytest.raises(OutputError, match="Move or rename"):
        run(out, NEW)
    assert seen(out) == OLD | {name: "mine"}


def test_a_result_that_became_an_input_is_safe(out):
    with pytest.raises(OutputError, match="is an input"):
        run(out, NEW, inputs=[out / "curves/A.csv"])
    run(out, NEW, inputs=[out / "rasters/f0.tif"])
    assert seen(out) == NEW | {"rasters/f0.tif": "old"}


def test_edited_results_are_kept(out):
    fill(out, {"survey.qgz": "mine", "survey.edited.qgz": "earlier", "rasters/f0.tif": "mine"})
    told = run(out, NEW)
    kept = {"survey.edited.qgz": "earlier", "survey.edited-2.qgz": "mine", "rasters/f0.tif": "mine"}
    assert seen(out) == NEW | kept
    assert "survey.qgz as survey.edited-2.qgz" in told
    assert "rasters/f0.tif" in told


def test_keep_adds_to_the_results_and_remembers_edits(out):
    fill(out, {"survey.qgz": "mine", "notes.txt": "mine"})
    with staged(out, keep=True, warn=pytest.fail) as aside:
        assert (aside / "curves/A.csv").read_text(encoding="utf-8") == "old"
        fill(aside, {"profiles/P.csv": "new"})
    assert seen(out) == OLD | {"survey.qgz": "mine", "notes.txt": "mine", "profiles/P.csv": "new"}
    run(out, NEW)
    assert seen(out) == NEW | {"survey.edited.qgz": "mine", "notes.txt": "mine"}


def test_results_copied_without_the_hidden_folder_lose_nothing(out):
    shutil.rmtree(out / ".geohv")
    fill(out, {"figures/mine.png": "mine"})
    run(out, {}, keep=True)
    run(out, NEW)
    after = seen(out)
    assert NEW.items() <= after.items()
    assert (after["figures/mine.png"], after["survey.edited.qgz"]) == ("mine", "old")


def write_stations(folder, name):
    told = []
    with staged(folder, warn=told.append) as aside:
        frame = gpd.GeoDataFrame({"id": [name]}, geometry=[Point(1, 2)], crs=32633)
        write_geopackage(aside / "survey.gpkg", {"stations": frame})
    return told


@pytest.mark.parametrize("edit", [False, True])
def test_a_geopackage_left_open_in_write_ahead_mode(tmp_path, edit):
    write_stations(tmp_path / "open", "old")
    with closing(sqlite3.connect(tmp_path / "open/survey.gpkg", isolation_level=None)) as database:
        database.execute("PRAGMA journal_mode = WAL")  # As QGIS does on opening it.
        database.execute("UPDATE gpkg_contents SET last_change = '2030-01-01T00:00:00.000Z'")
        if edit:
            database.execute("ALTER TABLE stations ADD COLUMN mine TEXT")
        out = shutil.copytree(tmp_path / "open", tmp_path / "out")
    assert (out / "survey.gpkg-wal").stat().st_size
    assert bool(write_stations(out, "new")) == edit
    assert not list(out.glob("survey.gpkg-*"))
    assert gpd.read_file(out / "survey.gpkg").id[0] == "new"
    if edit:
        assert "mine" in gpd.read_file(out / "survey.edited.gpkg")


def test_a_failed_run_leaves_no_trace(out, tmp_path):
    for folder in (out, tmp_path / "deep" / "new"):
        with pytest.raises(InputError), staged(folder, warn=print) as aside:
            fill(aside, NEW)
            raise InputError("bad")
    assert seen(out) == OLD
    assert not (tmp_path / "deep").exists()


def test_a_full_disk_while_writing(out):
    with pytest.raises(OutputError, match="is full"), staged(out, warn=print) as aside:
        fill(aside, NEW)
        raise OSError(errno.ENOSPC, "No space left on device")
    assert seen(out) == OLD


#: Four files leave or are set aside, four arrive, and the manifest takes two moves.
MOVES = 10


@pytest.mark.parametrize("failing", range(MOVES))
@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EACCES])
def test_a_failure_at_any_move_is_undone(out, monkeypatch, failing, code):
    fill(out, {"survey.qgz": "mine"})
    moves, replace = iter(range(100)), os.replace

    def faulty(source, target):
        if next(moves) == failing:
            raise OSError(code, os.strerror(code), str(source))
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", faulty)
        with pytest.raises(
            OutputError, match="is full" if code == errno.ENOSPC else "open in another"
        ):
            run(out, NEW)
    assert seen(out) == OLD | {"survey.qgz": "mine"}
    run(out, NEW)
    assert seen(out) == NEW | {"survey.edited.qgz": "mine"}


@pytest.mark.parametrize("held", range(MOVES))
def test_a_file_that_a_virus_scanner_holds_for_a_moment(out, monkeypatch, held):
    moves, replace = iter(range(100)), os.replace

    def busy(source, target):
        if next(moves) == held:
            raise PermissionError(errno.EACCES, "in use", str(source))
        replace(source, target)

    monkeypatch.setattr(swap, "_PAUSES_S", (0,))
    monkeypatch.setattr(os, "replace", busy)
    run(out, NEW)
    assert seen(out) == NEW


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows holds an open file in place")
def test_a_result_that_is_held_open_is_told_before_any_work(out, monkeypatch):
    monkeypatch.setattr(swap, "_PAUSES_S", ())
    with (
        (out / "curves" / "A.csv").open("rb"),
        pytest.raises(OutputError, match=r"A\.csv is open in another program"),
        staged(out, warn=print),
    ):
        pytest.fail("The work began.")
    assert seen(out) == OLD


def test_a_read_only_result_does_not_stay_in_the_way_as_on_windows(out, monkeypatch):
    unlink = os.unlink

    def refusing(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & stat.S_IWRITE:
            raise PermissionError(errno.EACCES, "read-only", str(path))
        unlink(path, dir_fd=dir_fd)

    (out / "curves/A.csv").chmod(stat.S_IREAD)
    monkeypatch.setattr(os, "unlink", refusing)
    run(out, NEW)
    assert not (out / ".geohv/results/old").exists()


@pytest.mark.parametrize("code", [errno.ENOENT, errno.ENAMETOOLONG])
def test_a_path_that_is_too_long_is_called_so(out, code):
    with pytest.raises(OutputError, match="too long a path"), staged(out, warn=print) as aside:
        raise OSError(code, os.strerror(code), str(aside / ("x" * 250)))


CHILD = """
import json, os, signal, sys
from pathlib import Path
from geohv.publish.staging import staged

left, replace = int(sys.argv[2]), os.replace

def deadly(source, target):
    global left
    replace(source, target)
    if (left := left - 1) == 0:
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

os.replace = deadly
with staged(Path(sys.argv[1]), warn=print) as aside:
    for name, text in json.loads(sys.argv[3]).items():
        (aside / name).parent.mkdir(exist_ok=True)
        (aside / name).write_text(text)
"""


def killed(out, after):
    command = [sys.executable, "-c", CHILD, str(out), str(after), json.dumps(NEW)]
    child = subprocess.run(command, capture_output=True, check=False)
    assert child.returncode != 0
    assert not child.stderr


@pytest.mark.parametrize("after", range(1, MOVES + 1))
def test_a_kill_after_any_move_is_undone_at_the_next_start(out, after):
    killed(out, after)
    assert seen(out) == NEW or "run.json" not in seen(out)
    killed(out, 1)  # Once more, in the midst of the recovery.
    told = []
    recover(out, told.append)
    assert seen(out) == OLD
    assert "cut short" in told[0]
    assert run(out, NEW) == ""
    assert seen(out) == NEW


def test_two_runs_at_once(out):
    with staged(out, warn=print) as aside:
        fill(aside, NEW)
        with pytest.raises(OutputError, match="Another geohv"):
            run(out, OLD)
    assert seen(out) == NEW


@pytest.mark.skipif(sys.platform == "win32", reason="links need privileges")
def test_neither_manifest_nor_journal_steers_a_path(out, tmp_path):
    fill(tmp_path, {"elsewhere/victim": "old"})
    (out / "link").symlink_to(tmp_path / "elsewhere")
    path = out / ".geohv/results/manifest.json"
    manifest = json.loads(path.read_bytes())
    names = ["../elsewhere/victim", str(tmp_path / "elsewhere/victim"), "link/victim"]
    marks = dict.fromkeys(names, manifest["survey.qgz"])
    path.write_text(json.dumps(manifest | marks), encoding="utf-8")
    journal = {"outgoing": [], "aside": {}, "incoming": marks}
    path.with_name("journal.json").write_text(json.dumps(journal), encoding="utf-8")
    run(out, NEW)
    with pytest.raises(OutputError, match="link"):
        run(out, {"link/victim": "new"})
    assert seen(tmp_path / "elsewhere") == {"victim": "old"}


def test_a_file_as_the_folder(tmp_path):
    fill(tmp_path, {"out": "mine"})
    with pytest.raises(OutputError, match="cannot be written"):
        run(tmp_path / "out", NEW)


def test_loose_files_share_a_folder(out):
    def grid(name, text):
        with staged_files([out / f"{name}.tif", out / f"{name}.json"]) as places:
            for place in places:
                Path(place).write_text(text, encoding="utf-8")

    for name, text in (("a", "1"), ("b", "2"), ("a", "3")):
        grid(name, text)
    with pytest.raises(OutputError, match=r"run\.json"):
        grid("run", "4")
    run(out, NEW)
    assert seen(out) == NEW | {"a.tif": "3", "a.json": "3", "b.tif": "2", "b.json": "2"}
