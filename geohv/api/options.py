"""Settings, as keywords and command-line options give them."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from geohv.errors import SettingsError
from geohv.settings.reference import allowed, entries, toml_value
from geohv.settings.resolve import flatten, parse_assignments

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


def parse_changes(
    assignments: list[str], crs: str | None, layers: Mapping[str, Any]
) -> dict[str, Any]:
    """The settings that `--set`, `--crs` and the layers' options stand for, by dotted key."""
    return parse_assignments(assignments) | flatten({"crs": crs, "layers": layers})


def settings_list(*, as_json: bool) -> str:
    """Every setting with its default."""
    if as_json:
        return json.dumps([vars(entry) for entry in entries()], indent=1)
    lines = []
    for entry in entries():
        default = "" if entry.default is None else f" = {toml_value(entry.default)}"
        details = "; ".join(filter(None, [entry.unit, allowed(entry)]))
        lines.append(
            f"{entry.key}{default}\n    {entry.help}" + (f" ({details})" if details else "")
        )
    return "\n".join(lines)
