"""Other people's tables, checked against pandas' reading of the same columns."""

import numpy as np
import pandas as pd
import pytest

from geohv.errors import InputError
from geohv.io.tables import read_point_field, read_station_table
from geohv.spatial.positions.placement import place_rows
from geohv.spatial.positions.projection import choose_map_crs

BRUSSELS = {"f0": "f0_ip", "f0_error": "error", "elevation": "Z (DEM)"}
DEGREES = {"x": "longitude", "y": "latitude"}

TABLES = {
    "chicago/stations.csv": ({}, 32616, {"id": "id", "x": "lon", "file": "file"}),
    "chicago/Batch_SampleData.csv": (
        {},
        32616,
        {"id": "site", "y": "ycoord", "file": "input_data"},
    ),
    "wellington/stations.csv": ({}, 32760, {"id": "Name", "x": "Long", "vs30_ms": "Vs30_median"}),
    "medan/hvsr.csv": ({}, 32647, {"f0_hz": "f0_hz", "a0": "a0", **DEGREES}),
    "medan/masw_vs30.csv": ({}, 32647, {"vs30_ms": "vs30_mps", **DEGREES}),
    "jatinangor/stations.csv": ({}, 32748, {"id": "station_id", "x": "lon"}),
    "meuse/meuse.csv": ({"crs": "EPSG:28992"}, 28992, {"x": "x", "elevation_m": "elev"}),
    "brussels/tour-et-taxis/HVSR_database_TouretTaxis.csv": (
        {},
        32631,
        {"id": "ID", "elevation_m": "Z"},
    ),
    "brussels/survey.csv": (
        {"columns": BRUSSELS, "crs": "EPSG:31370"},
        31370,
        {"id": "Name", "x": "Easting", "f0_hz": "f0_ip", "f0_error_hz": "error", "a0": "A0"},
    ),
    "brussels/boreholes.csv": (
        {"columns": BRUSSELS | {"thickness": "h"}},
        32631,
        {"id": "ID", "y": "lat", "thickness_m": "h", "elevation_m": "Z (DEM)"},
    ),
}


def placed(path, **options):
    table = read_station_table(path, warn=lambda _: None, **options)
    crs = choose_map_crs(table, None, lambda _: None)
    return place_rows(table, crs, lambda _: None), crs


@pytest.mark.parametrize("name", TABLES)
def test_columns_crs_and_points_astray(real_data, name):
    options, epsg, fields = TABLES[name]
    rows, crs = placed(real_data / name, **options)
    comments = 33 if "columns" in options else 0
    peer = pd.read_csv(real_data / name, skiprows=comments)
    assert crs.to_epsg() == epsg
    for ours, theirs in fields.items():
        found = pd.Series([getattr(p.row, ours) for p in rows], name=theirs)
        pd.testing.assert_series_equal(found, peer[theirs], check_dtype=False, rtol=1e-12)
    assert all(p.x is not None and p.row.fmin_hz is None for p in rows)
    assert sum(p.astray for p in rows) == {"medan/hvsr.csv": 2, "medan/masw_vs30.csv": 1}.get(
        name, 0
    )


def test_wellington_gives_periods(real_data):
    rows, _ = placed(real_data / "wellington/stations.csv")
    periods = pd.read_csv(real_data / "wellington/stations.csv").T_median
    np.testing.assert_allclose([p.row.f0_hz for p in rows], 1 / periods)


def test_brussels_has_three_columns_of_f0(real_data):
    with pytest.raises(InputError, match=r"f0_win, f0 average and f0_ip.*\[columns\]"):
        placed(real_data / "brussels/survey.csv")
    values = read_point_field(real_data / "brussels/survey.csv", "f0_ip", warn=lambda _: None)[1]
    assert np.isfinite(values).sum() == 404


def test_jatinangor_as_typed(real_data):
    rows, _ = placed(real_data / "jatinangor/stations.csv")
    assert sum(p.row.f0_hz is None for p in rows) == sum(bool(p.row.notes) for p in rows) == 4
    assert len({p.station for p in rows}) == len(rows) == len({p.row.id for p in rows}) + 4
    assert -6.925219 in [p.row.y for p in rows]


def test_tour_et_taxis_finds_its_curves(real_data):
    folder = real_data / "brussels/tour-et-taxis"
    rows, _ = placed(folder / "HVSR_database_TouretTaxis.csv")
    assert {folder / p.row.file for p in rows} == set(folder.glob("hv/*.hv"))
