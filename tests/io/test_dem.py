"""Synthetic DEMs of a tilted plane, whose height is known everywhere."""

import numpy as np
import pytest
import rasterio
from affine import Affine
from pyproj import CRS, Transformer

from geohv.errors import InputError
from geohv.io.crs import LOCAL_CRS
from geohv.io.dem import Dem
from geohv.settings.survey import LayerSettings
from geohv.survey.user_layers import read_user_layers
from tests.io.own_server import listening

UTM = CRS(32633)
WEST, NORTH = 500_000, 4_660_000
CELLS = Affine(10, 0, WEST, 0, -10, NORTH)


def plane(x, y):
    return 300 + 0.1 * (np.asarray(x) - WEST) + 0.05 * (np.asarray(y) - NORTH)


def centres(transform, shape):
    column, row = np.meshgrid(np.arange(shape[1]) + 0.5, np.arange(shape[0]) + 0.5)
    return transform @ (column, row)


def write(path, heights, transform=CELLS, crs=UTM, driver="GTiff", nodata=None, **band):
    height, width = heights.shape
    with rasterio.open(
        path, "w", driver, width, height, 1, crs, transform, heights.dtype, nodata
    ) as file:
        file.write(heights, 1)
        for name, value in band.items():
            setattr(file, name, [value])
    return path


@pytest.fixture
def heights():
    return plane(*centres(CELLS, (60, 80))).astype("float32")


@pytest.mark.parametrize("driver", ["GTiff", "AAIGrid", "HFA"])
def test_heights_between_cells_and_outside(tmp_path, heights, driver):
    dem = Dem(write(tmp_path / "dem.any", heights, driver=driver))
    x, y = WEST + np.array([123.4, 701, -1, np.nan]), NORTH - np.array([56.7, 333, 5, 5])
    np.testing.assert_allclose(dem.sample(x, y, UTM), [*plane(x, y)[:2], np.nan, np.nan], atol=1e-3)
    assert dem.cell_m(UTM) == pytest.approx(10)
    assert dem.bounds(UTM) == (WEST, NORTH - 600, WEST + 800, NORTH)


def test_a_dem_in_degrees(tmp_path):
    transform = Affine(0.0002, 0, 14.99, 0, -0.0002, 42.1)
    to_utm = Transformer.from_crs(4326, UTM, always_xy=True).transform
    dem = Dem(
        write(tmp_path / "d.tif", plane(*to_utm(*centres(transform, (150, 150)))), transform, 4326)
    )
    x, y = centres(CELLS, (30, 30))
    np.testing.assert_allclose(dem.sample(x, y, UTM), plane(x, y), atol=0.01)
    np.testing.assert_allclose(dem.warp(CELLS, (30, 30), UTM), plane(x, y), atol=0.3)
    assert dem.cell_m(UTM) == pytest.approx(
        0.0002 * 111_200 * np.cos(np.radians(42.1)) ** 0.5, rel=0.01
    )


@pytest.mark.parametrize("west", [179.99, -180.01])
def test_a_dem_across_the_antimeridian(tmp_path, west):
    transform, crs = Affine(0.001, 0, west, 0, -0.001, -16.79), CRS(32760)
    ramp = np.tile(np.arange(20, dtype="float32"), (20, 1))
    dem = Dem(write(tmp_path / "d.tif", ramp, transform, 4326))
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(
        [179.9955, -179.9955], [-16.8] * 2
    )
    np.testing.assert_allclose(dem.sample(x, y, crs), [5, 14], atol=1e-3)
    grid = Affine(50, 0, x[0], 0, -50, y[0])
    np.testing.assert_allclose(
        dem.warp(grid, (3, 20), crs), dem.sample(*centres(grid, (3, 20)), crs), atol=0.2
    )


