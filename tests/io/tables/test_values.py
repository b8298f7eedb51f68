from datetime import UTC, datetime

import pytest

from geohv.errors import InputError


@pytest.mark.parametrize(
    ("cell", "f0_hz"),
    [
        ("2,5", 2.5),
        ("2.5 Hz", 2.5),
        ("1,234", 1.234),
        ("1.234", 1.234),
        ("25E-1", 2.5),
        (".5", 0.5),
        ("2. 5", 2.5),
        ("２．５", 2.5),
        ("'2.5", 2.5),
        ("\xa02.5\u200b", 2.5),
    ],
)
def test_spellings_of_a_number(column, told, cell, f0_hz):
    assert column("f0", cell)[0].f0_hz == f0_hz
    assert not told


@pytest.mark.parametrize(
    "cell",
    [
        "noisy",
        "2.5/7.1",
        "2.5-3",
        "2.5 7",
        "1, 5",
        "2.5±",
        ">20",
        "2.5?",
        "0",
        "-1",
        "-9999",
        "9999",
        "1_0",
        "inf",
        "n/a",
        "2½",
        "1e999",
        "2.5 s",
        "#DIV/0!",
    ],
)
def test_an_unusable_f0_affects_its_row_only(column, told, cell):
    bad, good = column("f0", cell, "4")
    assert (bad.f0_hz, bad.no_peak, good.f0_hz, good.notes) == (None, False, 4, ())
    assert told == [f"stations.csv, row 2: {bad.notes[0]}"]
    assert cell in told[0]


@pytest.mark.parametrize(
    "cell", ["no peak", "No-Peak", "FLAT", "piatta", "sin pico", "pas de pic", "tidak ada puncak"]
)
def test_no_peak_in_words(column, told, cell):
    row = column("f0", cell)[0]
    assert (row.f0_hz, row.no_peak, told) == (None, True, [])


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("T0 (ms)", "250", "f0_hz", 4),
        ("period_s", "0,25", "f0_hz", 4),
        ("f0 [mHz]", "800", "f0_hz", 0.8),
        ("Thickness (ft)", "100", "thickness_m", 30.48),
        ("thickness", "100 ft", "thickness_m", 30.48),
        ("elev_ft", "1000", "elevation_m", 304.8),
        ("Vs30 (km/s)", "0.35", "vs30_ms", 350),
        ("Vs30 (km/s)", "1.200", "vs30_ms", 1200),
        ("Vs30 (ft/s)", "1000", "vs30_ms", 304.8),
        ("vs30_ms", "1,200", "vs30_ms", 1200),
        ("elevation", "1 234,5", "elevation_m", 1234.5),
        ("elevation", "1,234.5", "elevation_m", 1234.5),
        ("elevation", "−3", "elevation_m", -3),
        ("thickness", "0", "thickness_m", 0),
        ("azimuth", "200", "azimuth_deg", 20),
        ("azimuth", "NE-SW", "azimuth_deg", 45),
        ("azimuth", "N20W", "azimuth_deg", 160),
        ("orientation", "-10°", "orientation_deg", 350),
        ("orientation", "S10E", "orientation_deg", 170),
        ("orientation", "N", "orientation_deg", 0),
    ],
)
def test_units_and_separators(column, heading, cell, field, value):
    assert getattr(column(heading, cell)[0], field) == pytest.approx(value)


def test_a_column_in_an_unnamed_unit_is_refused_whole(column):
    with pytest.raises(InputError, match=r"most values of t0.*unit"):
        column("t0", "520", "25", "350", "1200")
    with pytest.raises(InputError, match="does not suit f0"):
        column("Period (s)", "0.5", columns={"f0": "Period (s)"})


def test_three_decimals_follow_their_column_or_are_not_guessed(column):
    assert column("elevation", "1.234", "987,5")[0].elevation_m == 1234
    assert column("elevation", "1.234", "987.5")[0].elevation_m == 1.234
    assert column("elevation", "1.234", "12.345")[0].elevation_m == 1.234
    assert column("elevation", "1.234", delimiter=",")[0].elevation_m == 1.234
    row = column("elevation", "1.234", "987")[0]
    assert row.elevation_m is None
    assert "could be 1.234 or 1234" in row.notes[0]


def test_three_decimals_follow_the_table(read):
    assert read("id;lon;lat;quota\nA;12,5;42,5;1.234").rows[0].elevation_m == 1234
    assert read('id,lon,lat,elev\nA,12.5,42.5,"1,234"').rows[0].elevation_m == 1234
    assert read("id;lon;lat;quota\nA;12,512;42,512;1,234").rows[0].elevation_m == 1.234


