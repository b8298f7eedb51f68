"""Corrections of a matched table, read back by the engine. This part needs no QGIS."""

import json
import shutil
from pathlib import Path

import pytest

from qgis_plugin.geohv_qgis.errors import PluginError
from qgis_plugin.geohv_qgis.results import matched_table
from qgis_plugin.geohv_qgis.results.matched_table import MatchedTable, survey_file, table_file
from tests.io.field.crews import Read, gpx, record, text
from tests.survey.surveys import command


def matched(source):
    done = command("init", source, "-o", survey_file(source), "--progress", "json")
    summary = json.loads(done.stdout.splitlines()[-1])["summary"]
    matched_table.keep_spare(Path(summary["table"]), summary.get("spare_waypoints", []))
    return MatchedTable(table_file(survey_file(source)))


@pytest.fixture
def field(tmp_path):
    folder = tmp_path / "Forlì 'May'"
    record(folder / "A.mseed", "10:00-10:20")
    record(folder / "stray.mseed", "14:00-14:20")
    gpx(folder / "gps.gpx", "A", "Mill")
    return folder


@pytest.mark.parametrize("packed", [False, True])
def test_a_spare_waypoint_is_offered_until_a_row_takes_it(field, packed):
    source = Path(shutil.make_archive(str(field), "zip", field)) if packed else field
    table = matched(source)
    assert table.spare() == [("Mill", 13, 42.02)]
    assert [bool(table.trouble(row)) for row in table.rows] == [False, True]
    table.change(1, {"id": "=Mill", "lon": "13", "lat": "42,02"})
    assert (table.spare(), table.trouble(table.rows[1])) == ([], "")
    again = Read(survey_file(source))
    assert (again.spans["=Mill"], again.rows[1].y) == ("14:00-14:20", 42.02)


def test_a_recording_joined_to_a_recorded_station_is_its_repeat(field):
    table = matched(field)
    assert table.join(1, 0) == 1
    rows = Read(survey_file(field)).rows
    assert [(r.id, r.y, r.file) for r in rows] == [
        ("A", 42.01, f"{n}.mseed") for n in ("A", "stray")
    ]
    with pytest.raises(PluginError, match="only a recording"):
        table.join(0, 1)


def test_a_table_saved_from_a_spreadsheet_meanwhile_is_not_overwritten(field):
    table = matched(field)
    text(table.path, "id;lon;lat;file;matched;check;remark", "A;-13,5;42,1;A.mseed;;;windy")
    with pytest.raises(PluginError, match="changed elsewhere"):
        table.change(1, {"id": "B"})
    table.change(0, {"lat": "42.25"})
    table.give_files(0, [str(field / "stray.mseed")])
    (row,) = Read(survey_file(field)).rows
    assert (row.x, row.y, row.file, row.extra["remark"]) == (-13.5, 42.25, "stray.mseed", "windy")


def test_a_failed_second_match_loses_nothing(field):
    table, toml = matched(field), survey_file(field)
    before = table.path.read_bytes(), toml.read_bytes()
    with pytest.raises(PluginError), matched_table.matching_afresh(toml, table.path):
        raise PluginError
    assert (table.path.read_bytes(), toml.read_bytes()) == before


def test_a_users_own_table_is_not_edited(tmp_path):
    with pytest.raises(PluginError, match="use Run survey"):
        MatchedTable(text(tmp_path / "own.csv", "id,lon,lat,f0", "A,13,42,2"))
