"""SAF as other programs than the format's own write it."""

import numpy as np
import pytest

from geohv.io.sources import read_source
from tests.io.recording_files import counts, laid_out, read_header, rows_of, write_lines

USUAL = ["CH0_ID = E", "CH1_ID = N", "CH2_ID = V"]


def saf(folder, lines):
    top = ["SESAME ASCII data format (saf) v. 1", "SAMP_FREQ =  100.000", "NDAT =     2000"]
    rows = rows_of(counts()[::-1], number="%12.3f")
    return [write_lines(folder / "a", [*top, *lines, "####------", *rows])]


@pytest.mark.parametrize(
    "lines",
    [
        ["CH0_ID = E E", "CH1_ID = E N", "CH2_ID = E Z"],
        ["CH1_ID = EW", "CH2_ID = NS", "CH3_ID = UD"],
        [*USUAL, "NORTH_ROT = # 90 is east"],
        [*USUAL, "NORTH_ROT = -999"],
    ],
    ids=["band letters", "counted from 1", "comment", "placeholder"],
)
def test_channels_and_bearings(tmp_path, lines):
    recording = read_source(saf(tmp_path, lines))
    np.testing.assert_array_equal(laid_out(recording), counts())
    assert (recording.bearings_deg, recording.notes) == ((0, 90), ())


@pytest.mark.parametrize(
    ("x", "y"),
    [("70.625 W", "33.4375 S"), ("33.4375S", "70.625W"), ("-70 37.500", "-33 26.250")],
)
def test_a_position_keeps_its_hemispheres_and_minutes(tmp_path, x, y):
    header = read_header(saf(tmp_path, [*USUAL, f"STA_X = {x}", f"STA_Y = {y}"]))
    assert (header.lon, header.lat) == (-70.625, -33.4375)
