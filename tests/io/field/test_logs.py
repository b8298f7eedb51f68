import pytest

from geohv.errors import InputError, SettingsError
from geohv.io.recordings import mseed
from tests.io.field.crews import Read, at, record, text

SPANS = {"A": "22:00-22:20", "B": "22:47-23:07", "C": "23:50-24:10"}


@pytest.fixture
def days(tmp_path):
    """One instrument runs from A to C, and starts new files at midnight."""
    for axis in "ZNE":
        record(tmp_path / f"days/HV01.{axis}.142", "21:58-24:00", channels=axis)
        record(tmp_path / f"days/HV01.{axis}.143", "24:00-24:12", channels=axis)
    return tmp_path


def log(folder, titles, cells, hours=0, file="days"):
    """`cells` is formatted with each row's start and end, on a clock that is `hours` ahead."""
    lines = [f"id,lon,lat,{'file,' * bool(file)}{titles}"]
    for n, (name, span) in enumerate(SPANS.items(), 1):
        start, end = (at(clock) + (at(f"{hours}:00") - at("0:00")) for clock in span.split("-"))
        lines.append(f"{name},13,42.0{n},{f'{file},' * bool(file)}{cells.format(start, end)}")
    return text(folder / "log.csv", *lines)


BOTH = "{0:%Y-%m-%d %H:%M},{1:%Y-%m-%d %H:%M}"


@pytest.mark.parametrize("file", ["days", None])
@pytest.mark.parametrize(
    ("titles", "cells", "hours", "told"),
    [
        ("start,end", BOTH, 0, False),
        ("start,end", BOTH, -5, True),
        ("date,start time,duration (min),timezone", "{0:%d.%m.%Y,%H:%M},20,WIB", 7, False),
        ("start,end", "{0:%H:%M},{1:%H:%M}", 2, True),
    ],
)
def test_each_row_is_cut_to_its_times_across_files(days, file, titles, cells, hours, told):
    table = log(days, titles, cells, hours, file)
    for read in (Read(table), Read(days)):
        assert (read.spans, read.points) == (SPANS, {"A": 1, "B": 2, "C": 3})
        assert (f"read as UTC{hours:+d}" in read.told) == told
        assert [len(row.paths) for row in read.rows] == [3, 3, 6]


@pytest.mark.parametrize("file", ["days", None])
def test_a_whole_day_fits_many_zones_so_the_zone_is_asked_for(tmp_path, file):
    record(tmp_path / "days/a", "18:00-28:00")
    log(tmp_path, "start,end", BOTH, 2, file)
    faults = Read(tmp_path).spans
    assert list(faults) == list(SPANS)
    for fault in faults.values():
        assert "all fit. The recording runs from 2024-05-21 18:00 to 2024-05-22 04:00 UTC" in fault
    assert Read(tmp_path, timezone="Europe/Rome").spans == SPANS
    with pytest.raises(SettingsError, match="no time zone"):
        Read(tmp_path, timezone="Mars")


def test_rows_with_no_end_last_until_the_next(days):
    spans = Read(log(days, "start", "{0:%Y-%m-%d %H:%M}Z")).spans
    assert spans == {"A": "22:00-22:47", "B": "22:47-23:50", "C": "23:50-24:12"}


def test_a_row_that_cannot_be_cut_fails_alone(days):
    table = log(days, "start,end", BOTH)
    more = ["D,13,42,days,,", "E,13,42,days,soon,", "F,13,42,days,2024-06-01 10:00,10:20"]
    spans = Read(text(table, *table.read_text(encoding="utf-8").split("\n"), *more)).spans
    assert {name: spans[name] for name in SPANS} == SPANS
    assert "Give it a `start` and an `end`" in spans["D"]
    assert '"soon" is not a date' in spans["E"]
    assert "Nothing was recorded from 2024-06-01" in spans["F"]


@pytest.mark.parametrize("file", ["{}.mseed", None])
def test_files_of_their_own_with_false_clocks_are_read_whole(tmp_path, file):
    lines = [f"id,lon,lat,start,end{',file' * bool(file)}"]
    for name in "AB":
        record(tmp_path / f"{name}.mseed", "0:00-0:30")
        lines.append(f"{name},13,42,2025-01-01 10:00,10:20" + f",{name}.mseed" * bool(file))
    assert Read(text(tmp_path / "log.csv", *lines)).spans == dict.fromkeys("AB", "0:00-0:30")


def test_two_instruments_at_once_need_the_log_to_say_which(tmp_path):
    record(tmp_path / "red.mseed", "10:00-11:00", station="R1")
    record(tmp_path / "blue.mseed", "10:00-11:00", station="B7")
    rows = ["A,13,42,2024-05-21 10:00Z,10:20,b7", "B,13,42,2024-05-21 10:30Z,10:50,"]
    first, second = Read(text(tmp_path / "log.csv", "id,lon,lat,start,end,sensor", *rows)).rows
    assert first.file == "blue.mseed"
    assert "all ran at its time" in second.file_fault


def test_a_log_that_fits_nothing_says_so_and_names_the_column(tmp_path):
    record(tmp_path / "x.mseed", "10:00-10:20")
    with pytest.raises(InputError, match=r"no recording was matched to Ponte.*no column for f0"):
        Read(text(tmp_path / "log.csv", "id,lon,lat", "Ponte,13,42"))


def test_exact_names_and_varied_ones_join_in_one_table(tmp_path):
    for n, name in enumerate(["S1", "S2", "s-03", "spare"]):
        record(tmp_path / f"{name}.mseed", f"{n}:00-{n}:01")
    read = Read(text(tmp_path / "t.csv", "id,lon,lat", "S3,13,42", "S1,13,42", "S2,13,42"))
    assert [row.file for row in read.rows] == ["s-03.mseed", "S1.mseed", "S2.mseed"]
    assert "no row was matched to the recording(s) spare" in read.told


def test_matching_decodes_nothing_and_a_site_only_its_own_records(days, monkeypatch):
    decoded, packed = [], mseed._packed
    monkeypatch.setattr(
        mseed, "_packed", lambda raw, r: decoded.append(r["count"].sum()) or packed(raw, r)
    )
    read = Read(log(days, "start,end", BOTH))
    assert not decoded
    assert read.spans == SPANS
    # A record of 512 bytes holds up to 721 samples, and a cut meets two in each of three channels.
    assert sum(decoded) < 3 * 3 * (1200 + 2 * 721) < 3 * 3 * 134 * 60 / 3


def test_a_clock_that_is_minutes_out_costs_a_file_of_its_own_nothing(tmp_path):
    record(tmp_path / "a.mseed", "10:00-10:20")
    table = text(tmp_path / "t.csv", "id,file,start,end", "A,a.mseed,2024-05-21 15:06,15:26")
    assert Read(table).spans == {"A": "10:00-10:20"}
