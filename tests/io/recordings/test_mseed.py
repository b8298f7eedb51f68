import io
from datetime import timedelta

import numpy as np
import pytest

from geohv.errors import RecordingError
from geohv.io.recordings import mseed, mseed_index, pieces
from geohv.io.sources import read_source
from geohv.seismic.hv import analyse_recording
from tests.io.recording_files import (
    START,
    counts,
    laid_out,
    read_header,
    samples_in,
    stream_of,
    write_mseed,
    write_stream,
)
from tests.seismic.noise import settings

pytestmark = pytest.mark.filterwarnings("error")


def records_of(trace, length=512, **options):
    buffer = io.BytesIO()
    trace.write(buffer, "MSEED", reclen=length, **options)
    data = buffer.getvalue()
    return [data[at : at + length] for at in range(0, len(data), length)]


def saved(path, records):
    path.write_bytes(b"".join(records))
    return path


@pytest.mark.parametrize("byteorder", "<>")
@pytest.mark.parametrize(
    ("encoding", "kind"),
    {
        "STEIM1": "i4",
        "STEIM2": "i4",
        "INT16": "i2",
        "INT32": "i4",
        "FLOAT32": "f4",
        "FLOAT64": "f8",
    }.items(),
)
def test_every_encoding_and_byte_order(tmp_path, encoding, kind, byteorder):
    stream = stream_of(counts().astype(kind), after_s=0.000123, rate_hz=99.9991)
    path = write_stream(tmp_path / "a", stream, encoding=encoding, byteorder=byteorder, reclen=256)
    recording = read_source([path])
    (piece,) = recording.pieces()
    np.testing.assert_array_equal(piece.samples, counts())
    assert piece.samples.dtype == (np.int32 if kind[0] == "i" else kind)
    assert recording.rate_hz == pytest.approx(99.9991, abs=1e-5)
    assert abs(recording.start - START - timedelta(microseconds=123)).microseconds <= 1


@pytest.mark.parametrize("order", ["by channel", "by time", "shuffled"])
def test_a_long_file_streams_in_bounded_pieces_in_any_record_order(tmp_path, monkeypatch, order):
    monkeypatch.setattr(mseed_index, "BLOCK_BYTES", 2**14)
    monkeypatch.setattr(pieces, "PIECE_SAMPLES", 3000)
    data = counts(20_000)
    channels = [records_of(t, n) for t, n in zip(stream_of(data), (256, 512, 4096), strict=True)]
    timed = [(at / len(own), record) for own in channels for at, record in enumerate(own)]
    records = [record for _, record in (sorted(timed) if order == "by time" else timed)]
    if order == "shuffled":
        np.random.default_rng(0).shuffle(records)
    recording = read_source([saved(tmp_path / "a", records)])
    np.testing.assert_array_equal(laid_out(recording), data)
    assert max(piece.samples.shape[1] for piece in recording.pieces()) == 3000
    assert recording.notes == ()


def test_samples_are_decoded_once_and_only_when_asked_for(tmp_path, monkeypatch):
    decoded = []
    decode = mseed._by_libmseed
    monkeypatch.setattr(mseed, "_by_libmseed", lambda raw, r: decoded.extend(r) or decode(raw, r))
    path = write_mseed(tmp_path / "a", counts())
    recording = read_source([path])
    assert (read_header([path]).station, decoded) == ("S1", [])
    list(recording.pieces())
    assert len(decoded) == path.stat().st_size // 512


