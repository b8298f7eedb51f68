import gzip
import pickle
from contextlib import suppress
from pathlib import Path

import numpy as np
import obspy
import pytest

from geohv.errors import RecordingError
from geohv.io.field.folder import scan_folder
from geohv.io.recordings import binary, request, text_file
from geohv.io.recordings.files import read_file
from geohv.io.recordings.formats import recognise
from geohv.io.sources import companions, read_source
from tests.io import recording_files as files
from tests.io.recording_files import (
    PLACE,
    START,
    WRITERS,
    counts,
    laid_out,
    read_header,
    samples_in,
)

TEXT = ["SAF", "Tromino", "CityShark", "MiniShark", "PEER", "K-NET", "CSV"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", WRITERS)
def test_each_format_gives_its_samples_whatever_the_file_is_called(tmp_path, kind):
    paths = WRITERS[kind](tmp_path / "città [1] 地震.jpg", counts())
    recording = read_source(paths)
    np.testing.assert_array_equal(laid_out(recording), counts())
    assert (recording.rate_hz, recording.bearings_deg) == (100, (0, 90))
    assert len(recording.notes) == (kind == "MiniShark")
    assert recording.start == (None if kind == "PEER" else START)


@pytest.mark.parametrize("kind", sorted(WRITERS.keys() - {"miniSEED", "PEER", "CSV"}))
def test_headers_give_place_and_time(tmp_path, kind):
    header = read_header(WRITERS[kind](tmp_path / "a.dat", counts()))
    assert (header.lon, header.lat, header.elevation_m) == pytest.approx(PLACE)
    assert (header.start, (header.end - header.start).total_seconds()) == (START, 20)


def test_zero_zero_is_no_position(tmp_path):
    shark = files.write_cityshark(tmp_path / "a", counts(), lat="0  0.000", lon="0  0.000")
    sac = files.write_sac(tmp_path / "b", counts(), place=(0.0, 0.0, 0.0))
    assert read_header([shark]).lon is None
    assert (read_header(sac).lat, read_header(sac).elevation_m) == (None, None)


@pytest.mark.parametrize("kind", TEXT)
@pytest.mark.parametrize(
    ("encoding", "newline"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r")],
)
def test_text_saved_another_way_reads_the_same(tmp_path, kind, encoding, newline):
    paths = WRITERS[kind](tmp_path / "a.dat", counts())
    for path in paths:
        files.write_lines(path, path.read_text("latin-1").splitlines(), encoding, newline)
    np.testing.assert_array_equal(samples_in(paths), counts())


@pytest.mark.parametrize("kind", TEXT)
def test_text_that_is_too_long_to_keep_is_parsed_again(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(text_file, "BLOCK_BYTES", 1000)
    monkeypatch.setattr(request.Memory.__init__, "__defaults__", (3000,))
    np.testing.assert_array_equal(samples_in(WRITERS[kind](tmp_path / "a", counts())), counts())


@pytest.mark.parametrize("kind", ["SAF", "CityShark"])
@pytest.mark.parametrize("lost_bytes", [0, 3])
def test_columns_that_were_cut_short_give_their_whole_lines(tmp_path, kind, lost_bytes):
    (path,) = WRITERS[kind](tmp_path / "a.dat", counts())
    kept = b"".join(path.read_bytes().splitlines(keepends=True)[:-500])
    path.write_bytes(kept[: len(kept) - lost_bytes])
    np.testing.assert_array_equal(samples_in(path), counts()[:, : 1499 if lost_bytes else 1500])
    assert "cut short" in read_source([path]).notes[0]


@pytest.mark.parametrize("kind", ["SAC", "SEG-2", "PEER", "K-NET"])
def test_a_file_shorter_than_its_header_says_is_refused(tmp_path, kind):
    paths = WRITERS[kind](tmp_path / "a.dat", counts())
    data = paths[0].read_bytes()
    paths[0].write_bytes(data[: data.index(b"\n", len(data) * 3 // 4)])
    with pytest.raises(RecordingError, match="but its header says 2,000"):
        read_source(paths)


@pytest.mark.parametrize(
    ("kind", "stated", "claim", "told"),
    [
        ("SAF", b"0000002000", b"0000001000", "header says 1,000"),
        ("SAF", b"0000002000", b"9" * 15, "the limit is"),
        ("PEER", b"NPTS= 2000", b"NPTS= 99999999999", "header says 99,999,999,999"),
        ("SAC", np.int32(2000).tobytes(), np.int32(2**31 - 1).tobytes(), "header says 2,147"),
        ("SEG-2", np.int32(2000).tobytes(), np.int32(2**31 - 1).tobytes(), "header says 2,147"),
    ],
)
def test_a_header_that_lies_is_refused(tmp_path, kind, stated, claim, told):
    paths = WRITERS[kind](tmp_path / "a.dat", counts())
    paths[0].write_bytes(paths[0].read_bytes().replace(stated, claim, 1))
    with pytest.raises(RecordingError, match=told):
        read_source(paths)


def test_a_file_past_the_limit_of_its_format_is_refused(tmp_path, monkeypatch):
    path = files.write_stream(tmp_path / "a", files.stream_of(counts()), "GSE2")
    monkeypatch.setattr(binary, "MAX_BYTES_AT_ONCE", 1000)
    with pytest.raises(RecordingError, match="Split it"):
        read_source([path])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["GCF", "GSE2", "SLIST", "TSPAIR", "SH_ASC", "AH", "Q"])
def test_what_obspy_writes_is_read(tmp_path, kind):
    path = tmp_path / ("città [1].QHD" if kind == "Q" else "città [1]")
    files.write_stream(path, files.stream_of(counts()), kind)
    np.testing.assert_array_equal(samples_in(path), counts())
    assert companions([path]) == ([path.with_suffix(".QBN")] if kind == "Q" else [])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["SEGY", "SU"])
def test_unnamed_traces_need_their_order(tmp_path, kind):
    path = files.write_stream(tmp_path / "a", files.stream_of(counts().astype("f4")), kind)
    with pytest.raises(RecordingError, match="order in `components`"):
        read_source([path])
    np.testing.assert_array_equal(samples_in(path, components="ZEN"), counts()[[0, 2, 1]])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "name",
    [
        "seg2/tests/data/20180307_031245000.0.seg2",
        "nied/tests/data/test.knet",
        "sac/tests/data/test.sac.swap",
        "sac/tests/data/testxy.sac",
        "css/tests/data/test_css.wfdisc",
        "kinemetrics/tests/data/BI008_MEMA-04823.evt",
        "win/tests/data/10030302.00",
    ],
)
def test_the_samples_that_come_with_obspy_read_as_it_reads_them(name):
    path = Path(obspy.__file__).parent / "io" / name
    if not path.exists():
        pytest.skip("this ObsPy was installed without its sample files")
    segments = read_file(recognise(path), request.Request(path)).segments
    for segment, trace in zip(segments, obspy.read(str(path)), strict=True):
        np.testing.assert_array_equal(segment.read(1, segment.count), trace.data[1:])
        assert segment.rate_hz == trace.stats.sampling_rate
    assert all(file.parent == path.parent for file in companions([path]))


class _Marker:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.mark.parametrize("protocol", [0, 2, 5])
def test_a_pickle_is_never_opened(tmp_path, protocol):
    path, mark = tmp_path / "a.mseed", tmp_path / "opened"
    path.write_bytes(pickle.dumps([obspy.Stream(), _Marker(mark)], protocol))
    with pytest.raises(RecordingError):
        read_source([path])
    assert not mark.exists()


@pytest.mark.parametrize(
    ("name", "data", "told"),
    [
        ("a.mseed", b"", "is empty"),
        ("a.trc", bytes(range(256)) * 9, "In Grilla, open the trace and export"),
        ("a.mseed", gzip.compress(bytes(999)), "Unpack it"),
        ("a.mseed", b"MS\x03" + bytes(range(256)), "miniSEED 3"),
        ("a.mseed", b"<html>Not found</html>", "not a recording"),
        ("a.mseed", np.random.default_rng(0).bytes(9000), "not a recording"),
        ("a.saf", b"SESAME ASCII data format\nSAMP_FREQ = 9\n####\n", "no columns of numbers"),
    ],
    ids=["empty", "trc", "archive", "version 3", "page", "noise", "header alone"],
)
def test_what_is_no_recording_is_named_with_its_cure(tmp_path, name, data, told):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(RecordingError, match=f'"{name}".*{told}'):
        read_source([tmp_path / name])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", WRITERS)
def test_damaged_bytes_give_a_result_or_a_recording_error(tmp_path, kind):
    paths = WRITERS[kind](tmp_path / "a.mseed", counts(300))
    sound = paths[0].read_bytes()
    rng = np.random.default_rng(1)
    for _ in range(60):
        paths[0].write_bytes(files.damaged(sound, rng))
        assert scan_folder(tmp_path, lambda _: None).rows
        with suppress(RecordingError):
            recording = read_source(paths)
            assert all(np.isfinite(piece.samples).all() for piece in recording.pieces())
