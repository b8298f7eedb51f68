"""One pass over a recording: all that is costly, and nothing that a pick could change."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.seismic import channels
from geohv.seismic.channel_faults import ChannelFaults
from geohv.seismic.coverage import Coverage
from geohv.seismic.directivity import scan_block
from geohv.seismic.evidence import gustiness
from geohv.seismic.glance import Glance, Glancer
from geohv.seismic.handling import handled_windows, handling_notes
from geohv.seismic.lines import find_lines
from geohv.seismic.maxima import find_maxima
from geohv.seismic.modes import Mode
from geohv.seismic.recording import Recording
from geohv.seismic.rejection import Mask, Selection, reject_outliers, reject_transients
from geohv.seismic.smoothing import Smoother
from geohv.seismic.spectra import TINY, WindowBlock, combine_horizontals, window_blocks
from geohv.seismic.stretches import disagreement
from geohv.seismic.transients import steady_share
from geohv.settings.directivity import DirectivitySettings
from geohv.settings.hv import HvSettings

# Whole spectra are kept for about this many windows, spread over the recording.
_SAMPLE_WINDOWS = 200
# Fewer still are enough to judge a channel's level or a peak's steadiness.
_PROBE_WINDOWS = 12
# Steadiness is measured at every maximum that any settings could take for a peak.
_LEAST_FALL_LN = 0.1
_MOST_MAXIMA = 8


@dataclass(frozen=True)
class Scan:
    """Every window's H/V, and the evidence that picking needs. Plain values, to be cached."""

    frequency_hz: NDArray[np.float64]
    #: (windows, frequencies)
    ln_hv: NDArray[np.float32]
    start_s: NDArray[np.float64]
    #: The windows that pass the rules which do not depend on a search band.
    keep: Mask
    #: Those in which no channel is silent or clipped, so that a user may keep them after all.
    sound: Mask
    glance: Glance
    window_s: float
    rate_hz: float
    #: Independent FFT bins behind each point of one window's curve.
    effective_bins: NDArray[np.float64]
    gust_ln: NDArray[np.float64]
    line_hz: NDArray[np.float64]
    line_gain_ln: NDArray[np.float64]
    modes: tuple[Mode, ...]
    #: Rows of frequency and `steady_share` there.
    steadiness: NDArray[np.float64]
    #: Dead channels: 0 is the vertical.
    dead: list[int]
    flags: list[str]
    notes: list[str]
    #: The same for recordings that begin with the same samples, in whatever unit.
    fingerprint: str
    start: str | None
    oriented: bool
    directivity: dict[str, NDArray[Any]]
    #: The sensor's output falls away under this frequency.
    corner_hz: float | None = None


@dataclass
class _Tally:
    """What is kept from the blocks as they pass."""

    columns: dict[str, list[NDArray[Any]]] = field(default_factory=dict)
    directivity: dict[str, list[NDArray[Any]]] = field(default_factory=dict)
    extremes: list[channels.Extremes] = field(default_factory=list)
    sample: list[tuple[NDArray[np.intp], NDArray[np.complex64]]] = field(default_factory=list)
    glancer: Glancer = field(default_factory=Glancer)
    stride: int = 1
    windows: int = 0
    #: Of the first window in which something moves.
    opening: NDArray[Any] | None = None

    def add(self, block: WindowBlock, hv: HvSettings, directivity: DirectivitySettings) -> None:
        north, east = np.abs(block.spectra[1:])
        horizontal = block.smooth(combine_horizontals(north, east, hv.horizontal))
        self.glancer.add(block, north, east)
        columns = {
            "ln_h": np.log(np.maximum(horizontal, TINY)),
            "ln_v": np.log(block.vertical),
            "start_s": block.start_s,
            "excess": block.sta_lta_excess,
        }
        directions = scan_block(block, directivity) if directivity.methods else {}
        for store, new in ((self.columns, columns), (self.directivity, directions)):
            for name, values in new.items():
                store.setdefault(name, []).append(values)
        if len(self.extremes) % self.stride == 0:
            self.sample.append((self.windows + np.arange(len(block.start_s)), block.spectra))
            if len(self.sample) > 2 and sum(len(i) for i, _ in self.sample) > _SAMPLE_WINDOWS:
                self.sample, self.stride = self.sample[::2], self.stride * 2
        extremes = channels.find_extremes(block)
        self.extremes.append(extremes)
        self.windows += len(block.start_s)
        moving = np.flatnonzero(~extremes.stuck.all(axis=0))
        if self.opening is None and len(moving):
            self.opening = block.recorded[:, moving[0] * block.step :][:, : block.length].copy()

    def column(self, name: str) -> NDArray[Any]:
        return np.concatenate(self.columns[name])

    def sampled(self, keep: Mask) -> tuple[NDArray[np.intp], NDArray[np.complex64]]:
        """Numbers and spectra of the sampled windows that are kept, or of all if none is."""
        any_kept = any(keep[index].any() for index, _ in self.sample)
        chosen = [keep[index] | (not any_kept) for index, _ in self.sample]
        index = [index[mask] for (index, _), mask in zip(self.sample, chosen, strict=True)]
        spectra = [part[:, mask] for (_, part), mask in zip(self.sample, chosen, strict=True)]
        return np.concatenate(index), spectra[0] if len(spectra) == 1 else np.hstack(spectra)