def test_a_cut_file_gives_its_whole_records_and_says_so(tmp_path):
    interleaved = zip(*(records_of(t, encoding="INT32") for t in stream_of(counts())), strict=True)
    data = b"".join(record for three in interleaved for record in three)
    recording = read_source([saved(tmp_path / "a", [data[: 30 * 512 + 200]])])
    found = laid_out(recording)
    assert 1000 < found.shape[1] < 2000
    np.testing.assert_array_equal(found, counts()[:, : found.shape[1]])
    assert "200 bytes were passed over" in recording.notes[0]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda record: record[:300],
        lambda record: bytes(512),
        lambda record: record[:200] + bytes([record[200] ^ 1]) + record[201:],
        lambda record: record[:64] + bytes(448),
    ],
    ids=["cut", "zeroed", "one bit", "no frames"],
)
def test_a_damaged_record_is_a_gap_and_never_wrong_samples(tmp_path, spoil):
    records = [r for trace in stream_of(counts()) for r in records_of(trace, encoding="STEIM1")]
    records[5] = spoil(records[5])
    found = samples_in(saved(tmp_path / "a", records))
    present = np.isfinite(found[0])
    assert 0 < (~present).sum() < 250
    np.testing.assert_array_equal(found[:, present], counts()[:, present])


@pytest.mark.parametrize("encoding", ["STEIM1", "STEIM2"])
@pytest.mark.parametrize(("end", "spoiled"), [("first", (0, 1)), ("last", (-2, -1))])
def test_damaged_records_at_either_end_are_told_of(tmp_path, encoding, end, spoiled):
    channels = [records_of(trace, encoding=encoding) for trace in stream_of(counts())]
    lost = sum(int.from_bytes(channels[1][at][30:32]) for at in spoiled)
    for at in spoiled:
        channels[1][at] = channels[1][at][:64] + bytes(448)
    recording = read_source([saved(tmp_path / "a", [r for own in channels for r in own])])
    (piece,) = recording.pieces()
    kept = slice(lost, None) if end == "first" else slice(-lost)
    np.testing.assert_array_equal(piece.samples, counts()[:, kept])
    note = f"The {end} {lost / 100:g} s are damaged or blank, and were left out."
    assert note in analyse_recording(recording, settings(hv__window=5)).notes


def test_a_channel_with_no_sound_record_is_an_error(tmp_path):
    channels = [records_of(trace) for trace in stream_of(counts())]
    channels[2] = [record[:64] + bytes(448) for record in channels[2]]
    recording = read_source([saved(tmp_path / "a", [r for own in channels for r in own])])
    with pytest.raises(RecordingError, match="damaged or blank throughout"):
        analyse_recording(recording, settings())


def test_a_recorder_that_leaves_out_the_check_word_is_read(tmp_path):
    records = [r[:72] + bytes(4) + r[76:] for t in stream_of(counts()) for r in records_of(t)]
    np.testing.assert_array_equal(samples_in(saved(tmp_path / "a", records)), counts())


def test_a_record_that_claims_more_than_it_can_hold_is_refused(tmp_path):
    records = [r for trace in stream_of(counts().astype(float)) for r in records_of(trace)]
    records[3] = records[3][:30] + b"\xff\xff" + records[3][32:]
    with pytest.raises(RecordingError, match=r"byte 1,536 .* 65,535 samples"):
        read_source([saved(tmp_path / "a", records)])


def test_log_records_and_a_foreign_first_block_are_passed_over(tmp_path):
    log = stream_of([np.frombuffer(b"GPS locked", "S1")], ["LOG"], rate_hz=0)
    records = [r for trace in log + stream_of(counts()) for r in records_of(trace)]
    path = saved(tmp_path / "a", [b"recorder's own header\0", *records])
    np.testing.assert_array_equal(samples_in(path), counts())


def test_a_drifting_clock_makes_no_gap_and_no_slip_between_channels(tmp_path, monkeypatch):
    monkeypatch.setattr(mseed_index, "BLOCK_BYTES", 2**13)
    data = counts(10_000)
    records = [
        record
        for at in range(0, 10_000, 100)
        # 0.1 sample in each record, and 10 in all.
        for trace in stream_of(data[:, at : at + 100], after_s=at / 100 * 1.001)
        if (trace.stats.channel, at) != ("HHE", 8000)
        for record in records_of(trace)
    ]
    expected = data.astype(float)
    expected[:, 8000:8100] = np.nan
    np.testing.assert_array_equal(samples_in(saved(tmp_path / "a", records)), expected)
