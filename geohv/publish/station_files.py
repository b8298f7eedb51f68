"""The small files written for each measurement: its curve, twice, its tables and its review."""

import json
import os
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from geohv.io.direction_tables import Columns, direction_tables, table_file
from geohv.io.review import encode_table
from geohv.seismic.curve import AzimuthalCurves, Curve
from geohv.seismic.directivity import Directivity
from geohv.seismic.glance import Glance, shown_windows
from geohv.seismic.hv import HvResult, Windows
from geohv.seismic.peaks import Weighed


def station_files(
    measurement: str, result: HvResult, band_hz: tuple[float, float]
) -> dict[str, bytes]:
    """Its files in `curves/`, `tables/` and `review/` of a result folder, by name."""
    geopsy = geopsy_text(result.curve, result.f0_hz, result.a0, result.f0_sd_hz)
    texts = {
        f"curves/{measurement}.csv": _curve_csv(result.curve),
        f"curves/{measurement}.hv": geopsy,
    }
    for name, columns in direction_tables(result.directivity or Directivity()).items():
        texts[table_file(measurement, name)] = _numbers_csv(columns)
    azimuthal = result.directivity.azimuthal if result.directivity else None
    review = {
        "sesame": [vars(criterion) for criterion in result.sesame.criteria]
        if result.sesame
        else [],
        "band_hz": [end if 0 < end < np.inf else None for end in band_hz],
        "windows": _windows(result.windows) if result.windows else None,
        "azimuthal": _azimuthal(azimuthal) if azimuthal else None,
    }
    texts[f"review/{measurement}.json"] = json.dumps(review)
    return {name: text.encode("ascii") for name, text in texts.items()}


def _numbers_csv(columns: Columns) -> str:
    table = np.column_stack(list(columns.values()))
    rows = (",".join(["%.5g"] * len(columns)) + "\n") * len(table) % tuple(table.ravel().tolist())
    return ",".join(columns) + "\n" + rows.replace("nan", "")


def add_to_review(folder: Path, measurement: str, odds: Weighed, verdict: dict[str, Any]) -> None:
    """Add how sure the pick is, which is known only once the neighbours have been analysed."""
    path = folder / "review" / f"{measurement}.json"
    candidates = [
        {
            "f_hz": peak.f_hz,
            "amplitude": peak.amplitude if np.isfinite(peak.amplitude) else None,
            "probability": peak.probability,
            "doubt": peak.doubt,
        }
        for peak in odds.peaks
    ]
    more = verdict | {"no_peak_probability": odds.no_peak_probability, "candidates": candidates}
    # Writing over the closing brace spares reading and writing all the tables again.
    with path.open("r+b") as file:
        file.seek(-1, os.SEEK_END)
        file.write(b", " + json.dumps(more).encode("ascii")[1:])


def _curve_csv(curve: Curve) -> str:
    values = np.column_stack([curve.hv, curve.low, curve.high]).ravel().tolist()
    return (_csv_template(curve.frequency_hz.tobytes()) % tuple(values)).replace("nan", "")


@lru_cache(maxsize=4)
def _csv_template(frequency_bytes: bytes) -> str:
    """All stations share their frequencies, and formatting numbers is what takes the time."""
    rows = (f"{f:.7g},%.6g,%.6g,%.6g\n" for f in np.frombuffer(frequency_bytes))
    return "frequency_hz,hv,hv_low,hv_high\n" + "".join(rows)


def _windows(windows: Windows) -> dict[str, Any]:
    shown = shown_windows(len(windows.keep))
    masks = {"kept": windows.keep, "passed": windows.passed, "sound": windows.sound}
    return {
        "length_s": windows.length_s,
        "start_s": windows.start_s.round(3).tolist(),
        **{name: mask.tolist() for name, mask in masks.items() if mask is not None},
        "shown": shown.tolist(),
        "hv": encode_table(np.exp(np.minimum(windows.ln_hv[shown], 20))),
        **(_glance(windows.glance) if windows.glance else {}),
    }


def _glance(glance: Glance) -> dict[str, Any]:
    return {
        "channels": glance.channels,
        "traces": encode_table(glance.traces),
        "spectra_stride": glance.stride,
        "spectra_db": [encode_table(component) for component in glance.spectra_db],
    }


def _azimuthal(curves: AzimuthalCurves) -> dict[str, Any]:
    return {
        "frequency_hz": curves.frequency_hz.round(5).tolist(),
        "azimuth_deg": curves.azimuth_deg.tolist(),
        "hv": encode_table(curves.hv),
    }


def geopsy_text(
    curve: Curve, f0_hz: float | None, a0: float | None, f0_sd_hz: float | None = None
) -> str:
    """A curve as Geopsy writes it, for inversion programs. Min and Max are one sd in log."""
    windows = curve.windows or 0
    lines = ["# GEOPSY output version 1.1", f"# Number of windows = {windows}"]
    if f0_hz is not None and np.isfinite(f0_hz):
        sd_hz = f0_sd_hz if f0_sd_hz is not None and np.isfinite(f0_sd_hz) else 0.0
        lines += [
            f"# f0 from average\t{f0_hz:.6g}",
            f"# Number of windows for f0 = {windows}",
            f"# f0 from windows\t{f0_hz:.6g}\t{f0_hz - sd_hz:.6g}\t{f0_hz + sd_hz:.6g}",
        ]
        if a0 is not None and np.isfinite(a0):
            lines.append(f"# Peak amplitude\t{a0:.6g}")
    else:
        lines.append("# Number of windows for f0 = 0")
    lines += ["# Position\t0 0 0", "# Category\tDefault", "# Frequency\tAverage\tMin\tMax\n"]
    # Like Geopsy with one window, repeat the mean where the scatter is unknown.
    low, high = np.fmin(curve.low, curve.hv), np.fmax(curve.high, curve.hv)
    table = np.column_stack([curve.frequency_hz, curve.hv, low, high])
    rows = "%.6g\t%.6g\t%.6g\t%.6g\n" * len(table) % tuple(table.ravel().tolist())
    return "\n".join(lines) + rows
