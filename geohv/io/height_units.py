"""The unit of a DEM's heights, which files state as free text or not at all."""

import re
import unicodedata

from pyproj import CRS

#: By the names of `layers.dem_unit`.
METRES_PER_UNIT = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "us-ft": 1200 / 3937}

_METRE = r"(m|met(er|re|r[oi])s?)"
_PREFIXES = {"": "m", "d(eci)?": "dm", "c(enti)?": "cm", "m(illi|ili)?": "mm"}
_FOOT = r"(ft|foot|feet|pie(ds?|s|d[ei])?|pes)"
_SURVEY = r"(us|survey|ussurvey)"
#: Words beside a unit that leave it what it is.
_ASIDE = re.compile(
    r"\b(above|below|mean|sea|level|a?msl|asl|in|heights?|elevations?|depths?|international|intl?"
    r"|navd ?(88)?|ngvd ?(29)?|egm ?\d*|nap|ahd|nhn|slm|snm|dpl)\b"
)


def unit_named(text: str) -> str | None:
    """A key of `METRES_PER_UNIT`, or None for a text that is not understood.

    >>> [unit_named(text) for text in ("Feet (US)", "centimètres", "m a.s.l.", "fathom")]
    ['us-ft', 'cm', 'm', None]
    """
    plain = unicodedata.normalize("NFKD", text.casefold()).replace(".", "")
    spaced = re.sub(r"[\W_]", " ", "".join(c for c in plain if not unicodedata.combining(c)))
    name = _ASIDE.sub("", spaced).replace(" ", "")
    if re.fullmatch(f"{_SURVEY}{_FOOT}|{_FOOT}{_SURVEY}", name):
        return "us-ft"
    if re.fullmatch(_FOOT, name):
        return "ft"
    if name in ("masl", "mamsl", "mslm", "msnm", "mdpl", "米", "м"):
        return "m"
    return next(
        (unit for start, unit in _PREFIXES.items() if re.fullmatch(start + _METRE, name)), None
    )


def height_factor(
    name: str, stated: str | None, crs: CRS | None, *, given: str | None, positive_down: bool
) -> tuple[float, tuple[str, ...]]:
    """From a stored value to metres upward, and what to tell the user.

    The unit is the one `given` by the user, else the band's, else that of the CRS's third axis.
    """
    axes = crs.axis_info if crs else []
    unit_m, notes = float(axes[2].unit_conversion_factor) if len(axes) > 2 else 1.0, []
    cure = "`layers.dem_unit` gives another."
    if unit := given or unit_named(stated or ""):
        unit_m = METRES_PER_UNIT[unit]
    elif len(axes) > 2 and (stated or axes[2].unit_name) == axes[2].unit_name:
        pass
    elif stated and stated.strip():
        taken = axes[2].unit_name if len(axes) > 2 else "metres"
        notes.append(
            f'{name} gives its heights in "{stated[:40]}", which geohv does not know. The unit was '
            f"taken as {taken}; {cure}"
        )
    elif axes and "foot" in axes[0].unit_name.lower():
        notes.append(
            f"{name} has positions in feet and does not state the unit of its heights. It was "
            f"taken as metres; {cure}"
        )
    if positive_down or any(axis.direction == "down" for axis in axes):
        return -unit_m, (*notes, f"{name} holds depths, whose sign was turned to give heights.")
    return unit_m, tuple(notes)
