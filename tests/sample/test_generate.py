from pathlib import Path

import geopandas as gpd
import numpy as np
import obspy
import pandas as pd
import pytest
import rasterio

from geohv.errors import OutputError
from geohv.sample.generate import write_sample

SAMPLE_LAYERS = Path(__file__).resolve().parents[2] / "sample_layers"


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return write_sample(tmp_path_factory.mktemp("sample")).parent


def visible_files(folder):
    return sorted(p.name for p in folder.iterdir() if p.is_file() and p.name[0] != ".")


def test_sample_layers_is_what_the_generator_writes(tmp_path):
    """After a change to the generator: write_sample(folder, recordings=False), and copy."""
    write_sample(tmp_path, recordings=False)
    for name in visible_files(tmp_path):
        made, stored = tmp_path / name, SAMPLE_LAYERS / name
        if name == "dem.tif":
            with rasterio.open(made) as new, rasterio.open(stored) as old:
                assert (new.crs, new.transform) == (old.crs, old.transform)
                np.testing.assert_allclose(new.read(), old.read(), atol=0.04)
        else:
            assert made.read_text("utf-8") == stored.read_text("utf-8"), name
    assert sum((SAMPLE_LAYERS / name).stat().st_size for name in visible_files(tmp_path)) < 1e6


def test_every_row_has_twenty_minutes_of_three_components(sample):
    stations = pd.read_csv(sample / "stations.csv")
    assert 55 <= len(stations) <= 65
    for name in stations["file"]:
        stream = obspy.read(sample / name, headonly=True)
        assert [trace.stats.channel[-1] for trace in stream] == ["Z", "N", "E"]
        assert {trace.stats.npts * trace.stats.delta for trace in stream} == {1200}


def test_the_truth_has_every_kind_of_site_and_a_law_near_parolais(sample):
    truth = pd.read_csv(sample / "truth.csv")
    assert {"directional", "repeated", "industrial", "windy", "rock"} <= set(truth["kind"])
    soil = truth.dropna(subset="f0_hz")
    assert soil["f0_hz"].between(0.7, 10).all()
    b, ln_a = np.polyfit(np.log(soil["f0_hz"]), np.log(soil["thickness_m"]), 1)
    assert (np.exp(ln_a), b) == pytest.approx((108, -1.551), rel=0.1)


def test_directional_stations_stand_on_landslides_and_rock_stations_off_the_floor(sample):
    table = pd.read_csv(sample / "stations.csv").merge(pd.read_csv(sample / "truth.csv"), on="id")
    points = gpd.GeoSeries.from_xy(table["lon"], table["lat"], crs=4326)
    slides = gpd.read_file(sample / "landslides.geojson").union_all()
    assert (points.within(slides) == (table["kind"] == "directional")).all()
    floor = gpd.read_file(sample / "geology.geojson").iloc[:2].union_all()
    assert not points[table["f0_hz"].isna()].within(floor).any()


def test_writing_again_keeps_the_users_picks(tmp_path):
    write_sample(tmp_path, recordings=False)
    picks = tmp_path / "stations.picks.csv"
    picks.write_text("measurement,f0\nB01,2\n", encoding="utf-8")
    write_sample(tmp_path, recordings=False)
    assert picks.read_text("utf-8") == "measurement,f0\nB01,2\n"


def test_the_users_own_station_table_is_never_replaced(tmp_path):
    theirs = tmp_path / "stations.csv"
    theirs.write_text("id,f0\nmine,1\n", encoding="utf-8")
    with pytest.raises(OutputError, match=r"stations\.csv"):
        write_sample(tmp_path, recordings=False)
    assert theirs.read_text("utf-8") == "id,f0\nmine,1\n"
