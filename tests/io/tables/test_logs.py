from datetime import UTC, date, datetime, time, timedelta

import pandas as pd
import pytest

from geohv.io.tables import read_station_table

START = datetime(2023, 7, 18, 8, 30, tzinfo=UTC)
END = START + timedelta(minutes=20)


@pytest.fixture
def log(read):
    def log(titles, *lines, **options):
        rows = [f"S{n};12.5;42.5;days;{line}" for n, line in enumerate(lines)]
        return read("\n".join([f"id;lon;lat;file;{titles}", *rows]), **options).rows

    return log


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("start;end", "2023-07-18T08:30:00Z;2023-07-18T08:50:00Z"),
        ("start;stop", "2023-07-18 10:30+02:00;10:50"),
        ("start;end", "2023-07-18 10:30+02:00;2023-07-18 08:50Z"),
        ("start;end", "18/07/2023 10:30 CEST;18/07/2023 10:50 CEST"),
        ("start;end", "20230718T083000Z;20230718T085000Z"),
        ("Start (UTC);End (UTC)", "18-JUL-23 08:30;18-JUL-23 08:50"),
        ("start_utc;end_utc", "45125.3541667;45125.3680556"),
        ("Start (local);Start (UTC);Duration (s)", "2023-07-18 10:30;2023-07-18 08:30;1200"),
        ("Date;Start time (UTC+2);End time", "2023-07-18;10:30;10:50"),
        ("Date;Start [GMT-03:00];Finish", "July 18, 2023;5:30 am;5:50 a.m."),
        ("Date;Start (Europe/Rome);Recording length", "18.07.2023;10:30;0:20:00"),
        ("Data;Ora inizio;Ora fine;Fuso orario", "18 luglio 2023;10.30;10.50;CET"),
        ("Data;Inizio registrazione;Durata;Fuso", "18/07/23;10,3;20';UTC+2"),
        ("Fecha;Hora de inicio;Duración (min);Zona horaria", "18 de julio de 2023;03:30;20;-5"),
        ("Date;Début;Durée;tz", "18 juillet 2023;10h30;0h20;europe/paris"),
        ("Tanggal;Jam mulai (WIB);Jam selesai (WIB)", "18 Juli 2023;15.30;15.50"),
        ("Tarih;Başlangıç saati;Süre (dk);Saat dilimi", "18 Temmuz 2023;11:30;20;TRT"),
        ("日期;开始时间;结束时间;时区", "2023年7月18日;16:30;16:50;+0800"),
        ("date;start;duration (mm:ss);UTC offset", "20230718;1400;20:00;5.5"),
        ("date;time;duration;time zone", "2023-07-18;0.4375;20 min;(UTC+02:00) Cairo"),
        ("date;time (UTC)", "2023-07-18;08:30-08:50"),
        ("date;from;to;tz", "2023-07-18;08:30;08:50;UTC"),
        ("date;end;duration;tz", "2023-07-18;08:50;PT20M;Z"),
        ("start date;start time;end date;end time;tz", "2023-07-17;23:30;2023-07-17;23:50;-9"),
    ],
)
def test_spellings_of_a_log(log, told, titles, cells):
    (row,) = log(titles, cells)
    assert (row.start, row.end, row.unzoned, row.time_fault) == (START, END, False, None)
    assert told == []


@pytest.mark.parametrize("titles", ["start;end", "Start (local time);End", "start (CST);end"])
def test_a_log_with_no_zone_is_marked(log, titles):
    (row,) = log(titles, "2023-07-18 08:30;08:50")
    assert (row.start, row.end, row.unzoned) == (START, END, True)


def test_a_date_written_once_serves_the_rows_below_past_midnight(log):
    rows = log("date;start;end", "2023-07-18;23:10;23:30", '"""";23:50;00:10', ";00:30;00:50")
    first = datetime(2023, 7, 18, 23, 10, tzinfo=UTC)
    assert [row.start for row in rows] == [first + timedelta(minutes=40 * n) for n in range(3)]
    assert {row.end - row.start for row in rows} == {timedelta(minutes=20)}


def test_a_duration_is_elapsed_time_when_the_clocks_change(log):
    (row,) = log("start;duration (h);tz", "2023-03-26 01:30;2;Europe/Rome")
    assert row.end == datetime(2023, 3, 26, 2, 30, tzinfo=UTC)


@pytest.mark.parametrize(("cell", "unit"), [("20", "minutes"), ("1200", "seconds")])
def test_the_unit_assumed_for_a_duration_is_told(log, told, cell, unit):
    assert log("start;duration", f"2023-07-18 08:30;{cell}")[0].end == END
    assert f"read as {unit}" in told[0]


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ("2023-07-18 10:30;10:10;;", "not after the start"),
        ("2023-07-18 12:50;1:10;;", "not after the start"),
        ("2023-07-18 10:30;2023-07-17 10:50;;", "not after the start"),
        ("2023-07-18 10:30;10:70;;", 'end "10:70"'),
        ("2023-07-18 10:30;;long;", 'duration "long"'),
        ("2023-07-18 10:30;10:50;;Mars", "unknown time zone Mars"),
        (";2023-07-18 10:50;;", "no start"),
    ],
)
def test_a_time_that_cannot_be_used_is_a_fault_of_its_row(log, told, cells, fault):
    (row,) = log("start;end;duration;tz", cells)
    assert row.end is None
    assert fault in row.time_fault
    assert fault in told[0]


def test_an_open_date_is_left_to_the_recording(log):
    (row,) = log("date;start;end;tz", "01/05/2024;23:50;00:10;+2")
    assert (row.start, row.open_times.days) == (None, (date(2024, 5, 1), date(2024, 1, 5)))
    assert row.open_times.on(date(2024, 5, 1))[1] == datetime(2024, 5, 1, 22, 10, tzinfo=UTC)
    (row,) = log("start;end", "08:30;08:50")
    assert (row.open_times.days, row.open_times.on(START.date())) == ((), (START, END))
    assert row.extra == {"start": "08:30", "end": "08:50"}


def test_a_title_may_give_the_order_of_day_and_month(log):
    assert log("Date (dd/mm/yyyy);start", "01/05/2024;10:00")[0].start.month == 5
    assert log("Date (mm/dd/yyyy);start", "01/05/2024;10:00")[0].start.month == 1


def test_an_offset_is_not_an_end(log):
    (row,) = log("start", "2023-07-18 03:30-05:00")
    assert (row.start, row.end) == (START, None)


def test_the_columns_of_a_log_are_still_carried_through(log):
    (row,) = log("date;start;duration (min);tz", "2023-07-18;10:30;20;UTC+2")
    assert row.extra == {"date": "2023-07-18", "duration (min)": 20, "tz": "UTC+2"}


def test_typed_cells_in_a_log_with_no_files_or_positions():
    frame = pd.DataFrame(
        {"site": ["A"], "date": [datetime(2023, 7, 18)], "start": [time(8, 30)]}
        | {"duration": [timedelta(minutes=20)]}
    )
    (row,) = read_station_table(frame, need_position=False, warn=pytest.fail).rows
    assert (row.start, row.end) == (START, END)