def scan_recording(recording: Recording, hv: HvSettings, directivity: DirectivitySettings) -> Scan:
    """Read a recording once, in blocks."""
    tally, coverage = _Tally(), Coverage(recording)
    smooth = None
    for block in window_blocks(coverage.recording, hv):
        tally.add(block, hv, directivity)
        smooth = block.smooth
    if smooth is None:
        raise RecordingError(coverage.too_short(hv.window))
    if tally.opening is None:
        raise RecordingError("It holds no signal: no channel moves. Record the site again.")
    ln_h, ln_v = tally.column("ln_h"), tally.column("ln_v")
    if not (np.isfinite(ln_h).all() and np.isfinite(ln_v).all()):
        raise RecordingError("Some samples are infinite or absurdly large. Export the file again.")

    faults = ChannelFaults(recording.channels)
    sound = faults.usable_windows(tally.extremes, drop_clipped=bool(hv.reject))
    start_s, ln_hv = tally.column("start_s"), ln_h - ln_v
    handled = handled_windows(smooth.frequency_hz, ln_h, ln_v, start_s, sound) & bool(hv.reject)
    usable = sound & ~handled
    # Before rejection, which would take the shorter stay at another site for outliers.
    moved = disagreement(
        smooth.frequency_hz, ln_hv[usable], start_s[usable], 1 / smooth.step_hz, recording.start
    )
    selection = _select(smooth, ln_h, ln_v, tally.column("excess"), usable, hv)
    index, spectra = tally.sampled(selection.keep)
    probe = spectra[:, :: -(-len(index) // _PROBE_WINDOWS)]
    faults.find_dead(smooth.frequency_hz, _sensor_levels(probe, smooth, recording), tally.opening)

    lines = find_lines(spectra, start_s[index], smooth, hv)
    gain_ln = lines.gain_ln
    mean = ln_hv[selection.keep].mean(axis=0, dtype=float) - gain_ln
    return Scan(
        frequency_hz=smooth.frequency_hz,
        ln_hv=ln_hv,
        start_s=start_s,
        keep=selection.keep,
        sound=sound,
        glance=tally.glancer.glance(recording.channels, start_s[-1] + 1 / smooth.step_hz),
        window_s=1 / smooth.step_hz,
        rate_hz=recording.rate_hz,
        effective_bins=smooth.effective_bins,
        gust_ln=gustiness(
            smooth.frequency_hz, ln_hv[usable], selection.keep[usable], 1 / smooth.step_hz, gain_ln
        ),
        line_hz=lines.machine_hz,
        modes=lines.modes,
        line_gain_ln=gain_ln,
        steadiness=_steadiness(mean, probe, smooth),
        dead=faults.dead,
        flags=faults.flags + ["gaps"] * bool(coverage.gaps) + ["moved"] * len(moved),
        notes=[
            *faults.notes,
            *moved,
            *recording.notes,
            *coverage.notes(hv),
            *handling_notes(handled),
            *selection.notes,
        ],
        fingerprint=_fingerprint(tally.opening),
        start=recording.start.isoformat() if recording.start else None,
        oriented=recording.bearings_deg is not None,
        directivity={name: np.concatenate(parts) for name, parts in tally.directivity.items()},
        corner_hz=recording.corner_hz,
    )


def _fingerprint(samples: NDArray[Any]) -> str:
    """Where the samples rise, which no change of gain or offset alters."""
    return hashlib.sha256((samples[:, 1:] > samples[:, :-1]).tobytes()).hexdigest()


def _select(
    smooth: Smoother,
    ln_h: NDArray[np.float32],
    ln_v: NDArray[np.float32],
    excess: NDArray[np.float32],
    usable: Mask,
    hv: HvSettings,
) -> Selection:
    chosen = reject_transients(excess, usable, hv) if "sta-lta" in hv.reject else Selection(usable)
    if "outlier" not in hv.reject:
        return chosen
    keep = reject_outliers(smooth.frequency_hz, ln_h, ln_v, chosen.keep, hv.outlier_sd)
    return Selection(keep, chosen.notes)


def _sensor_levels(
    spectra: NDArray[np.complex64], smooth: Smoother, recording: Recording
) -> NDArray[np.floating]:
    """Mean spectra on the sensor's own axes, since turning to north would hide a dead one."""
    bearings = np.radians(recording.bearings_deg or (0.0, 90.0))
    axes = np.column_stack([np.cos(bearings), np.sin(bearings)]).astype(np.float32)
    own = [spectra[0], *(north * spectra[1] + east * spectra[2] for north, east in axes)]
    return smooth(np.abs(own).mean(axis=1))


def _steadiness(
    mean_ln_hv: NDArray[np.float64], spectra: NDArray[np.complex64], smooth: Smoother
) -> NDArray[np.float64]:
    maxima = [
        top
        for top in find_maxima(mean_ln_hv, least_height=0.2)
        if min(top.low_fall, top.high_fall) > _LEAST_FALL_LN
    ]
    maxima.sort(key=lambda top: -min(top.low_fall, top.high_fall))
    at_hz = [smooth.frequency_hz[top.index] for top in maxima[:_MOST_MAXIMA]]
    return np.array([(f, steady_share(spectra, f / smooth.step_hz)) for f in at_hz]).reshape(-1, 2)
