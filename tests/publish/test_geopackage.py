import sqlite3
from contextlib import closing

import geopandas as gpd
import numpy as np
import pyogrio
from shapely import MultiPolygon, Point, box

from geohv.io.crs import LOCAL_CRS, is_local
from geohv.publish.geopackage import write_geopackage


def query(path, sql):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(sql).fetchall()


def test_types_nulls_and_awkward_names(tmp_path):
    columns = {
        "id": ["007", ""],
        "ID": [1, 2],
        "fid": ["a", "a"],
        "geom": [1.5, np.inf],
        "clear": [True, None],
        "mixed": [1, "two"],
        "count": np.array([3, None], dtype=object),
        "huge": [10**30, None],
        "none": [None, None],
        'x"; DROP TABLE stations; --': ["'); --", "\0"],
    }
    frame = gpd.GeoDataFrame(columns, geometry=[Point(1, 2, 3), None], crs=32633, index=[7, 7])
    (tmp_path / "new!").mkdir()
    write_geopackage(path := tmp_path / "new!" / "s.gpkg", {"stations": frame})
    assert [column[1:3] for column in query(path, "PRAGMA table_info(stations)")][1:9] == [
        ("geom", "POINT"),
        ("id", "TEXT"),
        ("ID_input", "INTEGER"),
        ("fid_input", "TEXT"),
        ("geom_input", "REAL"),
        ("clear", "BOOLEAN"),
        ("mixed", "TEXT"),
        ("count", "INTEGER"),
    ]
    first, second = query(path, "SELECT * FROM stations")
    assert first[2:] == ("007", 1, "a", 1.5, 1, "1", 3, str(10**30), None, "'); --")
    assert second[1:-1] == (None, None, 2, "a", None, None, "two", None, None, None)
    assert query(path, "PRAGMA user_version") == [(10200,)]


def test_empty_unplaced_and_mixed_layers_on_a_local_grid(tmp_path):
    square = box(0, 0, 1, 1)
    layers = {
        "stations": gpd.GeoDataFrame({"id": ["A"]}, geometry=[None], crs=LOCAL_CRS),
        "peaks": gpd.GeoDataFrame({"f_hz": []}, geometry=[], crs=LOCAL_CRS),
        "zones": gpd.GeoDataFrame(geometry=[square, MultiPolygon([square])], crs=LOCAL_CRS),
    }
    write_geopackage(path := tmp_path / "s.gpkg", {"old": layers["zones"]})
    write_geopackage(path, layers)
    assert dict(pyogrio.list_layers(path)) == {
        "stations": "Point",
        "peaks": "Unknown",
        "zones": "MultiPolygon",
    }
    assert is_local(gpd.read_file(path, layer="zones").crs)
