import io
import tarfile
import zipfile

import numpy as np
import pytest

from geohv.errors import GeohvError, InputError, RecordingError
from geohv.io import archives
from geohv.io.archives import unpacked
from geohv.io.sources import find_files, read_source
from tests.io.field.crews import Read, gpx, record, stationxml
from tests.io.recording_files import counts, damaged, samples_in, write_mseed


def zipped(members, compression=zipfile.ZIP_STORED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", compression) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def saved(path, data):
    path.write_bytes(data)
    return path


def test_a_stored_zip_is_no_recording_but_its_members_are(tmp_path):
    data = write_mseed(tmp_path / "a", counts()).read_bytes()
    path = saved(tmp_path / "all.zip", zipped({"x/a.mseed": data, "x/b.mseed": data[:9]}))
    with pytest.raises(RecordingError, match="is an archive"):
        read_source([path])
    np.testing.assert_array_equal(samples_in(find_files("all.zip/x/a.mseed", tmp_path)), counts())


def test_members_stay_inside_the_folder_and_links_are_left_out(tmp_path):
    names = ["../up", str(tmp_path / "rooted"), "C:\\drive", "a/../../b", "NUL"]
    with tarfile.open(tmp_path / "a.tar", "w") as archive:
        for name in names:
            archive.addfile(tarfile.TarInfo(name), io.BytesIO())
        link = tarfile.TarInfo("link")
        link.type, link.linkname = tarfile.SYMTYPE, str(tmp_path)
        archive.addfile(link)
    for path in (tmp_path / "a.tar", saved(tmp_path / "a.zip", zipped(dict.fromkeys(names, b"")))):
        inside = {each.name for each in unpacked(path).rglob("*") if not each.is_dir()}
        assert inside == {"up", "rooted", "drive", "b", "NUL_"}
    assert {path.name for path in tmp_path.iterdir()} == {"a.tar", "a.zip"}


@pytest.mark.parametrize(
    ("data", "told"),
    [
        (zipped({"a": bytes(300_000)}, zipfile.ZIP_BZIP2), "unpacks to over"),
        (zipped({str(n): b"" for n in range(11)}), "over 10 files"),
        (zipped({"a": zipped({"b": zipped({"c": zipped({"d": b""})})})}), "nested over 3 deep"),
        (zipped({"a/" * 101 + "b": b""}), "folders nested over 100"),
        (zipped({"a": bytes(99)})[:60], "cannot be unpacked"),
        (b"Rar!\x1a\x07\x00", "geohv does not open"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits_and_damage_get_a_refusal(tmp_path, monkeypatch, data, told):
    monkeypatch.setattr(archives, "_ALWAYS_ALLOWED_BYTES", 10_000)
    monkeypatch.setattr(archives, "MAX_FILES", 10)
    with pytest.raises(InputError, match=told):
        Read(saved(tmp_path / "a.zip", data))


DEEP = "<Folder>" * 50_000 + "</Folder>" * 50_000
ENTITY = '<!DOCTYPE a [<!ENTITY b "c">]>'


@pytest.mark.parametrize(
    ("opening", "body", "told"),
    [("", DEEP, "nested over"), (ENTITY, "", "entities")],
    ids=["deep", "entities"],
)
@pytest.mark.parametrize("name", ["a.gpx", "a.kml", "a.kmz", "a.xml"])
def test_xml_that_is_too_deep_or_defines_entities_is_refused(tmp_path, name, opening, body, told):
    root = {"a.gpx": "gpx", "a.xml": "FDSNStationXML"}.get(name, "kml")
    data = f'<?xml version="1.0"?>{opening}<{root}>{body}</{root}>'.encode()
    saved(tmp_path / name, zipped({"doc.kml": data}) if name == "a.kmz" else data)
    record(tmp_path / "a.mseed", "10:00-10:01")
    assert told in Read(tmp_path).told


@pytest.mark.parametrize("name", ["a.gpx", "a.xml", "log.csv", "a.zip"])
def test_any_damage_gives_rows_or_a_geohv_error(tmp_path, name):
    recording = record(tmp_path / "P1.mseed", "10:00-10:02")
    log = b"id,lon,lat,date,start,end,timezone\nP1,13,42,2024-05-21,12:00,12:01,UTC+2\n"
    sound = {
        "a.gpx": lambda path: gpx(path, "001@10:00", "002@11:00").read_bytes(),
        "a.xml": lambda path: stationxml(
            path, (42, "9:00", "10:01"), (43, "10:01", None)
        ).read_bytes(),
        "log.csv": lambda _: log + log.partition(b"\n")[2].replace(b"12:0", b"12:1"),
        "a.zip": lambda _: zipped(
            {"P2.mseed": recording.read_bytes()[:1536]}, zipfile.ZIP_DEFLATED
        ),
    }[name](tmp_path / name)
    rng, read = np.random.default_rng(1), 0
    for _ in range(40):
        saved(tmp_path / name, damaged(sound, rng))
        try:
            read += bool(Read(tmp_path).spans)
        except GeohvError as error:
            assert len(str(error)) < 600
    assert read
