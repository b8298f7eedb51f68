"""The buildings that the report names."""

from typing import Any

from geohv.publish.cartography.atlas import Atlas
from geohv.publish.cartography.wording import is_missing
from geohv.site.buildings import VERDICTS

_MOST = 20
_NAME_FIELDS = ("name", "nome", "nombre", "nom", "nama", "address", "id", "building_id", "osm_id")


def likeliest(atlas: Atlas) -> list[dict[str, Any]]:
    """The rows most likely to resonate, each with a `title` and a `position`."""
    found = []
    for overlay in atlas.overlays.values():
        if overlay.table != "buildings":
            continue
        rows = overlay.features.astype({"resonance_probability": float})
        rows = rows[rows["resonance_probability"] >= VERDICTS["possible"]]
        for place, row in rows.nlargest(_MOST, "resonance_probability").to_dict("index").items():
            cells = {key.lower(): cell for key, cell in row.items()}
            names = (cells[key] for key in _NAME_FIELDS if not is_missing(cells.get(key)))
            x, y = row["geometry"].centroid.coords[0]
            title = next(names, f"Feature {place + 1}")
            found.append(row | {"title": title, "position": f"x {x:.0f}, y {y:.0f}"})
    return sorted(found, key=lambda row: -row["resonance_probability"])[:_MOST]
