"""The building codes. Each limit is declared here and nowhere else.

All are second-hand: none was checked against the code itself. Velocities are in m/s, depths in m
and periods in s. Sources often differ on a value exactly at a limit.
"""

from geohv.site.classes import Code, Scheme, Shift, Within

#: The class of ground that a code's table does not cover.
STUDY = "study"

_FOOT_M = 0.3048
_SOFT_CLAY = "liquefiable soil, peat or thick soft clay"
_ROCK_ASSUMED = "The thickness stands for the depth to rock, as if the peak came from that contact."
_STUDY_MEANING = {STUDY: "outside the table; needs a study of its own"}


def _scheme(names: str, *breaks: float, at: tuple[float, ...] = ()) -> Scheme:
    """From the lowest values up. A value on a break belongs below, unless the break is in `at`."""
    return Scheme(tuple(names.split()), breaks, tuple(limit in at for limit in breaks))


def _from(names: str, *breaks: float) -> Scheme:
    """A value on a break belongs above."""
    return _scheme(names, *breaks, at=breaks)


def _all(names: str, name: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), name)


def _needs_tests(classes: str, ground: str = _SOFT_CLAY) -> str:
    return f"{classes}, for {ground}, cannot be told from H/V and is not ruled out."


_CHILE = _from("E D C B A", 180, 350, 500, 900)
_CHILE_TESTS = "The code also wants soil tests. " + _needs_tests("Special ground")

