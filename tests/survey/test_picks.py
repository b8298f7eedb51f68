import pytest

import geohv
from geohv.errors import InputError
from geohv.io.picks import read_picks
from tests.survey.surveys import by_id, write_survey, write_text

HEADER = "measurement,id,file,f0,fmin,fmax,drop,no_peak,exclude"


def test_picks_win_survive_and_cost_no_second_reading(tmp_path):
    table = write_survey(tmp_path, [2, 2, 2, 2, 2], extra={"f0": [3, "", "", "", ""]})
    assert geohv.analyse(table, tmp_path / "out").record["summary"]["analysed"] == 5
    picks = write_text(
        tmp_path / "stations.picks.csv",
        HEADER,
        "S0,,,7.5,,,,,",
        "S1,,,,4,9,,,",
        "S2,,,,,,0-120 300-360,,",
        "S3,,,,,,,yes,",
        "S4,,,,,,,,yes",
        "gone,,,1,,,,,",
    )
    before = picks.read_bytes()
    results = geohv.analyse(
        write_text(tmp_path / "survey.toml", 'stations = "stations.csv"'), tmp_path / "out"
    )
    stations = by_id(results)
    assert results.record["summary"]["cached"] == 5
    assert stations["status"].tolist() == ["ok", "no-peak", "ok", "no-peak", "ok"]
    assert stations.loc["S0", "f0_hz"] == 7.5
    assert [i for i, kept in enumerate(results.review("S2")["windows"]["kept"]) if not kept] == [
        0,
        1,
        5,
    ]
    assert stations["mapped"].tolist() == [True] * 4 + [False]
    assert any("gone" in warning for warning in results.warnings)
    assert picks.read_bytes() == before


def test_a_pick_follows_its_recording_when_rows_are_reordered(tmp_path):
    write_survey(tmp_path, [2, 2])
    write_text(tmp_path / "t.picks.csv", HEADER, "A_1,A,0.mseed,5,,,,,")
    table = write_text(tmp_path / "t.csv", "id,lon,lat,file", "A,13,42,1.mseed", "A,13,42,0.mseed")
    results = geohv.analyse(table, tmp_path / "out")
    assert by_id(results, "measurements", "file").loc["0.mseed", "f0_hz"] == 5
    assert by_id(results, "measurements", "file").loc["1.mseed", "f0_hz"] == pytest.approx(
        2, rel=0.05
    )
    assert results.stations["f0_hz"][0] == 5


def test_a_spreadsheet_may_have_saved_the_file(tmp_path):
    path = tmp_path / "picks.csv"
    path.write_text("ID;F0;Exclude;note\r\n'=Città;2,5;TRUE;x\r\n;;;\r\n", encoding="utf-16")
    (pick,) = read_picks(path)
    assert (pick.id, pick.pick.f0_hz, pick.exclude) == ("=Città", 2.5, True)


@pytest.mark.parametrize(
    "row",
    [
        "A,,,abc,,,,,",
        "A,,,-1,,,,,",
        "A,,,,5,2,,,",
        "A,,,,,,soon,,",
        "A,,,,,,,maybe,",
        "A,,,2,5,,,,,yes",
    ],
)
def test_a_pick_that_cannot_be_read_stops_the_run(tmp_path, row):
    with pytest.raises(InputError, match=r"picks\.csv, row 2"):
        read_picks(write_text(tmp_path / "picks.csv", HEADER, row))


def test_picks_under_the_name_for_a_folder_are_not_passed_over_in_silence(tmp_path):
    table = write_text(tmp_path / "stations.csv", "id,lon,lat,f0", "A,13,42,2")
    picks = write_text(tmp_path / "picks.csv", "id,f0", "A,3")
    assert "picks.csv was not used" in " ".join(geohv.analyse(table, tmp_path / "out").warnings)
    named = geohv.analyse(table, tmp_path / "out", settings={"picks": str(picks)})
    assert (named.stations["f0_hz"][0], named.warnings) == (3, [])
