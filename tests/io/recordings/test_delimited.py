from datetime import timedelta

import numpy as np
import pytest

from geohv.errors import RecordingError
from geohv.io.sources import read_source
from tests.io import recording_files as files
from tests.io.recording_files import (
    START,
    counts,
    laid_out,
    read_header,
    rows_of,
    samples_in,
    write_lines,
)

pytestmark = pytest.mark.filterwarnings("error")

DATA = counts() / 16
TIMES = np.arange(2000) / 100


@pytest.mark.parametrize(
    ("titles", "row"),
    [
        (["Time [s];Z [mm/s];N [mm/s];E [mm/s]"], lambda c: ";".join(c).replace(".", ",")),
        (["t\tUD\tNS\tEW"], lambda c: "\t".join(c).replace(".", ",") + "\t"),
        (
            ["Survey 12", "", "# time (s)  vert (V)  north (V)  east (V)"],
            lambda c: "  " + " ".join(c),
        ),
        (['"tempo","verticale","nord","est"'], lambda c: ",".join(f'"{x}"' for x in c)),
        (["waktu,Z,N,E"], lambda c: ",".join(f'"{x.replace(".", ",")}"' for x in c)),
        (["time, HHZ, HHN, HHE", "s, m/s, m/s, m/s"], ", ".join),
        (["time,z,n,e,temperature"], lambda c: ",".join([*c, "21.5"])),
        (["time,z,n,e,status"], lambda c: ",".join([*c, "OK"])),
        (["time z n e"], lambda c: " ".join(c).replace("-", "−")),
    ],
)
def test_separators_decimal_marks_and_titles(tmp_path, titles, row):
    rows = [row([str(value) for value in values]) for values in zip(TIMES, *DATA, strict=True)]
    recording = read_source([write_lines(tmp_path / "a", titles + rows)])
    np.testing.assert_array_equal(laid_out(recording), DATA)
    assert (recording.rate_hz, recording.start, recording.notes) == (100, None, ())


def test_bare_columns_ask_for_what_they_lack(tmp_path):
    path = write_lines(tmp_path / "a", rows_of(DATA, number="%.4f"))
    with pytest.raises(RecordingError, match="Put it in `rate`"):
        read_source([path])
    with pytest.raises(RecordingError, match="order in `components`"):
        read_source([path], rate_hz=50)
    recording = read_source([path], rate_hz=50, components="NEZ", start=START)
    np.testing.assert_array_equal(laid_out(recording), DATA[[2, 0, 1]])
    assert (recording.rate_hz, recording.start) == (50, START)


@pytest.mark.parametrize("components", ["ZNE", "TZNE", "_ZNE"])
def test_an_untitled_time_column_is_never_taken_for_motion(tmp_path, components):
    path = write_lines(tmp_path / "a", rows_of([TIMES, *DATA], number="%.4f"))
    np.testing.assert_array_equal(samples_in(path, components=components), DATA)


def test_a_fourth_untitled_column_must_be_placed(tmp_path):
    path = write_lines(
        tmp_path / "a", ["Sampling frequency = 100", *rows_of([DATA[1] * 2, *DATA], number="%.4f")]
    )
    with pytest.raises(RecordingError, match="one letter for each"):
        read_source([path], components="ZNE")
    np.testing.assert_array_equal(samples_in(path, components="_ZNE"), DATA)


@pytest.mark.parametrize(
    ("title", "times", "rate_hz"),
    [
        ("time (ms)", TIMES * 1000, 100),
        ("time (h)", np.arange(2000) / 10_000, 10_000 / 3600),
        ("time_us", TIMES * 1e6, 100),
        ("timestamp", (START.timestamp() + TIMES) * 1000, 100),
        ("time", np.round(np.arange(2000) / 128, 2), 128),
        ("time", np.round(np.arange(2000) / 80, 2), 80),
    ],
)
def test_the_rate_follows_from_times_in_any_unit_or_rounding(tmp_path, title, times, rate_hz):
    path = write_lines(tmp_path / "a", [f"{title},z,n,e", *rows_of([times, *DATA], ",", "%.4f")])
    assert read_source([path]).rate_hz == pytest.approx(rate_hz, rel=4e-4)
    np.testing.assert_array_equal(samples_in(path), DATA)


@pytest.mark.parametrize("title", ["time", "sample"])
def test_a_counter_is_no_clock(tmp_path, title):
    rows = rows_of([np.arange(2000), *DATA], ",", "%.4f")
    path = write_lines(tmp_path / "a", [f"{title},z,n,e", *rows])
    with pytest.raises(RecordingError, match="`rate`"):
        read_source([path])
    np.testing.assert_array_equal(samples_in(path, rate_hz=250), DATA)


