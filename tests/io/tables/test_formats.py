"""Saving a table another way changes nothing, and damaging it never gives a traceback."""

import csv
import io
import json
import shutil
from contextlib import suppress
from dataclasses import replace
from datetime import date
from xml.sax.saxutils import escape

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from geohv.errors import GeohvError, InputError
from geohv.io.tables import read_point_field, read_station_table
from geohv.publish.geopackage import write_geopackage
from geohv.publish.spreadsheet import write_csv
from geohv.spatial.positions.placement import place_rows
from geohv.spatial.positions.projection import choose_map_crs

SYNTHETIC = pd.DataFrame(
    {
        "id": ["007", "Città & <b>", "12", "2024-01-05"],
        "lon": [12.501, 12.51234, 12.52, 12.5],
        "lat": [42.125, 42.1, 42.11111, 42.13],
        "f0": [1.234, 12.0, None, 0.5],
        "elevation": [1.234, 1234.0, 15.5, None],
        "soil": ["argilla, più sabbia", None, 'the "hard" one', "a;b"],
    }
)


def content(source, **options):
    table = read_station_table(source, warn=lambda _: None, **options)
    return [replace(row, place="") for row in table.rows]


def points(frame):
    geometry = gpd.points_from_xy(frame.lon, frame.lat)
    return gpd.GeoDataFrame(frame.drop(columns=["lon", "lat"]), geometry=geometry, crs=4326)


def save(frame, path):
    if path.suffix in (".xlsx", ".ods"):
        frame.to_excel(path, index=False)
    elif path.suffix == ".xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Stations")
        for (row, column), cell in np.ndenumerate(np.vstack([frame.columns, frame.to_numpy()])):
            sheet.write(row, column, cell if pd.notna(cell) else None)
        book.save(str(path))
    elif path.suffix == ".csv":
        frame.to_csv(path, index=False)
    elif path.suffix == ".zip":
        (path.parent / "parts").mkdir()
        points(frame).to_file(path.parent / "parts" / "s.shp")
        shutil.make_archive(path.with_suffix(""), "zip", path.parent / "parts")
    elif path.suffix == ".kml":
        marks = "".join(
            f"<Folder><Placemark id='p{n}'><name>{escape(row.id)}</name><ExtendedData>"
            + "".join(
                f'<Data name="{name}"><value>{escape(str(row[name]))}</value></Data>'
                for name in ("f0", "elevation", "soil")
                if pd.notna(row[name])
            )
            + f"</ExtendedData><Point><coordinates>{row.lon},{row.lat},0</coordinates></Point>"
            "</Placemark></Folder>"
            for n, row in frame.iterrows()
        )
        text = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'
        path.write_text(text, encoding="utf-8")
    else:
        points(frame).to_file(path)
    return path


ENDINGS = ["csv", "xlsx", "xls", "ods", "gpkg", "shp", "zip", "geojson", "kml"]


@pytest.mark.parametrize("ending", ENDINGS)
def test_every_format_gives_the_same_rows(tmp_path, ending):
    (tmp_path / "new! (è)").mkdir()
    path = save(SYNTHETIC, tmp_path / f"stations.{ending}")
    for part in tmp_path.glob("stations.*"):
        shutil.copy(part, tmp_path / "new! (è)")
    rows = content(path)
    assert rows == content(SYNTHETIC) == content(points(SYNTHETIC))
    assert rows == content(tmp_path / "new! (è)" / path.name)
    assert [row.id for row in rows] == list(SYNTHETIC.id)
    assert (rows[0].x, rows[0].y, rows[0].f0_hz, rows[0].elevation_m) == (
        12.501,
        42.125,
        1.234,
        1.234,
    )


@pytest.mark.parametrize("ending", ["xlsx", "xls", "gpkg", "geojson", "kml"])
def test_formats_are_known_by_content(tmp_path, ending):
    path = save(SYNTHETIC, tmp_path / f"stations.{ending}").rename(tmp_path / "stations.txt")
    assert content(path) == content(SYNTHETIC)


def thousandths(low, high):
    return st.integers(low * 1000, high * 1000).map(lambda number: number / 1000)


@given(
    rows=st.lists(
        st.tuples(
            st.text('Aé07 ,;"-ñ', max_size=6).map(lambda text: " ".join(f"S{text}".split())),
            thousandths(1, 179),
            thousandths(-80, -1),
            thousandths(1, 40),
            st.none() | thousandths(1, 3000),
        ),
        min_size=1,
        max_size=6,
    ),
    delimiter=st.sampled_from(",;\t|"),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from([[], [["Survey"], []], [["# made in 2024"]]]),
    header=st.sampled_from(
        [
            ["id", "lon", "lat", "f0", "elevation"],
            ["STAZIONE", "Longitudine", "Latitudine", "Frequenza (Hz)", "Quota [m]"],
            ["Estación", "Longitud", "Latitud", "Frecuencia", "Cota"],
            ["Nom", "Longitude (°)", "Latitude (°)", "Fréquence de résonance", "Altitude"],
            ["Titik", "Bujur", "Lintang", "Frekuensi dominan", "Elevasi"],
        ]
    ),
    order=st.permutations(range(5)),
)
def test_saving_text_another_way_changes_nothing(
    tmp_path, rows, delimiter, decimal, encoding, ending, title, header, order
):
    typed = [
        [name, *("" if v is None else str(v).replace(".", decimal) for v in rest)]
        for name, *rest in rows
    ]
    text = io.StringIO()
    lines = [[line[index] for index in order] for line in (header, *typed)]
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(title + lines)
    (tmp_path / "t.csv").write_bytes(text.getvalue().encode(encoding))
    found = content(tmp_path / "t.csv")
    assert [(r.id, r.x, r.y, r.f0_hz, r.elevation_m) for r in found] == rows


