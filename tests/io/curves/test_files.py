import json
from contextlib import suppress

import numpy as np
import pytest

from geohv.errors import RecordingError
from geohv.io.field.folder import scan_folder
from geohv.io.sources import companions, read_source
from geohv.publish.station_files import geopsy_text
from geohv.seismic.curve import Curve
from tests.io.recording_files import counts, damaged, rows_of, write_lines, write_mseed

pytestmark = pytest.mark.filterwarnings("error")

# Synthetic: a peak of 5 at 2 Hz.
F = np.geomspace(0.25, 16, 61)
HV = 1 + 4 * np.exp(-((np.log(F / 2) / 0.3) ** 2))
SD = np.linspace(0.4, 0.1, 61)
BOUNDED = [F, HV, HV / np.exp(SD), HV * np.exp(SD)]
#: Two values that lie this factor either side of their mean have the deviation SD.
LOBE = np.exp(SD / np.sqrt(2))


def table(columns, separator="\t"):
    return rows_of(columns, separator, "%.7g")


def geopsy(path, header=("# f0 from average\t2", "# f0 from windows\t2.1\t1.9\t2.3")):
    top = ["# GEOPSY output version 1.1", "# Number of windows = 30", *header]
    return write_lines(path, [*top, "# Frequency\tAverage\tMin\tMax", *table(BOUNDED)])


def grid(path, azimuths=range(0, 181, 10)):
    lobes = ([F, np.full_like(F, a), HV * (1.5 + np.cos(np.radians(a - 30) * 2))] for a in azimuths)
    return write_lines(path, ["x y val", *(row for lobe in lobes for row in table(lobe, " "))])


def grilla(path):
    header = [
        "Site ID:\tSynthetic",
        "Sampling rate:\t128 Hz",
        "freq.   H/V   Std.Dev.   95%conf.int.",
    ]
    rows = table([F, HV, HV * np.sqrt(np.expm1(SD**2)), 0 * F])
    return write_lines(path, [*header, "  [Hz]", "0.1\t0\t0\t0", *rows])


def hvsrpy_1(path):
    header = [
        "# hvsrpy output version 1.0.0",
        "# Window Length (s),40.0",
        "# Total Number of Windows (),35",
        "# Number of Accepted Windows (),30",
        "# Median f0 (Hz) [LMf0],2.5",
        "# Lognormal standard deviation f0 () [SigmaLNf0],0.08",
        "# Median Curve Peak Frequency (Hz) [f0mc],2.0",
        "# Frequency (Hz),Median Curve,1 STD Below Median Curve,1 STD Above Median Curve",
    ]
    return write_lines(path, header + table(BOUNDED, ","))


def hvsrpy_2(path):
    masks = [[True, False], [True, False]]
    settings = {"hvsrpy_version": "2.1.0", "split": 40, "valid_window_boolean_masks": masks}
    titles = [f"azimuth {a}.0 deg | hvsr curve {n}" for a in (0, 90) for n in (1, 2)]
    titles = ["frequency (Hz)", *titles, "mean curve (lognormal)", "mean curve std (lognormal)"]
    header = [
        f"# {line}" for line in (*json.dumps(settings, indent=2).split("\n"), ",".join(titles))
    ]
    # As in real files, the last two columns describe only the last azimuth.
    windows = [HV * LOBE, 9 * HV, HV / LOBE, 9 * HV]
    return write_lines(path, header + table([F, *windows, HV / LOBE, SD / 2], ","))


def ours(path):
    return write_lines(path, ["frequency_hz,hv,hv_low,hv_high", *table(BOUNDED, ",")])


def untitled(path):
    return write_lines(path, table(BOUNDED, " "))


FORMATS = [geopsy, grilla, hvsrpy_1, hvsrpy_2, ours, untitled]


@pytest.mark.parametrize("write", FORMATS)
def test_each_format_gives_the_curve_and_its_scatter(tmp_path, write):
    curve = read_source([write(tmp_path / "a.dat")]).curve
    np.testing.assert_allclose([curve.frequency_hz, curve.hv, curve.sd_ln], [F, HV, SD], rtol=1e-5)


