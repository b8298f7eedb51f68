"""Other people's recordings and curves, read in place, against what their sources give."""

from datetime import UTC, datetime

import numpy as np
import obspy
import pytest

from geohv.io.field.folder import scan_folder
from geohv.io.sources import find_files, read_source
from geohv.seismic.hv import analyse_recording
from geohv.seismic.picking import Pick
from geohv.settings.survey import Settings
from tests.io.recording_files import laid_out, read_header

SETTINGS = Settings.model_validate({"directivity": {"methods": []}})


def read(real_data, cell, **hints):
    return read_source(find_files(cell, real_data), **hints)


def test_miniseed_gives_the_samples_and_gaps_that_obspy_gives(real_data):
    paths = find_files("chicago/Sample*; geopsy/*.miniseed; formats/gaps", real_data)
    assert len(paths) == 19
    for path in paths:
        recording = read_source([path])
        found = laid_out(recording)
        stream = obspy.read(str(path), "MSEED").merge()
        stream.trim(obspy.UTCDateTime(recording.start))
        rows = [stream.select(component=axis)[0].data[: found.shape[1]] for axis in "ZNE"]
        expected = np.ma.stack(rows).astype(float).filled(np.nan)
        expected[:, np.isnan(expected).any(axis=0)] = np.nan
        np.testing.assert_array_equal(found, expected, err_msg=path.name)
        assert found.shape[1] > 0.98 * min(len(trace) for trace in stream)


def test_big_endian_sac_equals_the_miniseed_it_was_made_from(real_data):
    sac, mseed = read(real_data, "formats/sac"), read(real_data, "geopsy/*C50.miniseed")
    np.testing.assert_array_equal(laid_out(sac), laid_out(mseed))
    assert (sac.start, sac.rate_hz) == (mseed.start, mseed.rate_hz)


@pytest.mark.filterwarnings("ignore")
def test_seg2_minutes_join_in_one_unit(real_data):
    paths = find_files("formats/seg2", real_data)
    recording = read_source(paths)
    minutes = [[t.data * t.stats.calib for t in obspy.read(str(path), "SEG2")] for path in paths]
    np.testing.assert_allclose(laid_out(recording), np.hstack(minutes)[[2, 0, 1]])
    assert (recording.rate_hz, recording.bearings_deg) == (2000, None)
    assert recording.start == datetime(2024, 10, 22, 7, 55, 1, tzinfo=UTC)


@pytest.mark.parametrize(
    ("cell", "low_hz", "high_hz"),
    [("formats/saf", 12, 13), ("formats/cityshark", 0.8, 0.89), ("formats/sac", 0.67, 0.78)],
)
def test_peaks_are_where_other_programs_find_them(real_data, cell, low_hz, high_hz):
    result = analyse_recording(read(real_data, cell), SETTINGS, Pick())
    assert low_hz < result.fd_hz < high_hz


@pytest.mark.parametrize(
    ("cell", "rate_hz", "seconds", "oriented"),
    [
        ("formats/tromino", 512, 300, True),
        ("formats/text", 1 / 0.01000017, 600.01, False),
        ("formats/cityshark", 100, 2400, True),
        ("formats/saf", 50, 900, True),
        ("earthquakes/loma-prieta/*TRI*", 200, 39.995, True),
        ("earthquakes/loma-prieta/*YBI*", 200, 39.99, True),
    ],
)
def test_text_recordings_are_read_whole(real_data, cell, rate_hz, seconds, oriented):
    recording = read(real_data, cell)
    (piece,) = recording.pieces()
    assert recording.rate_hz == pytest.approx(rate_hz, rel=1e-6)
    assert piece.samples.shape[1] / rate_hz == pytest.approx(seconds, abs=0.01)
    assert recording.bearings_deg == ((0, 90) if oriented else None)


@pytest.mark.parametrize(
    "cell", ["tromino", "text", "seg2", "gaps/*3_*", "gaps/*e6_*", "gaps/*e8_*"]
)
def test_recordings_with_no_published_peak_give_a_curve(real_data, cell):
    assert analyse_recording(read(real_data, f"formats/{cell}"), SETTINGS).curve.windows >= 2


def test_five_earthquakes_in_one_cell_stay_apart(real_data):
    pieces = list(read(real_data, "earthquakes/cottonwood-creek").pieces())
    assert len(pieces) == 5


def test_positions_come_from_headers(real_data):
    tromino = read_header(find_files("formats/tromino", real_data))
    assert (tromino.lat, tromino.lon) == pytest.approx((-28 - 13.5111 / 60, 153 + 15.6937 / 60))
    assert read_header(find_files("formats/cityshark", real_data)).lon is None


@pytest.mark.parametrize(("cell", "rows"), [("chicago", 14), ("formats", 9), ("earthquakes", 7)])
def test_folders_part_into_their_measurements(real_data, cell, rows):
    assert len({row.id for row in scan_folder(real_data / cell, lambda _: None).rows}) == rows


@pytest.mark.parametrize(("name", "f0_hz", "a0"), [("c050", 0.708, 4.34), ("c150", 0.728, 4.48)])
def test_geopsys_curves_peak_where_it_says(real_data, name, f0_hz, a0):
    finished = read(real_data, f"geopsy/*{name}.hv")
    assert (finished.f0_hz, finished.curve.hv.max()) == pytest.approx((f0_hz, a0), rel=0.002)
    assert finished.curve.window_s == pytest.approx(60, abs=0.02)


def test_every_geopsy_and_hvsrpy_curve_has_its_f0_on_a_maximum(real_data):
    paths = sorted(real_data.rglob("*.hv"))
    assert len(paths) == 33
    for path in paths:
        finished = read_source([path])
        at = np.abs(finished.curve.frequency_hz - finished.f0_hz).argmin()
        assert finished.curve.hv[at] > 0.99 * finished.curve.hv[at - 1 : at + 2].max(), path.name
        assert (finished.curve.sd_ln is None) == (finished.curve.windows == 1)


def test_geopsys_rotation_peaks_at_thirty_degrees(real_data):
    grid = read(real_data, "formats/cityshark/*.hv").azimuthal
    row, column = np.unravel_index(grid.hv.argmax(), grid.hv.shape)
    assert (grid.azimuth_deg[row], grid.frequency_hz[column]) == pytest.approx((30, 0.83), abs=0.01)


def test_grillas_curve_is_no_recording(real_data):
    curve = read(real_data, "formats/grilla").curve
    assert curve.frequency_hz[curve.hv.argmax()] == pytest.approx(0.41, abs=0.01)
    assert curve.hv.min() > 0
