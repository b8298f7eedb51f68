"""Every reader of a result folder first undoes a swap that a kill cut short."""

import pytest

import geohv
from tests.publish.test_staging import killed
from tests.survey.surveys import command, write_text


@pytest.fixture
def cut_short(tmp_path):
    rows = [f"S{n},{13 + n / 1000},{42 + n % 2 / 1000},{1 + n}" for n in range(6)]
    geohv.analyse(write_text(tmp_path / "s.csv", "id,lon,lat,f0", *rows), tmp_path / "out")
    killed(tmp_path / "out", after=2)
    assert not (tmp_path / "out" / "run.json").exists()
    return tmp_path / "out"


def test_the_web_map(cut_short):
    assert command("map", cut_short).exit_code == 0
    assert "S5" in (cut_short / "map.html").read_text(encoding="utf-8")


def test_calibration(cut_short, tmp_path):
    rows = [f"S{n},{90 / (1 + n)}" for n in range(6)]
    boreholes = write_text(tmp_path / "b.csv", "id,thickness", *rows)
    law = geohv.calibrate(boreholes, "thickness", stations=cut_short)
    assert (law.a, law.b) == pytest.approx((90, -1))
