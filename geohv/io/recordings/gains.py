"""Bring three channels to one unit, by their headers' factors or StationXML's sensitivities."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geohv.errors import Warn
from geohv.io.recordings.segments import Segment, Sensitivity
from geohv.seismic.response import Response, differ

#: Channels of one sensor never differ in gain by this factor; such a header is half filled in.
GAIN_RATIO_LIMIT = 1000.0
#: Gains that differ by more than this factor are worth telling of.
GAIN_RATIO_NOTED = 1.1

_SAMPLES_PROBED = 2000
#: Volts are small numbers too, but no ground is as quiet as this.
_QUIETEST_MS = 1e-9

Channels = list[list[Segment]]


def in_one_unit(channels: Channels, note: Warn) -> tuple[Channels, tuple[Response, ...] | None]:
    """The channels with their gains, and their responses if those differ and are still in them."""
    stated = [sensitivity for own in channels if (sensitivity := own[0].sensitivity)]
    if len(stated) < len(channels) or any(s.gain != 1 for own in channels for s in own):
        return _checked(channels, "their headers' unequal scale factors", note), None
    known = tuple(each.response for each in stated if each.response)
    unlike = len(known) == len(stated) and differ(known, channels[0][0].rate_hz / 2)
    values = [abs(each.counts) for each in stated]
    if len({each.counts for each in stated}) == 1 and not unlike:
        return channels, None
    if not _hold_counts(channels, stated[0], note):
        if unlike or max(values) > GAIN_RATIO_NOTED * min(values):
            note(
                "The samples are in a unit of motion already, so the StationXML's unequal gains "
                "and responses were not applied."
            )
        return channels, None
    if 0 < len(known) < len(stated):
        note("The StationXML gives only some channels' responses, so none was corrected.")
    # Relative to the vertical, so that the unit is the same with and without StationXML.
    scaled = [
        [replace(s, gain=stated[0].counts / (s.sensitivity or own).counts) for s in segments]
        for segments, own in zip(channels, stated, strict=True)
    ]
    # A seismometer beside an accelerometer may well differ a thousandfold.
    limit = np.inf if unlike else GAIN_RATIO_LIMIT
    scaled = _checked(scaled, "factors that undo the StationXML's unequal gains", note, limit)
    return scaled, known if unlike else None


def corner_hz(channels: Sequence[Sequence[Segment]]) -> float | None:
    """The highest corner frequency of the three, if StationXML gives any."""
    responses = (own[0].sensitivity.response for own in channels if own[0].sensitivity)
    return max(filter(None, (each.corner_hz for each in responses if each)), default=None)


def _hold_counts(channels: Channels, stated: Sensitivity, note: Warn) -> bool:
    """A recorder's counts are whole, and stay larger than one when they have been filtered."""
    longest = (max(own, key=lambda segment: segment.count) for own in channels)
    probes = [s.read(s.count // 2, min(s.count // 2 + _SAMPLES_PROBED, s.count)) for s in longest]
    probes = [part for probe in probes if len(part := probe[np.isfinite(probe)].astype(float))]
    if all((probe == np.round(probe)).all() for probe in probes):
        return True
    with np.errstate(over="ignore", invalid="ignore"):
        spread = max(probe.std() for probe in probes)
    if spread < (min(1, _QUIETEST_MS * abs(stated.counts)) if stated.in_volts else 1):
        return False
    note(
        "The samples are not whole counts, and were corrected by the StationXML as if they were. "
        "If that was done before, move the StationXML away."
    )
    return True


def _checked(
    channels: Channels, source: str, note: Warn, limit: float = GAIN_RATIO_LIMIT
) -> Channels:
    gains = [abs(own[0].gain) for own in channels]
    if max(gains) > limit * min(gains):
        note("The headers' scale factors differ too much to be real and were not applied.")
        return [[replace(segment, gain=1.0) for segment in own] for own in channels]
    if max(gains) > GAIN_RATIO_NOTED * min(gains):
        factors = ", ".join(f"{own[0].channel.code} {own[0].gain:.4g}" for own in channels)
        note(f"The channels were multiplied by {source}: {factors}.")
    return channels
