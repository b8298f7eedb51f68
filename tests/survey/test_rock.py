"""Rock, flat curves and terrain, in a synthetic valley that runs north between x = 200 and 800."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

import geohv
from benchmarks import valleys
from geohv.errors import InputError, SettingsError
from geohv.spatial.relief.landforms import MEASURES, measure_landforms
from tests.spatial.fields import (
    CRS,
    ORIGIN,
    random_field,
    read_at,
    read_bands,
    read_cells,
    rms,
    scatter,
    table,
    write_dem,
)

XY = scatter(70) * (0.58, 1) + (210, 0)
FLANKS = np.array([(x, y) for x in (60.0, 140, 860, 940) for y in (100, 500, 900)])
SQUARE = {"grid.cell": 10, "grid.mask": "none", "grid.bounds": [*ORIGIN, *(ORIGIN + 1000)]}


def strips(*spans, **columns):
    boxes = [shapely.box(*np.add(ORIGIN, (a, -3000)), *np.add(ORIGIN, (b, 4000))) for a, b in spans]
    return gpd.GeoDataFrame(columns, geometry=boxes, crs=CRS)


BASIN = strips((200, 800))
OUTCROP = strips((-3000, 200), (800, 4000))
GEOLOGY = strips((-3000, 200), (200, 800), (800, 4000), unit=["Granite", "Clay", "Granite"])


def along(x):
    return np.column_stack([np.full(8, x), np.arange(155, 900, 100)])


def bowl(xy):
    return 80 * np.clip(1 - ((xy[:, 0] - 500) / 300) ** 2, 0, None)


def trough(xy):
    return (60 + xy[:, 1] / 50) * (np.abs(xy[:, 0] - 500) < 300)


def noisy(values):
    return values * np.exp(np.random.default_rng(1).normal(0, 0.04, len(values)))


def f0_of(thickness_m):
    return (thickness_m / 108) ** (-1 / 1.551)


def hills(xy):
    return 100 + xy[:, 1] / 20 + 0.4 * np.clip(np.abs(xy[:, 0] - 500) - 300, 0, None)


def with_flanks(**columns):
    return table(
        np.vstack([XY, FLANKS]), f0=[*f0_of(noisy(bowl(XY))), *["no peak"] * 12], **columns
    )


@pytest.fixture
def grid(tmp_path):
    def grid(points, field="thickness", settings=(), **layers):
        changes = SQUARE | dict(settings)
        return geohv.grid(points, field, tmp_path / "a.tif", crs=CRS, settings=changes, **layers)

    return grid


def test_the_three_ways_to_mark_rock_agree(grid):
    points = table(XY, thickness=noisy(bowl(XY)))
    by_units = {"settings": {"grid.rock_units": ["granite"], "grid.drift": []}, "geology": GEOLOGY}
    first, *others = (
        grid(points, **how).bands for how in ({"basin": BASIN}, {"outcrop": OUTCROP}, by_units)
    )
    rock = np.abs(np.arange(5, 1000, 10) - 500) > 300
    assert not first.high[:, rock].any() and first.estimate[:, ~rock].all()
    for other in others:
        np.testing.assert_allclose(other.estimate, first.estimate, atol=0.5)


@pytest.mark.parametrize(("truth", "words"), [(bowl, "thins gently"), (trough, "at a step")])
def test_the_stations_choose_how_the_sediment_ends(grid, truth, words):
    result = grid(table(XY, thickness=noisy(truth(XY))), basin=BASIN)
    edge = np.vstack([along(205), along(235), along(795)])
    assert rms(read_at(result.path, edge) - truth(edge)) < 5
    assert words in result.record["shaped_by"]


def test_one_side_may_be_gentle_and_the_other_a_wall(grid):
    def half_graben(xy):
        return 80 * np.tanh((800 - xy[:, 0]) / 250)

    result = grid(table(XY, thickness=noisy(half_graben(XY))), basin=BASIN)
    assert read_at(result.path, along(215)).min() > 65
    assert read_at(result.path, along(785)).max() < 15


def test_a_gap_between_polygons_is_no_edge(grid):
    result = grid(table(XY, thickness=noisy(bowl(XY))), basin=strips((200, 499), (500, 800)))
    assert read_at(result.path, along(505)).min() > 70


def test_sediment_does_not_thin_towards_the_sea(grid, tmp_path):
    dem = write_dem(tmp_path / "dem.tif", lambda xy: np.where(xy[:, 1] < 0, 0, hills(xy)))
    land = BASIN.clip([*ORIGIN, *(ORIGIN + 4000)])
    result = grid(table(XY, thickness=noisy(bowl(XY))), basin=land, dem=dem)
    assert read_at(result.path, [(505, 5)])[0] > 70


def test_a_run_draws_rock_as_rock_and_reports_a_peak_on_it(tmp_path):
    points = with_flanks()
    points.loc[70, "f0"] = 2.0
    folder = tmp_path / "out"
    dem = write_dem(tmp_path / "dem.tif", hills)
    geohv.run(points, folder, crs=CRS, basin=BASIN, dem=dem, settings=SQUARE, layers_only=True)
    rasters, on_rock = folder / "rasters", FLANKS + 5
    assert not np.any(read_bands(rasters / "thickness.tif", on_rock))
    np.testing.assert_allclose(read_at(rasters / "bedrock.tif", on_rock), hills(on_rock), atol=0.1)
    for name in ("f0", "vs30", "period", "nehrp"):
        assert np.isnan(read_at(rasters / f"{name}.tif", on_rock)).all()
    f0_hz, thickness_m = (read_cells(rasters / f"{name}.tif") for name in ("f0", "thickness"))
    np.testing.assert_allclose(thickness_m, np.nan_to_num(108 * f0_hz**-1.551), rtol=1e-3)

    rock, stations = (gpd.read_file(folder / "survey.gpkg", layer=n) for n in ("rock", "stations"))
    assert rock.area.sum() == pytest.approx(400 * 1000)
    flagged = stations[stations["flags"].str.contains("peak-on-rock", na=False)]
    assert flagged[["id", "f0_hz"]].to_numpy().tolist() == [["S70", 2.0]]
    assert "mapped rock, and so left off the maps: S70 " in (folder / "run.json").read_text("utf-8")


def test_a_flat_curve_is_thin_cover_unless_its_peak_may_be_hidden(grid):
    result = grid(with_flanks(), "f0")
    assert read_at(result.path, FLANKS).min() > 12
    assert "70 places and 12 flat curves" in result.record["shaped_by"]

    windy = table(np.vstack([XY, (500, 500)]), f0=[*f0_of(noisy(trough(XY))), "no peak"])
    result = grid(windy.assign(review=[False] * 70 + [True]), "f0")
    assert read_at(result.path, [(500, 500)])[0] == pytest.approx(f0_of(70), rel=0.05)
    assert [odd["id"] for odd in grid(windy, "f0").record["outliers"]] == ["S70"]


def test_no_value_stands_in_under_the_users_own_model(grid):
    result = grid(with_flanks(), "f0", {"grid.method": "idw"})
    assert np.isnan(read_at(result.path, FLANKS[:3])).all()


@pytest.mark.parametrize(("words", "how"), [("Clay, Granite", {"geology": GEOLOGY}), ("none", {})])
def test_rock_units_must_exist(grid, words, how):
    with pytest.raises(SettingsError, match=words):
        grid(table(XY, thickness=bowl(XY)), settings={"grid.rock_units": ["Granit"]}, **how)


def test_swapped_roles_are_explained(grid):
    with pytest.raises(InputError, match="70 lie on mapped rock"):
        grid(table(XY, thickness=bowl(XY)), outcrop=BASIN)


def test_the_landforms_of_a_v_shaped_valley():
    height_m = np.tile(np.abs(np.arange(-50, 51)) * 30 * 0.1, (60, 1)).astype(np.float32)
    found = dict(zip(MEASURES, measure_landforms(height_m, 30)[30, 80], strict=True))
    assert np.exp(found["slope"]) == pytest.approx(0.03 + 0.1, rel=1e-3)
    # The window reaches 15 cells down the slope, and 15 up.
    assert np.exp(found["height over the valley floor"]) == pytest.approx(5 + 45, rel=1e-3)
    assert found["position between floor and ridge"] == pytest.approx(45 / (10 + 90), rel=1e-3)


def test_terrain_that_has_no_part_in_a_field_is_left_out(grid, tmp_path):
    dem, xy = write_dem(tmp_path / "dem.tif", hills), scatter(80)
    result = grid(table(xy, zinc=50 + random_field(xy, 2)), "zinc", dem=dem)
    assert not result.record["model"]["drift"] and "not used" in result.record["shaped_by"]


def test_hutt_with_its_outline(real_data, tmp_path):
    basin = real_data / "hutt" / "basin.geojson"
    found = valleys.hutt(real_data, tmp_path, "thickness", "abc", basin=basin)
    assert found["rms_m"] < 24 and found["rms_inside_m"] < 29
    assert 0.85 < found["held_inside"] < 0.96


def test_hutt_from_its_peaks_and_flat_curves(real_data, tmp_path):
    found = valleys.hutt(real_data, tmp_path, "f0", "abc")
    assert found["rms_m"] < 25 and found["rock_over_30_m"] < 0.02


def test_hidden_periods_in_canterbury(real_data, tmp_path):
    found = valleys.hidden_periods(real_data, tmp_path, "canterbury", "fold")
    assert found["rms_ln"] < 0.83 and 0.85 < found["held"] < 0.96


def test_wellingtons_rocky_shore_is_not_soft(real_data, tmp_path):
    assert valleys.soft_shore(real_data, tmp_path) < 0.15