def test_placeholders_are_missing(column, told):
    rows = column("elevation", "-9999", "-999", "-32768", "3.4e38", "NA", "12")
    assert [row.elevation_m for row in rows] == [None] * 5 + [12]
    assert len(told) == 4
    assert [row.thickness_m for row in column("thickness", "0", "0", "0")] == [None] * 3


def test_an_error_in_percent_and_an_inverted_band(read):
    row = read("id,lon,lat,f0,f0 error (%),fmin,fmax\nA,12,42,4,5,10,1").rows[0]
    assert (row.f0_error_hz, row.fmin_hz, row.fmax_hz) == (0.2, None, None)
    assert "fmin 10" in row.notes[0]


def test_marks(column):
    cells = ["yes", "X", "1", "Sì", "TRUE", "noisy", "", "no", "0", "FALSO", "-"]
    assert [row.exclude for row in column("exclude", *cells)] == [True] * 6 + [False] * 5
    assert [row.reference for row in column("reference", "1", "0")] == [True, False]
    cited = column("Reference", "Kaiser 2017", "Boon 2010")[0]
    assert (cited.reference, cited.extra) == (False, {"Reference": "Kaiser 2017"})


@pytest.mark.parametrize(
    "cell",
    [
        "2024-03-25T13:30:00Z",
        "2024-03-25 14:30+01:00",
        "2024/03/25 13:30",
        "25/03/2024 13:30:00",
        "3/25/2024 1:30 PM",
        "25 Mar 2024 13:30",
        "20240325T133000",
        "45376.5625",
    ],
)
def test_spellings_of_a_time(read, cell):
    row = read(f"id,lon,lat,file,start\nA,12,42,a.txt,{cell}").rows[0]
    assert row.start == datetime(2024, 3, 25, 13, 30, tzinfo=UTC)


def test_day_and_month_are_never_guessed(read, told):
    text = "id,lon,lat,file,Date,Start time,tz\nA,12,42,a.txt,01/02/2024,10:00,Europe/Rome\n"
    assert read(text).rows[0].start is None
    assert "day or the month first" in told[0]
    row = read(text + "B,12,42,b.txt,13/02/2024,10:00,UTC").rows[0]
    assert row.start == datetime(2024, 2, 1, 9, tzinfo=UTC)


def test_event_times_are_moments_or_seconds(read):
    text = "id,lon,lat,file,event,event_start,event_end\nA,12,42,a,007,12.5,2024-03-25 13:30:00.5"
    row = read(text).rows[0]
    assert (row.event, row.event_start) == ("007", 12.5)
    assert row.event_end == datetime(2024, 3, 25, 13, 30, 0, 500_000, tzinfo=UTC)


def test_other_columns_keep_their_meaning(read):
    rows = read(
        "id;lon;lat;f0;serial;n;w;note;;note\nA;12;42;3;007;2;1,5;a;;b\nB;12;42;3;8;NA;-9999;1;;"
    ).rows
    assert rows[0].extra == {"serial": "007", "n": 2, "w": 1.5, "note": "a", "note (2)": "b"}
    assert rows[1].extra == {"serial": "8", "n": None, "w": -9999, "note": "1", "note (2)": None}


def test_many_bad_rows_do_not_flood_the_screen(column, told):
    rows = column("f0", *["bad"] * 100)
    assert all(row.notes for row in rows)
    assert len(told) == 26
    assert "75 more rows" in told[-1]


@pytest.mark.parametrize("heading", ["Quota (m s.l.m.)", "Cota (m s.n.m.)", "Elevation (m a.s.l.)"])
def test_metres_above_sea_level_are_an_elevation(read, heading):
    assert read(f"id,lon,lat,{heading}\nA,12.5,42.5,310").rows[0].elevation_m == 310


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("f0", "2.00 ± 0.10"),
        ("Frequenza (Hz)", "2,0+/-0,1"),
        ("f0", "(2 +- 0.1) Hz"),
        ("f0", "2 (±5 %)"),
        ("T0 (s)", "0.5 ± 0.025"),
        ("T0 (ms)", "500 ± 25"),
        ("f0 ± σ (Hz)", "2 ± 0.1"),
        ("f0 +/- std", "2 +/- 0.1"),
    ],
)
def test_an_error_may_follow_its_value(column, heading, cell):
    (row,) = column(heading, cell)
    assert (row.f0_hz, row.f0_error_hz, row.notes) == (2, pytest.approx(0.1), ())


def test_other_values_may_have_an_error_too(column):
    assert column("vs30", "350 ± 20")[0].vs30_ms == 350
    assert column("slope", "3 ± 1")[0].extra == {"slope": "3 ± 1"}
