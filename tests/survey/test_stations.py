import numpy as np
import pandas as pd
import pytest

import geohv
from tests.seismic.noise import bump, ground
from tests.survey.surveys import by_id, write_recording, write_survey, write_text


def test_a_table_of_results_needs_no_recordings(tmp_path):
    table = write_text(
        tmp_path / "t.csv",
        "id,lon,lat,t0,a0,elevation,status,crew",
        "007,13.0,42.0,0.5,4,100,done,=A1",
        "B,13.01,42.0,0.1,,,,",
    )
    results = geohv.analyse(table, tmp_path / "out")
    first, second = by_id(results).loc["007"], by_id(results).loc["B"]
    thickness = 108 * 2**-1.551
    assert first[["f0_hz", "t0_s", "kg"]].tolist() == [2, 0.5, 8]
    assert first[["vs30_ms", "thickness_m", "bedrock_m"]].tolist() == pytest.approx(
        [49.66 * 2 + 182.29, thickness, 100 - thickness]
    )
    assert first[["status", "nehrp", "ec8", "status_input", "crew"]].tolist() == [
        "ok",
        "D",
        "C",
        "done",
        "=A1",
    ]
    assert second[["a0", "kg", "elevation_m", "bedrock_m", "sesame_clear"]].isna().all()
    assert results.stations.crs.to_epsg() == 32633
    written = pd.read_csv(tmp_path / "out" / "stations.csv", dtype={"id": str}).iloc[0]
    assert written[["id", "lon", "lat", "crew"]].tolist() == ["007", 13, 42, "'=A1"]


def test_bad_recordings_fail_alone_and_say_why(tmp_path):
    table = write_survey(tmp_path, [2, 3, 4, 5, 6, 7, None])
    (tmp_path / "1.mseed").unlink()
    (tmp_path / "2.mseed").write_bytes(b"")
    (tmp_path / "3.mseed").write_bytes(np.random.default_rng(0).bytes(9000))
    write_recording(tmp_path / "4.mseed", ground(minutes=0.5))
    write_recording(tmp_path / "5.mseed", ground(minutes=3) * [[0], [1], [1]])
    stations = geohv.analyse(table, tmp_path / "out").stations
    assert stations["status"].tolist() == ["ok", *["failed"] * 5, "no-peak"]
    assert stations["mapped"].tolist() == [True, *[False] * 5, True]
    for number in range(1, 6):
        assert f"{number}.mseed" in stations["message"][number]
    assert stations["flags"][5] == "dead-channel"
    assert stations.loc[1:, ["f0_hz", "vs30_ms", "thickness_m"]].isna().all(axis=None)


def test_dead_excluded_and_copied_stations(tmp_path):
    table = write_survey(tmp_path, [2, 3, 4, 5], extra={"exclude": ["", "yes", "", ""]})
    write_recording(tmp_path / "0.mseed", ground(bump(2, 8)) * [[1], [1], [0.001]])
    copy = ground(bump(4, 5))
    write_recording(tmp_path / "2.mseed", copy)
    write_recording(tmp_path / "3.mseed", copy, start="2025-01-01")
    stations = geohv.analyse(table, tmp_path / "out").stations
    assert stations["mapped"].tolist() == [False, False, True, True]
    assert stations["flags"].fillna("").tolist() == ["dead-channel", "", "duplicate", "duplicate"]
    assert stations["f0_hz"][1] == pytest.approx(3, rel=0.05)


def test_the_tables_f0_and_band_win_over_the_recording(tmp_path):
    table = write_survey(tmp_path, [2, 2, 2], extra={"f0": [5, "", 3], "fmin": ["", 4, ""]})
    (tmp_path / "2.mseed").unlink()
    results = geohv.analyse(table, tmp_path / "out")
    stations = results.stations
    assert stations["status"].tolist() == ["ok", "no-peak", "ok"]
    assert stations["f0_hz"][[0, 2]].tolist() == [5, 3]
    assert stations["vs30_ms"][0] == pytest.approx(49.66 * 5 + 182.29)
    assert "manual" in stations["flags"][0]
    assert "2.mseed" in " ".join(results.warnings)


class TestRepeats:
    def station(self, tmp_path, *cells):
        rows = [f"A,13,42,{row}" for row in cells]
        results = geohv.analyse(
            write_text(tmp_path / "t.csv", "id,lon,lat,f0,exclude", *rows), tmp_path / "out"
        )
        assert results.layer("measurements")["measurement"].tolist() == [
            f"A_{i + 1}" for i in range(len(cells))
        ]
        return results.stations.squeeze()

    def test_they_are_averaged_as_logarithms(self, tmp_path):
        station = self.station(tmp_path, "2.0,", "2.42,", "2.1,yes")
        assert station["f0_hz"] == pytest.approx(2.2)
        assert station["f0_sd_ln"] == pytest.approx(np.log(1.1))

    def test_different_peaks_are_never_averaged(self, tmp_path):
        station = self.station(tmp_path, "8,", "2,", "2,")
        assert station["f0_hz"] == pytest.approx(2)
        assert "8 Hz was set aside" in station["message"]

    def test_a_failed_one_does_not_fail_the_station(self, tmp_path):
        assert self.station(tmp_path, "lost,", "2,")[["status", "f0_hz"]].tolist() == ["ok", 2]


@pytest.mark.parametrize(("low_a0", "expected"), [(2.6, 4.0), (5, 1.0)])
def test_neighbours_settle_a_marginal_peak_but_not_a_clear_one(tmp_path, low_a0, expected):
    table = write_survey(tmp_path, [4] * 12)
    f = np.geomspace(0.2, 20, 300)
    hv = 0.15 + bump(1, low_a0)(f) * bump(4, 6)(f)
    np.savetxt(tmp_path / "5.mseed", np.c_[f, hv])
    station = by_id(geohv.analyse(table, tmp_path / "out")).loc["S5"]
    assert station["f0_hz"] == pytest.approx(expected, rel=0.02)
    assert ("neighbours" in (station["message"] or "")) == (expected == 4)
    assert "manual" not in station["flags"]
    alone = geohv.analyse(table, tmp_path / "out", settings={"peaks.neighbours": False})
    assert by_id(alone).loc["S5", "f0_hz"] == pytest.approx(1, rel=0.02)


def test_an_id_cannot_steer_a_path(tmp_path):
    table = write_survey(tmp_path / "in", [2, 3, 4], ids=["../../x", "CON", "Città 1"])
    results = geohv.analyse(table, tmp_path / "deep" / "out")
    assert results.stations["id"].tolist() == ["../../x", "CON", "Città 1"]
    assert len(list((results.path / "curves").glob("*.csv"))) == 3
    assert [path.name for path in (tmp_path / "deep").iterdir()] == ["out"]
    for name, f0 in zip(results.layer("measurements")["measurement"], [2, 3, 4], strict=True):
        curve = results.curve(name)
        assert curve.frequency_hz[curve.hv.argmax()] == pytest.approx(f0, rel=0.08)
