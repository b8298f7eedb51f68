import csv
import json
import shutil

import numpy as np
import pytest

import geohv
from tests.io.field.crews import Read, gpx, record, text
from tests.seismic.noise import bump, ground
from tests.survey.surveys import by_id, command, write_recording

F0_HZ = {"Ponte": 1.5, "Chiesa": 3.0, "Scuola": 6.0}


def test_a_zip_of_a_day_file_a_log_and_waypoints_is_a_survey(tmp_path):
    folder = tmp_path / "field"
    rows = (f"{name},01.05.2024,12:{6 * n:02},6" for n, name in enumerate(F0_HZ))
    text(folder / "log.csv", "site,date,start,duration (min)", *rows)
    gpx(folder / "gps.gpx", "scuola", "PONTE", "chiesa")
    day = np.hstack([ground(bump(f0, 5), minutes=6, seed=round(f0)) for f0 in F0_HZ.values()])
    write_recording(folder / "day.mseed", day)
    archive = shutil.make_archive(str(folder), "zip", folder)
    quick = {"directivity": {"methods": []}}
    stations = by_id(geohv.analyse(archive, tmp_path / "out", settings=quick))
    assert stations["f0_hz"].to_dict() == pytest.approx(F0_HZ, rel=0.1)
    assert stations.to_crs(4326).geometry.y.round(2).tolist() == [42.02, 42.03, 42.01]
    assert "field.zip/day.mseed" in (tmp_path / "out/run.json").read_text(encoding="utf-8").replace(
        "\\\\", "/"
    )

    table = text(folder / "whole.csv", "id,lon,lat,file", "A,13,42,day.mseed")
    (whole,) = geohv.analyse(table, tmp_path / "whole", settings=quick).stations.itertuples()
    assert ("moved" in whole.flags, whole.mapped) == (True, False)


@pytest.mark.parametrize("packed", [False, True])
def test_init_writes_how_each_row_was_matched_and_the_table_reads_back(tmp_path, packed):
    source = tmp_path / "field"
    record(source / "day.mseed", "10:00-11:00")
    rows = [
        "A,2024-05-21 12:00,12:20,30,=1+1",
        "B,2024-05-21 12:40,13:00,,",
        "C,2024-05-29 12:00,12:20,,",
    ]
    text(source / "stations.csv", "id,start,end,orientation,remark", *rows)
    gpx(source / "gps.gpx", "A", "041@10:41")
    source = shutil.make_archive(str(source), "zip", source) if packed else source
    done = json.loads(command("init", source, "--progress", "json").stdout.splitlines()[-1])
    table = done["summary"].pop("table")
    assert done["summary"] == {"rows": 3, "without_position": 1, "without_recording": 1}
    assert table.endswith("field.csv" if packed else "stations-matched.csv")
    with open(table, encoding="utf-8", newline="") as file:  # noqa: PTH123
        first, second, third = csv.DictReader(file)
    assert (first["start"], first["remark"]) == ("2024-05-21 10:00:00 UTC", "'=1+1")
    assert second["matched"] == "stations.csv by time; gps.gpx by time (041)"
    assert third["check"].startswith("Nothing was recorded")
    again = Read(done["output"])
    assert [(row.y, row.orientation_deg) for row in again.rows[:2]] == [(42.01, 30), (42.02, None)]
    again.rows = again.rows[:2]
    assert again.spans == {"A": "10:00-10:20", "B": "10:40-11:00"}
