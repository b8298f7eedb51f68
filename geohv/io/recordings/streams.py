"""ObsPy streams as segments."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.io.recordings.axes import seed_channel
from geohv.io.recordings.fields import located
from geohv.io.recordings.orientation import with_header_angles
from geohv.io.recordings.sac import sac_place, with_sac_header
from geohv.io.recordings.seg2 import seg2_channel, seg2_place
from geohv.io.recordings.segments import Channel, Contents, Header, Segment, checked_rate, held

#: ObsPy starts a trace that has no date at 1970, plus any offset that its header gives.
_UNDATED_BEFORE_S = 86_400


def samples_of(trace: Any) -> NDArray[Any]:
    """A trace's samples, with NaN for masked ones. A log channel's text counts as none."""
    if trace.data.dtype.kind not in "iuf":
        return np.empty(0)
    if np.ma.is_masked(trace.data):
        return np.asarray(trace.data.astype(float).filled(np.nan))
    return np.asarray(trace.data)


def stream_contents(
    traces: Iterable[Any],
    path: Path,
    reader: Callable[[int], Callable[[int, int], NDArray[Any]]] | None = None,
) -> Contents:
    """`reader` gives the `read` of the trace with an index, where the trace is not to be kept."""
    segments, header = [], Header()
    unnamed: Counter[float] = Counter()
    for index, trace in enumerate(traces):
        stats, samples = trace.stats, samples_of(trace)
        if not len(samples) or not stats.sampling_rate:
            continue
        start_s = stats.starttime.timestamp
        unnamed[start_s] += 1
        segment = Segment(
            channel=_channel(stats, unnamed[start_s]),
            start_s=start_s,
            rate_hz=checked_rate(stats.sampling_rate, path.name),
            count=len(samples),
            read=held(samples),
            file=path,
            dated=not 0 <= start_s < _UNDATED_BEFORE_S,
            gain=float(stats.calib) if np.isfinite(stats.calib) and stats.calib else 1.0,
        )
        if "sac" in stats:
            segment = with_sac_header(segment, {**stats.sac, "scale": stats.calib})
        elif "gse2" in stats:  # which writes -1 for an angle that it does not know
            angles = (stats.gse2.get(key, -1) for key in ("hang", "vang"))
            channel = with_header_angles(segment.channel, *(a if a >= 0 else None for a in angles))
            segment = replace(segment, channel=channel)
        if _is_rotated(trace):
            # ObsPy leaves the angles of the channel that this one was made from.
            azimuth_deg = {"N": 0.0, "E": 90.0}.get(segment.channel.axis)
            channel = replace(segment.channel, azimuth_deg=azimuth_deg, dip_deg=None, compass=False)
            segment = replace(segment, channel=channel)
        segments.append(replace(segment, read=reader(index)) if reader else segment)
        header = header if header.lon is not None else _place(stats, segment.channel)
    return Contents(tuple(segments), header)


def _is_rotated(trace: Any) -> bool:
    """Whether it has become Z, N or E since its header's angles were read."""
    stats = trace.stats
    if stats.channel[-1:] not in ("Z", "N", "E"):
        return False
    steps = stats.get("processing", ())
    renamed = str(stats.get("sac", {}).get("kcmpnm", "")).strip()[-1:] in tuple("123UVW")
    # "->ZNE" logs only its trimming, and leaves SAC's single precision double.
    trimmed = bool(steps) and all("trim(" in step for step in steps)
    doubled = trimmed and "sac" in stats and trace.data.dtype == np.float64
    logged = any("rotate" in step and "NE" in step.partition("->")[2] for step in steps)
    return renamed or doubled or logged


def _channel(stats: Any, number: int) -> Channel:
    if not stats.channel and "seg2" in stats:
        return seg2_channel(_strings(stats), number)
    codes = (stats.network, stats.station, stats.location, stats.channel)
    channel = seed_channel(*(str(code).strip() for code in codes))
    return channel if channel.code else replace(channel, code=f"trace {number}")


def _strings(stats: Any) -> dict[str, str]:
    return {key: str(value) for key, value in stats.seg2.items()}


def _place(stats: Any, channel: Channel) -> Header:
    if "seg2" in stats:
        return seg2_place(_strings(stats))
    if "sac" in stats or "knet" in stats:
        return sac_place(stats.get("sac") or stats.get("knet") or {}, channel)
    if "gse2" in stats:
        return located(channel.station, stats.gse2.get("lon"), stats.gse2.get("lat"))
    place = stats.get("coordinates") or stats.get("kinemetrics_evt") or {}
    return located(channel.station, *map(place.get, ("longitude", "latitude", "elevation")))
