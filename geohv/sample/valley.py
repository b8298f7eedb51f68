"""The imaginary valley: its floor, its fault, its sediments and the laws they obey.

Positions are metres east and north of the valley's centre.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Field = NDArray[np.float64]

CRS = "EPSG:32633"
CENTRE_M = (421_000.0, 4_672_000.0)
HALF_WIDTH_M, HALF_HEIGHT_M = 2700.0, 2100.0

#: A normal fault, from south to north. Its east side has dropped.
FAULT_M = np.array(
    [(-760, -2100), (-560, -1350), (-420, -620), (-330, -60), (-40, 480), (330, 1150), (520, 2100)],
    dtype=float,
)
#: The line of the section, down the valley and across the fault.
PROFILE_M = np.array([(-1900, -480), (-800, -260), (500, 170), (1800, 440)], dtype=float)

#: thickness = a f0^b, near Parolai's 108 and -1.551.
LAW_A, LAW_B = 100.0, -1.48
_BEDROCK_MS = 1100.0
_DEEPEST_WEST_M, _DEEPEST_EAST_M, _THINNEST_M = 58.0, 146.0, 3.5


def axis_north_m(east_m: ArrayLike) -> Field:
    """Where the middle of the valley lies."""
    east = np.asarray(east_m, dtype=float)
    return np.asarray(0.14 * east + 170 * np.sin(east / 950))


def floor_half_width_m(east_m: ArrayLike) -> Field:
    """The floor opens from a gorge into a basin, and closes again."""
    east = np.asarray(east_m, dtype=float)
    basin = 760 * np.exp(-(np.abs((east - 150) / 1850) ** 3))
    return np.asarray(130 + basin + 28 * np.sin(east / 210) + 14 * np.sin(east / 97 + 1))


def across_floor(east_m: ArrayLike, north_m: ArrayLike) -> Field:
    """-1 at the floor's southern edge, 0 in its middle and 1 at its northern edge."""
    return np.asarray(np.subtract(north_m, axis_north_m(east_m)) / floor_half_width_m(east_m))


def east_of_fault_m(east_m: ArrayLike, north_m: ArrayLike) -> Field:
    """How far east of the trace a point lies."""
    trace_m = np.interp(np.asarray(north_m, dtype=float), FAULT_M[:, 1], FAULT_M[:, 0])
    return np.asarray(np.asarray(east_m, dtype=float) - trace_m)


def basin_thickness_m(east_m: ArrayLike, north_m: ArrayLike) -> Field:
    """Sediment under the floor: a bowl, stepped by the fault."""
    east = np.asarray(east_m, dtype=float)
    deepest_m = np.where(east_of_fault_m(east, north_m) > 0, _DEEPEST_EAST_M, _DEEPEST_WEST_M)
    bowl = np.clip(1 - across_floor(east, north_m) ** 2, 0, 1) ** 1.5
    return np.asarray(_THINNEST_M + deepest_m * bowl * np.exp(-(((east - 100) / 1500) ** 2)))


def law_f0_hz(thickness_m: float) -> float:
    """The resonance of this much sediment.

    >>> law_f0_hz(100.0)
    1.0
    """
    return float((thickness_m / LAW_A) ** (1 / LAW_B))


def vs30_ms(thickness_m: float, f0_hz: float) -> float:
    """Vs30 of sediment that stiffens with depth as the law implies, over bedrock.

    >>> round(vs30_ms(30.0, 2.5))  # a quarter wavelength: 4 x 30 x 2.5
    300
    """
    if thickness_m == 0:
        return _BEDROCK_MS
    soil_m = min(thickness_m, 30.0)
    soil_s = (soil_m / thickness_m) ** (-1 / LAW_B) / (4 * f0_hz)
    return float(30 / (soil_s + (30 - soil_m) / _BEDROCK_MS))
