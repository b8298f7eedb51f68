import numpy as np
import pytest

from geohv.seismic.curve import AzimuthalCurves
from geohv.seismic.directivity import Direction, Directivity
from geohv.seismic.directivity.verdict import Visit, judge_station, simultaneous
from geohv.settings.directivity import DirectivitySettings


def visit(station, hour, *peaks, band_hz=(0.2, 20), azimuthal=None):
    """Half an hour from `hour`, with peaks as (frequency, azimuth). R is the reference."""
    directions = tuple(
        Direction(method, f_hz, 4, azimuth, True, distinct=True)
        for f_hz, azimuth in peaks
        for method in ("dhvpor", "azimuthal", "wavelet")
    )
    found = Directivity(directions, azimuthal, judged=True, band_hz=band_hz)
    span_s = None if hour is None else (3600 * hour, 3600 * hour + 1800)
    return Visit(f"{station}_{hour}", station, found, span_s, station == "R")


def judge(*visits):
    own = [v for v in visits if v.station == visits[0].station]

    def alongside(one):
        return [v for v in visits if v not in own and simultaneous(one, v)]

    return judge_station(own, alongside, DirectivitySettings())


PEAK = (4, 175)
TWICE = (visit("A", 0, PEAK), visit("A", 9, (4.4, 10)))


@pytest.mark.parametrize(
    ("visits", "verdict", "words"),
    [
        ((*TWICE, visit("R", 0)), "site-specific", ""),
        ((*TWICE, visit("B", 9)), "site-specific", ""),
        ((*TWICE, visit("B", 0, PEAK), visit("R", 0)), "site-specific", ""),
        ((*TWICE, visit("R", 0, (4, 80), (12, 175))), "site-specific", ""),
        ((visit("A", 0, PEAK),), "unconfirmed", "repeat at another time and it lacks a simul"),
        ((visit("A", 0, PEAK), visit("R", 0)), "unconfirmed", "lacks a repeat at another time."),
        (TWICE, "unconfirmed", "unconfirmed: it lacks a simultaneous"),
        ((*TWICE, visit("R", 3)), "unconfirmed", "simultaneous"),
        ((*TWICE, visit("R", 0.49)), "unconfirmed", "simultaneous"),
        ((*TWICE, visit("R", None)), "unconfirmed", "simultaneous"),
        ((*TWICE, visit("R", 0, band_hz=(0.2, 2))), "unconfirmed", "simultaneous"),
        ((*TWICE, visit("B", 0, PEAK)), "unconfirmed", "simultaneous"),
        ((TWICE[0], visit("A", 0, PEAK), visit("R", 0)), "unconfirmed", "separate times"),
        ((TWICE[0], visit("A", None, PEAK), visit("R", 0)), "unconfirmed", "separate times"),
        ((TWICE[0], visit("A", 0.501, PEAK), visit("R", 0)), "unconfirmed", "separate times"),
        ((TWICE[0], visit("A", 6.4, PEAK), visit("R", 0)), "unconfirmed", "6 h apart"),
        ((TWICE[0], visit("A", 6.6, PEAK), visit("R", 0)), "site-specific", ""),
        ((TWICE[0], visit("A", 9), visit("R", 0)), "unconfirmed", "repeat does not show"),
        ((TWICE[0], visit("A", 9, (4, 60)), visit("R", 0)), "source", "turns to 60°"),
        ((TWICE[0], visit("A", 9, (9, 60))), "source", "turns to 60°"),
        ((*TWICE, visit("R", 9, PEAK), visit("B", 0)), "source", "reference R"),
        ((TWICE[0], visit("R", 0, PEAK)), "source", "reference R"),
        ((visit("R", 0, PEAK), TWICE[0]), "source", "every station"),
    ],
)
def test_the_verdict(visits, verdict, words):
    first = judge(*visits)[0]
    assert first.verdict == verdict
    assert words in first.reason


def test_methods_and_repeats_make_one_peak_with_an_axial_mean():
    (found,) = judge(*TWICE)
    assert found.direction.method == "azimuthal"
    assert found.direction.azimuth_deg == pytest.approx(2.5)
    assert found.direction.f_hz == pytest.approx(np.sqrt(4 * 4.4))


def test_a_passing_peak_does_not_undo_a_lasting_one():
    found = judge(TWICE[0], visit("A", 9, PEAK, (12, 90)), visit("R", 0))
    assert [(r.direction.f_hz, r.verdict) for r in found] == [
        (pytest.approx(4), "site-specific"),
        (pytest.approx(12), "unconfirmed"),
    ]


def test_a_reference_on_rock_shows_a_sources_axis_without_a_peak():
    azimuth_deg = np.arange(0.0, 180, 10)
    turn = np.radians(azimuth_deg - 175)[:, None]
    hv = np.hypot(1.6 * np.cos(turn), 0.8 * np.sin(turn)) * np.ones(50)
    rock = visit("R", 0, azimuthal=AzimuthalCurves(np.geomspace(0.2, 20, 50), azimuth_deg, hv))
    assert judge(*TWICE, rock)[0].verdict == "source"