@pytest.mark.parametrize(
    ("dtype", "void", "declared"),
    [
        ("float32", -9999, None),
        ("int16", -32768, None),
        ("float32", 3e38, None),
        ("float64", -1.7e308, None),
        ("uint16", 65535, None),
        ("float32", np.nan, None),
        ("int16", 0, 0),
        ("float32", -999, -9999),
    ],
)
def test_voids_never_leak_into_heights(tmp_path, dtype, void, declared):
    level = np.full((60, 80), 200, dtype=dtype)
    level[20:40, 20:40] = void
    dem = Dem(write(tmp_path / "d.tif", level, nodata=declared))
    sampled = dem.sample(WEST + np.array([199, 300]), NORTH - np.array([300, 300]), UTM)
    np.testing.assert_allclose(sampled, [200, np.nan])
    for cell, side in ((7, 80), (100, 6)):
        warped = dem.warp(Affine(cell, 0, WEST, 0, -cell, NORTH), (side, side), UTM)
        assert np.isnan(warped).any()
        np.testing.assert_allclose(warped[np.isfinite(warped)], 200, rtol=1e-6)


def test_scale_offset_and_feet(tmp_path):
    stored = np.full((4, 4), 20_000, dtype="int16")
    dem = Dem(write(tmp_path / "d.tif", stored, scales=0.1, offsets=100, units="ft"))
    assert dem.sample(WEST + 20, NORTH - 20, UTM) == pytest.approx(2100 * 0.3048)
    assert "feet" in Dem(write(tmp_path / "e.tif", stored, crs=2227)).notes[0]


def test_partial_and_no_overlap(tmp_path, heights):
    dem = Dem(write(tmp_path / "d.tif", heights))
    warped = dem.warp(CELLS @ Affine.translation(-5, 0), (10, 10), UTM)
    assert np.isnan(warped[:, :5]).all()
    np.testing.assert_allclose(warped[:, 5:], heights[:10, :5], atol=1e-3)
    assert np.isnan(dem.warp(CELLS @ Affine.translation(9000, 0), (4, 4), UTM)).all()


def test_a_dem_far_larger_than_memory_is_read_by_window(tmp_path, heights):
    options = {
        "tiled": True,
        "blockxsize": 1024,
        "blockysize": 1024,
        "sparse_ok": True,
        "bigtiff": "yes",
    }
    side = 300_000  # 360 GB if read whole.
    with rasterio.open(
        tmp_path / "d.tif", "w", "GTiff", side, side, 1, UTM, CELLS, "float32", -9999, **options
    ) as file:
        file.write(heights, 1, window=((0, 60), (0, 80)))
    dem = Dem(tmp_path / "d.tif")
    far = dem.sample([WEST + 15, WEST + 2e6], [NORTH - 15, NORTH - 2e6], UTM)
    np.testing.assert_allclose(far, [heights[1, 1], np.nan])
    np.testing.assert_allclose(dem.warp(CELLS, (9, 9), UTM), heights[:9, :9], atol=1e-3)
    with pytest.raises(InputError, match="limit"):
        dem.warp(CELLS, (side, side), UTM)


def test_no_crs_serves_a_local_grid_only(tmp_path, heights):
    dem = Dem(write(tmp_path / "d.tif", heights, crs=None))
    np.testing.assert_allclose(dem.warp(CELLS, (9, 9), LOCAL_CRS), heights[:9, :9], atol=1e-3)
    with pytest.raises(InputError, match=r"d\.tif has no CRS"):
        dem.sample([WEST], [NORTH], UTM)
    with pytest.raises(InputError, match="local grid"):
        Dem(write(tmp_path / "e.tif", heights)).bounds(LOCAL_CRS)


def test_an_odd_folder_name(tmp_path, heights):
    (folder := tmp_path / "new! #1; è").mkdir()
    path = write(tmp_path / "d.tif", heights).rename(folder / "d.tif")
    assert Dem(path).sample(WEST + 5, NORTH - 5, UTM) == heights[0, 0]


def mosaic(source):
    return f"""<VRTDataset rasterXSize="80" rasterYSize="60"><SRS>EPSG:32633</SRS>
    <GeoTransform>{WEST}, 10, 0, {NORTH}, 0, -10</GeoTransform>
    <VRTRasterBand dataType="Float32" band="1"><SimpleSource>{source}</SimpleSource>
    </VRTRasterBand></VRTDataset>"""


