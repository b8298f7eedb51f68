import re
import shutil

import numpy as np
import pandas as pd
import pytest
import rasterio

import geohv
from tests.conftest import ROOT
from tests.survey.surveys import by_id, command, write_survey, write_text

RASTERS = ("f0", "a0", "kg", "vs30", "thickness", "bedrock")
CHICAGO = {
    "S01": 2.90, "S02": 3.35, "S03": 2.60, "S04": 3.00, "S05": 3.00, "S06": 3.47,
    "S07": 2.95, "S08": 3.11, "S09": 3.06, "S11": 4.23, "S13": 4.01,
}  # fmt: skip


def assert_complete(folder):
    for name in (
        "survey.gpkg",
        "stations.csv",
        "run.json",
        "survey.qgz",
        "map.html",
        "report.html",
    ):
        assert (folder / name).stat().st_size > 0
    for name in RASTERS:
        low, middle, high = (
            read(folder / "rasters" / f"{name}{end}.tif") for end in ("_p05", "", "_p95")
        )
        assert middle.count() > 100
        assert (low <= middle).all()
        assert (middle <= high).all()
        assert (folder / "rasters" / f"{name}.qml").exists()


def read(path):
    with rasterio.open(path) as raster:
        return raster.read(1, masked=True)


def test_chicago_with_no_settings(real_data, tmp_path):
    finished = command("run", real_data / "chicago" / "stations.csv", "-o", tmp_path, "--jobs", 1)
    assert finished.exit_code == 0
    stations = by_id(geohv.open_results(tmp_path))
    assert stations["f0_hz"][list(CHICAGO)].to_dict() == pytest.approx(CHICAGO, rel=0.08)
    assert min(abs(stations.loc["S14", "f0_hz"] / twin - 1) for twin in (2.5, 3.53)) < 0.08
    flagged = {
        flag: stations.index[stations["flags"].fillna("").str.contains(flag)].tolist()
        for flag in ("dead-channel", "duplicate", "short")
    }
    assert flagged == {"dead-channel": ["S10"], "duplicate": ["S12", "S13"], "short": ["S05"]}
    assert stations.index[~stations["mapped"]].tolist() == ["S10"]
    assert_complete(tmp_path)


@pytest.fixture
def joined(demo_results):
    truth = pd.read_csv(demo_results / "sample" / "truth.csv", comment="#").set_index("id")
    return by_id(geohv.open_results(demo_results)).join(truth.add_suffix("_true"))


def test_finished_curves_keep_their_programs_f0(real_data, tmp_path):
    files = sorted((real_data / "brussels" / "tour-et-taxis" / "hv").iterdir())
    files.append(real_data / "formats" / "geopsy-results" / "UT_STN11_c50_single_g.hv")
    for path in files:
        stated = re.search(r"f0 from average\s+(\S+)", path.read_text(encoding="utf-8"))[1]
        assert geohv.hv(path).fd_hz == float(stated), path.name
    assert geohv.hv(real_data / "formats" / "grilla" / "sito_06.asc").f0_hz == pytest.approx(
        0.42, rel=0.03
    )


class TestDemo:
    def test_it_writes_everything(self, demo_results):
        assert_complete(demo_results)
        assert geohv.open_results(demo_results).record["synthetic"] is True

    def test_f0_is_the_truth_at_every_kind_of_site(self, joined):
        rock = joined["f0_hz_true"].isna()
        assert set(joined["status"][rock]) == {"no-peak"}
        error = (joined["f0_hz"] / joined["f0_hz_true"] - 1)[~rock].abs()
        print(f"f0 error at {len(error)}: median {error.median():.1%}, worst {error.max():.1%}")
        assert error.notna().all()
        assert error.max() < 0.08

    def test_thickness_is_near_the_truth(self, joined):
        error = (joined["thickness_m"] / joined["thickness_m_true"] - 1)[
            joined["status"] == "ok"
        ].abs()
        print(
            f"thickness error at {len(error)}: median {error.median():.1%}, worst {error.max():.1%}"
        )
        assert error.median() < 0.08
        assert error.max() < 0.25

    @pytest.mark.parametrize(
        ("kind", "flag"),
        [
            ("industrial", "industrial"),
            ("windy", "low-frequency-noise"),
            ("two-layer", "multi-peak"),
        ],
    )
    def test_its_traps_are_flagged_and_no_others(self, joined, kind, flag):
        flagged = joined["flags"].fillna("").str.contains(flag)
        assert set(joined.index[flagged]) == set(joined.index[joined["kind_true"] == kind])

    def test_a_section_and_an_overlay_can_be_added_to_a_moved_folder(self, demo_results, tmp_path):
        moved = shutil.copytree(demo_results, tmp_path / "moved é")
        before = geohv.open_results(moved)
        stations, sections = before.stations, len(before.record["profiles"])
        line = (
            before.layer("profiles")
            .assign(name="Second")
            .translate(0, 150)
            .to_frame("geometry")
            .assign(name="Second")
        )
        geohv.profile(moved, pd.concat([line, line.assign(name="Third")]))
        with pytest.raises(geohv.GeohvError, match=r'no section "Fourth".*"Second", "Third"'):
            geohv.profile(moved, remove="Fourth")
        geohv.profile(moved, remove=["Third"])
        assert not list(moved.glob("profiles/Third*"))
        after = geohv.landslides(moved, before.layer("landslides")[["geometry"]][:3])
        assert len(after.record["profiles"]) == sections + 1 == len(after.layer("profiles"))
        assert len(after.layer("landslides")) == 3
        pd.testing.assert_frame_equal(after.stations[stations.columns], stations)
        assert_complete(moved)


def test_the_sample_layers_run_in_a_clone(tmp_path):
    assert command("run", ROOT / "sample_layers" / "survey.toml", "-o", tmp_path).exit_code == 0
    assert_complete(tmp_path)
    assert "ynthetic" in (tmp_path / "map.html").read_text(encoding="utf-8")


def test_too_few_stations_are_written_with_the_reason(tmp_path):
    results = geohv.run(write_survey(tmp_path, [2, None]), tmp_path / "out")
    assert len(results.stations) == 2
    assert results.raster("f0") is None
    assert "station" in results.record["skipped_surfaces"]["f0"]
    assert (results.path / "map.html").exists()


def test_an_excluded_station_stays_off_the_surface(tmp_path):
    rows = [f"S{i},{100 * (i % 4)},{100 * (i // 4)},{2 + i / 20}," for i in range(12)]
    table = write_text(tmp_path / "t.csv", "id,x,y,f0,exclude", *rows, "X,150,50,19,yes")
    results = geohv.run(table, tmp_path / "out", crs="local")
    assert np.max(read(results.raster("f0"))) < 3


def test_results_never_replace_the_input(tmp_path):
    table = write_survey(tmp_path, [2])
    before = table.read_bytes()
    with pytest.raises(geohv.OutputError, match=r"stations\.csv"):
        geohv.analyse(table, tmp_path)
    assert table.read_bytes() == before
