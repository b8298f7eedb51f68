import json

import geopandas as gpd
import pytest
import shapely
from pyproj import CRS
from shapely import GeometryCollection, LineString, MultiPolygon, Point, Polygon, box

from geohv.errors import InputError
from geohv.io import vector_files
from geohv.io.crs import LOCAL_CRS
from geohv.io.layers import read_layer
from geohv.io.tables.formats import read_cells
from geohv.io.vector_formats import source_files
from tests.io.own_server import listening

UTM = CRS(32633)
SQUARE = box(0, 0, 100, 100)
LINE = LineString([(0, 0, 5), (300, 400, 9)])
BOW_TIE = Polygon([(0, 0), (100, 100), (100, 0), (0, 100)])


def layer(*shapes, crs=UTM, **columns):
    frame = gpd.GeoDataFrame(columns, geometry=list(shapes), crs=crs)
    return frame.set_geometry(frame.translate(500_000, 4_660_000))


def read(source, kind, crs=UTM, **options):
    told = []
    return read_layer(source, kind, crs, warn=told.append, **options), " ".join(told)


@pytest.mark.parametrize("name", ["f.gpkg", "f.shp", "f.geojson", "f.kml", "f.fgb", "f.tab"])
def test_any_format_and_crs(tmp_path, name):
    layer(LINE, Name=["Faglia è"]).to_crs(4326).to_file(
        tmp_path / name, driver="KML" if "kml" in name else None
    )
    faults, told = read(tmp_path / name, "faults")
    assert (faults.crs, faults.has_z.any(), told) == (UTM, False, "")
    assert faults.length[0] == pytest.approx(500, abs=0.2)
    assert faults.Name[0] == "Faglia è"


def test_choosing_among_layers(tmp_path):
    path = tmp_path / "map.gpkg"
    for name, shape in (("faults", LINE), ("units", SQUARE), ("town", box(0, 0, 10, 10))):
        layer(shape).to_file(path, layer=name)
    assert read(path, "faults")[0].length[0] == 500
    assert read(f"{path}|layername=town", "boundary")[0].area[0] == 100
    assert read(f"{path}:UNITS", "boundary")[0].area[0] == 10_000
    with pytest.raises(InputError, match=r"several layers.*\|layername="):
        read(path, "geology")
    with pytest.raises(InputError, match=r"no layer roads.*town"):
        read(f"{path}|layername=roads", "faults")


def test_invalid_geometry_keeps_its_area():
    overlapping = MultiPolygon([SQUARE, box(50, 0, 150, 100)])
    geology, told = read(layer(BOW_TIE, overlapping, unit=["a", "b"]), "geology")
    assert geology.is_valid.all()
    assert geology.area.tolist() == [5_000, 15_000]
    assert "repaired" in told


def test_mixed_geometry():
    mixed = layer(
        SQUARE,
        None,
        Point(1, 1),
        GeometryCollection([SQUARE, shapely.force_2d(LINE)]),
        LINE,
        n=range(5),
    )
    geology, told = read(mixed, "geology")
    assert (geology.n.tolist(), geology.area.tolist()) == ([0, 3], [10_000] * 2)
    assert "3 features" in told
    slides, _ = read(mixed, "landslides")
    assert slides.geom_type.fillna("").tolist() == ["Polygon", "", "Point", "Polygon", "LineString"]
    faults, told = read(mixed, "faults")
    assert faults.length.tolist() == [400, 500, 500]
    assert "outlines" in told


def test_lines_as_a_boundary():
    corners = SQUARE.exterior.coords
    sides = [LineString(corners[n : n + 2]) for n in range(4)]
    for lines in ([SQUARE.exterior], sides):
        assert read(layer(*lines), "boundary")[0].area.sum() == 10_000
    with pytest.raises(InputError, match="no polygons"):
        read(layer(LINE), "boundary")


def test_a_missing_or_false_crs(tmp_path):
    layer(LINE).to_file(tmp_path / "f.shp")
    (tmp_path / "f.prj").unlink()
    with pytest.raises(InputError, match=r"f\.shp has no CRS.*\.prj"):
        read(tmp_path / "f.shp", "faults")
    assert read(tmp_path / "f.shp", "faults", LOCAL_CRS)[0].length[0] == 500
    with pytest.raises(InputError, match="local grid"):
        read(layer(LINE), "faults", LOCAL_CRS)
    with pytest.raises(InputError, match="claims to be in degrees"):
        read(layer(LINE, crs=4326), "faults")