def test_a_mosaic_of_local_tiles(tmp_path, heights):
    write(tmp_path / "tile.tif", heights)
    text = mosaic('<SourceFilename relativeToVRT="1">tile.tif</SourceFilename>')
    (tmp_path / "all.vrt").write_text(text, encoding="utf-8")
    assert Dem(tmp_path / "all.vrt").sample(WEST + 5, NORTH - 5, UTM) == heights[0, 0]


def test_nothing_is_fetched(tmp_path):
    with listening() as own_server:
        address = f"{own_server.address}/dem.tif"
        texts = [
            mosaic(f"<SourceFilename>/vsicurl/{address}</SourceFilename>"),
            mosaic(f"<sourcefilename>{address}</sourcefilename>"),
            mosaic('<SourceFilename relativeToVRT="1">0.tif</SourceFilename>'),
            f'<GDAL_WMS><Service name="TiledWMS"><ServerUrl>{address}</ServerUrl></Service>'
            "</GDAL_WMS>",
        ]
        for number, text in enumerate(texts):
            (tmp_path / f"{number}.tif").write_text(text, encoding="utf-8")
        for source in [address, f"/vsicurl/{address}", *tmp_path.iterdir()]:
            with pytest.raises(InputError):
                Dem(source).sample([WEST + 5], [NORTH - 5], UTM)
    assert not own_server.requests


def test_files_that_are_no_dem(tmp_path, heights):
    path = write(tmp_path / "d.tif", heights)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match="cut short"):
        Dem(path).warp(CELLS, (60, 80), UTM)
    rasterio.open(tmp_path / "photo.tif", "w", "GTiff", 4, 4, 3, UTM, CELLS, "uint8").close()
    with pytest.raises(InputError, match="picture"):
        Dem(tmp_path / "photo.tif")


def test_real_dem_in_degrees_agrees_with_rasterio(real_data):
    path = real_data / "wellington/dem_1arcsec.tif"
    with rasterio.open(path) as file:
        stored = file.read(1)[::97, ::89]
        lon, lat = (axis[::97, ::89] for axis in centres(file.transform, file.shape))
    x, y = Transformer.from_crs(4326, 32760, always_xy=True).transform(lon, lat)
    np.testing.assert_allclose(Dem(path).sample(x, y, CRS(32760)), stored, atol=0.01)


@pytest.mark.parametrize(
    ("unit", "metres"),
    [
        *(
            (text, 1200 / 3937)
            for text in ("US survey feet", "Feet (US)", "ftUS", "U.S. Survey Foot")
        ),
        *((text, 0.3048) for text in ("International Feet", "ft NAVD88", "pieds")),
        *((text, 0.01) for text in ("centimetre", "Centimeters", "cm")),
        *((text, 0.001) for text in ("mm", "millimetres")),
        *((text, 1) for text in ("Meter", "metres above sea level", "m a.s.l.")),
        ("decimeter", 0.1),
    ],
)
def test_units_as_files_spell_them(tmp_path, unit, metres):
    dem = Dem(write(tmp_path / "d.tif", np.full((4, 4), 5000.0), units=unit))
    assert dem.sample(WEST + 20, NORTH - 20, UTM) == pytest.approx(5000 * metres, rel=3e-7)
    assert not dem.notes


def test_an_unknown_unit_is_told_and_can_be_given(tmp_path):
    path = write(tmp_path / "d.tif", np.full((4, 4), 5000.0), units="stopy")
    assert '"stopy"' in Dem(path).notes[0]
    told = []
    dem = read_user_layers(LayerSettings(dem=str(path), dem_unit="ft"), {}, UTM, told.append).dem
    assert (dem.sample(WEST + 20, NORTH - 20, UTM), told) == (pytest.approx(1524), [])


@pytest.mark.parametrize(("vertical", "height_m"), [(5715, -100), (6358, -30.48), (6360, 30.48)])
def test_a_vertical_crs_gives_the_unit_and_the_sign(tmp_path, vertical, height_m):
    stored = np.full((4, 4), 100.0)
    stored[3, 3] = -9999
    dem = Dem(write(tmp_path / "d.tif", stored, crs=f"EPSG:32633+{vertical}"))
    found = dem.sample([WEST + 10, WEST + 35], [NORTH - 10, NORTH - 35], UTM)
    np.testing.assert_allclose(found, [height_m, np.nan], rtol=1e-5)
