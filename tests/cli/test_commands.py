import json
import os
import subprocess
import sys

import pytest

import geohv
from tests.survey.surveys import command, process, record, write_survey, write_text


def libraries_of(*arguments):
    words = [sys.executable, "-X", "importtime", "-m", "geohv", *map(str, arguments)]
    told = subprocess.run(words, capture_output=True, text=True, check=True).stderr
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in told.splitlines()}


def test_a_plain_table_is_gridded_without_frames_or_plots(tmp_path):
    table = tmp_path / "points.csv"
    table.write_text("x,y,z\n0,0,1\n90,5,2\n40,70,4\n9,60,3\n", encoding="utf-8")
    loaded = libraries_of("grid", table, "--field", "z", "--crs", "local", "-o", tmp_path / "z.tif")
    assert "rasterio" in loaded
    assert not loaded & {"pandas", "obspy", "matplotlib"}


def test_help_starts_without_the_scientific_stack():
    loaded = libraries_of("--help")
    assert "typer" in loaded
    assert not loaded & {"numpy", "scipy", "pandas", "obspy", "matplotlib", "pyproj", "pydantic"}


def test_a_failed_row_is_in_the_summary_and_strict_makes_it_an_error(tmp_path):
    table = write_survey(tmp_path, [2, 3])
    (tmp_path / "1.mseed").unlink()
    relaxed = command("analyse", table, "-o", tmp_path / "out")
    assert relaxed.exit_code == 0
    assert "1 ok, 1 failed" in relaxed.stdout
    assert "1.mseed" in relaxed.stdout
    strict = command("analyse", table, "-o", tmp_path / "strict", "--strict")
    assert (strict.exit_code, record(tmp_path / "strict")["summary"]["ok"]) == (2, 1)
    assert "S1" in strict.stderr
    assert {path.name for path in (tmp_path / "out").iterdir()} == {
        "survey.gpkg", "stations.csv", "run.json", "curves", "tables", "review", ".geohv",
    }  # fmt: skip


@pytest.mark.parametrize(
    ("lines", "options", "told"),
    [
        (["id,lon,lat,f0", "A,13,42,2"], ["--set", "hv.windw=3"], "hv.window"),
        (["id,lon,lat,f0", "A,13,42,2"], ["--set", "window"], "KEY=VALUE"),
        (["id,lon,lat,f0", "A,13,42,2"], ["--dem", "nowhere.tif"], "nowhere.tif"),
        (["id,x,y,f0", "A,350000,4650000,2"], [], "crs"),
        (["id,f0", "A,2"], [], "lon and lat"),
        (["id,lon,lat,colour", "A,13,42,red"], [], "columns.f0"),
        ([""], [], "t.csv"),
    ],
)
def test_unusable_input_is_one_message_and_writes_nothing(tmp_path, lines, options, told):
    finished = command(
        "run", write_text(tmp_path / "t.csv", *lines), "-o", tmp_path / "out", *options
    )
    assert finished.exit_code == 2
    assert finished.stderr.count("\n") == 1
    assert told in finished.stderr
    assert not (tmp_path / "out" / "run.json").exists()


@pytest.mark.parametrize("name", ["profile", "landslides", "map"])
def test_adding_to_a_folder_that_is_no_run(tmp_path, name):
    finished = command(name, tmp_path)
    assert (finished.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "run.json" in finished.stderr


def test_json_progress_is_one_object_a_line_and_its_rerun_repeats_the_run(tmp_path):
    table = write_survey(tmp_path, [2, 3])
    options = ["--set", "hv.window=30", "--set", 'title=a "b" = c', "--set", "hv.reject=[]"]
    finished = command("analyse", table, "-o", tmp_path / "out", "--progress", "json", *options)
    *steps, last = map(json.loads, finished.stdout.splitlines())
    percent = [step["percent"] for step in steps if step["event"] == "progress"]
    assert percent == sorted(percent)
    assert percent[-1] == 100
    assert (last["event"], last["summary"]["ok"]) == ("done", 2)
    first = record(tmp_path / "out")
    assert command(*first["rerun"], "-o", tmp_path / "again").exit_code == 0
    assert record(tmp_path / "again")["settings"] == first["settings"]
    assert first["settings"]["title"] == 'a "b" = c'


def test_names_that_the_console_cannot_show(tmp_path):
    table = write_text(tmp_path / "t.csv", "id,lon,lat,file", "北京,116,40,none.mseed")
    with process(
        "analyse", table, "-o", tmp_path / "out", env={**os.environ, "PYTHONIOENCODING": "cp1252"}
    ) as run:
        output, errors = run.communicate()
    assert run.returncode == 0, errors
    assert "1 failed" in output


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_progress_bars(tmp_path):
    ours, theirs = os.openpty()
    words = [
        sys.executable,
        "-m",
        "geohv",
        "analyse",
        write_survey(tmp_path, [2, 3]),
        "-o",
        tmp_path / "out",
    ]
    subprocess.run(words, stderr=theirs, check=True, env={**os.environ, "TERM": "xterm"})
    shown = os.read(ours, 100_000).decode()
    os.close(ours)
    os.close(theirs)
    assert "Recordings" in shown


class TestInit:
    def test_its_file_runs_and_is_never_overwritten(self, tmp_path):
        table = write_text(tmp_path / "my table.csv", "id,x,y,peak", "A,350000,4650000,2")
        assert (
            command("init", table, "--crs", "EPSG:32633", "--set", "columns.f0=peak").exit_code == 0
        )
        toml = tmp_path / "survey.toml"
        text = toml.read_text(encoding="utf-8")
        assert 'stations = "my table.csv"' in text
        assert geohv.analyse(toml, tmp_path / "out").stations["f0_hz"].tolist() == [2]
        assert command("init", table).exit_code == 2
        assert toml.read_text(encoding="utf-8") == text

    def test_a_bare_folder_gets_a_table_to_fill_in(self, tmp_path):
        write_survey(tmp_path, [2]).unlink()
        assert "geohv init" in command("run", tmp_path, "-o", tmp_path / "out").stderr
        assert "Fill in" in command("init", tmp_path).stderr
        assert "0.mseed" in (tmp_path / "stations.csv").read_text(encoding="utf-8")
