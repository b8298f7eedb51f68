import pytest

from geohv.errors import SettingsError
from geohv.settings import Settings
from geohv.settings.resolve import build_settings, flatten, parse_assignments


def settings_of(*assignments):
    return build_settings(parse_assignments(assignments))


@pytest.mark.parametrize(
    "assignments",
    [
        ["thickness.law={a=88.6,b=-1.68}"],
        ["thickness.law=delgado-2000", "thickness.law.a=88.6", "thickness.law.b=-1.68"],
    ],
)
def test_own_coefficients_from_the_command_line(assignments):
    law = settings_of(*assignments).thickness.law
    assert (law.a, law.b, law.resolved_form) == (88.6, -1.68, "power")


@pytest.mark.parametrize(
    ("table", "form"),
    [
        ("{a=200,b=0.3}", "power"),
        ("{a=49.66,b=182.29}", "linear"),
        ('{a=120,b=0,form="linear"}', "linear"),
    ],
)
def test_the_form_of_a_vs30_law(table, form):
    assert settings_of(f"vs30.law={table}").vs30.law.resolved_form == form


@pytest.mark.parametrize(
    ("assignment", "words"),
    [
        ("thickness.law=parolai", "parolai-2002.*hinzen-2004"),
        ("vs30.law=parolai-2002", "kuo-2015, two-layer"),
        ("thickness.law={a=88.6,b=1.68}", "must fall"),
        ("thickness.law={a=88.6}", r"law\.b"),
        ("vs30.law={a=120,b=0}", "form"),
        ("vs30.law={a=-200,b=0.3}", "over 0"),
        ("thickness.law=quarter-wavelength", "velocity"),
        ("thickness.velocity=300", "quarter-wavelength"),
    ],
)
def test_a_law_that_makes_no_sense_is_explained(assignment, words):
    with pytest.raises(SettingsError, match=words):
        settings_of(assignment)


def test_stored_settings_read_back_the_same():
    given = settings_of(
        "vs30.law={a=200,b=0.3}", "thickness.exclude=Region=R4", "vs30.columns.vs30=V"
    )
    assert (given.thickness.exclude, given.vs30.columns) == (("Region=R4",), {"vs30": "V"})
    assert build_settings(flatten(given.model_dump(mode="json"))) == given != Settings()
