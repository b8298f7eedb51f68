import json

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

import geohv
from geohv.axial import axial_difference
from geohv.errors import GeohvError, InputError, OutputError
from tests.spatial.fields import (
    CRS,
    ORIGIN,
    read_at,
    read_bands,
    read_cells,
    rms,
    scatter,
    swell,
    table,
    write_dem,
)


@pytest.fixture
def grid(tmp_path):
    def grid(points, field="value", layers=None, name="out.tif", **settings):
        changes = {f"grid.{key}": v for key, v in ({"cell": 10, "products": []} | settings).items()}
        path = tmp_path / name
        return geohv.grid(points, field, path, settings=changes, crs=CRS, **(layers or {}))

    return grid


def layer(path, shapes, **columns):
    moved = gpd.GeoSeries(shapes, crs=CRS).translate(*ORIGIN)
    gpd.GeoDataFrame(columns, geometry=moved).to_file(path)
    return path


def test_rasters_record_and_every_product(grid, tmp_path):
    xy, probes = scatter(80), 100 + 0.8 * scatter(200, 1)
    halves = [shapely.box(-500, -500, 500, 1500), shapely.box(500, -500, 1500, 1500)]
    geology = layer(tmp_path / "geology.gpkg", halves, unit=["west", "east"])
    products = ["styles", "classes", "layers", "figure"]
    points = table(xy, vs30=6 * swell(xy))
    result = grid(points, "vs30", {"geology": geology}, "maps/v.tif", products=products)
    middle, low, high = read_bands(result.path, probes)
    assert rms(middle - 6 * swell(probes)) < 2
    assert ((low < middle) & (middle < high)).all()
    np.testing.assert_array_equal(read_cells(result.path), result.bands.estimate)

    record = json.loads(result.path.with_suffix(".json").read_text(encoding="utf-8"))
    assert record["validation"]["loo_rmse"] < record["validation"]["block_rmse"]
    west = next(row for row in record["units"] if row["unit"] == "west")
    assert west["stations"] == (xy[:, 0] < 500).sum()
    assert west["station_median"] == pytest.approx(np.median(points["vs30"][xy[:, 0] < 500]))
    assert west["mean"] == pytest.approx(
        np.nanmean(result.bands.estimate[:, result.grid.centres[0] < ORIGIN[0] + 500])
    )
    codes = record["classes"]["nehrp"]["codes"]
    classes = [codes[str(int(code))] for code in read_at(tmp_path / "maps/v_nehrp.tif", probes)]
    assert classes == np.where(middle > 360, "C", "D").tolist()
    assert set(gpd.list_layers(tmp_path / "maps/v.gpkg")["name"]) == {
        "contours",
        "zones",
        "suggested",
    }
    assert "D: 180 to 360 m/s" in (tmp_path / "maps/v_nehrp.qml").read_text(encoding="utf-8")
    assert {"v_p05.qml", "v_validation.png"} <= {path.name for path in result.path.parent.iterdir()}


