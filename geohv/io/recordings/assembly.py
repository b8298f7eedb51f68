"""Join the segments of one measurement into a three-component recording."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from geohv.errors import RecordingError, Warn
from geohv.io.recordings.axes import parse_components
from geohv.io.recordings.gains import corner_hz, in_one_unit
from geohv.io.recordings.orientation import Triple, true_bearings
from geohv.io.recordings.pieces import read_pieces
from geohv.io.recordings.segments import Channel, Segment, to_time
from geohv.io.recordings.selection import choose_channels
from geohv.io.recordings.timeline import Clock, Interval, Span, place, settle_overlaps, shared
from geohv.limits import MAX_SAMPLES
from geohv.seismic.recording import Recording
from geohv.seismic.response import matching_note

#: Rates closer than this share are one rate, told with rounding or by a drifting clock.
RATE_TOLERANCE = 5e-4

#: A `start` this close to the header's time is that time, noted by hand.
SAME_START_S = 60.0

#: The gap left between files that carry no time, so that no window spans two.
UNDATED_GAP_SAMPLES = 2


@dataclass(frozen=True)
class Hints:
    """What the station table says about a recording."""

    components: str | None = None
    rate_hz: float | None = None
    start: datetime | None = None
    orientation_deg: float | None = None
    declination_deg: float = 0.0
    #: With `start`, the part of the files that is wanted.
    end: datetime | None = None


def assemble(
    segments: Sequence[Segment], hints: Hints, name: str, notes: Sequence[str] = ()
) -> Recording:
    """Choose, align and orient three channels. `name` stands for the files in messages."""
    told = list(notes)
    by_channel: dict[Channel, list[Segment]] = defaultdict(list)
    for segment in segments:
        if segment.count:
            by_channel[segment.channel].append(segment)
    if not by_channel:
        raise RecordingError(f"{name} holds no samples. Copy it from the recorder again.")
    rates_hz = {channel: own[0].rate_hz for channel, own in by_channel.items()}
    components = parse_components(hints.components, {channel.station for channel in by_channel})
    triple = choose_channels(rates_hz, components, name, told.append)
    vertical, first, second = triple.channels
    if vertical.axis in ("X", "Y") and not vertical.upright:
        told.append(f"`components` makes {vertical.code} the vertical.")

    chosen = [by_channel[channel] for channel in triple.channels]
    rate_hz = _one_rate(chosen, hints.rate_hz, name, told.append)
    dated = all(segment.dated for own in chosen for segment in own)
    chosen = chosen if dated else _end_to_end(chosen, told.append)
    chosen, responses = in_one_unit(chosen, told.append)
    chosen[0] = _upwards(chosen[0], triple)
    if responses and triple.turn is not None:
        told.append("The tilted channels' responses differ, and only their gains were corrected.")
    elif responses:
        told.append(matching_note(responses, [channel.code for channel in triple.channels]))
    spans, intervals = _aligned(chosen, rate_hz, name, told.append)
    opening = next(span for span in spans[0] if span.last > intervals[0][0])
    start_s = opening.segment.start_s + (intervals[0][0] - opening.origin) / rate_hz
    bearings_deg = true_bearings(triple, hints.orientation_deg, hints.declination_deg, told.append)
    start = _start(to_time(start_s) if dated else None, hints, told.append)
    return Recording(
        rate_hz=rate_hz,
        pieces=partial(read_pieces, spans, intervals, triple.turn),
        bearings_deg=bearings_deg,
        buried=first.buried,
        channels=(vertical.code, first.code, second.code),
        start=start,
        length=intervals[-1][1] - intervals[0][0],
        notes=tuple(dict.fromkeys(told)),
        responses=responses if triple.turn is None else None,
        corner_hz=corner_hz(chosen),
    )


def _one_rate(
    channels: Sequence[Sequence[Segment]], given_hz: float | None, name: str, note: Warn
) -> float:
    longest = max(channels[0], key=lambda segment: segment.count)
    for segment in (segment for own in channels for segment in own):
        if abs(segment.rate_hz / longest.rate_hz - 1) > RATE_TOLERANCE:
            raise RecordingError(
                f"{name} mixes sampling rates: {longest.rate_hz:g} Hz in {longest.channel.code} "
                f'of "{longest.file.name}", {segment.rate_hz:g} Hz in {segment.channel.code} of '
                f'"{segment.file.name}". Give each rate a row of its own, or resample to one.'
            )
    if given_hz is not None and abs(given_hz / longest.rate_hz - 1) > RATE_TOLERANCE:
        note(f"The file's own rate of {longest.rate_hz:g} Hz was used, not `rate` = {given_hz:g}.")
    return longest.rate_hz


def _end_to_end(channels: Sequence[Sequence[Segment]], note: Warn) -> list[list[Segment]]:
    """Give files without a date a time each, unless their own time columns already follow on."""
    files: list[dict[Path, list[Segment]]] = [defaultdict(list) for _ in channels]
    for by_file, own in zip(files, channels, strict=True):
        for segment in own:
            by_file[segment.file].append(segment)
    if len({len(by_file) for by_file in files}) > 1:
        raise RecordingError(
            f'"{channels[0][0].file.name}" and the files with it carry no time, and the components '
            "have different numbers of files. Give each set of three a row of its own."
        )
    laid: list[list[Segment]] = [[] for _ in channels]
    step_s = 1 / channels[0][0].rate_hz
    end_s = None
    for turn in zip(*(by_file.values() for by_file in files), strict=True):
        if len({own[0].dated for own in turn}) > 1:
            turn = tuple(_shifted(own, -own[0].start_s) for own in turn)
        start_s = min(segment.start_s for own in turn for segment in own)
        if end_s is not None and start_s < end_s - step_s / 2:
            note("The files carry no time, so they follow each other with a gap between.")
            shift_s = end_s + UNDATED_GAP_SAMPLES * step_s - start_s
            turn = tuple(_shifted(own, shift_s) for own in turn)
        end_s = max(segment.end_s for own in turn for segment in own)
        for row, own in zip(laid, turn, strict=True):
            row.extend(own)
    return laid


def _shifted(segments: Sequence[Segment], by_s: float) -> list[Segment]:
    return [replace(segment, start_s=segment.start_s + by_s) for segment in segments]


def _upwards(vertical: list[Segment], triple: Triple) -> list[Segment]:
    """The sense in which the ground turns depends on which way the vertical counts."""
    channel = triple.channels[0]
    if triple.turn is None and channel.upright and (channel.dip_deg or 0.0) > 0:
        return [replace(segment, gain=-segment.gain) for segment in vertical]
    return vertical


def _aligned(
    channels: Sequence[Sequence[Segment]], rate_hz: float, name: str, note: Warn
) -> tuple[list[list[Span]], list[Interval]]:
    """Each channel's spans, and the intervals in which all three can be trusted."""
    if max(sum(segment.count for segment in own) for own in channels) > MAX_SAMPLES:
        raise RecordingError(
            f"{name} has over {MAX_SAMPLES:,} samples in a channel. Split it over several rows."
        )
    zero_s = min(segment.start_s for segment in channels[0])
    vertical = place(channels[0], Clock(rate_hz, zero_s), leads=True)
    clock = Clock(rate_hz, zero_s, vertical)
    settled = [settle_overlaps(own) for own in (vertical, *(place(h, clock) for h in channels[1:]))]
    spans = [own for own, _ in settled]
    covers = [[(span.first, span.last) for span in own] for own in spans]
    together = _samples(shared(covers, []))
    if not together:
        raise RecordingError(
            f"The three channels of {name} were never recorded at the same time. "
            "Check that `file` names the files of one measurement."
        )
    intervals = shared(covers, [hole for _, conflicts in settled for hole in conflicts])
    lost = together - _samples(intervals)
    if lost > together / 2:
        raise RecordingError(
            f"{name} holds different samples for the same times, as when recordings of several "
            "sites share a station code and a false start. Give each a row of its own."
        )
    if lost:
        note(f"Left out {lost / rate_hz:.4g} s in which overlapping data disagree.")
    return spans, intervals


def _samples(intervals: Sequence[Interval]) -> int:
    return sum(last - first for first, last in intervals)


def _start(stated: datetime | None, hints: Hints, note: Warn) -> datetime | None:
    given = hints.start
    if given is None or (stated and hints.end):
        return stated
    given = given if given.tzinfo else given.replace(tzinfo=UTC)
    if stated is None:
        return given
    if abs((given - stated).total_seconds()) <= SAME_START_S:
        return stated
    note(f"`start` replaces the header's time, {stated.isoformat(' ', 'seconds')}.")
    return given