CODES: dict[str, Code] = {
    "nehrp": Code(
        "NEHRP site class",
        "NEHRP",
        "vs30",
        _scheme("E D C B A", 180, 360, 760, 1500, at=(180,)),
        _needs_tests("Class F, or E by its soil"),
    ),
    "nehrp_2020": Code(
        "NEHRP 2020 and ASCE 7-22 site class",
        "NEHRP 2020",
        "vs30",
        _scheme(
            "E DE D CD C BC B A",
            *(round(_FOOT_M * feet, 2) for feet in (500, 700, 1000, 1450, 2100, 3000, 5000)),
        ),
        _needs_tests("The ninth class, F")
        + " The code classes an estimated Vs30 also at 1.3 times more and less; the worst governs.",
        margin=1.3,
    ),
    "ec8": Code(
        "Eurocode 8 ground type",
        "Eurocode 8",
        "vs30",
        _scheme("D C B A", 180, 360, 800, at=(180,)),
        _needs_tests("Type S1 or S2") + " A Vs30 under about 100 m/s points to S1.",
        shifts=(
            Shift((Within("thickness", 5),), {"A": "B"}),
            # That rock of class A lies beneath is assumed from the contrast that a peak needs.
            Shift(
                (Within("thickness", 5, 20, from_low=True), Within("layer", high=360)),
                _all("A B C D", "E"),
            ),
        ),
        meanings={
            "A": "over 800 m/s, with at most 5 m of soil",
            "B": "360 to 800 m/s, or more with over 5 m of soil",
            "E": "5 to 20 m of soft ground on rock",
        },
    ),
    "ec8_gen2": Code(
        "Eurocode 8 site category, second generation as drafted",
        "Eurocode 8, 2nd generation",
        "cover",
        _scheme(f"{STUDY} D C B A", 150, 250, 400, 800, at=(150, 250, 400)),
        f"{_ROCK_ASSUMED} {_needs_tests('Special ground')}",
        shifts=(
            Shift((Within("rock_depth", high=5),), {"B": "A", "C": "A", "D": "E"}),
            Shift((Within("rock_depth", 5),), {"A": "B"}),
            Shift((Within("rock_depth", 5, 30),), _all("C D", "E")),
            Shift((Within("rock_depth", 100),), _all("C D", "F")),
        ),
        meanings={
            "A": "at most 5 m of cover over 250 m/s",
            "B": "cover over 400 m/s",
            "C": "250 to 400 m/s, rock at 30 to 100 m",
            "D": "150 to 250 m/s, rock at 30 to 100 m",
            "E": "150 to 400 m/s, rock within 30 m",
            "F": "150 to 400 m/s, rock below 100 m",
            **_STUDY_MEANING,
        },
    ),
    "ntc_2018": Code(
        "NTC 2018 ground category (Italy)",
        "NTC 2018",
        "cover",
        _scheme(f"{STUDY} D C B A", 100, 180, 360, 800, at=(100, 180)),
        f"{_ROCK_ASSUMED} {_needs_tests('Ground that needs a study of its own')}",
        shifts=(
            Shift((Within("rock_depth", 3),), {"A": "B"}),
            Shift((Within("rock_depth", 3, 30),), _all("C D", "E")),
            Shift((Within("rock_depth", high=3),), _all(f"{STUDY} D C B", "A")),
        ),
        meanings={
            "A": "rock under at most 3 m of cover",
            "B": "cover over 360 m/s",
            "C": "180 to 360 m/s, rock below 30 m",
            "D": "100 to 180 m/s, rock below 30 m",
            "E": "100 to 360 m/s, rock within 30 m",
            **_STUDY_MEANING,
        },
    ),
    "sni_1726": Code(
        "SNI 1726 site class (Indonesia)",
        "SNI 1726",
        "vs30",
        _scheme("SE SD SC SB SA", 175, 350, 750, 1500),
        "The code wants two of Vs, SPT and shear strength, and takes the worse class. "
        + _needs_tests("Special ground"),
    ),
    "tbdy_2018": Code(
        "TBDY 2018 site class (Turkey)",
        "TBDY 2018",
        "vs30",
        _scheme("ZE ZD ZC ZB ZA", 180, 360, 760, 1500),
        _needs_tests("Special ground"),
    ),
    "taiwan": Code(
        "Ground class (Taiwan)",
        "Taiwan",
        "vs30",
        _from("3 2 1", 180, 270),
        _needs_tests("Special ground"),
    ),
    "ts_1170_5": Code(
        "TS 1170.5 site class (New Zealand)",
        "TS 1170.5",
        "vs30",
        _scheme("VII VI V IV III II I", 150, 200, 250, 300, 450, 750),
        "Every class within the uncertainty of Vs30 counts. Further criteria need soil data, so a "
        "softer class is not ruled out.",
        margin="interval",
    ),
    "nzs_1170_5": Code(
        "NZS 1170.5:2004 soil class (New Zealand)",
        "NZS 1170.5",
        "period",
        _scheme("C D", 0.6),
        "Only C and D are told apart. Rock (A and B) and very soft soil (E) are not ruled out.",
    ),
    "ds61": Code("DS61 soil type (Chile)", "DS61", "vs30", _CHILE, _CHILE_TESTS),
    "nch433": Code(
        "NCh433:2026 soil type, as drafted (Chile)",
        "NCh433",
        "vs30",
        _CHILE,
        "A site drops one class unless its period is under 0.15 s for A, 0.3 for B, 0.4 for C or 1 "
        "for D. One with no period is not dropped, which the code allows for A to C. "
        + _CHILE_TESTS,
        shifts=tuple(
            Shift((Within("period", longest_s, from_low=True),), {name: lower})
            for name, lower, longest_s in zip("ABCD", "BCDE", (0.15, 0.3, 0.4, 1.0), strict=True)
        ),
    ),
    "japan_bridges": Code(
        "Ground type for highway bridges (Japan)",
        "Japan, bridges",
        "period",
        _from("I II III", 0.2, 0.6),
        "The code's period is that of the soil above ground of 300 m/s. An H/V peak may come from "
        "far deeper, so a stiffer type is not ruled out; nor is liquefiable soil.",
    ),
    "period": Code(
        "Site period class",
        "Period",
        "period",
        _from("I II III IV", 0.2, 0.4, 0.6),
        "These classes, of Zhao et al. (2006), belong to no building code.",
    ),
}


def class_column(name: str) -> str:
    """The column of `stations` that holds a code's class."""
    return "period_class" if name == "period" else name
