"""Relief as a picture."""

import numpy as np
from numpy.typing import NDArray

#: From the north-west, as readers of maps expect; lit from below, hills look like hollows.
SUN_AZIMUTH_DEG = 315.0
SUN_HEIGHT_DEG = 45.0


def hillshade(elevation_m: NDArray[np.float32], cell_m: float) -> NDArray[np.uint8]:
    """Brightness from 1 to 255, and 0 where there is no height.

    >>> hillshade(np.zeros((2, 2), dtype=np.float32), 10).tolist()
    [[181, 181], [181, 181]]
    """
    # Beside a void the slope is unknown, and the ground is drawn level.
    south, east = (np.nan_to_num(slope) for slope in np.gradient(elevation_m, cell_m))
    azimuth, height = np.radians([SUN_AZIMUTH_DEG, SUN_HEIGHT_DEG])
    rise_to_sun = east * np.sin(azimuth) - south * np.cos(azimuth)
    lit = (np.sin(height) - np.cos(height) * rise_to_sun) / np.sqrt(1 + east**2 + south**2)
    return np.where(np.isnan(elevation_m), 0, np.rint(1 + 254 * lit.clip(0, 1))).astype(np.uint8)
