"""Settings of the interpolated surfaces."""

from typing import Literal

from geohv.settings.base import Section, setting


class GridSettings(Section):
    """Interpolation."""

    method: Literal["kriging", "idw", "linear"] = setting("kriging", "How to interpolate.")
    crs: str | None = setting(None, "Metric CRS of the maps. By default it follows the stations.")
