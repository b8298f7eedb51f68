import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pyproj import CRS

from geohv.spatial.positions.distances import compact_groups, nearest
from geohv.spatial.rasters.grid import grid_over
from geohv.spatial.rasters.mask import support_mask, support_reach, within
from tests.spatial.fields import scatter

GRID = grid_over((-500, -500, 1500, 1500), 25, CRS.from_epsg(32633))
CELLS = np.stack(np.meshgrid(*GRID.centres), axis=-1)


@given(st.integers(1, 30), st.floats(1, 900))
def test_discs_are_those_of_plain_distance(count, radius_m):
    xy = 3 * scatter(count, count) - 1000
    away_m = np.linalg.norm(CELLS[:, :, None] - xy, axis=-1).min(axis=-1)
    np.testing.assert_array_equal(within(GRID, xy, radius_m), away_m < radius_m)


def test_support_fills_a_survey_but_not_its_lake_or_its_surroundings():
    xy = scatter(500)
    xy = xy[np.hypot(*(xy - 500).T) > 200]
    mask = support_mask(GRID, xy, support_reach(xy))
    from_middle_m, from_axes_m = np.hypot(*(CELLS - 500).T).T, np.abs(CELLS - 500).max(axis=-1)
    assert mask[(from_middle_m > 200) & (from_axes_m < 470)].mean() > 0.995
    assert not mask[(from_middle_m < 100) | (from_axes_m > 570)].any()


def test_the_tree_and_the_plain_search_agree():
    points, targets = scatter(1500), scatter(1500, 1)
    for by_tree, plain in zip(
        nearest(points, targets, 3), nearest(points, targets[:50], 3), strict=True
    ):
        np.testing.assert_allclose(by_tree[:50], plain)


@given(st.integers(1, 200), st.integers(1, 12))
def test_groups_share_out_every_point_evenly(points, count):
    groups = compact_groups(scatter(points), count)
    assert sorted(np.concatenate(groups)) == list(range(points))
    assert np.ptp([len(group) for group in groups]) <= 1
