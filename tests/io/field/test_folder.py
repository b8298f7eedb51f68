import shutil

import pytest

from geohv.errors import InputError
from tests.io import recording_files as files
from tests.io.field.crews import Read, gpx, record, stationxml, text

BACK_TO_BACK = ["10:00-10:20", "10:20-10:40", "10:41-11:00"]
APART = ["10:00-10:20", "10:47-11:07", "12:10-12:30"]


@pytest.mark.parametrize(
    "layout", ["{}/HV01.mseed", "2024-05-21/{}/raw/HV01.mseed", "x/{0}/{1}.ms"]
)
def test_a_folder_for_each_site_parts_what_runs_on(tmp_path, layout):
    sites = dict(zip(["Ponte", "S2", "17"], BACK_TO_BACK, strict=True))
    for site, span in sites.items():
        record(tmp_path / layout.format(site, span[:5].replace(":", "")), span)
    assert Read(tmp_path).spans == sites


@pytest.mark.parametrize(
    "folders",
    [
        "2024-05-21 2024-05-22",
        "2024/142 2024/143",
        "142 143",
        "day1 day2",
        "21may 22may",
        "0007 0008",
    ],
)
def test_folders_named_by_date_or_by_the_recorder_part_nothing(tmp_path, folders):
    for folder, span in zip(folders.split(), ["23:40-24:00", "24:00-24:20"], strict=True):
        for axis in "ZNE":
            record(tmp_path / folder / f"HH{axis}.D" / "data", span, channels=axis)
    assert Read(tmp_path).spans == {"HV01": "23:40-24:20"}


def test_one_stale_position_in_every_folder_is_told_and_yields_to_waypoints(tmp_path):
    for n in (1, 2):
        files.write_sac(tmp_path / f"S{n}/a.sac", files.counts(), station="HV01", after_s=900 * n)
    read = Read(tmp_path)
    assert [row.id for row in read.rows] == ["S1", "S2"]
    assert "S1 and S2 share one position" in read.told
    gpx(tmp_path / "gps.gpx", "S2", "S1")
    read = Read(tmp_path)
    assert (read.points, "share" in read.told) == ({"S1": 2, "S2": 1}, False)


def test_campaigns_in_folders_are_still_repeats_and_need_no_waypoints(tmp_path):
    for n, season in enumerate(["spring", "autumn"]):
        for lat, code in enumerate("AB", 40):
            path = tmp_path / season / f"{code}.sac"
            files.write_sac(path, files.counts(), station=code, place=(13, lat), after_s=9000 * n)
    gpx(tmp_path / "planned.gpx", "A", "B")
    assert (
        sorted((row.id, row.y) for row in Read(tmp_path).rows) == [("A", 40)] * 2 + [("B", 41)] * 2
    )


def test_each_epoch_of_a_moved_instrument_is_a_station(tmp_path):
    for axis in "ZNE":
        record(tmp_path / f"data/day.{axis}", "10:00-11:00", channels=axis)
    epochs = (42.01, "9:00", "10:15"), (42.02, "10:20", None), (42.03, "10:40", None)
    stationxml(tmp_path / "meta/all.xml", *epochs)
    read = Read(tmp_path)
    assert list(read.spans.values()) == ["10:00-10:15", "10:20-10:40", "10:40-11:00"]
    assert list(read.points.values()) == [1, 2, 3]
    table = text(tmp_path / "t.csv", "id,file,start,end", "B,data,2024-05-21 10:22Z,10:38")
    assert (Read(table).points, Read(table).spans) == ({"B": 2}, {"B": "10:22-10:38"})


def test_stationxml_counts_anywhere_and_says_why_it_was_not_used(tmp_path):
    record(tmp_path / "data/a.mseed", "10:00-10:01", station="A", network="")
    stationxml(tmp_path / "meta/a.xml", (42.05, "9:00", None), station="A")
    assert Read(tmp_path).points == {"A": 5}
    stationxml(tmp_path / "meta/a.xml", (42.05, "19:00", None), station="A")
    read = Read(tmp_path)
    assert read.points == {"A": None}
    assert '"a.xml" was not used: no epoch' in files.read_source(read.rows[0].paths).notes[0]


def test_three_codes_under_one_name_are_one_sensor(tmp_path):
    for code, axis in enumerate("ZNE", 1021):
        record(tmp_path / f"S1_{axis}.mseed", "10:00-10:01", station=str(code), channels=axis)
    assert Read(tmp_path).spans == {"S1": "10:00-10:01"}


@pytest.fixture
def sites(tmp_path):
    for n, span in enumerate(APART, 1):
        record(tmp_path / f"field/data/P{n}.mseed", span)
    return tmp_path / "field"


def test_waypoints_in_two_files_place_the_recordings_and_leftovers_are_listed(sites):
    gpx(sites / "monday.gpx", "002", "car park")
    gpx(sites / "gps/tuesday.gpx", "001", first=3)
    read = Read(sites)
    assert read.points == {"P1": 3, "P2": 1, "P3": None}
    assert read.rows[0].matched == "tuesday.gpx by number (001)"
    assert "no recording was matched to car park" in read.told
    assert "No position was found for P3" in read.told


