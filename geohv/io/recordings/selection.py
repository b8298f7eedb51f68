"""Choose the vertical and the two horizontals among all the channels of a measurement."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from geohv.errors import RecordingError, Warn
from geohv.io.recordings.axes import NOT_GROUND_MOTION, SKIPPED, Components
from geohv.io.recordings.orientation import Triple, oriented
from geohv.io.recordings.segments import Channel, has_code_per_channel

#: Pairs of horizontals, the most informative first. Each is in the order first, second axis.
_PAIRS = ("NE", "12", "XY", "RT", "23", "13", "HH", "NH", "HE")
_AXIS_WORDS = {"Z": "vertical", "N": "north", "E": "east"}
_LISTED_AT_MOST = 9


def choose_channels(
    rates_hz: Mapping[Channel, float], components: Components, name: str, note: Warn
) -> Triple:
    """The one sensor that the files, or `components`, leave no doubt about."""
    channels = [c for c in rates_hz if components.station in ("", c.station.upper())]
    channels = _named(channels, components.names, name)
    stations = list(dict.fromkeys(channel.station for channel in channels))
    sensors: dict[tuple[str, str], list[Channel]] = defaultdict(list)
    for channel in channels:
        sensors[channel.station, channel.sensor].append(channel)
    told: dict[Channel, list[str]] = {}
    triples = [
        triple
        for group in sensors.values()
        if (triple := _oriented(group, components.order, told))
        and (triple.channels[0].rank < NOT_GROUND_MOTION or len(sensors) == 1)
    ]
    one = not triples and _one_instrument(channels)
    if one and (mixed := oriented(_triple(channels, components.order), channels, "", note)):
        if has_code_per_channel(channels) and len(_stems(channels)) > 1:
            note(f"The station codes {listed(stations)} were taken for the axes of one sensor.")
        return mixed
    if len({triple.channels[0].station for triple in triples}) > 1 or (
        not triples and len(stations) > 1
    ):
        raise RecordingError(
            f"{name} holds the stations {listed(stations)}. Give each row the files of one "
            f"station, or choose one in `components`, such as {stations[-1]}."
        )
    if not triples:
        raise RecordingError(_what_is_missing(channels, components.order, name))
    chosen = _best(triples, rates_hz, name)
    for sentence in told[chosen.channels[0]]:
        note(sentence)
    others = [c.name for c in channels if c not in chosen.channels and c.rank < NOT_GROUND_MOTION]
    if others and len(sensors) > 1:
        used = listed(channel.name for channel in chosen.channels)
        note(f"Used {used}, not {listed(others)}; `components` can choose otherwise.")
    return chosen


def listed(names: Iterable[str]) -> str:
    """Names as they stand in a sentence.

    >>> listed(["EHZ", "EHN", "EHE"])
    'EHZ, EHN and EHE'
    """
    words = [name or "(unnamed)" for name in dict.fromkeys(names)]
    if len(words) > _LISTED_AT_MOST:
        words[_LISTED_AT_MOST - 1 :] = [f"{len(words) - _LISTED_AT_MOST + 1} more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def _named(channels: list[Channel], names: Sequence[str], name: str) -> list[Channel]:
    if not names:
        return channels
    # A sensor's own name comes first, or station SHH1 would answer to HH.
    kept = [c for c in channels if any(part in c.sensor.upper() for part in names)]
    kept = kept or [c for c in channels if any(part in c.name.upper() for part in names)]
    if not kept:
        raise RecordingError(
            f'`components` is "{" ".join(names)}", but {name} has the channels '
            f"{listed(c.name for c in channels)}. Give an order such as ZNE, or part of a name."
        )
    return kept


def _one_instrument(channels: Sequence[Channel]) -> bool:
    """Converters often vary the location or band code, or add the axis to the station's name."""
    stations = {c.station for c in channels}
    one = min(len(stations), len(_stems(channels))) == 1 or has_code_per_channel(channels)
    return one and len({c.kind for c in channels}) == 1


def _stems(channels: Sequence[Channel]) -> set[str]:
    return {c.station.upper().removesuffix(c.axis) for c in channels}


def _oriented(
    group: Sequence[Channel], order: str, told: dict[Channel, list[str]]
) -> Triple | None:
    """One sensor's triple. What there is to tell of it is kept under its vertical."""
    notes: list[str] = []
    triple = oriented(_triple(group, order), group, order, notes.append)
    if triple is None:
        return None
    if _is_uvw(group) and triple.turn is None and not triple.channels[0].upright:
        notes.append("U, V and W usually all slant. If these do, the result is not H/V.")
    told[triple.channels[0]] = notes
    return triple


def _is_uvw(channels: Sequence[Channel]) -> bool:
    return sorted(channel.code[-1:].upper() for channel in channels) == list("UVW")


