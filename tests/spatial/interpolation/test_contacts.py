"""Geological units as drift, in a winding valley: alluvium, fans on both sides, then rock."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import CRS

from geohv.settings.grid import GridSettings
from geohv.spatial.fields.field import fit_in_frame
from geohv.spatial.interpolation.domain import ANY_NUMBER
from geohv.spatial.interpolation.frame import frame_around
from geohv.spatial.interpolation.sites import Samples
from tests.spatial.fields import rms, scatter, swell

#: Distances of the two contacts from the valley's axis.
FAN_M, ROCK_M = 200, 360
SEEDS = range(6)


def axis(x):
    return 500 + 60 * np.sin(x / 170)


def off_axis_m(xy):
    return np.abs(xy[:, 1] - axis(xy[:, 0]))


def belt(half_m):
    x = np.linspace(-300, 1300, 161)
    return shapely.Polygon(
        np.vstack([np.c_[x, axis(x) - half_m], np.c_[x, axis(x) + half_m][::-1]])
    )


VALLEY = {
    "alluvium": belt(FAN_M),
    "fan": belt(ROCK_M) - belt(FAN_M),
    "rock": belt(900) - belt(ROCK_M),
}


def bowl(xy):
    return swell(xy) + 40 * np.clip(1 - (off_axis_m(xy) / ROCK_M) ** 2, 0, 1) ** 1.5


def flank(xy):
    return swell(xy) + 15 * np.tanh((off_axis_m(xy) - FAN_M) / 70)


def fitted(xy, truth, seed, units=VALLEY):
    """The surface as a function of places, and the contacts on which it says that it steps."""
    geology = gpd.GeoDataFrame({"unit": list(units)}, geometry=list(units.values()))
    frame = frame_around(xy, GridSettings(), CRS(32633), None, {"geology": geology}, print)
    values = truth(xy) + np.random.default_rng(seed).normal(0, 1.5, len(xy))
    surface = fit_in_frame(frame, Samples.of(frame.sites(xy), values), ANY_NUMBER)
    contacts = {pair for term in surface.model.drift for pair in term.contacts}
    return lambda places: surface.at(frame.sites(np.asarray(places, dtype=float))), contacts


def jump(surface, half_m):
    """Mean change across one metre of a contact, outwards."""
    x = np.linspace(100, 900, 20)
    inner, outer = (surface(np.c_[x, axis(x) + half_m + m]).estimate for m in (-0.5, 0.5))
    return np.mean(outer - inner)


@pytest.mark.parametrize("count", [50, 120])
@pytest.mark.parametrize(
    ("smooth", "at_fan", "at_rock"),
    [(flank, 0, 0), (bowl, 0, 0), (bowl, 0, -25), (swell, 18, 0), (swell, 18, 25), (swell, 0, 0)],
)
def test_a_contact_steps_only_where_the_truth_does(smooth, at_fan, at_rock, count):
    def truth(xy):
        return smooth(xy) + at_fan * (off_axis_m(xy) > FAN_M) + at_rock * (off_axis_m(xy) > ROCK_M)

    steps = {("alluvium", "fan"): (FAN_M, at_fan), ("fan", "rock"): (ROCK_M, at_rock)}
    probes, held = 50 + 0.9 * scatter(400, 99), []
    measured = truth(probes) + np.random.default_rng(99).normal(0, 1.5, len(probes))
    for seed in SEEDS:
        surface, contacts = fitted(scatter(count, seed), truth, seed)
        assert contacts == {pair for pair, (_, height) in steps.items() if height}
        for half_m, height in steps.values():
            assert jump(surface, half_m) == pytest.approx(height, rel=0.25, abs=0.5)
        bands = surface(probes)
        held.append((bands.low <= measured) & (measured <= bands.high))
    assert 0.83 <= np.mean(held) <= 0.95


def test_alike_units_that_touch_do_not_pass_one_contacts_step_to_another():
    def truth(xy):
        return flank(xy) - 30 * (off_axis_m(xy) > ROCK_M)

    # Alluvium and rock have like values, and meet beyond the last stations.
    gorge = shapely.box(1120, -500, 1300, 1500)
    units = VALLEY | {"fan": VALLEY["fan"] - gorge, "rock": VALLEY["rock"] | VALLEY["fan"] & gorge}
    for seed in SEEDS:
        surface, _ = fitted(scatter(60, seed), truth, seed, units)
        assert abs(jump(surface, FAN_M)) < 0.5
        assert jump(surface, ROCK_M) == pytest.approx(-30, rel=0.25)


def test_a_unit_with_no_station_gets_no_step_but_a_wide_interval():
    def truth(xy):
        return swell(xy) + 18 * (off_axis_m(xy) > FAN_M)

    xy = scatter(150)
    surface, _ = fitted(xy[off_axis_m(xy) < ROCK_M], truth, 0)
    assert jump(surface, FAN_M) == pytest.approx(18, rel=0.1)
    assert abs(jump(surface, ROCK_M)) < 0.5
    bands = surface([(500, axis(500) + ROCK_M + m) for m in (-1, 1)])
    on_fan, on_rock = bands.high - bands.low
    assert on_rock > 3 * on_fan


@pytest.mark.parametrize(("outcrops", "stepped"), [(1, False), (4, True)])
def test_outcrops_far_smaller_than_the_spacing_need_two_stations(outcrops, stepped):
    xy, probes = scatter(80), scatter(300, 1)
    rock = shapely.multipoints(xy[:outcrops]).buffer(2)
    units = {"west": shapely.box(-500, -500, 500, 1500), "east": shapely.box(500, -500, 1500, 1500)}

    def truth(places):
        return swell(places) + 40 * shapely.contains_xy(rock, *places.T)

    surface, contacts = fitted(xy, truth, 0, units | {"rock": rock})
    assert any("rock" in pair for pair in contacts) == stepped
    if stepped:
        assert rms(surface(probes).estimate - truth(probes)) < 1
        np.testing.assert_allclose(surface(xy[:4]).estimate, truth(xy[:4]), atol=3)
