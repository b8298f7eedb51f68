"""Cutting an earthquake, and the noise before it, out of a recording."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Self

import numpy as np
from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.limits import MAX_SAMPLES_AT_ONCE
from geohv.seismic.recording import Recording, to_north_east

#: A time, or seconds from the start of the record; None for the record's own start or end.
Moment = datetime | float | None

_LEAST_NOISE_S = 2.0
_MOST_NOISE_S = 120.0
_LEAST_EVENT_SAMPLES = 32
# Where no start is given, the lead of a record is noise if it lasts this long, ends where the
# motion first grows by the first factor, and every channel later reaches the second.
_LEAST_LEAD_S = 5
_ONSET_FACTOR = 2.5
_EVENT_FACTOR = 5.0
# Far under the other channels, one is dead.
_DEAD_SHARE = 1e-3


@dataclass(frozen=True)
class Shaking:
    """One event at one station. Rows are vertical, north and east."""

    rate_hz: float
    samples: NDArray[np.float64]
    noise: NDArray[np.float64] | None
    #: Time of the first sample, if known.
    start: datetime | None
    #: If not, the sensor's horizontals stand in for north and east.
    oriented: bool
    #: When the event arrived, if the record's own quiet lead shows it.
    onset: datetime | None = None

    @property
    def duration_s(self) -> float:
        return float(self.samples.shape[1] / self.rate_hz)

    def between(self, first: datetime, last: datetime) -> Self:
        """The part within two times."""
        if self.start is None:
            return self
        low, high = (
            max(round((time - self.start).total_seconds() * self.rate_hz), 0)
            for time in (first, last)
        )
        start = self.start + timedelta(seconds=low / self.rate_hz)
        return replace(self, samples=self.samples[:, low:high], start=start)

    def with_noise_before(self, onset: datetime) -> Self:
        """With its lead up to another station's onset as noise, if it shows none by itself.

        Noise that hides the onset is the very noise that the screen is there to catch.
        """
        if self.noise is not None or self.start is None:
            return self
        lead = round((onset - self.start).total_seconds() * self.rate_hz)
        if not _LEAST_NOISE_S * self.rate_hz <= lead < self.samples.shape[1]:
            return self
        return replace(self, noise=self.samples[:, :lead])


def cut_event(recording: Recording, start: Moment = None, end: Moment = None) -> Shaking:
    """The samples from `start` to `end`, turned to north, with the noise just before them."""
    rate_hz = recording.rate_hz
    first = max(_sample(recording, start, "event_start") or 0, 0)
    last = _sample(recording, end, "event_end")
    if last is not None and last <= first:
        raise RecordingError("The event ends before it starts, or before the record. Check both.")
    offset, samples = _stretch(recording, first - round(_MOST_NOISE_S * rate_hz), first, last)
    _check_channels(samples[:, first - offset :], recording.channels)
    if recording.bearings_deg is not None:
        samples[1:] = to_north_east(samples[1:], recording.bearings_deg)
    noise, event = np.split(samples, [first - offset], axis=1)
    if start is None:
        noise = event[:, : _quiet_lead(event, rate_hz)]
    # Noise from long before says less, and may hold an earlier event.
    noise = noise[:, -max(event.shape[1], round(_LEAST_NOISE_S * rate_hz)) :]
    began = recording.start and recording.start + timedelta(seconds=first / rate_hz)
    known = noise.shape[1] >= round(_LEAST_NOISE_S * rate_hz)
    oriented = recording.bearings_deg is not None
    onset = None
    if began and known and start is None:
        onset = began + timedelta(seconds=noise.shape[1] / rate_hz)
    return Shaking(rate_hz, event, noise if known else None, began, oriented, onset)


def shared_span(site: Shaking, reference: Shaking) -> tuple[datetime, datetime] | None:
    """When both ran, if their clocks are known and they share half of the shorter record."""
    if site.start is None or reference.start is None:
        return None
    first = max(site.start, reference.start)
    last = min(
        site.start + timedelta(seconds=site.duration_s),
        reference.start + timedelta(seconds=reference.duration_s),
    )
    enough = (last - first).total_seconds() >= min(site.duration_s, reference.duration_s) / 2
    return (first, last) if enough else None


def _sample(recording: Recording, moment: Moment, column: str) -> int | None:
    if isinstance(moment, datetime):
        if recording.start is None:
            raise RecordingError(
                f"`{column}` is a time, but the record has none. Give its `start`, or give "
                f"`{column}` in seconds."
            )
        moment = (moment - recording.start).total_seconds()
    return None if moment is None else round(moment * recording.rate_hz)


def _stretch(
    recording: Recording, earliest: int, first: int, last: int | None
) -> tuple[int, NDArray[np.float64]]:
    """The offset and samples of the gap-free stretch around an event, and no more."""
    parts: list[NDArray[np.float64]] = []
    offset = reached = 0
    for piece in recording.pieces():
        if last is not None and (reached >= last or piece.offset >= last > first >= reached):
            break
        low = max(earliest - piece.offset, 0)
        part = piece.samples[:, low : None if last is None else max(last - piece.offset, 0)]
        if low >= piece.samples.shape[1]:
            continue
        if piece.offset + low != reached or not parts:
            if piece.offset + low > first:
                raise RecordingError(
                    "A gap falls within the event. Set `event_start` and `event_end` around a "
                    "part with none."
                )
            parts, offset = [], piece.offset + low
        parts.append(part.astype(float))
        reached = piece.offset + low + part.shape[1]
        if reached - offset > MAX_SAMPLES_AT_ONCE // 10:
            raise RecordingError(
                "The record is far longer than an earthquake. Give `event_start` and `event_end`."
            )
    if reached - first < _LEAST_EVENT_SAMPLES:
        raise RecordingError("The event lies outside the record. Check `event_start`.")
    return offset, np.concatenate(parts, axis=1)


def _check_channels(samples: NDArray[np.float64], names: tuple[str, str, str]) -> None:
    spread = samples.std(axis=1)
    for name, moved in zip(names, spread, strict=True):
        if not moved > _DEAD_SHARE * spread.max():
            raise RecordingError(f"Channel {name} does not move during the event. Check the file.")


def _quiet_lead(samples: NDArray[np.float64], rate_hz: float) -> int:
    """Samples of steady noise with which a record opens; 0 if it opens in the event."""
    second = max(round(rate_hz), 2)
    seconds = samples.shape[1] // second
    if seconds <= _LEAST_LEAD_S:
        return 0
    level = samples[:, : seconds * second].reshape(3, seconds, second).std(axis=2)
    quiet = np.median(level[:, :_LEAST_LEAD_S], axis=1, keepdims=True)
    # P waves are strongest on the vertical, so a lead of them fails this.
    if not (quiet > 0).all() or (level.max(axis=1, keepdims=True) < _EVENT_FACTOR * quiet).any():
        return 0
    growth = (level / quiet).mean(axis=0)
    onset = int(np.argmax(growth > _ONSET_FACTOR))
    return (onset - 1) * second if onset >= _LEAST_LEAD_S else 0