def _triple(group: Sequence[Channel], order: str) -> Triple | None:
    by_name = _by_axis(group, [channel.axis for channel in group]) or _by_dip(group)
    if not order or (by_name and by_name.pair == "NE" and not group[0].assumed):
        return by_name
    if by_name and not group[0].assumed:
        return _relabelled(by_name, group, order)
    if {channel.axis for channel in group} == set("123"):
        group = sorted(group, key=lambda channel: channel.axis)
    if len(order) > len(group):  # a time column is no channel
        order = order.removeprefix(SKIPPED * (len(order) - len(group)))
    labels = order.ljust(len(group), SKIPPED)
    agrees = all(
        channel.assumed or channel.axis not in ("Z", "N", "E") or channel.axis == label
        for channel, label in zip(group, labels, strict=False)
    )
    # With more columns than letters, a counter or a clock might be taken for ground motion.
    fits = len(group) == len(order) or (len(group) > len(order) and group[0].assumed)
    return _by_axis(group, labels) if agrees and fits else None


def _by_axis(group: Sequence[Channel], axes: Sequence[str]) -> Triple | None:
    def along(axis: str) -> list[Channel]:
        return [channel for channel, own in zip(group, axes, strict=True) if own == axis]

    verticals = along("Z")
    for pair in _PAIRS if len(verticals) == 1 else ():
        first, second = along(pair[0]), along(pair[1])
        if pair == "HH":
            first.sort(key=lambda channel: (channel.azimuth_deg or 0.0) % 360)
            first, second = first[:1], first[1:]
        if len(first) == len(second) == 1:
            return Triple((verticals[0], first[0], second[0]), pair)
    return None


def _by_dip(group: Sequence[Channel]) -> Triple | None:
    """Three channels of which only the header's angles, or one name, tell the vertical."""
    verticals = [c for c in group if c.axis == "Z"]
    verticals = verticals or [c for c in group if c.upright and c.axis not in ("N", "E")]
    flat = sorted((c for c in group if c not in verticals), key=lambda c: c.axis)
    if len(verticals) != 1 or len(flat) != 2:
        return None
    pair = flat[0].axis + flat[1].axis
    if None in (flat[0].azimuth_deg, flat[1].azimuth_deg) and pair not in _PAIRS:
        return None
    return Triple((verticals[0], flat[0], flat[1]), pair if pair in _PAIRS else "HH")


def _relabelled(triple: Triple, group: Sequence[Channel], order: str) -> Triple | None:
    """Apply an order to channels that have names, but not those of north and east."""
    order = order.replace(SKIPPED, "")
    vertical, first, second = triple.channels
    as_stored = [channel for channel in group if channel in triple.channels]
    if triple.pair != "XY":
        return _by_axis((vertical, first, second), "Z" + order.replace("Z", ""))
    if "X" in order:  # saying "ZXY" of X, Y and Z settles nothing
        return triple
    if order.endswith("Z"):
        return _by_axis((first, second, vertical), order)
    if as_stored.index(vertical) == order.index("Z"):
        return _by_axis(as_stored, order)
    # A logger's column x may be the vertical, but a seismometer's HHX never is.
    return triple if vertical.seed_id else _by_axis((first, second, vertical), order)


def _best(triples: Sequence[Triple], rates_hz: Mapping[Channel, float], name: str) -> Triple:
    rank = min(triple.channels[0].rank for triple in triples)
    rivals = {t.channels[0]: t for t in triples if t.channels[0].rank == rank}
    fastest = max(rivals, key=rates_hz.__getitem__)
    # HH, BH and LH at one location are one sensor at several rates.
    place = fastest.sensor.rpartition(".")[0]
    for rival in rivals.keys() - {fastest}:
        if rival.sensor.rpartition(".")[0] != place or rates_hz[rival] == rates_hz[fastest]:
            raise RecordingError(
                f"{name} holds several sensors: {listed(c.sensor for c in rivals)}. "
                f"Choose one in `components`, such as {fastest.sensor or fastest.name}."
            )
    return rivals[fastest]


def _what_is_missing(channels: Sequence[Channel], order: str, name: str) -> str:
    moving = [c for c in channels if c.rank < NOT_GROUND_MOTION] or channels
    codes = listed(channel.code for channel in moving)
    axes = {channel.axis for channel in moving}
    has = f"{name} has {'channels' if len(moving) > 1 else 'the channel'} {codes}"
    if _is_uvw(moving):
        return (
            f"{has}, the slanting axes of a triaxial sensor. Put its StationXML, with their "
            "azimuths and dips, in the survey's folder, or export the recording as Z, N and E."
        )
    if axes < set("ZNE") and len(axes) == len(moving):
        missing = [word for axis, word in _AXIS_WORDS.items() if axis not in axes]
        files = "their files" if len(missing) > 1 else "its file"
        return f"{has} but no {' or '.join(missing)}. Add {files} to `file`."
    if len(moving) < 3:
        return f"{has}, but H/V needs a vertical and two horizontals. Add their files to `file`."
    if axes >= set("ZNE"):
        return (
            f"{has}, which are not the three axes of one sensor. "
            "Give in `file`, or name in `components`, just the three that belong together."
        )
    if order:
        return (
            f'{has}, which `components` = "{order}" does not fit. '
            "Give one letter for each of them, in order, with _ for one to pass over."
        )
    example = "ZNE".ljust(min(len(moving), _LISTED_AT_MOST), SKIPPED)
    return (
        f"{has}, and does not say which is the vertical and which are the horizontals. "
        f"Give their order in `components`, such as {example}."
    )
