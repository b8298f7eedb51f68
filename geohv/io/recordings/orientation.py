"""Which way the three channels point, from their names, their headers and the user's table.

One rule serves every source. Azimuths and dips that make three axes at right angles are used,
whatever the channels are called, and a conflict with the names is told. Failing those, names count.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from geohv.errors import Warn
from geohv.io.recordings.segments import Channel

#: Header angles further than this from a right angle are placeholders, such as 0 and 0.
SKEW_LIMIT_DEG = 15.0
#: SEED calls a channel north, east or vertical within this angle of it.
_NAMED_WITHIN_DEG = 5.0
#: A sensor is levelled no better than this, so a smaller tilt is not worth turning it for.
_LEVEL_WITHIN_DEG = 2.0
_NOMINAL_DEG = {"N": 0.0, "E": 90.0}


@dataclass(frozen=True)
class Triple:
    """Vertical, first and second horizontal."""

    channels: tuple[Channel, Channel, Channel]
    #: What the horizontals are, once `components` has had its say: "NE", "12", "XY"...
    pair: str
    #: For a tilted sensor, what turns its three channels to up, north and east.
    turn: NDArray[Any] | None = None


class Angles(Protocol):
    """Azimuth from north, and dip down from the horizontal, as SEED counts them."""

    @property
    def azimuth_deg(self) -> float | None: ...
    @property
    def dip_deg(self) -> float | None: ...


def with_header_angles(
    channel: Channel, azimuth_deg: float | None, from_up_deg: float | None
) -> Channel:
    """The channel with the angles of a SAC or GSE header, which count from straight up."""
    return replace(
        channel,
        azimuth_deg=azimuth_deg,
        own_angles=azimuth_deg is not None,
        dip_deg=None if from_up_deg is None else from_up_deg - 90,
        # Converters write 0 and 90 for any north and east, so those say no more than the names.
        compass=azimuth_deg is not None and _NOMINAL_DEG.get(channel.axis) == azimuth_deg,
    )


def with_stated_angles(channel: Channel, stated: Angles, note: Warn) -> Channel:
    """The channel with StationXML's angles, where its own header has none."""
    own_deg, other_deg = channel.azimuth_deg, stated.azimuth_deg
    if own_deg is None:
        dip_deg = channel.dip_deg if stated.dip_deg is None else stated.dip_deg
        return replace(channel, azimuth_deg=other_deg, dip_deg=dip_deg)
    upright = channel.upright or channel.axis == "Z"
    if other_deg is not None and not upright and _apart_deg(own_deg, other_deg) > _NAMED_WITHIN_DEG:
        note(
            f"{channel.code} points to {own_deg:g}° by its own header, which was used, but to "
            f"{other_deg:g}° by the StationXML. `orientation` settles it."
        )
    return replace(channel, dip_deg=stated.dip_deg) if channel.dip_deg is None else channel


def by_angles(group: Sequence[Channel]) -> Triple | None:
    """Three channels as their dips and azimuths have them, if those leave no doubt."""
    if len(group) != 3 or any(channel.dip_deg is None for channel in group):
        return None
    vertical, *flat = sorted(group, key=lambda channel: -abs(channel.dip_deg or 0.0))
    first, second = sorted(flat, key=lambda channel: (channel.axis != "N", channel.axis))
    tilt_deg = max(
        abs(90 - abs(vertical.dip_deg or 0.0)), *(abs(each.dip_deg or 0.0) for each in flat)
    )
    if tilt_deg <= _LEVEL_WITHIN_DEG:
        return Triple((vertical, first, second), first.axis + second.axis)
    if any(each.azimuth_deg is None and not each.upright for each in group):
        return None
    azimuth, dip = np.radians(
        [(each.azimuth_deg or 0.0, each.dip_deg or 0.0) for each in (vertical, first, second)]
    ).T
    axes = np.column_stack(
        [-np.sin(dip), np.cos(dip) * np.cos(azimuth), np.cos(dip) * np.sin(azimuth)]
    )
    if np.abs(axes @ axes.T - np.eye(3)).max() > np.sin(np.radians(SKEW_LIMIT_DEG)):
        return None
    return Triple((vertical, first, second), "NE", np.linalg.inv(axes))