@pytest.mark.parametrize(
    ("stamp", "separator", "dated"),
    [
        ("%Y-%m-%dT%H:%M:%S.%fZ", ",", True),
        ("%Y-%m-%d %H:%M:%S.%f", " ", True),
        ("%d/%m/%Y %H:%M:%S.%f", ";", False),
        ("%H:%M:%S.%f", "\t", False),
    ],
)
def test_clock_times_that_pass_midnight(tmp_path, stamp, separator, dated):
    start = START.replace(hour=23, minute=59)
    stamps = [(start + timedelta(seconds=time)).strftime(stamp) for time in TIMES]
    rows = map(separator.join, zip(stamps, rows_of(DATA, separator, "%.4f"), strict=True))
    path = write_lines(tmp_path / "a", [separator.join(["time", *"zne"]), *rows])
    recording = read_source([path])
    np.testing.assert_array_equal(laid_out(recording), DATA)
    assert (recording.rate_hz, recording.start) == (100, start if dated else None)


def test_missing_rows_words_and_a_cut_last_line_are_gaps(tmp_path):
    rows = rows_of([TIMES, *DATA], ",", "%.4f")
    rows[3], rows[900], rows[1999] = "0.03,?,1,1", "9.0,1,overflow,1", "19.99,4"
    del rows[500:600]
    recording = read_source([write_lines(tmp_path / "a", ["time,z,n,e", *rows])])
    expected = DATA[:, :1999].copy()
    expected[:, [3, *range(500, 600), 900]] = np.nan
    np.testing.assert_array_equal(laid_out(recording), expected)
    assert "rows with no number" in recording.notes[0]


def test_a_rate_that_changes_is_refused(tmp_path):
    times = np.cumsum(np.repeat([0.01, 0.008], 1000))
    path = write_lines(tmp_path / "a", ["time,z,n,e", *rows_of([times, *DATA], ",", "%.4f")])
    with pytest.raises(RecordingError, match="not sampled at an even step"):
        read_source([path])


def test_thousands_separators_are_refused(tmp_path):
    rows = ["\t".join(f"{value:,}" for value in row) for row in counts().T]
    with pytest.raises(RecordingError, match="thousands"):
        read_source([write_lines(tmp_path / "a", ["z\tn\te", *rows])], rate_hz=100)


@pytest.mark.parametrize("clock_h", [-10, 0, 12])
@pytest.mark.parametrize("titled", [True, False])
def test_a_tromino_is_timed_in_utc_and_named_by_titles_or_labels(tmp_path, clock_h, titled):
    recording = read_source([files.write_tromino(tmp_path / "a", counts(), clock_h, titled)])
    np.testing.assert_array_equal(laid_out(recording), counts())
    assert recording.start == START


def test_untitled_voltages_around_an_offset_are_no_curve(tmp_path):
    volts = counts(3000) / 1e6 + np.c_[[2.5, 2.4, 2.6]]
    path = write_lines(tmp_path / "a", rows_of([np.arange(3000) / 10, *volts], number="%.6f"))
    np.testing.assert_allclose(samples_in(path, components="ZNE"), volts)


@pytest.mark.parametrize(
    ("line", "rate_hz"),
    [
        ("Sampling rate: 2 kHz", 2000),
        ("Sample rate (kHz) = 0.5", 500),
        ("Sampling rate: 1,000 Hz", 1000),
        ("Sample rate: 4 ms", 250),
        ("Sample rate: 200 samples/s", 200),
        ("Sample rate: 200 samples per second", 200),
        ("# sampling_rate: 62,5", 62.5),
        ("# dt = 0.008", 125),
        ("Sampling interval [ms]: 5", 200),
        ("Frequenza di campionamento: 128 Hz", 128),
        ("Freq. campionamento: 128 Hz", 128),
        ("Sampling rate: 1 000 Hz", 1000),
        ("Sampling rate: 100,000 Hz", 100),
        ("dt = 5,000 ms", 200),
        ("Sampling rate: 100 (anti-alias 0.04 kHz)", 100),
        ("Sampling rate: 100, duration: 20 min", 100),
        ("Sample rate,200,200,200", 200),
        ("Sample rate:,200", 200),
        ("FS: 2.5\nSample rate: 200", 200),
        ("Fréquence d'échantillonnage : 128", 128),
    ],
)
def test_a_stated_rate_is_read_in_its_unit(tmp_path, line, rate_hz):
    path = write_lines(tmp_path / "a", [line, "z n e", *rows_of(DATA, number="%.4f")])
    assert read_source([path]).rate_hz == rate_hz


