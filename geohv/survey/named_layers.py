"""Reading the vector layers that the settings name, for a run and for `geohv grid` alike."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from geohv.errors import Warn
from geohv.settings.survey import LayerSettings

Kind = Literal["faults", "geology", "landslides", "boundary", "profiles"]
KINDS: tuple[Kind, ...] = ("faults", "geology", "landslides", "boundary", "profiles")


def read_named_layers(
    named: LayerSettings, frames: Mapping[str, Any], kinds: Iterable[Kind], crs: Any, warn: Warn
) -> dict[str, Any]:
    """Those of `kinds` that are named, in `crs`. `frames` stand in for their files."""
    layers: dict[str, Any] = {}
    for kind in kinds:
        if (source := frames.get(kind, getattr(named, kind))) is not None:
            # Imported here, since a plain table is gridded much sooner without it.
            from geohv.io.layers import read_layer

            field = named.geology_field if kind == "geology" else None
            layers[kind] = read_layer(source, kind, crs, warn=warn, field=field)
    return layers
