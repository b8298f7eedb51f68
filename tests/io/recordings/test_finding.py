import pytest

from geohv.errors import RecordingError
from geohv.io.sources import find_files
from tests.io.recording_files import counts, write_lines, write_mseed


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("survey [2024]")
    for name in ("day/s2.mseed", "day/s10.mseed", "day/Z/s11", "site [1].mseed", "a;b", "Città.ms"):
        write_mseed(folder / name, counts(100))
    write_lines(folder / "day/README.txt", ["Windy."])
    write_lines(folder / "day/s2.hv", ["f,hv", *(f"{f},2" for f in range(1, 20))])
    (folder / "none").mkdir()
    return folder


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("site [1].mseed", ["site [1].mseed"]),
        ("site [1].*", ["site [1].mseed"]),
        ("a;b", ["a;b"]),
        (' "day\\s10.mseed" ; day/s2.mseed; day/s2.mseed;', ["s10.mseed", "s2.mseed"]),
        ("day/*.mseed", ["s2.mseed", "s10.mseed"]),
        ("day/s[2].mseed", ["s2.mseed"]),
        ("day", ["s2.mseed", "s10.mseed", "s11"]),
        ("**/s1?", ["s11"]),
        ("day/s2", ["s2.mseed"]),
        ("day/*.hv", ["s2.hv"]),
        ("CITTA\u0300.MS", ["Città.ms"]),
    ],
)
def test_paths_globs_folders_and_lists(folder, cell, names):
    paths = find_files(cell, folder)
    assert [path.name.casefold() for path in paths] == [name.casefold() for name in names]
    assert all(path.is_file() for path in paths)


def test_an_absolute_path_or_pattern_ignores_the_folder(folder, tmp_path):
    assert find_files(str(folder / "day" / "s1*.mseed"), tmp_path) == [folder / "day/s10.mseed"]


@pytest.mark.parametrize(
    ("cell", "told"),
    [
        ("day/s3.mseed", '"day/s3.mseed" does not exist'),
        ("day/s2.mseed; gone", '"gone" does not exist'),
        ("*.sac", "matches no file"),
        ("none", "holds no recording"),
        (" ; ", "names no file"),
        ("x" * 5000, "does not exist"),
    ],
    ids=range(6),
)
def test_what_is_not_there_is_named(folder, cell, told):
    with pytest.raises(RecordingError, match=told):
        find_files(cell, folder)