@pytest.mark.parametrize("line", ["FSR: 10 V", "dtype: float32", "dt = 10", "FS: 2 g", "fs,ch1"])
def test_other_header_lines_are_no_rate(tmp_path, line):
    path = write_lines(tmp_path / "a", [line, "z n e", *rows_of(DATA, number="%.4f")])
    with pytest.raises(RecordingError, match="Put it in `rate`"):
        read_source([path])


def test_a_counter_titled_n_is_not_north(tmp_path):
    rows = rows_of([np.arange(2000), *DATA], number="%.4f")
    path = write_lines(tmp_path / "a", ["n Z NS EW", *rows])
    np.testing.assert_array_equal(samples_in(path, rate_hz=100), DATA)


@pytest.mark.parametrize(
    "header",
    [
        "Sample rate (sps): 100",
        "SAMP_FREQ = 100",
        "Station serial number: 12\nSample rate: 100",
        "Site ID: A1\nfs = 100",
    ],
)
def test_titles_overrule_the_order_of_a_recorder_with_a_like_header(tmp_path, header):
    path = write_lines(tmp_path / "a", [header, "E,N,Z", *rows_of(DATA[::-1], ",", "%.4f")])
    np.testing.assert_array_equal(samples_in(path), DATA)


@pytest.mark.parametrize(
    ("header", "order"),
    [
        ("SAMP_FREQ = 100\nCH0_ID = V\nCH1_ID = N\nCH2_ID = E", [0, 1, 2]),
        ("ReadCity version: 3.0\nSample rate: 100 Hz", [0, 1, 2]),
        ("Sampling rate: 100 Hz\nChannel labels: NORTH SOUTH; EAST WEST; UP DOWN", [1, 2, 0]),
    ],
    ids=["SAF", "CityShark", "Tromino"],
)
def test_a_time_column_added_to_a_recorders_file_is_no_channel(tmp_path, header, order):
    path = write_lines(tmp_path / "a", [header, *rows_of([TIMES, *DATA[order]], number="%.4f")])
    np.testing.assert_array_equal(samples_in(path), DATA)


def test_a_known_rate_tells_the_unit_of_bare_times(tmp_path):
    rows = rows_of([np.arange(2000) / 4, *DATA], ",", "%.4f")
    path = write_lines(tmp_path / "a", ["time,z,n,e", *rows])
    assert read_source([path], rate_hz=4000).rate_hz == 4000


def test_a_stated_rate_that_the_times_belie_is_told_of(tmp_path):
    rows = rows_of([TIMES, *DATA], ",", "%.4f")
    recording = read_source([write_lines(tmp_path / "a", ["fs = 128", "t (s),z,n,e", *rows])])
    assert recording.rate_hz == 100
    assert "states a rate of 128 Hz" in recording.notes[0]


def test_columns_in_different_units_are_never_one_sensor(tmp_path):
    titles = "t,Z (mm/s),N (um/s),E (um/s)"
    path = write_lines(tmp_path / "a", [titles, *rows_of([TIMES, *DATA], ",", "%.4f")])
    with pytest.raises(RecordingError, match="not the three axes of one sensor"):
        read_source([path])


@pytest.mark.parametrize(
    ("lines", "place"),
    [
        (["Latency: 12 ms", "Long-term average: 30"], (None, None)),
        (["LAT.= 42.5", "LON.= 13.25"], (13.25, 42.5)),
        (["lat: 4.25e+01", "lon: 1.325e+01"], (13.25, 42.5)),
        (["Latitude: 42.5 ± 3 m", "Longitude: 13.25 (WGS 84)"], (13.25, 42.5)),
        (["Latitude: 42d30m00s", "Longitude: 13d15m00s"], (13.25, 42.5)),
        (
            [
                "EVENT_LATITUDE_DEGREE: 41",
                "EVENT_LONGITUDE_DEGREE: 12",
                "STATION_LATITUDE_DEGREE: 42.5",
                "STATION_LONGITUDE_DEGREE: 13.25",
            ],
            (13.25, 42.5),
        ),
    ],
)
def test_the_position_in_a_header(tmp_path, lines, place):
    rows = rows_of([TIMES, *DATA], ",", "%.4f")
    header = read_header([write_lines(tmp_path / "a", [*lines, "t,z,n,e", *rows])])
    assert (header.lon, header.lat) == place


@pytest.mark.parametrize(("clock", "hour"), [("9:26:53 PM", 21), ("12:26:53 a. m.", 0)])
def test_a_start_on_a_twelve_hour_clock(tmp_path, clock, hour):
    lines = [f"Start: 3/14/2024 {clock}", "t,z,n,e", *rows_of([TIMES, *DATA], ",", "%.4f")]
    assert read_source([write_lines(tmp_path / "a", lines)]).start == START.replace(hour=hour)
