"""The rectangle of a printed map, with its ticks, scale bar and north arrow."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from geohv.publish.cartography.atlas import Bounds
from geohv.spatial.positions.projection import convergence_deg

#: In CSS pixels, to fit between the margins of an A4 or Letter page.
WIDTH_PX = 650
_HEIGHT_LIMITS_PX = (300, 450)
#: The scale bar is a round length up to this share of the map's width.
_BAR_SHARE = 0.22
#: Coordinates lie up to this far apart, and keep clear of the corners.
_TICK_SPACING_PX = 190
_CORNER_PX = 30


@dataclass(frozen=True)
class Frame:
    """Pixels run right and down from the north-west corner."""

    west: float
    north: float
    metres_per_px: float
    height: int
    crs: CRS
    width: int = WIDTH_PX

    @classmethod
    def around(cls, bounds: Bounds, crs: CRS) -> "Frame":
        """The frame that just holds `bounds`, centred."""
        west, south, east, north = bounds
        across_m, up_m = east - west, north - south
        height = int(np.clip(WIDTH_PX * up_m / across_m, *_HEIGHT_LIMITS_PX))
        step_m = max(across_m / WIDTH_PX, up_m / height)
        left, top = (west + east - step_m * WIDTH_PX) / 2, (south + north + step_m * height) / 2
        return cls(left, top, step_m, height, crs)

    def to_pixels(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        """Rows of x, y in the map CRS, to rows in pixels."""
        return np.asarray((points - (self.west, self.north)) * (1, -1) / self.metres_per_px)

    def holds(self, geometries: NDArray[np.object_]) -> NDArray[np.bool_]:
        """Which geometries, given in pixels, reach into the frame."""
        return np.asarray(
            shapely.intersects(geometries, shapely.box(0, 0, self.width, self.height))
        )

    @property
    def x_ticks(self) -> list[tuple[float, str]]:
        """Pixel and text of round eastings."""
        return self._ticks(self.west, self.metres_per_px, self.width)

    @property
    def y_ticks(self) -> list[tuple[float, str]]:
        """Pixel and text of round northings."""
        return self._ticks(self.north, -self.metres_per_px, self.height)

    @property
    def scale_bar(self) -> tuple[float, str]:
        """Its length in pixels, and on the ground."""
        length_m = _round_down(_BAR_SHARE * self.width * self.metres_per_px)
        text = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
        return round(length_m / self.metres_per_px, 1), text

    @property
    def north_deg(self) -> float:
        """How far true north lies clockwise from the top of the page."""
        x = self.west + self.metres_per_px * self.width / 2
        y = self.north - self.metres_per_px * self.height / 2
        return round(-float(convergence_deg(self.crs, [x], [y])[0]), 1)

    @staticmethod
    def _ticks(start_m: float, step_m: float, length_px: int) -> list[tuple[float, str]]:
        interval_m = _round_down(_TICK_SPACING_PX * abs(step_m))
        low, high = sorted((start_m, start_m + step_m * length_px))
        counts = range(math.ceil(low / interval_m), math.floor(high / interval_m) + 1)
        ticks = [((n * interval_m - start_m) / step_m, n * interval_m) for n in counts]
        return [
            (round(pixel, 1), f"{value:,.10g}".replace(",", " "))
            for pixel, value in ticks
            if _CORNER_PX <= pixel <= length_px - _CORNER_PX
        ]


def _round_down(length_m: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10(length_m))
    return decade * max(
        factor for factor in (1, 2, 5) if factor == 1 or decade * factor <= length_m
    )
