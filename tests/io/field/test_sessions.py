import numpy as np
import pytest

from geohv.errors import InputError, RecordingError
from geohv.io.field.folder import scan_folder
from geohv.io.sources import find_files
from tests.io import recording_files as files
from tests.io.recording_files import PLACE, WRITERS, counts, samples_in, stream_of

DATA = counts()


def scanned(folder):
    warnings = []
    table = scan_folder(folder, warnings.append)
    return [(row.id, len(find_files(row.file, folder))) for row in table.rows], warnings


def north_of(metres):
    return (PLACE[0], PLACE[1] + metres / 111_195, PLACE[2])


@pytest.mark.parametrize("kind", WRITERS)
def test_each_format_makes_one_row_that_reads_back(tmp_path, kind):
    WRITERS[kind](tmp_path / "a;[1].dat", DATA)
    table = scan_folder(tmp_path, pytest.fail)
    (row,) = table.rows
    np.testing.assert_array_equal(samples_in(find_files(row.file, table.folder)), DATA)
    if kind in ("miniSEED", "PEER", "CSV"):
        assert (row.x, table.crs) == (None, None)
    else:
        assert (row.x, row.y, row.elevation_m, table.crs.to_epsg()) == pytest.approx((*PLACE, 4326))


def test_station_codes_are_ids_and_a_later_visit_is_a_repeat(tmp_path):
    files.write_sac(tmp_path / "1.sac", DATA, station="A")
    files.write_sac(tmp_path / "2.sac", DATA, station="B", place=north_of(200))
    files.write_sac(tmp_path / "3.sac", DATA, station="A", place=north_of(4), after_s=86_400)
    assert scanned(tmp_path) == ([("A", 3), ("B", 3), ("A", 3)], [])


def test_one_code_at_many_sites_is_told_apart_by_place_time_or_name(tmp_path):
    files.write_sac(tmp_path / "here.sac", DATA)
    files.write_sac(tmp_path / "there.sac", DATA, place=north_of(200), after_s=20)
    files.write_mseed(tmp_path / "early.mseed", DATA, station="R1")
    files.write_mseed(tmp_path / "late.mseed", DATA, station="R1", after_s=900)
    for name in ("false1", "false2"):
        files.write_sac(tmp_path / f"{name}.sac", DATA, station="T", place=None)
    rows = [("early", 1), ("false1", 3), ("false2", 3), ("here", 3), ("late", 1), ("there", 3)]
    assert scanned(tmp_path)[0] == rows


def test_consecutive_files_in_a_folder_for_each_channel_are_one_row(tmp_path):
    for station in "AB":
        for at in range(0, 2000, 500):
            for trace in stream_of(DATA[:, at : at + 500], after_s=at / 100, station=station):
                files.write_stream(tmp_path / station / trace.stats.channel / f"{at}.ms", trace)
    assert scanned(tmp_path)[0] == [("A", 12), ("B", 12)]
    row = scan_folder(tmp_path, pytest.fail).rows[1]
    np.testing.assert_array_equal(samples_in(find_files(row.file, tmp_path)), DATA)


def test_files_of_one_name_take_their_folders_names(tmp_path):
    for at, site in enumerate(["north", "south"]):
        files.write_mseed(tmp_path / site / "data.mseed", DATA, after_s=at * 900)
    assert scanned(tmp_path)[0] == [("north", 1), ("south", 1)]


def test_a_file_of_several_stations_is_a_row_for_each(tmp_path):
    stream = stream_of(counts(seed=1), station="E12") + stream_of(DATA, station="E1")
    path = files.write_stream(tmp_path / "array.mseed", stream)
    first, second = scan_folder(tmp_path, pytest.fail).rows
    assert (first.id, second.id) == ("E1", "E12")
    np.testing.assert_array_equal(samples_in(path, components=first.components), DATA)


def test_strays_are_passed_over_and_broken_recordings_keep_a_row(tmp_path):
    files.write_mseed(tmp_path / "a.mseed", DATA)
    files.write_mseed(tmp_path / "results/copy.mseed", DATA)
    for name in ("results/run.json", "results/survey.gpkg", "b.mseed", "._a.mseed"):
        (tmp_path / name).touch()
    (tmp_path / "c.trc").write_bytes(bytes(range(256)))
    files.write_lines(tmp_path / "README.txt", ["Windy."])
    files.write_lines(tmp_path / "a.log", ["1 2 3"] * 9)
    files.write_lines(tmp_path / "sites.csv", ["id,x,y,z", *(f"{i},5,6,7" for i in range(30))])
    files.write_lines(tmp_path / "a.hv", ["f,hv", *(f"{f},2" for f in range(1, 20))])
    rows, (curves, strays, why) = scanned(tmp_path)
    assert rows == [("S1", 1), ("b", 1), ("c", 1)]
    assert "curves a.hv" in curves
    assert why.startswith("sites.csv")
    assert "crs" in why
    assert "no recording: sites.csv. To use a station table" in strays
    with pytest.raises(RecordingError, match="is empty"):
        samples_in(tmp_path / "b.mseed")


def test_a_folder_of_nothing_is_an_error(tmp_path):
    files.write_lines(tmp_path / "notes.txt", ["Windy."])
    with pytest.raises(InputError, match="holds no recording"):
        scan_folder(tmp_path, pytest.fail)


def test_a_dataless_seed_volume_beside_the_recordings_is_passed_over(tmp_path):
    path = files.write_mseed(tmp_path / "a.seed", DATA)
    volume = b"000001V 010".ljust(4096)
    (tmp_path / "network.seed").write_bytes(volume)
    path.write_bytes(volume + path.read_bytes())
    assert scanned(tmp_path) == ([("S1", 1)], ["Passed over what is no recording: network.seed."])
    np.testing.assert_array_equal(samples_in(find_files(".", tmp_path)), DATA)
