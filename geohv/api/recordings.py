"""One recording on its own."""

import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geohv.api.options import Changes
from geohv.deferred import pd
from geohv.errors import InputError, SettingsError
from geohv.io.curves import FinishedCurve
from geohv.io.curves.evaluation import evaluate_finished
from geohv.io.direction_tables import direction_tables
from geohv.io.recordings import from_stream
from geohv.io.sources import find_files, read_source
from geohv.io.survey_file import load_settings
from geohv.publish import late
from geohv.seismic.hv import HvResult, analyse_recording
from geohv.seismic.picking import Pick

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from obspy import Stream
    from pandas import DataFrame


@dataclass(frozen=True)
class Hv(HvResult):
    """The H/V curve of one recording, with its peaks, tests and directions."""

    def plot(self, title: str = "") -> "Figure":
        """The curve with its spread, windows and peaks."""
        marks = [(peak.f_hz, peak.amplitude, peak.f_hz == self.f0_hz) for peak in self.peaks]
        return late.hv_figure(self.curve, marks, self.windows, title)

    def plot_directivity(self, title: str = "") -> "Figure":
        """One sheet with the figures of every directivity method that was run."""
        if self.directivity is None:
            raise SettingsError("No directivity was computed. Set `directivity.methods`.")
        return late.directivity_sheet(self.directivity, title=title)

    def directivity_tables(self) -> "dict[str, DataFrame]":
        """The numbers behind that sheet, as a run writes them into `tables/`."""
        tables = direction_tables(self.directivity) if self.directivity else {}
        return {name: pd.DataFrame(columns) for name, columns in tables.items()}


def hv(
    source: "Path | str | Stream",
    *,
    settings: Changes = None,
    f0_hz: float | None = None,
    fmin_hz: float | None = None,
    fmax_hz: float | None = None,
    components: str | None = None,
    rate_hz: float | None = None,
    orientation_deg: float | None = None,
) -> Hv:
    """Analyse an ObsPy stream, or whatever a `file` cell can name. Nothing is written.

    The keywords after `settings` mean what the table's columns of those names do.
    """
    _check_numbers(orientation_deg, f0_hz=f0_hz, fmin_hz=fmin_hz, fmax_hz=fmax_hz, rate_hz=rate_hz)
    resolved = load_settings(None, settings)
    hints: dict[str, Any] = {
        "components": components,
        "rate_hz": rate_hz,
        "orientation_deg": orientation_deg,
        "declination_deg": resolved.declination,
    }
    if isinstance(source, str | os.PathLike):
        data = read_source(find_files(os.fspath(source), Path.cwd()), **hints)
    elif _is_stream(source):
        data = from_stream(source, **hints)
    else:
        raise InputError(
            f"`source` is a {type(source).__name__}. Give an ObsPy Stream of all three components, "
            'or a path; join several paths with ";".'
        )
    pick = Pick(f0_hz, fmin_hz, fmax_hz)
    if isinstance(data, FinishedCurve):
        return Hv(**vars(evaluate_finished(data, resolved, pick)))
    return Hv(**vars(analyse_recording(data, resolved, pick)))


def _check_numbers(orientation_deg: float | None, **hertz: float | None) -> None:
    for name, value in hertz.items():
        if value is not None and not 0 < value < math.inf:
            raise SettingsError(f"`{name}` is {value}. Give a frequency over 0 Hz, or None.")
    if (hertz["fmin_hz"] or 0) >= (hertz["fmax_hz"] or math.inf):
        raise SettingsError("`fmin_hz` must be under `fmax_hz`.")
    if orientation_deg is not None and not math.isfinite(orientation_deg):
        raise SettingsError(f"`orientation_deg` is {orientation_deg}. Give a bearing, or None.")


def _is_stream(source: Any) -> bool:
    traces = getattr(source, "traces", source)
    return isinstance(traces, list | tuple) and all(hasattr(trace, "stats") for trace in traces)
