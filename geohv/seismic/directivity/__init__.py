"""Whether the ground prefers an axis: azimuthal H/V, DHVPOR, HVIP and wavelet polarization."""

from geohv.seismic.directivity.analysis import (
    directions_from_grid,
    find_directions,
    scan_block,
)
from geohv.seismic.directivity.results import Direction, Directivity

__all__ = [
    "Direction",
    "Directivity",
    "directions_from_grid",
    "find_directions",
    "scan_block",
]
