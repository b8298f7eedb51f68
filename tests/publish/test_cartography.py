import re
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import Point

from geohv.publish.cartography.catalogue import FREQUENCY_BANDS
from geohv.publish.cartography.colormaps import SPAN, blend, colormap
from geohv.publish.cartography.curve_plot import BOTTOM, LEFT, RIGHT, TOP, Mark, Trace, curve_svg
from geohv.publish.cartography.ramp import make_ramp, round_stops
from geohv.publish.cartography.svg import draw
from geohv.publish.cartography.symbols import Symbol
from geohv.publish.pages import render
from geohv.publish.scales import SCALES, unit_colours


def lightness(colours):
    """Relative luminance, as WCAG defines it."""
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return linear @ (0.2126, 0.7152, 0.0722)


def points_of(svg, kind):
    outline = ElementTree.fromstring(svg).find(f"path[@class='{kind}']").get("d")
    return [
        np.reshape([int(n) for n in re.findall(r"-?\d+", part)], (-1, 2)).cumsum(axis=0)
        for part in outline.split("M0 0m")[1:]
    ]


@given(st.floats(-5000, 5000), st.floats(0, 1e5), st.booleans())
def test_stops_rise_and_cover_the_range(low, span, log):
    low, high = round(low, 3), round(low + span, 3)
    stops = round_stops(low, high, log=log)
    assert 3 <= len(stops) <= 11
    assert np.all(np.diff(stops) > 0)
    assert stops[0] <= low <= high <= stops[-1]


def test_many_geological_units_get_different_colours():
    assert len(set(unit_colours([f"Unit {number}" for number in range(32)]).values())) == 32


def test_colours_read_in_grey():
    ramps = [make_ramp(scale, (1, 30)).colours for scale in SCALES.values()]
    for colours in (*ramps, FREQUENCY_BANDS.colours):
        assert abs(np.sign(np.diff(lightness(colours))).sum()) == len(colours) - 1


@pytest.mark.parametrize("name", SCALES)
def test_colours_are_matplotlibs_as_in_the_figures(name):
    from matplotlib import colormaps

    own = blend(colormap(SCALES[name].colormap, 9), 9)
    theirs = colormaps[SCALES[name].colormap.removesuffix("_r")](np.linspace(*SPAN, 9), bytes=True)
    order = -1 if SCALES[name].colormap.endswith("_r") else 1
    assert np.abs(own[::order].astype(int) - theirs[:, :3]).max() <= 4


def test_a_narrow_peak_keeps_its_place_and_height_when_the_curve_is_thinned():
    frequency_hz = np.geomspace(0.1, 10, 4001)
    mean = np.where(np.arange(4001) == 2000, 7.0, 1.0)
    svg = curve_svg(Trace(frequency_hz, mean, mean / 2, mean * 2), [Mark(1, 7, "f0")], "H/V")
    (line,) = points_of(svg, "mean")
    assert len(line) < 300
    peak = [(LEFT + RIGHT) / 2, BOTTOM - 0.7 * (BOTTOM - TOP)]  # the axis runs to 10
    assert line[np.argmin(line[:, 1])] == pytest.approx(peak, abs=1)
    dot = ElementTree.fromstring(svg).find("circle")
    assert [int(dot.get("cx")), int(dot.get("cy"))] == pytest.approx(peak, abs=1)


def test_a_curve_breaks_where_it_is_unknown():
    mean, unknown = np.array([1, 2, np.nan, 2, 1]), np.full(5, np.nan)
    svg = curve_svg(Trace(np.geomspace(1, 4, 5), mean, unknown, unknown, mean / 2), [], "Ratio")
    assert [len(part) for part in points_of(svg, "mean")] == [2, 2]
    assert len(points_of(svg, "vertical")) == 2
    assert points_of(svg, "spread") == []


def test_each_marker_is_painted_whole_before_the_next():
    svg = draw(Symbol("circle", "#ffffff"), [Point(0, 0), Point(3, 0)])
    assert [path.get("d").count("M") for path in ElementTree.fromstring(svg).iter("path")] == [1, 1]


def test_control_characters_cannot_spoil_xml():
    style = render("qgis/templates/style.qml", style="bell\x07 <b>")
    assert ElementTree.fromstring(style).text.strip() == "bell <b>"
