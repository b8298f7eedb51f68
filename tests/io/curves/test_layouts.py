"""Synthetic curves with a peak of 5 at 2 Hz, laid out as people and programs save them."""

import json

import numpy as np
import pandas as pd
import pytest

from geohv.errors import RecordingError
from geohv.io.field.folder import scan_folder
from geohv.io.sources import read_source
from geohv.survey.inputs import open_survey, read_stations
from tests.io.curves.test_files import BOUNDED, HV, SD, F, geopsy, table
from tests.io.recording_files import write_lines

LOW, HIGH = BOUNDED[2:]


@pytest.fixture
def read(tmp_path):
    return lambda lines: read_source([write_lines(tmp_path / "a.txt", lines)])


def assert_right(curve, sd_ln=None):
    np.testing.assert_allclose([curve.frequency_hz, curve.hv], [F, HV], rtol=1e-5)
    if sd_ln is None:
        assert curve.sd_ln is None
    else:
        np.testing.assert_allclose(curve.sd_ln, sd_ln, rtol=1e-4)


@pytest.mark.parametrize(
    "titles",
    [
        "Período (s);H/V",
        "周期(s);H/V",
        "T [s];Amplitud",
        "Okres [s];HVSR",
        "Периоды, с;H/V",
        "T;HV",
        "Periyot (sn);Genlik",
        "sec;ratio",
        "Time (s);H/V",
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_seconds_against_a_ratio_are_a_period(read, titles, step):
    assert_right(read([titles, *table([1 / F[::step], HV[::step]], ";")]).curve)


@pytest.mark.parametrize(
    ("columns", "sd_ln"),
    [
        ([F, 1 / F, HV], None),
        ([1 / F, F, HV], None),
        ([F, LOW, HV, HIGH], SD),
        ([F, HIGH, HV, LOW], SD),
        ([F, HV, HIGH, LOW], SD),
        ([F, LOW, HIGH, HV], SD),
        ([F, 1 / F, LOW, HV, HIGH], SD),
    ],
)
def test_untitled_columns_are_known_by_their_values(read, columns, sd_ln):
    assert_right(read(table(columns, " ")).curve, sd_ln)


def test_the_plain_ratio_wins_over_a_second_one(read):
    found = read(["Freq SpecH/V H/V HV_up HV_lo", *table([F, 2 * HV, HV, HIGH, LOW], " ")])
    assert_right(found.curve, SD)
    assert "not SpecH/V" in found.notes[0]


def test_a_deviation_of_no_stated_kind_is_linear_and_told(read):
    linear = HV * np.sqrt(np.expm1(SD**2))
    found = read(["freq_Hz,HVSR mean,HVSR sd", *table([F, HV, linear], ",")])
    assert_right(found.curve, SD)
    assert "linear" in found.notes[0]


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("gaps", [[0, 1], [29, 30, 31], list(range(0, 61, 3)), [60]])
@pytest.mark.parametrize("empty", [1, 3])
def test_an_empty_cell_drops_no_row(read, separator, gaps, empty):
    rows = [["freq", "min", "hv", "max"], *(r.split() for r in table([F, LOW, HV, HIGH], " "))]
    for row in gaps:
        rows[row + 1][empty] = ""
    width = 11 if separator == " " else 0
    curve = read([separator.join(c.ljust(width) for c in row).rstrip(" ") for row in rows]).curve
    np.testing.assert_allclose([curve.frequency_hz, curve.hv], [F, HV], rtol=1e-5)


@pytest.mark.parametrize("corner", [(0, 0), (4, 2)])
def test_a_workbooks_curve_may_start_in_any_cell(tmp_path, corner):
    frame = pd.DataFrame(dict(zip(["f (Hz)", "H/V", "min", "max"], BOUNDED, strict=True)))
    frame.to_excel(tmp_path / "a.xlsx", index=False, startrow=corner[0], startcol=corner[1])
    assert_right(read_source([tmp_path / "a.xlsx"]).curve, SD)


@pytest.mark.parametrize("indent", [None, 2])
def test_sprits_last_frequency_has_no_value(read, indent):
    lists = {"hvsr_curve": HV, "hvsrm2": LOW, "hvsrp2": HIGH}
    site = {"site": "A", "x_freqs": {"Z": [*F[::-1], 0.2]}}
    site |= {key: list(values[::-1]) for key, values in lists.items()}
    assert_right(read([json.dumps(site, indent=indent)]).curve, SD)


STEPS = np.arange(1.0, 41)


@pytest.mark.parametrize(
    "lines",
    [
        ["Lat,Lon,Z", *table([42 + STEPS / 900, 13 + STEPS / 700, 700 + STEPS], ",")],
        ["Longitude,Latitude", *table([7 + STEPS / 90, 4 + STEPS / 70], ",")],
        ["Depth (m),N SPT", *table([STEPS, 8 + STEPS % 7], ",")],
        ["Profondità;qc (MPa)", *table([STEPS / 5, 2 + np.sin(STEPS)], ";")],
        ["Distance (km),Elevation", *table([STEPS / 5, 20 + np.sin(STEPS)], ",")],
        table([42 + STEPS / 900, 13 + STEPS / 700], ","),
    ],
)
def test_a_table_of_other_things_is_no_curve(tmp_path, read, lines):
    with pytest.raises(RecordingError, match="title its columns frequency and hv"):
        read(lines)
    geopsy(tmp_path / "S1.hv")
    assert [row.id for row in scan_folder(tmp_path, lambda _: None).rows] == ["S1"]


@pytest.mark.parametrize("with_table", [False, True])
def test_geopsys_position_needs_a_crs(tmp_path, with_table):
    geopsy(tmp_path / "A.hv", ["# Position\t500000 4660000 120"])
    geopsy(tmp_path / "B.hv", ["# Position\t0 0 0"])
    source = tmp_path
    if with_table:
        source = write_lines(tmp_path / "stations.csv", ["id,file", "A,A.hv", "B,B.hv"])
    told = []
    assert read_stations(open_survey(source), told.append).crs is None
    assert any("--crs" in text for text in told)
    placed = read_stations(open_survey(source, {"crs": "EPSG:32633"}), told.append)
    assert placed.crs.to_epsg() == 32633
    assert [(r.x, r.y, r.elevation_m) for r in placed.rows] == [(5e5, 4.66e6, 120), (None,) * 3]
