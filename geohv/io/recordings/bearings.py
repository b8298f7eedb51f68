"""True bearings of the two horizontals, from names, headers and the user's table."""

from geohv.errors import Warn
from geohv.io.recordings.selection import Triple

#: Header azimuths further than this from a right angle are placeholders, such as 0 and 0.
SKEW_LIMIT_DEG = 15.0


def true_bearings(
    triple: Triple, orientation_deg: float | None, declination_deg: float, note: Warn
) -> tuple[float, float] | None:
    """Bearings clockwise from true north, or None with a note on what would settle them."""
    _, first, second = triple.channels
    names = f"{first.code} and {second.code}"
    stated = None
    if first.azimuth_deg is not None and second.azimuth_deg is not None:
        if abs((second.azimuth_deg - first.azimuth_deg) % 180 - 90) <= SKEW_LIMIT_DEG:
            stated = (first.azimuth_deg, second.azimuth_deg)
        else:
            note(f"The header's azimuths of {names} are not at right angles and were not used.")

    if orientation_deg is not None and (stated or triple.pair in ("NE", "12", "23")):
        between_deg = stated[1] - stated[0] if stated else 90.0
        return _turned((0.0, between_deg), orientation_deg + declination_deg)
    if stated:
        return _turned(stated, declination_deg if first.compass and second.compass else 0.0)
    if triple.pair == "NE":
        return _turned((0.0, 90.0), declination_deg)
    if triple.pair in ("12", "23"):
        note(f"No azimuth is reported until `orientation` gives the bearing of {first.code}.")
    else:
        note(
            f"No azimuth is reported until `components` says which of {names} is north: "
            f"NEZ if {first.code} is, ENZ if {second.code} is."
        )
    return None


def _turned(bearings_deg: tuple[float, float], by_deg: float) -> tuple[float, float]:
    return (bearings_deg[0] + by_deg) % 360, (bearings_deg[1] + by_deg) % 360
