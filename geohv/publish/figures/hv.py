"""An H/V curve with its spread, windows and peaks."""

from collections.abc import Iterable

import numpy as np
from matplotlib.figure import Figure

from geohv.publish.figures.canvas import literal, new_figure, plain_log_ticks
from geohv.publish.scales import BLUE, INK, MUTED, RED
from geohv.seismic.curve import Curve
from geohv.seismic.hv import Windows

_MOST_WINDOWS = 200


def hv_figure(
    curve: Curve,
    peaks: Iterable[tuple[float, float, bool]],
    windows: Windows | None = None,
    title: str = "",
) -> Figure:
    """`peaks` holds each one's frequency, amplitude and whether it is f0."""
    figure = new_figure(7, 4.2)
    axes = figure.add_subplot(xscale="log", xlabel="Frequency (Hz)", ylabel="H/V")
    frequency_hz = curve.frequency_hz
    if windows:
        kept = windows.ln_hv[windows.keep]
        shown = np.exp(kept[:: -(-len(kept) // _MOST_WINDOWS)])
        axes.plot(frequency_hz, shown.T, color=MUTED, alpha=0.25, linewidth=0.5)
    if curve.sd_ln is not None:
        axes.fill_between(frequency_hz, curve.low, curve.high, color=BLUE, alpha=0.2, label="±1 σ")
    axes.plot(frequency_hz, curve.hv, color=INK, label="Geometric mean")
    for f_hz, amplitude, is_f0 in peaks:
        if is_f0:
            axes.axvline(f_hz, color=RED, linewidth=1, label=f"f0 = {f_hz:.3g} Hz")
        axes.plot(f_hz, amplitude, "o", color=RED if is_f0 else INK, mfc=RED if is_f0 else "white")
    top = 1.1 * max(np.fmax(curve.high, curve.hv).max(), 3)
    axes.set(xlim=frequency_hz[[0, -1]], ylim=(0, top), title=literal(title))
    plain_log_ticks(axes.xaxis)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    return figure