@pytest.mark.parametrize(
    "lines",
    [
        table([F, HV], " "),
        table([F[::-1], HV[::-1]], ","),
        ["Frequenza (Hz);H/V", *(row.replace(".", ",") for row in table([F, HV], ";"))],
        ["Period (s),HVSR", *table([1 / F, HV], ",")],
        ["site,hv,f [Hz]", "-,-,Hz", *(f"S1,{row}" for row in table([HV, F], ","))],
        ["freq,conf,mean", "0,0,0", "0.1,nan,nan", *table([F, SD, HV], ",")],
    ],
)
def test_plain_columns(tmp_path, lines):
    curve = read_source([write_lines(tmp_path / "a", lines)]).curve
    np.testing.assert_allclose([curve.frequency_hz, curve.hv], [F, HV], rtol=1e-5)
    assert curve.sd_ln is None


@pytest.mark.parametrize("write", [geopsy, hvsrpy_1])
def test_a_files_own_f0_is_kept(tmp_path, write):
    finished = read_source([write(tmp_path / "a")])
    assert (finished.f0_hz, finished.f0_sd_hz, finished.curve.windows) == pytest.approx(
        (2, 0.2, 30)
    )


@pytest.mark.parametrize(
    "header",
    [[], ["# Number of windows for f0 = 0"], ["# f0 from average\tnan"], ["# f0 from average\t0"]],
)
def test_a_geopsy_curve_may_have_no_f0(tmp_path, header):
    assert read_source([geopsy(tmp_path / "a.hv", header)]).f0_hz is None


@pytest.mark.parametrize(
    ("log", "window_s"),
    [
        (["WINDOW_MIN_LENGTH(s)=25"], 25),
        (["WINDOW MIN LENGTH (s) = 25", "### Time Windows ###", "# Number= 1", "5\t45\t40"], 40),
    ],
)
def test_geopsys_log_and_grid_are_found_beside_the_curve(tmp_path, log, window_s):
    path = geopsy(tmp_path / "a.1.hv")
    beside = [write_lines(tmp_path / "a.1.log", log), grid(tmp_path / "a.1.hv.grid")]
    assert companions([path]) == beside
    for paths in ([path], [*beside, path]):
        finished = read_source(paths, orientation_deg=165, declination_deg=5)
        turned = finished.azimuthal
        assert (finished.curve.window_s, turned.hv.shape) == (window_s, (18, 61))
        assert turned.azimuth_deg[turned.hv[:, 30].argmax()] == 20


def test_a_grid_alone_gives_the_quadratic_mean(tmp_path):
    curve = read_source([grid(tmp_path / "a")]).curve
    np.testing.assert_allclose(curve.hv, HV * np.sqrt(1.5**2 + 0.5), rtol=1e-5)


def test_a_cut_grid_gives_no_azimuths_but_keeps_the_curve(tmp_path):
    grid(tmp_path / "a.grid", range(0, 100, 10))
    finished = read_source([geopsy(tmp_path / "a.hv")])
    assert (finished.azimuthal, "not a whole grid" in finished.notes[0]) == (None, True)


def test_hvsrpys_azimuths_leave_out_rejected_windows(tmp_path):
    finished = read_source([hvsrpy_2(tmp_path / "a")])
    np.testing.assert_allclose(finished.azimuthal.hv, [HV * LOBE, HV / LOBE], rtol=1e-5)
    assert (finished.curve.windows, finished.curve.window_s) == (1, 40)


@pytest.mark.parametrize(
    ("lines", "told"),
    [
        (["f,hv", *table([F[:4], HV[:4]], ",")], "4 usable points"),
        (["f,S1,S2", *table([F, HV, HV], ",")], "not plain which"),
        (["f,hv", *table([F, HV], ",") * 2], "several curves"),
        (["# f0 from average\t2", *table([F[:20], HV[:20]])], "cut short"),
    ],
)
def test_what_is_not_one_whole_curve_is_refused(tmp_path, lines, told):
    with pytest.raises(RecordingError, match=told):
        read_source([write_lines(tmp_path / "a", lines)])


def test_a_row_is_one_curve_or_one_recording(tmp_path):
    curve = geopsy(tmp_path / "a.hv")
    for other in (ours(tmp_path / "b.csv"), write_mseed(tmp_path / "c", counts())):
        with pytest.raises(RecordingError, match="a row of its own"):
            read_source([curve, other])
    with pytest.raises(RecordingError, match="spectrum, not H/V"):
        read_source([geopsy(tmp_path / "a.spec")])