def test_shapefile_parts_in_any_case_or_missing(tmp_path):
    layer(LINE, name=["Città"]).to_file(tmp_path / "f.shp")
    (tmp_path / "f.prj").rename(tmp_path / "F.PRJ")
    (tmp_path / "f.cpg").unlink()
    assert read(tmp_path / "f.shp", "faults")[0].name[0] == "Città"
    assert len(source_files(tmp_path / "f.shp")) == 4
    (tmp_path / "f.shx").unlink()
    with pytest.raises(InputError, match=r"lacks its \.shx"):
        read(tmp_path / "f.shp", "faults")


def test_the_field_of_units():
    units = layer(SQUARE, SQUARE, unit=[6, 18], Formation=["Clay", None], Name=["a", "b"])
    geology, told = read(units, "geology")
    assert (geology.unit.tolist(), geology.unit_input.tolist()) == (["Clay", "Unnamed"], [6, 18])
    assert "Formation" in told
    assert read(units, "geology", field="UNIT")[0].unit.tolist() == ["6", "18"]
    with pytest.raises(InputError, match=r"no field rock.*Formation"):
        read(units, "geology", field="rock")


def test_profiles_are_named():
    assert read(layer(LINE, LINE, NOME=["A", None]), "profiles")[0].name.tolist() == [
        "A",
        "Profile 2",
    ]


def test_an_empty_layer_is_a_warning():
    faults, told = read(layer(LINE).iloc[:0], "faults")
    assert faults.empty
    assert "empty" in told


def test_too_many_features(tmp_path, monkeypatch):
    layer(LINE, LINE).to_file(tmp_path / "f.gpkg")
    monkeypatch.setattr(vector_files, "MAX_ROWS", 1)
    with pytest.raises(InputError, match="limit"):
        read(tmp_path / "f.gpkg", "faults")


def test_nothing_is_fetched(tmp_path):
    with listening() as own_server:
        address = f"{own_server.address}/f.geojson"
        pointer = (
            f'<OGRVRTDataSource><OGRVRTLayer name="f"><SrcDataSource>{address}</SrcDataSource>'
            "</OGRVRTLayer><kml /></OGRVRTDataSource>"
        )
        linked = shapely.geometry.mapping(LINE) | {
            "crs": {"type": "link", "properties": {"href": address}}
        }
        for name, text in (("f.gpkg", pointer), ("f.kml", pointer), ("f.json", json.dumps(linked))):
            (tmp_path / name).write_text(text, encoding="utf-8")
        for source in [address, f"/vsicurl/{address}", *tmp_path.iterdir()]:
            with pytest.raises(InputError):
                read(source, "faults")
    assert not own_server.requests


@pytest.mark.parametrize(
    ("name", "kind", "count"),
    [
        ("balakot/landslides.shp", "landslides", 3820),
        ("balakot/Geology.shp", "geology", 40),
        ("balakot/Confirmed_faults.shp", "faults", 53),
        ("wellington/faults_nzcfm.gpkg", "faults", 13),
        ("wellington/basin_outline.geojson", "boundary", 1),
    ],
)
def test_real_layers(real_data, name, kind, count):
    crs = CRS(32643 if "balakot" in name else 32760)
    found, _ = read(real_data / name, kind, crs)
    assert len(found) == found.is_valid.sum() == count
    assert found.total_bounds == pytest.approx(
        gpd.read_file(real_data / name).to_crs(crs).total_bounds
    )


@pytest.mark.parametrize(
    ("driver", "ending", "named"),
    [
        ("DXF", "dxf", "CAD drawing"),
        ("MapInfo File", "mif", "MapInfo"),
        ("SQLite", "sqlite", "SQLite"),
        ("GeoJSONSeq", "geojsonl", "one feature to a line"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, driver, ending, named):
    path = tmp_path / f"a.{ending}"
    layer(Point(0, 0), Point(5, 5), Layer=["a", "b"]).to_file(path, driver=driver)
    for reader in (lambda: read(path, "landslides"), lambda: read_cells(path)):
        with pytest.raises(InputError, match=f"{named}.*as a GeoPackage"):
            reader()