def oriented(
    named: Triple | None, group: Sequence[Channel], order: str, note: Warn
) -> Triple | None:
    """Settle between what the names, or `order`, and the angles make of one sensor's channels."""
    angled = by_angles(named.channels if named else group)
    if angled is None:
        return named
    if angled.turn is not None:
        return _tilted(named, angled, note)
    if named is None:
        return None if order else angled
    by_dip, by_name = angled.channels[0].code, named.channels[0].code
    if angled.channels[0] == named.channels[0]:
        return named
    if order:
        note(f"`components` makes {by_name} the vertical, though by its dip {by_dip} is.")
        return named
    note(
        f"By the header's dips {by_dip} is the vertical, and not {by_name}, as when cables are "
        "swapped. The dips were used. To go by the names, put ZNE in `components`."
    )
    return angled


def _tilted(named: Triple | None, angled: Triple, note: Warn) -> Triple:
    codes = ", ".join(channel.code for channel in angled.channels)
    if named and named.pair == "NE" and all(abs(c.dip_deg or 0) > 20 for c in named.channels):
        # No sensor with three slanting axes names them Z, N and E before they are rotated.
        note(f"The header's dips of {codes} date from before a rotation, and were not used.")
        return replace(named, turn=np.eye(3))
    note(f"The tilted axes {codes} were turned to vertical, north and east by their stated angles.")
    return angled


def true_bearings(
    triple: Triple, orientation_deg: float | None, declination_deg: float, note: Warn
) -> tuple[float, float] | None:
    """Bearings clockwise from true north, or None with a note on what would settle them."""
    _, first, second = triple.channels
    names = f"{first.code} and {second.code}"
    turned = triple.turn is not None or _were_rotated(first, second, note)
    stated = (0.0, 90.0) if turned else _stated_bearings(first, second, note)
    if orientation_deg is not None and (stated or triple.pair in ("NE", "12", "23")):
        between_deg = stated[1] - stated[0] if stated else 90.0
        return _turned((0.0, between_deg), orientation_deg + declination_deg)
    if stated:
        if not turned:
            _tell_of_misnaming(first, second, note)
        return _turned(stated, declination_deg if first.compass and second.compass else 0.0)
    if triple.pair == "NE" and not first.buried:
        return _turned((0.0, 90.0), declination_deg)
    if triple.pair != "XY" and triple.pair != "RT":
        note(f"No azimuth is reported until `orientation` gives the bearing of {first.code}.")
    else:
        note(
            f"No azimuth is reported until `components` says which of {names} is north: "
            f"NEZ if {first.code} is, ENZ if {second.code} is."
        )
    return None


def _were_rotated(first: Channel, second: Channel, note: Warn) -> bool:
    """ObsPy gives north the header of axis 2, and east that of axis 1. No cables cross so."""
    north_deg, east_deg = first.azimuth_deg or 0.0, second.azimuth_deg or 0.0
    named = first.own_angles and (first.axis, second.axis) == ("N", "E")
    if not (named and north_deg % 90 and _apart_deg(north_deg - 90, east_deg) < 1):
        return False
    note(
        f"The header's azimuths of {first.code} and {second.code} date from before a rotation to "
        "north and east, and were not used."
    )
    return True


def _stated_bearings(first: Channel, second: Channel, note: Warn) -> tuple[float, float] | None:
    if first.azimuth_deg is None or second.azimuth_deg is None:
        return None
    if abs((second.azimuth_deg - first.azimuth_deg) % 180 - 90) <= SKEW_LIMIT_DEG:
        return first.azimuth_deg, second.azimuth_deg
    note(
        f"The header's azimuths of {first.code} and {second.code} are not at right angles and "
        "were not used."
    )
    return None


def _tell_of_misnaming(first: Channel, second: Channel, note: Warn) -> None:
    for channel in (first, second):
        nominal_deg, azimuth_deg = _NOMINAL_DEG.get(channel.axis), channel.azimuth_deg or 0.0
        named = nominal_deg is not None and not channel.compass
        if named and _apart_deg(nominal_deg or 0.0, azimuth_deg) > _NAMED_WITHIN_DEG:
            note(
                f"{channel.code} is named {'east' if nominal_deg else 'north'}, but its stated "
                f"azimuth is {azimuth_deg:g}°, which was used. If the samples have been rotated "
                "already, put 0 in `orientation`."
            )
            return


def _apart_deg(one_deg: float, other_deg: float) -> float:
    return abs((one_deg - other_deg + 180) % 360 - 180)


def _turned(bearings_deg: tuple[float, float], by_deg: float) -> tuple[float, float]:
    return (bearings_deg[0] + by_deg) % 360, (bearings_deg[1] + by_deg) % 360