LINE = np.outer(np.linspace(0, 1000, 12), [0.6, 0.8])
CLUSTERS = np.vstack(
    [scatter(10, k) / 5000 + at for k, at in enumerate([(0, 0), (900, 100), (300, 800)])]
)
AWKWARD = {
    "three stations": (scatter(3), [1, 2, 4]),
    "one line": (LINE, swell(LINE)),
    "one line along an axis": (LINE * [1, 0], swell(LINE)),
    "repeated positions": (np.tile(scatter(6), (3, 1)), np.arange(18) + 5),
    "tight clusters": (CLUSTERS, swell(CLUSTERS) + np.arange(30) % 2),
    "all but one equal": (scatter(20), [7] * 19 + [8]),
    "mostly zero": (scatter(20), [0] * 17 + [3, 9, 40]),
    "negative": (scatter(20), -swell(scatter(20))),
    "huge offset": (scatter(20), 1e6 + swell(scatter(20))),
    "tiny": (scatter(20), 1e-12 * swell(scatter(20))),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("method", ["kriging", "idw"])
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_surveys_give_sensible_surfaces(grid, case, method):
    xy, values = AWKWARD[case]
    result = grid(table(xy, value=values), method=method)
    bands = result.bands[np.isfinite(result.bands.estimate)]
    slack = 0.35 * np.ptp(values)
    assert (
        min(values) - slack <= bands.estimate.min() <= bands.estimate.max() <= max(values) + slack
    )
    assert ((bands.low <= bands.estimate) & (bands.estimate <= bands.high)).all()
    assert np.isfinite(bands.high).all() and np.isfinite(read_at(result.path, xy)).all()
    assert result.plot().axes


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("method", ["kriging", "idw", "linear"])
@pytest.mark.parametrize("level", [0, 3.3])
def test_equal_values_give_a_level_surface_and_say_so(grid, level, method):
    result = grid(
        table(scatter(12), value=level), method=method, products=["styles", "layers", "figure"]
    )
    assert result.record["range"] == pytest.approx([level, level])
    assert "All values are equal" in result.record["warnings"][0]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@hypothesis_settings(max_examples=25)
@given(
    st.lists(
        st.tuples(st.integers(0, 3), st.integers(0, 3), st.sampled_from([0, 1, 2, 1e4])),
        min_size=1,
        max_size=12,
    ),
    st.sampled_from(
        [
            {},
            {"method": "linear"},
            {"mask": "hull"},
            {"variogram": {"model": "gaussian", "sill": 1, "range": 5000}},
        ]
    ),
)
def test_any_small_table_gives_a_surface_or_a_plain_message(grid, rows, settings):
    rows = np.array(rows)
    try:
        result = grid(table(100 * rows[:, :2], value=rows[:, 2]), **settings)
    except GeohvError as error:
        assert any(cause in str(error) for cause in ("Too few stations", "one line"))
    else:
        assert np.isfinite(result.record["range"]).all()
        json.dumps(result.record, allow_nan=False)


def test_a_surface_with_no_skill_says_so(grid):
    result = grid(table(scatter(100), value=np.random.default_rng(1).normal(size=100)))
    assert "better than the mean" in result.record["note"]


def test_masks_and_boundary(grid, tmp_path):
    corners = np.array([(0, 0), (1000, 0), (0, 1000), (300, 300)])
    points, probes = table(corners, value=[1, 2, 3, 4]), [(200, 200), (560, 560), (990, 990)]
    filled = {
        mask: np.isfinite(read_at(grid(points, mask=mask).path, probes)).tolist()
        for mask in ("hull", "auto", "none")
    }
    assert filled == {"hull": [1, 0, 0], "auto": [1, 1, 0], "none": [1, 1, 1]}
    ring = layer(tmp_path / "ring.gpkg", [shapely.Point(300, 300).buffer(200)])
    cells = grid(points, layers={"boundary": ring}).bands.estimate
    assert 100 * np.isfinite(cells).sum() == pytest.approx(np.pi * 200**2, rel=0.02)


def test_bounds_far_from_the_stations_get_a_message(grid):
    with pytest.raises(InputError, match="map CRS"):
        grid(table(scatter(9), value=np.arange(9)), bounds=[0, 0, 1000, 1000])


def test_a_bearing_is_from_true_north(tmp_path):
    # At 60° N and 3° east of the central meridian, grid north lies 2.6° east of true north.
    xy = np.array([(0, 0), (-9e3, -9e3), (9e3, -9e3), (-9e3, 9e3), (9e3, 9e3)])
    xy += (167_300, 1_655_200)
    changes = {
        "grid.variogram": {"model": "gaussian", "sill": 1, "range": 4000},
        "grid.anisotropy": {"bearing": 30, "ratio": 5},
    }
    points = table(xy, value=[1, 0, 0, 0, 0])
    result = geohv.grid(points, "value", tmp_path / "a.tif", settings=changes, crs=CRS)
    east, north = (axis[result.bands.estimate > 0.3] for axis in np.meshgrid(*result.grid.centres))
    longest = np.linalg.eigh(np.cov(east, north))[1][:, 1]
    assert axial_difference(np.degrees(np.arctan2(*longest)), 30 - 2.6) < 0.5
    assert result.record["model"]["anisotropy"] == pytest.approx({"bearing": 30, "ratio": 5})


def test_a_variogram_in_the_wrong_units_is_queried(grid):
    result = grid(
        table(scatter(40), value=swell(scatter(40))), variogram={"sill": 0.01, "range": 900}
    )
    assert 'grid.transform = "log"' in result.record["warnings"][0]


def test_logarithms_of_zero_are_refused(grid):
    with pytest.raises(InputError, match="cannot take the value 0"):
        grid(table(scatter(9), value=np.arange(9)), transform="log")


def test_a_dem_that_covers_part_of_the_map_leaves_no_hole(grid, tmp_path):
    def height(xy):
        return 200 + 20 * np.sin(xy[:, 0] / 25) * np.cos(xy[:, 1] / 35)

    xy, probes = scatter(100), 105 + 10 * np.round(scatter(200, 1) * 0.08)
    dem = write_dem(tmp_path / "dem.tif", height, east=960)
    result = grid(table(xy, value=swell(xy) + height(xy)), layers={"dem": dem}, mask="none")
    assert "without it" in result.record["note"]
    assert rms(read_at(result.path, probes) - swell(probes) - height(probes)) < 2
    assert np.isfinite(result.bands.high).all()


@pytest.mark.parametrize(("shore_m", "blank"), [(100, True), (700, False)])
def test_the_sea_is_left_blank_unless_stations_stand_on_it(grid, tmp_path, shore_m, blank):
    xy = scatter(100)
    xy = xy[np.hypot(*(xy - 500).T) > 110]
    dem = write_dem(tmp_path / "dem.tif", lambda p: np.maximum(np.hypot(*(p - 500).T) - shore_m, 0))
    result = grid(table(xy, value=swell(xy)), layers={"dem": dem})
    assert np.isnan(read_at(result.path, [(500, 500)])[0]) == blank


def test_the_first_suggestion_fills_the_gap_and_the_rest_spread_out(grid):
    xy = np.stack(np.meshgrid(*[np.linspace(0, 1000, 11)] * 2), axis=-1).reshape(-1, 2)
    xy = xy[np.hypot(*(xy - (300, 600)).T) > 210]
    for settings in ({"variogram": {"sill": 20, "range": 600}}, {"method": "idw"}):
        suggested = grid(table(xy, value=swell(xy)), mask="hull", **settings).record["suggested"]
        places = np.array([(place["x"], place["y"]) for place in suggested]) - ORIGIN
        assert np.hypot(*(places[0] - (300, 600))) < 80
        assert np.hypot(*(places[1:] - places[0]).T).min() > 80


def test_excluded_rows_and_rock_are_honoured(grid):
    xy = scatter(30)
    f0 = ["no peak", 19, *(swell(xy[2:]) / 20)]
    result = grid(table(xy, f0=f0, exclude=["", "yes"] + [""] * 28), "f0", no_peak="blank")
    assert result.record["stations"] == 28
    assert np.isnan(read_at(result.path, xy[:1])) and np.nanmax(result.bands.estimate) < 4


def test_a_large_survey_is_kriged_in_patches(grid):
    xy, probes = scatter(2100), 5 + 10 * np.floor(scatter(200, 1) / 10)
    noise = np.random.default_rng(0).normal(0, 0.5, 2100)
    result = grid(table(xy, value=swell(xy) + noise), transform="none")
    assert result.record["model"]["neighbourhood"] == "local"
    assert rms(read_at(result.path, probes) - swell(probes)) < 0.2
    assert result.record["validation"]["loo_rmse"] == pytest.approx(0.5, rel=0.1)


def test_the_dem_is_never_replaced_by_the_output(grid, tmp_path):
    dem = write_dem(tmp_path / "out.tif", swell)
    with pytest.raises(OutputError):
        grid(table(scatter(9), value=np.arange(9)), layers={"dem": dem})
    with rasterio.open(dem) as raster:
        assert raster.shape == (160, 160)


def across_north(xy, turn=180):
    return (xy[:, 0] / 20 - 25) % turn


@pytest.mark.parametrize(
    "name", ["azimuth", "azimuth_deg", "Azimut (°)", "Strike", "DipDir", "Dirección", "ridge_deg"]
)
def test_directions_are_refused_and_the_cure_works(grid, tmp_path, name):
    xy = scatter(30)
    points = table(xy, **{name: across_north(xy)})
    with pytest.raises(InputError, match=r"columns\.azimuth.*direction_field"):
        grid(points, name)
    assert not list(tmp_path.iterdir())
    if name == "Strike":
        geohv.run(points, tmp_path / "run", settings={"columns.azimuth": name}, crs=CRS)
        field = gpd.read_file(tmp_path / "run" / "survey.gpkg", layer="direction_field")
        truth = across_north(shapely.get_coordinates(field.centroid) - ORIGIN)
        assert axial_difference(field["azimuth_deg"], truth).max() < 15


@pytest.mark.parametrize("name", ["azimuth_sd_deg", "angle_deg", "bearing capacity", "hazard"])
def test_other_angles_and_like_names_are_gridded(grid, name):
    xy = scatter(30)
    assert not grid(table(xy, **{name: swell(xy)}), name).record["warnings"]


@pytest.mark.parametrize("turn", [180, 360])
def test_directions_under_any_other_name_are_warned_of_and_a_step_is_not(grid, turn):
    xy = scatter(60)
    step = swell(xy) - 35 + 0.6 * turn * (xy[:, 0] > 500)
    for values, warned in ((across_north(xy, turn), True), (step, False)):
        warnings = grid(table(xy, value=values)).record["warnings"]
        assert any(f"wrap round at {turn}°" in text for text in warnings) == warned


def test_a_layer_in_memory_counts_as_its_file_does(grid, tmp_path):
    xy = scatter(60)
    points = table(xy, value=swell(xy))
    path = layer(tmp_path / "b.gpkg", [shapely.box(200, 200, 600, 600)])
    plain, filed, held = (
        grid(points, layers={"boundary": boundary}, name=f"{number}.tif").bands.estimate
        for number, boundary in enumerate([None, path, gpd.read_file(path)])
    )
    np.testing.assert_array_equal(held, filed)
    assert np.isfinite(held).sum() < np.isfinite(plain).sum() / 2
