"""Fingerprints and archives, on which every kept result rests."""

import io
import json
import struct
import zlib
from functools import partial

import numpy as np
import pytest
import shapely
from pyproj import CRS

from geohv.io.record import FigureEntry
from geohv.publish import late
from geohv.settings.grid import GridSettings
from geohv.spatial.rasters.bands import Bands
from geohv.survey.run.archives import read_archive, write_archive
from geohv.survey.run.cache import Shelf
from geohv.survey.run.fingerprints import fingerprint
from tests.survey.site_runs import layer, plane, write_raster


def test_values_that_differ_have_different_fingerprints(tmp_path):
    def values():
        point = layer(shapely.Point(0, 0), unit=["a"])
        return [
            *(["ab", "c"], ["a", "bc"], [["a"], "bc"], {"a": "bc"}, None, "None", 1, 1.0, True),
            *(
                np.zeros(4),
                np.zeros((2, 2)),
                np.zeros(4, int),
                GridSettings(),
                GridSettings(cell=5),
            ),
            *(point, point.assign(unit="b"), point.to_crs(4326), layer(shapely.Point(0, 1))),
            *(partial(late.hv_figure, 1), partial(late.hv_figure, 2), partial(late.ratio_sheet, 1)),
        ]

    once = [fingerprint(value) for value in values()]
    assert once == [fingerprint(value) for value in values()]
    dems = [fingerprint(write_raster(tmp_path / "dem.tif", plane(deg, 0))) for deg in (5, 6)]
    assert len({*once, *dems}) == len(once) + 2


@pytest.mark.parametrize("value", [lambda: 0, object()])
def test_what_could_hide_a_change_has_no_fingerprint(value):
    with pytest.raises(TypeError):
        fingerprint(value)


def test_an_archive_gives_back_what_it_took():
    entry = FigureEntry(file="a", kind="b", title="c")
    value = {1: (b"\0", entry), "x": [Bands(*np.eye(3)), CRS.from_epsg(32633).to_wkt(), np.inf]}
    write_archive(file := io.BytesIO(), value)
    file.seek(0)
    assert fingerprint(read_archive(file)) == fingerprint(value)


@pytest.mark.parametrize("name", [("os", "getcwd"), ("geohv.survey.run.archives", "CRS")])
def test_an_archive_can_call_nothing_but_a_record(name):
    text = json.dumps({"class": name, "of": {"dict": []}}).encode()
    file = io.BytesIO(struct.pack("<IQ", zlib.crc32(text), len(text)) + text)
    with pytest.raises(TypeError, match="no record of geohv's"):
        read_archive(file)


def test_a_shelf_clears_out_nothing_but_its_own(tmp_path):
    for name in ("notes.txt", "README", f"{'a' * 40}.npz", f"{'b' * 40}.0f0f0f0f.part"):
        (tmp_path / name).touch()
    shelf = Shelf(tmp_path)
    shelf(fingerprint, 1)
    shelf.prune()
    assert {path.name for path in tmp_path.iterdir()} == {"notes.txt", "README", *shelf.used}