def test_a_kml_and_a_gpx_of_the_same_points_agree(sites):
    gpx(sites / "a.gpx", "041@12:05", "042@12:50", "043@14:20", zone="")
    marks = (
        f"<Placemark><name>st-0{n}</name><Point><coordinates>13,42.0{n}</coordinates></Point></Placemark>"
        for n in (1, 2, 3)
    )
    text(
        sites / "a.kml",
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>',
        *marks,
        "</Document></kml>",
    )
    assert Read(sites).points == {"P1": 1, "P2": 2, "P3": 3}
    (sites / "a.kml").unlink()
    read = Read(sites)
    assert (read.points, "read as UTC+2" in read.told) == ({"P1": 1, "P2": 2, "P3": 3}, True)


def test_waypoints_part_a_day_file_at_its_pauses_but_an_outage_does_not(tmp_path):
    record(tmp_path / "day.mseed", *APART)
    points = gpx(tmp_path / "a.gpx", "a@9:58", "b@10:50", "c@12:31")
    assert list(Read(tmp_path).spans.values()) == APART
    assert Read(points).spans == dict(zip("abc", APART, strict=True))
    gpx(points, "a@9:58")
    assert (Read(tmp_path).spans, Read(tmp_path).points) == ({"HV01": "10:00-12:30"}, {"HV01": 1})


def test_a_log_names_and_cuts_the_sites_and_the_gps_places_them(tmp_path):
    record(tmp_path / "day.mseed", "10:00-11:00")
    rows = ["Ponte,2024-05-21 12:00,12:20,wind", "Chiesa,2024-05-21 12:40,13:00,"]
    table = text(tmp_path / "log.csv", "site,start,end,remark", *rows)
    gpx(tmp_path / "a.gpx", "041@10:41", "040@10:02")
    for read in (Read(tmp_path), Read(table)):
        assert read.spans == {"Ponte": "10:00-10:20", "Chiesa": "10:40-11:00"}
        assert (read.points, read.rows[0].extra["remark"]) == ({"Ponte": 2, "Chiesa": 1}, "wind")


def test_numbered_points_of_other_things_place_nothing(sites):
    rows = [f"{n},13,42.0{n},{10 * n}" for n in (1, 2, 3)]
    text(sites / "boreholes.csv", "id,lon,lat,depth", *rows)
    text(sites / "cover.csv", "id,lon,lat,thickness", *rows)
    assert set(Read(sites).points.values()) == {None}


def test_two_tables_that_disagree_are_a_question(sites):
    text(sites / "old.csv", "id,lon,lat,file", "A,13,42.01,data/P1.mseed")
    assert Read(sites).points == {"A": 1, "P2": None, "P3": None}
    text(sites / "new.csv", "id,lon,lat,file", "A,13,42.02,data/P1.mseed")
    with pytest.raises(InputError, match="one recording different positions"):
        Read(sites)


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar"])
def test_an_archive_of_the_folder_reads_as_the_folder(sites, tmp_path, kind):
    gpx(sites / "a.gpx", "P3", "P1", "P2")
    archive = shutil.make_archive(str(tmp_path / "packed"), kind, tmp_path, "field")
    read = Read(archive)
    assert (read.points, read.spans) == (Read(sites).points, Read(sites).spans)
    assert read.points == {"P1": 2, "P2": 3, "P3": 1}
    shutil.move(archive, sites)
    assert len(Read(sites).rows) == 3


@pytest.mark.parametrize("marks", [("P1", "P2"), ("a@10:25", "b@10:45")])
def test_files_in_quick_succession_are_parted_by_their_own_waypoints(tmp_path, marks):
    for n in (1, 2):
        for axis in "ZNE":
            record(tmp_path / f"x/P{n}_{axis}.mseed", BACK_TO_BACK[n], channels=axis)
    gpx(tmp_path / "x/a.gpx", *marks)
    assert Read(tmp_path / "x").points == {"P1": 1, "P2": 2}


def test_picks_under_a_recordings_own_name_outlast_a_log(sites):
    text(sites / "log.csv", "id,lon,lat", "st1,13,42.01", "st2,13,42.02", "st3,13,42.03")
    text(sites / "picks.csv", "measurement,f0", "P2,3.5")
    assert Read(sites).points == {"st1": 1, "P2": 2, "st3": 3}


def test_a_table_finds_the_stationxml_in_the_archive_that_it_names(sites, tmp_path):
    stationxml(sites / "meta/a.xml", (42.07, "0:00", None))
    shutil.make_archive(str(tmp_path / "out/field"), "zip", sites)
    table = text(tmp_path / "out/t.csv", "id,file", "A,field.zip/data/P1.mseed")
    assert Read(table).points == {"A": 7}
