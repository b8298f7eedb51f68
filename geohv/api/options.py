"""Keyword arguments that are short for settings."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from geohv.errors import SettingsError
from geohv.settings.resolve import flatten

if TYPE_CHECKING:
    from pandas import DataFrame

#: A path, or a table or layer in memory.
Source: TypeAlias = "Path | str | DataFrame"
#: As in survey.toml, nested or with dotted keys: {"hv.window": 30}.
Changes: TypeAlias = Mapping[str, Any] | None


def gather(
    settings: Changes, crs: str | None = None, **layers: "Source | None"
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Settings by dotted key, with the layers that are files; and the layers that are in memory."""
    given = {name: layer for name, layer in layers.items() if layer is not None}
    files = {name: layer for name, layer in given.items() if isinstance(layer, str | os.PathLike)}
    if "dem" in given.keys() - files.keys():
        raise SettingsError("`dem` must be the path of a raster. Save it as a GeoTIFF first.")
    changes = flatten(settings or {}) | flatten({"crs": crs, "layers": files})
    return changes, {name: layer for name, layer in given.items() if name not in files}
