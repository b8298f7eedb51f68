import json
import os

import pytest

import geohv
from tests.seismic.noise import bump, ground
from tests.survey.surveys import process, write_recording, write_survey


@pytest.fixture
def rerun(tmp_path):
    table = write_survey(tmp_path, [2, 3, 4])

    def run(**options):
        results = geohv.analyse(table, tmp_path / "out", **options)
        return results.record["summary"]["analysed"], (results.path / "stations.csv").read_bytes()

    return run


def test_only_what_shapes_the_curves_is_analysed_again(rerun):
    count, first = rerun()
    assert count == 3
    assert rerun() == (0, first)
    assert rerun(settings={"grid.cell": 5, "peaks.fmin": 1, "thickness.law": "hinzen-2004"})[0] == 0
    assert rerun(settings={"hv.window": 30})[0] == 3
    assert rerun(settings={"declination": 10})[0] == 3
    assert rerun(cache=False) == (3, first)


def test_content_counts_and_not_the_date(rerun, tmp_path):
    _, first = rerun()
    stamp = (tmp_path / "0.mseed").stat()
    write_recording(tmp_path / "0.mseed", ground(bump(9, 5), minutes=12))
    os.utime(tmp_path / "0.mseed", ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    os.utime(tmp_path / "1.mseed", (0, 0))
    count, changed = rerun()
    assert count == 1
    assert changed != first


def test_damaged_entries_are_made_again(rerun, tmp_path):
    _, first = rerun()
    cut, flipped, swapped = sorted((tmp_path / "out" / ".geohv" / "cache").iterdir())
    for kept in (tmp_path / "out" / ".geohv" / "kept" / "stations").iterdir():
        kept.write_bytes(b"")
    swapped.write_bytes(cut.read_bytes())
    cut.write_bytes(cut.read_bytes()[:5000])
    data = bytearray(flipped.read_bytes())
    data[len(data) // 2] ^= 1
    flipped.write_bytes(data)
    assert rerun() == (3, first)
    assert rerun() == (0, first)


def test_a_killed_run_leaves_the_old_results_and_resumes(tmp_path):
    old = geohv.analyse(write_survey(tmp_path / "old", [9]), tmp_path / "out")
    table = write_survey(tmp_path, [2, 3] * 6)
    # Costly settings leave time for the kill to arrive.
    slow = ["--set", "hv.overlap=0.95", "--set", 'directivity.methods=["azimuthal","hvip"]']
    with process("analyse", table, "-o", old.path, "--jobs", 1, "--progress", "json", *slow) as run:
        next(line for line in run.stdout if json.loads(line).get("done"))
        run.kill()
    assert len(geohv.open_results(old.path).stations) == 1
    with process("analyse", table, "-o", old.path, "--jobs", 1, *slow) as run:
        assert run.wait() == 0
    summary = geohv.open_results(old.path).record["summary"]
    assert summary["cached"] >= 1
    assert summary["ok"] == 12
