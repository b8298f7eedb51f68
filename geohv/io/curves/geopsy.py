"""Geopsy's .hv files."""

from pathlib import Path

import numpy as np

from geohv.seismic.curve import Curve


def write_geopsy(
    path: Path, curve: Curve, f0_hz: float | None, a0: float | None, f0_sd_hz: float | None = None
) -> None:
    """Write a curve as Geopsy does, for inversion programs. Min and Max are one sd in log."""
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
    path.write_bytes(("\n".join(lines) + rows).encode("ascii"))