@pytest.mark.parametrize("ending", ENDINGS)
def test_damaged_bytes_give_a_result_or_our_error(tmp_path, ending):
    path = save(SYNTHETIC, tmp_path / f"stations.{ending}")
    whole, rng, refused = path.read_bytes(), np.random.default_rng(3), 0
    for trial in range(300 if ending in ("csv", "geojson") else 40):
        data = bytearray(whole[: rng.integers(len(whole))] if trial % 4 == 0 else whole)
        for _ in range(rng.integers(1, 6) if data else 0):
            data[rng.integers(len(data))] = rng.choice([*b'",;\n.-9e{[\0', rng.integers(256)])
        path.write_bytes(data)
        refused += 1
        with suppress(GeohvError):
            table = read_station_table(path, warn=lambda _: None)
            placed = place_rows(table, choose_map_crs(table, None, lambda _: None), lambda _: None)
            assert all(p.x is None or np.isfinite([p.x, p.y]).all() for p in placed)
            assert all(row.f0_hz is None or 0 < row.f0_hz <= 200 for row in table.rows)
            refused -= 1
    assert refused


def test_gpx_waypoints(tmp_path):
    (tmp_path / "gps.gpx").write_text(
        '<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">'
        '<wpt lat="42.1" lon="12.5"><ele>31.5</ele><name>007</name></wpt></gpx>',
        encoding="utf-8",
    )
    (row,) = content(tmp_path / "gps.gpx")
    assert (row.id, row.x, row.y, row.elevation_m, row.extra) == ("007", 12.5, 42.1, 31.5, {})


def test_a_workbook_with_a_cover_sheet_and_cells_that_excel_changed(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Survey of the valley"])
    for title, f0 in (("2023", 2.5), ("2024", 3.5)):
        sheet = book.create_sheet(title)
        for row in (
            [],
            ["id", "lon", "lat", "f0"],
            [12.0, 12, 42, f0],
            [date(2024, 3, 1), 12, 42, date(2024, 5, 1)],
        ):
            sheet.append(row)
    book.save(path := tmp_path / "book.xlsx")
    told = []
    first, second = read_station_table(path, warn=told.append).rows
    assert (first.id, first.f0_hz, first.place) == ("12", 2.5, "book.xlsx, row 3")
    assert second.f0_hz is None
    assert "not 2024" in told[0]
    assert "is a date" in told[1]
    assert content(f"{path}:2024")[0].f0_hz == 3.5


def test_a_stray_cell_at_the_end_of_a_sheet_is_refused_before_memory_runs_out(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match="stray cell"):
        content(tmp_path / "book.xlsx")


def test_geojson_in_metres_needs_a_crs(tmp_path):
    point = {"type": "Point", "coordinates": [500_000, 4_660_000, 31.5]}
    (path := tmp_path / "s.geojson").write_text(json.dumps(point), encoding="utf-8")
    with pytest.raises(InputError, match="--crs"):
        content(path)
    (row,) = content(path, crs="EPSG:32633")
    assert (row.x, row.elevation_m) == (500_000, 31.5)


def test_polygons_are_not_stations():
    with pytest.raises(InputError, match="layer of points"):
        content(points(SYNTHETIC).to_crs(32633).buffer(5).to_frame("geometry"))


@pytest.mark.parametrize("name", ["stations.csv", "survey.gpkg"])
def test_our_own_output_is_input(tmp_path, name):
    ours = pd.DataFrame(
        {
            "id": ["=A1", "B", "C"],
            "lon": 12.5,
            "lat": [42.1, 42.2, 42.3],
            "status": ["ok", "ok", "no-peak"],
            "mapped": [True, False, False],
            "f0_hz": [2.0, 4.0, None],
            "t0_s": [0.5, 0.25, None],
            "f0_sd_ln": 0.05,
            "vs30_ms": [300.0, 400.0, None],
            "vs30_source": ["law", "measured", None],
            "directivity": "none",
            "soil": "clay",
        }
    )
    write_csv(tmp_path / "stations.csv", ours)
    write_geopackage(
        tmp_path / "survey.gpkg", dict.fromkeys(["measurements", "stations"], points(ours))
    )
    rows = content(tmp_path / name)
    assert [(r.id, r.f0_hz, r.f0_error_hz, r.vs30_ms, r.exclude, r.no_peak) for r in rows] == [
        ("=A1", 2, 0.1, None, False, False),
        ("B", 4, 0.2, 400, True, False),
        ("C", None, None, None, True, True),
    ]
    assert rows[0].extra == {"soil": "clay"}
    table, values = read_point_field(tmp_path / name, "vs30_ms", warn=lambda _: None)
    np.testing.assert_array_equal(values, [300, 400, np.nan])
    assert [row.no_peak for row in table.rows] == [False, False, True]


def test_a_field_by_their_name_or_ours(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text(
        "lon,lat,T (ms),Zinc,h (ft),h2\n12,42,250,-9999,10,a\n12,43,flat,0,20,b", encoding="utf-8"
    )

    def field(name):
        return read_point_field(path, name, warn=lambda _: None)[1]

    np.testing.assert_array_equal(field("zinc"), [np.nan, 0])
    np.testing.assert_array_equal(field("f0"), [4, np.nan])
    np.testing.assert_array_equal(field("T (ms)"), [250, np.nan])
    np.testing.assert_allclose(field("thickness"), [3.048, 6.096])
    with pytest.raises(InputError, match=r"no column lead.*Zinc"):
        field("lead")
    with pytest.raises(InputError, match="no usable number"):
        field("h2")
