"""A surface summed up for each geological unit."""

from typing import Any

import numpy as np

from geohv.spatial.interpolation.frame import Frame
from geohv.spatial.interpolation.sites import Samples
from geohv.spatial.rasters.bands import Values


def unit_statistics(
    frame: Frame, quantity: str, cells: Values, points: Samples | None
) -> list[dict[str, Any]]:
    """One row for each unit that holds a mapped cell or a point."""
    if not frame.unit_numbers:
        return []
    filled = np.isfinite(cells)
    values, units = cells[filled], frame.units[filled]
    rows = []
    for name, number in frame.unit_numbers.items():
        own = values[units == number].astype(float)
        observed = points.values[points.sites.unit == number] if points else np.empty(0)
        if not own.size and not observed.size:
            continue
        spread = np.quantile(own, [0.05, 0.5, 0.95]).tolist() if own.size else [None] * 3
        rows.append(
            {
                "unit": name,
                "quantity": quantity,
                "stations": observed.size,
                "station_median": float(np.median(observed)) if observed.size else None,
                "area_m2": own.size * abs(frame.grid.transform.determinant),
                "mean": float(own.mean()) if own.size else None,
                **dict(zip(("p05", "median", "p95"), spread, strict=True)),
            }
        )
    return rows
