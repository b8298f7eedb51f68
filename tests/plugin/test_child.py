"""Cancelling the real engine, which on Windows takes `taskkill`. This needs no QGIS."""

import json
import sys

import psutil
import pytest

import geohv
from qgis_plugin.geohv_qgis.engine import child
from qgis_plugin.geohv_qgis.errors import CancelledError
from tests.survey.surveys import write_survey


def test_cancel_ends_the_workers_and_leaves_the_old_results(tmp_path):
    old = geohv.analyse(write_survey(tmp_path / "old", [9]), tmp_path / "Küste ölçüm")
    table = write_survey(tmp_path, [2, 3] * 6)
    # Costly settings leave time for the cancel to arrive.
    slow = ["--set", "hv.overlap=0.95", "--set", 'directivity.methods=["azimuthal","hvip"]']
    words = ["-m", "geohv", "analyse", str(table), "-o", str(old.path), "--jobs", "2", *slow]
    earlier, family = set(psutil.Process().children(recursive=True)), set()

    def hear(line):
        if json.loads(line).get("done"):
            family.update(set(psutil.Process().children(recursive=True)) - earlier)

    with pytest.raises(CancelledError):
        child.run_child([sys.executable, *words, "--progress", "json"], hear, lambda: bool(family))
    assert len(family) >= 3
    _, left = psutil.wait_procs(family, timeout=10)
    assert [process for process in left if process.status() != psutil.STATUS_ZOMBIE] == []
    assert len(geohv.open_results(old.path).stations) == 1
