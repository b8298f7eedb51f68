import numpy as np
import pytest

from geohv.seismic.hv import analyse_recording
from geohv.seismic.recording import Piece, Recording
from geohv.settings.resolve import build_settings
from tests.seismic.noise import RATE, bump, ground, machine, wind


def site(f0, minutes=6, seed=0):
    return ground(*([bump(f0, 5)] if f0 else []), minutes=minutes, seed=seed)


def analysed(*parts, pause_s=0, **changes):
    offsets = np.cumsum([0, *(part.shape[1] + round(pause_s * RATE) for part in parts)])
    pieces = [Piece(int(at), part) for at, part in zip(offsets, parts, strict=False)]
    recording = Recording(rate_hz=RATE, pieces=lambda: iter(pieces), bearings_deg=(0.0, 90.0))
    return analyse_recording(recording, build_settings({"directivity.methods": [], **changes}, {}))


@pytest.mark.parametrize("pause_s", [0, 1800])
@pytest.mark.parametrize("minutes", [(6, 6), (20, 4)])
def test_two_sites_in_one_recording_are_told(pause_s, minutes):
    result = analysed(site(2, minutes[0]), site(3.5, minutes[1], 1), pause_s=pause_s)
    assert "moved" in result.flags
    assert "moved" in result.review_reason
    assert f"(2 Hz from 0 to {60 * minutes[0]} s, 3" in result.notes[0]


def test_rock_after_a_pause_disagrees_too():
    assert "no peak from" in analysed(site(2), site(None, seed=1), pause_s=300).notes[0]


@pytest.mark.parametrize(
    "disturb",
    [
        lambda samples: samples,
        lambda samples: machine(samples, 7, 3),
        lambda samples: wind(samples, lambda f: 8 / (1 + (f / 0.5) ** 2)),
        lambda samples: samples * 5,
    ],
    ids=["outage", "machine", "wind", "traffic"],
)
def test_one_site_is_never_parted(disturb):
    result = analysed(site(2, 10), disturb(site(2, 10, 1)), pause_s=1800)
    assert not {"moved"} & set(result.flags)
    assert not any("handled" in note for note in result.notes)


def carried(minutes, seed):
    """Steady shaking, which STA/LTA cannot see, with a false peak at 0.9 Hz."""
    return 40 * ground(bump(0.9, 8), minutes=minutes, seed=seed)


@pytest.mark.parametrize(("before", "after"), [(2, 1), (6, 5)])
def test_carrying_is_dropped_even_where_it_fills_most_windows(before, after):
    parts = carried(before, 1), site(3, 8), carried(after, 2)
    result = analysed(*parts)
    assert result.f0_hz == pytest.approx(3, rel=0.05)
    assert set(np.flatnonzero(result.windows.keep)) <= set(range(before, before + 8))
    assert f"{before + after} window(s) shake as when" in " ".join(result.notes)
    assert analysed(*parts, **{"hv.reject": []}).windows.keep.all()


def test_an_unplugged_sensor_does_not_make_the_ground_seem_handled():
    result = analysed(site(3, 12), site(None, 4, 1) / 100)
    assert result.f0_hz == pytest.approx(3, rel=0.05)
