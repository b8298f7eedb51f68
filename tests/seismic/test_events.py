from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from geohv.errors import RecordingError
from geohv.seismic.events import cut_event
from geohv.seismic.recording import Piece, Recording
from tests.seismic.directivity.earthquakes import earthquake, with_noise
from tests.seismic.directivity.signals import RATE

START = datetime(2024, 1, 1, tzinfo=UTC)


def counting(*spans, start=START):
    """Ten samples a second, each of which is its own number."""
    pieces = [Piece(low, np.tile(np.arange(low, high), (3, 1))) for low, high in spans]
    return Recording(10, lambda: iter(pieces), start=start)


@pytest.mark.parametrize("spans", [[(0, 9000)], [(0, 70), (70, 5050), (5050, 5300), (5400, 9000)]])
@pytest.mark.parametrize("moment", [float, lambda seconds: START + timedelta(seconds=seconds)])
def test_the_event_and_as_much_noise_are_cut_from_any_pieces(spans, moment):
    shaking = cut_event(counting(*spans), moment(500), moment(530))
    assert shaking.samples[0].tolist() == list(range(5000, 5300))
    assert shaking.noise[0].tolist() == list(range(4700, 5000))
    assert shaking.start == START + timedelta(seconds=500)


def test_noise_begins_after_the_last_gap():
    shaking = cut_event(counting((0, 4800), (4900, 9000)), 500.0, 530.0)
    assert shaking.noise[0].tolist() == list(range(4900, 5000))
    assert cut_event(counting((0, 4800), (4995, 9000)), 500.0, 530.0).noise is None


@pytest.mark.parametrize(
    ("recording", "start", "end", "words"),
    [
        (counting((0, 5100), (5110, 9000)), 500.0, 530.0, "gap"),
        (counting((0, 5100), (6000, 9000)), 500.0, 530.0, "gap"),
        (counting((0, 4900), (5100, 9000)), 500.0, 530.0, "gap"),
        (counting((0, 900)), 500.0, 530.0, "outside the record"),
        (counting((0, 900)), 50.0, 30.0, "ends before"),
        (counting((0, 900), start=None), START, None, "in seconds"),
        (Recording.from_arrays(*earthquake(1)[:2], np.zeros(3000), RATE), None, None, "Channel E"),
    ],
)
def test_an_unusable_window_is_refused(recording, start, end, words):
    with pytest.raises(RecordingError, match=words):
        cut_event(recording, start, end)


def test_a_quiet_lead_is_found_where_no_start_is_given():
    signal = with_noise(earthquake(2, onset_s=20), 0.01, 2)
    shaking = cut_event(Recording.from_arrays(*signal, RATE))
    assert 17 <= shaking.noise.shape[1] / RATE <= 20
    triggered = Recording.from_arrays(*signal[:, round(20 * RATE) :], RATE)
    assert cut_event(triggered).noise is None
