"""Stepping through 1,000 stations in the plugin's review dock. It needs QGIS."""

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pytest

import geohv
from benchmarks.recordings import write_survey
from tests.programs import qgis_environment, qgis_python

_STATIONS, _RECORDINGS, _PICKED = 1000, 10, 900


def run(folder: Path) -> Iterator[str]:
    """Stations share their recordings, so every one is on the review list as a duplicate."""
    try:
        python = qgis_python()
    except pytest.skip.Exception as missing:
        yield f"review: {missing}"
        return
    lines = write_survey(folder, _RECORDINGS).read_text(encoding="utf-8").splitlines()
    files = [line.rpartition(",")[2] for line in lines[1:]]
    rows = (
        f"S{n},{13 + n % 30 / 500},{42 + n // 30 / 500},{files[n % _RECORDINGS]}"
        for n in range(_STATIONS)
    )
    table, results = folder / "reviewed.csv", folder / "reviewed"
    table.write_text("\n".join(["id,lon,lat,file", *rows]), encoding="utf-8")
    geohv.analyse(table, results)
    picks = (f"S{n},S{n},60-120,yes" for n in range(_PICKED))
    table.with_suffix(".picks.csv").write_text(
        "\n".join(["measurement,id,drop,accepted", *picks]), encoding="utf-8"
    )
    with tempfile.TemporaryDirectory() as profile:
        command = [python, "-B", Path(__file__).with_name("review_in_qgis.py"), results]
        told = subprocess.check_output(command, env=qgis_environment(profile), text=True)
    yield from told.splitlines()
