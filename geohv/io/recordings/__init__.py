"""Recordings, in any format, as three aligned components.

A format's reader turns a file into `segments`. `assembly` chooses three channels among them,
lays them on one `timeline` and finds their `orientation` and `gains`; `pieces`
decodes them when asked.
"""

from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Any

from geohv.io.recordings.assembly import Hints, assemble
from geohv.io.recordings.streams import stream_contents
from geohv.seismic.recording import Recording

__all__ = ["from_stream"]


def from_stream(
    stream: Iterable[Any],
    *,
    components: str | None = None,
    rate_hz: float | None = None,
    start: datetime | None = None,
    orientation_deg: float | None = None,
    declination_deg: float = 0.0,
) -> Recording:
    """The recording in an ObsPy stream, which is left as it is.

    >>> import obspy
    >>> from_stream(obspy.read()).channels
    ('EHZ', 'EHN', 'EHE')
    """
    hints = Hints(components, rate_hz, start, orientation_deg, declination_deg)
    return assemble(stream_contents(stream, Path("stream")).segments, hints, "The stream")
