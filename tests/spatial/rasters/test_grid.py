import pytest
from pyproj import CRS

from geohv.errors import SettingsError
from geohv.settings.grid import GridSettings
from geohv.spatial.rasters.grid import choose_grid

EXTENT = (1003.0, 2007.0, 4100.0, 3001.0)


def grid(warnings=None, **settings):
    warn = pytest.fail if warnings is None else warnings.append
    return choose_grid(EXTENT, GridSettings(**settings), CRS.from_epsg(32633), warn)


def test_by_default_round_cells_cover_the_extent():
    assert (grid().cell_m, grid().bounds) == (10, (1000, 2000, 4100, 3010))


def test_bounds_and_cell_are_honoured_exactly():
    chosen = grid(bounds=(0.3, 0.1, 1.0, 0.4), cell=0.1)
    assert chosen.shape == (3, 7)
    assert [axis[0] for axis in chosen.centres] == pytest.approx([0.35, 0.35])


def test_bounds_alone_are_honoured_exactly():
    assert grid(bounds=EXTENT).bounds == pytest.approx(EXTENT)


def test_bounds_that_are_not_whole_cells_are_covered_with_a_warning():
    warnings = []
    assert grid(warnings, bounds=(0, 0, 105, 95), cell=10).bounds == (0, -5, 110, 95)
    assert "whole number" in warnings[0]


@pytest.mark.parametrize(
    "settings", [{"cell": 0.01}, {"cell": 1e-300}, {"cell": 1, "bounds": (0, 0, 1e9, 0.5)}]
)
def test_too_many_cells_are_refused(settings):
    with pytest.raises(SettingsError, match=r"Set grid\.cell to"):
        grid(**settings)


def test_bounds_in_the_wrong_order_are_refused():
    with pytest.raises(ValueError, match="xmin, ymin, xmax, ymax"):
        GridSettings(bounds=(0, 100, 0, 100))