def test_a_folder_of_curves_is_a_survey(tmp_path):
    geopsy(tmp_path / "b10.hv"), geopsy(tmp_path / "b2.hv"), grid(tmp_path / "b2.hv.grid")
    assert [row.id for row in scan_folder(tmp_path, pytest.fail).rows] == ["b2", "b10"]


def test_what_is_written_has_geopsys_form(tmp_path):
    (tmp_path / "a.hv").write_text(geopsy_text(Curve(F, HV, SD, windows=30), 2, 5, 0.25), "ascii")
    lines = (tmp_path / "a.hv").read_text("ascii").splitlines()
    assert lines[:6] == [
        "# GEOPSY output version 1.1",
        "# Number of windows = 30",
        "# f0 from average\t2",
        "# Number of windows for f0 = 30",
        "# f0 from windows\t2\t1.75\t2.25",
        "# Peak amplitude\t5",
    ]
    np.testing.assert_allclose(np.loadtxt(lines).T, BOUNDED, rtol=1e-5)


def test_a_curve_with_no_peak_or_scatter_is_written_without_nan(tmp_path):
    (tmp_path / "a.hv").write_text(geopsy_text(Curve(F, HV), None, None), "ascii")
    np.testing.assert_allclose(np.loadtxt(tmp_path / "a.hv").T, [F, HV, HV, HV], rtol=1e-5)
    finished = read_source([tmp_path / "a.hv"])
    assert (finished.f0_hz, finished.curve.sd_ln, finished.curve.windows) == (None, None, None)


@pytest.mark.parametrize("write", [*FORMATS, grid])
def test_damaged_bytes_give_a_curve_or_a_recording_error(tmp_path, write):
    path = write(tmp_path / "a")
    sound, rng = path.read_bytes(), np.random.default_rng(2)
    for _ in range(60):
        path.write_bytes(damaged(sound, rng))
        with suppress(RecordingError):
            curve = read_source([path]).curve
            assert (np.diff(curve.frequency_hz) > 0).all()
            assert (np.isfinite(curve.hv) & (curve.hv > 0)).all()


@pytest.mark.parametrize(
    ("titles", "columns"),
    [
        ("T (s),H/V", [1 / F, HV]),
        ("", [np.arange(61), F, HV]),
        ("frequency,ns_HV,ew_HV,merged_HV,ns_HV_sd", [F, HV * 1.1, HV * 0.9, HV, SD]),
        ("Frequency,H/V of velocity", [F, HV]),
    ],
)
def test_curves_in_other_programs_columns(tmp_path, titles, columns):
    curve = read_source([write_lines(tmp_path / "a", [titles, *table(columns, ",")])]).curve
    np.testing.assert_allclose([curve.frequency_hz, curve.hv], [F, HV], rtol=1e-6)


@pytest.mark.parametrize(
    ("titles", "columns", "told"),
    [
        ("Frequency,V/H", [F, 1 / HV], "Give plain H/V"),
        ("Frequency,H/V (dB)", [F, HV], "Give plain H/V"),
        ("Frequency,log10(H/V)", [F, HV], "Give plain H/V"),
        ("Frequency (rad/s),H/V", [F, HV], "Give plain H/V"),
        ("omega (rad/s),H/V", [F, HV], "Give plain H/V"),
        ("Period (s),Sa (g)", [1 / F, HV], "Give plain H/V"),
        ("Frequency,Phase velocity (km/s)", [F, HV], "Give plain H/V"),
        ("Frequency,Average", [F, HV * 300], "no H/V curve has"),
        (
            "Sampling rate: 128 Hz\nChannel labels: NS; EW; UD\nfreq.,NS,EW,UD",
            [F, HV, HV * 2, HV * 3],
            "which is the mean H/V",
        ),
    ],
)
def test_other_things_against_frequency_are_refused(tmp_path, titles, columns, told):
    with pytest.raises(RecordingError, match=told):
        read_source([write_lines(tmp_path / "a", [titles, *table(columns, ",")])])
