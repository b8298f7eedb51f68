from typing import get_args

import numpy as np
import pytest

from geohv.publish.scales import CLASS_COLOURS
from geohv.settings import Settings
from geohv.settings.site import CodeName
from geohv.site.classes import Ground
from geohv.site.codes import CODES

NAN = np.nan


def one_layer(thickness_m, soil_ms, rock_ms=1500):
    """Vs30, f0 and thickness of uniform soil on rock."""
    above_m = min(thickness_m, 30)
    return (
        30 / (above_m / soil_ms + (30 - above_m) / rock_ms),
        soil_ms / 4 / thickness_m,
        thickness_m,
    )


@pytest.mark.parametrize(
    ("name", "grounds", "classes"),
    [
        (
            "nehrp_2020",
            [(v, NAN, NAN) for v in (150, 200, 300, 400, 600, 900, 1000, 1600)],
            "E DE D CD C BC B A",
        ),
        ("sni_1726", [(v, NAN, NAN) for v in (170, 178, 355, 755, 1600)], "SE SD SC SB SA"),
        ("tbdy_2018", [(v, NAN, NAN) for v in (178, 355, 755, 765, 1600)], "ZE ZD ZC ZB ZA"),
        ("taiwan", [(v, NAN, NAN) for v in (179, 180, 270)], "3 2 1"),
        (
            "ts_1170_5",
            [(v, NAN, NAN) for v in (140, 190, 240, 290, 440, 740, 760)],
            "VII VI V IV III II I",
        ),
        ("ds61", [(v, 0.5, NAN) for v in (179, 180, 350, 500, 900)], "E D C B A"),
        (
            "nch433",
            [(520, 1 / 0.51, NAN), (520, 5, NAN), (520, NAN, NAN), (200, 0.9, NAN)],
            "C B B E",
        ),
        ("nzs_1170_5", [(NAN, 1 / t, NAN) for t in (0.59, 0.61)], "C D"),
        ("japan_bridges", [(NAN, 1 / t, NAN) for t in (0.19, 0.21, 0.59, 0.61)], "I II II III"),
        ("ec8", [one_layer(*g) for g in ((8, 400), (4, 400), (12, 200), (40, 200))], "B A E C"),
        (
            "ec8_gen2",
            [one_layer(*g) for g in ((4, 300), (4, 200), (20, 500), (20, 300), (50, 300))]
            + [one_layer(*g) for g in ((50, 200), (150, 300), (150, 500), (50, 120))],
            "A E B E C D F B study",
        ),
        (
            "ntc_2018",
            [
                one_layer(*g)
                for g in ((2, 200), (20, 500), (20, 200), (50, 200), (50, 150), (50, 90))
            ],
            "A B E C D study",
        ),
    ],
)
def test_the_limits_of_each_code(name, grounds, classes):
    code = CODES[name]
    found = code.index(Ground(*np.array(grounds, dtype=float).T))
    assert [code.names[place] for place in found] == classes.split()


def test_every_code_can_be_chosen_and_drawn_and_says_what_it_cannot_see():
    assert set(CODES) == set(get_args(CodeName))
    for name, code in CODES.items():
        assert len(set(CLASS_COLOURS[name].values())) == len(code.names)
        assert name == "period" or "not ruled out" in code.unseen


def test_codes_are_named_as_people_write_them():
    assert Settings(site={"codes": ["SNI 1726", "ASCE 7-22"]}).site.codes == (
        "sni_1726",
        "nehrp_2020",
    )
    with pytest.raises(ValueError, match="Choose from nehrp"):
        Settings(site={"codes": "ubc"})
