from datetime import timedelta

import numpy as np
import pytest

from geohv.errors import RecordingError
from geohv.io.recordings import assembly, from_stream
from geohv.io.sources import read_source
from tests.io import recording_files as files
from tests.io.recording_files import START, counts, laid_out, samples_in, stream_of

DATA = counts()


def part(first, last, data=DATA):
    return stream_of(data[:, first:last], after_s=first / 100)


def with_gap(first, last):
    expected = DATA.astype(float)
    expected[:, first:last] = np.nan
    return expected


def test_unequal_starts_and_lengths_keep_what_all_three_share():
    recording = from_stream([part(0, 1900)[0], part(130, 2000)[1], part(7, 1500)[2]])
    np.testing.assert_array_equal(laid_out(recording), DATA[:, 130:1500])
    assert recording.start == START + timedelta(seconds=1.3)


@pytest.mark.parametrize("missing", [1, 250])
def test_a_gap_in_one_channel_is_a_gap_in_all(missing):
    stream = part(0, 2000)[:2] + part(0, 700)[2:] + part(700 + missing, 2000)[2:]
    np.testing.assert_array_equal(laid_out(from_stream(stream)), with_gap(700, 700 + missing))


def test_masked_and_nan_samples_are_gaps():
    masked = (part(0, 700) + part(900, 2000)).merge()
    np.testing.assert_array_equal(laid_out(from_stream(masked)), with_gap(700, 900))
    holed = stream_of(DATA.astype(float))
    holed[1].data[700:900] = np.nan
    np.testing.assert_array_equal(laid_out(from_stream(holed)), with_gap(700, 900))


def test_overlaps_that_agree_merge_in_silence():
    recording = from_stream(part(900, 2000) + part(0, 1200) + part(100, 300) + part(0, 1200))
    np.testing.assert_array_equal(laid_out(recording), DATA)
    assert recording.notes == ()


def test_overlaps_that_disagree_are_left_out_and_told():
    other = DATA.copy()
    other[2, 1000] += 1
    recording = from_stream(part(0, 1200) + part(900, 2000, other))
    np.testing.assert_array_equal(laid_out(recording), with_gap(900, 1200))
    assert "3 s in which overlapping data disagree" in recording.notes[0]


def test_two_recordings_with_one_false_start_are_refused():
    with pytest.raises(RecordingError, match="different samples for the same times"):
        from_stream(part(0, 2000) + part(0, 2000, counts(seed=1)))


def test_channels_that_never_overlap_are_refused():
    with pytest.raises(RecordingError, match="never recorded at the same time"):
        from_stream(part(0, 900)[:2] + part(1000, 2000)[2:])


def test_rates_that_differ_by_parts_per_million_are_one_rate():
    data = counts(60_000)
    stream = part(0, 30_000, data) + part(30_000, 60_000, data)
    for trace in stream.select(component="N"):
        trace.stats.sampling_rate = 100.005
    np.testing.assert_array_equal(laid_out(from_stream(stream)), data)


def test_rates_that_really_differ_are_refused():
    stream = part(0, 2000)
    stream[2].stats.sampling_rate = 50
    with pytest.raises(RecordingError, match=r"100 Hz in HHZ.*50 Hz in HHE"):
        from_stream(stream)


def test_dozens_of_consecutive_files_in_any_order_are_one_piece(tmp_path):
    paths = [files.write_stream(tmp_path / f"{at}", part(at, at + 50)) for at in range(0, 2000, 50)]
    (piece,) = read_source(paths[::-1]).pieces()
    np.testing.assert_array_equal(piece.samples, DATA)


def test_an_empty_file_matters_only_if_it_was_needed(tmp_path):
    paths = files.write_sac(tmp_path / "a.sac", DATA)
    (empty := tmp_path / "b.sac").touch()
    assert '"b.sac" is empty' in read_source([*paths, empty]).notes[0]
    with pytest.raises(RecordingError, match=r'"b.sac" is empty'):
        read_source([*paths[:2], empty])


def test_files_with_no_time_follow_each_other_with_a_gap(tmp_path):
    first = files.write_peer(tmp_path / "a", DATA[:, :700], event="One")
    second = files.write_peer(tmp_path / "b", DATA[:, 700:], event="Two")
    one, two = read_source(first + second).pieces()
    np.testing.assert_array_equal(np.hstack([one.samples, two.samples]), DATA)
    assert two.offset > 700
    with pytest.raises(RecordingError, match="different numbers of files"):
        read_source(first + second[:2])


def test_files_of_several_sites_are_refused_or_questioned(tmp_path):
    here = files.write_sac(tmp_path / "a", DATA)
    there = files.write_sac(tmp_path / "b", DATA, place=(-70.625, -33.4475), after_s=7220)
    with pytest.raises(RecordingError, match="1,112 m apart"):
        read_source(here + there)
    unplaced = [files.write_mseed(tmp_path / f"{s}", DATA, after_s=s) for s in (0, 7220)]
    assert "2 h apart" in read_source(unplaced).notes[0]


def test_scale_factors_bring_the_channels_to_one_unit(tmp_path):
    scales = np.array([1, 2, 4])
    expected = DATA * scales[:, None]
    seg2 = files.write_seg2(tmp_path / "a", DATA, scales=scales)
    knet = files.write_knet(tmp_path / "b", DATA, scales=scales)
    sac = files.write_sac(tmp_path / "c", DATA, headers=[{"scale": s} for s in scales])
    for paths in (seg2, knet, sac):
        np.testing.assert_array_equal(samples_in(paths), expected)


def test_a_sac_sensitivity_divides_counts_and_leaves_corrected_samples(tmp_path):
    headers = [{"scale": 2.0**power} for power in (28, 29, 30)]
    raw = files.write_sac(tmp_path / "a", DATA, headers=headers)
    np.testing.assert_allclose(samples_in(raw), DATA / 2.0 ** np.c_[[28, 29, 30]], rtol=1e-6)
    corrected = files.write_sac(tmp_path / "b", DATA / 1024, headers=headers)
    np.testing.assert_array_equal(samples_in(corrected), DATA / 1024)


def test_a_scale_given_for_one_channel_alone_is_not_believed(tmp_path):
    recording = read_source(files.write_sac(tmp_path / "a", DATA, headers=({"scale": 6e8}, {}, {})))
    np.testing.assert_array_equal(laid_out(recording), DATA)
    assert "were not applied" in recording.notes[0]


def test_the_tables_start_replaces_a_false_one_but_not_a_finer_one():
    later = START + timedelta(days=2)
    assert from_stream(part(0, 2000), start=later.replace(tzinfo=None)).start == later
    assert from_stream(part(0, 2000), start=START.replace(second=0)).start == START


def test_the_files_own_rate_wins_and_the_user_is_told():
    recording = from_stream(part(0, 2000), rate_hz=200)
    assert (recording.rate_hz, "not `rate` = 200" in recording.notes[0]) == (100, True)


def test_too_many_samples_are_refused(monkeypatch):
    monkeypatch.setattr(assembly, "MAX_SAMPLES", 1999)
    with pytest.raises(RecordingError, match="over 1,999 samples"):
        from_stream(part(0, 2000))
