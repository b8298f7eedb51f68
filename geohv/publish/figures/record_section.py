"""One earthquake at every station, as in figure 2 of Burjánek et al. (2010)."""

import numpy as np
from matplotlib.figure import Figure

from geohv.publish.figures.canvas import literal, new_figure
from geohv.publish.scales import BLUE, INK, MUTED
from geohv.seismic.record_section import RecordSection, Trace

_MOST_TRACES = 60
# The greatest swing, as a share of the distance between two traces.
_SWING = 0.7


def record_section_figure(section: RecordSection, title: str) -> Figure:
    """All traces share one scale, so that amplification shows."""
    stride = -(-len(section.traces) // _MOST_TRACES)
    traces = section.traces[::stride]
    figure = new_figure(11, float(np.clip(1.6 + 0.45 * len(traces), 3.6, 14)))
    panels = figure.subplots(1, 3, sharex=True, sharey=True)
    greatest = max(float(np.abs(trace.motion).max()) for trace in traces) or 1.0
    for axes, (row, name) in zip(panels, ((1, "North"), (2, "East"), (0, "Vertical")), strict=True):
        for place, trace in enumerate(traces):
            swing = trace.motion[row] * _SWING / greatest
            axes.plot(trace.time_s, swing - place, color=INK if place else BLUE, lw=0.5)
        axes.set_title(name, size=10)
        axes.set_xlabel("Time (s)", size=9)
        axes.margins(x=0)
        axes.tick_params(labelsize=8)
    labels = [_label(trace, place == 0) for place, trace in enumerate(traces)]
    panels[0].set_yticks(-np.arange(len(traces)), labels)
    panels[0].set_ylim(0.2 - len(traces), 0.8)
    note = "Filtered from {:g} to {:g} Hz.".format(*section.band_hz)
    note += f" One scale for all traces; the greatest swing is {greatest:.3g} in the files' unit."
    note += f" One station in {stride} is shown." * (stride > 1)
    figure.supxlabel(note, size=8, color=MUTED)
    figure.suptitle(literal(title), size=11, weight="bold")
    return figure


def _label(trace: Trace, is_reference: bool) -> str:
    remarks = {
        "reference": is_reference,
        "own clock": not trace.on_the_clock,
        "sensor's axes": not trace.oriented,
    }
    return "\n".join([literal(trace.station), *(f"({r})" for r, holds in remarks.items() if holds)])
