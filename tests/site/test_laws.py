from typing import get_args

import numpy as np
import pytest

from geohv.settings.laws import ThicknessLawName, Vs30LawName
from geohv.site.laws import PUBLISHED, Law, two_layer_vs30


@pytest.mark.parametrize(
    ("name", "at_1_hz", "at_2_hz"),
    [
        ("parolai-2002", 108, 36.86),
        ("van-noten-2022", 88.631, 27.60),
        ("ibs-von-seht-1999", 96, 36.68),
        ("delgado-2000", 55.11, 23.07),
        ("hinzen-2004", 137, 60.05),
    ],
)
def test_thickness_laws(name, at_1_hz, at_2_hz):
    assert PUBLISHED["thickness"][name]([1, 2]) == pytest.approx([at_1_hz, at_2_hz], abs=0.01)


def test_every_law_can_be_chosen():
    assert {*PUBLISHED["thickness"], "quarter-wavelength"} == set(get_args(ThicknessLawName))
    assert {*PUBLISHED["vs30"], "two-layer"} == set(get_args(Vs30LawName))


@pytest.mark.parametrize(
    ("target", "name", "outside_hz", "inside_hz"),
    [
        ("thickness", "parolai-2002", [0.42], [0.44, 20]),
        ("thickness", "van-noten-2022", [0.67, 4.5], [0.68, 4.4]),
        ("vs30", "kuo-2015", [18.1], [0.3, 18]),
    ],
)
def test_ranges(target, name, outside_hz, inside_hz):
    law = PUBLISHED[target][name]
    assert law.outside(outside_hz).all()
    assert not law.outside([*inside_hz, np.nan]).any()


def test_a_line_gives_no_negative_thickness():
    law = Law(-10, 50, "linear")
    np.testing.assert_array_equal(law([1, 6]), [40, np.nan])
    assert law.outside([1, 6]).tolist() == [False, True]


def test_two_layers_give_the_travel_time_average():
    # 12 m at 180 m/s resonates at 3.75 Hz. With no sediment the rock is left.
    assert two_layer_vs30(3.75, 12, 900) == pytest.approx(30 / (12 / 180 + 18 / 900))
    assert two_layer_vs30(1e9, 0, 900) == pytest.approx(900)
