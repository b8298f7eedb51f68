"""map.html: folium makes the page and its Leaflet map, and the scripts in `assets` fill it."""

import json
import re
from pathlib import Path
from typing import Any

import folium
from branca.element import Element, MacroElement
from jinja2 import Template
from xstatic.pkg import leaflet

from geohv.errors import Warn
from geohv.publish.cartography import symbols
from geohv.publish.cartography.atlas import Atlas
from geohv.publish.cartography.relief import SURFACE_OPACITY
from geohv.publish.cartography.sheets import StationSheet
from geohv.publish.cartography.surfaces import COMPANIONS, Surface
from geohv.publish.cartography.svg import key_svg
from geohv.publish.pages import render
from geohv.publish.webmap.packing import pack_json
from geohv.publish.webmap.plane import Plane
from geohv.publish.webmap.rasters import encode_rasters
from geohv.publish.webmap.vectors import encode_overlay

#: Larger pages are slow on a phone, and bounce from mail servers.
LARGEST_BYTES = 10_000_000
#: The data's part of that. Rasters take what features and curves leave, but never less than this.
_DATA_BYTES = 8_500_000
_LEAST_RASTER_BYTES = 1_500_000
#: Where the map looks when no station has a position.
_EMPTY_VIEW = (0.0, 0.0, 1000.0, 1000.0)


class _Verbatim(Element):
    """Finished text. An ordinary element is run as a template, and users' text with it."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = str(text)

    def render(self, **kwargs: Any) -> str:
        return self._text


class _OfflineMap(folium.Map):
    """A map that links to no script, style sheet or font, and is `map` to other scripts."""

    default_js: list[tuple[str, str]] = []  # noqa: RUF012
    default_css: list[tuple[str, str]] = []  # noqa: RUF012
    glyphicons_css = ""

    def get_name(self) -> str:
        return "map"


class _Start(MacroElement):
    _template = Template("{% macro script(this, kwargs) %}var viewer = start(map);{% endmacro %}")


def write_web_map(atlas: Atlas, warn: Warn) -> None:
    """Write map.html into the result folder."""
    surfaces = [*atlas.surfaces, *([atlas.dem] if atlas.dem else [])]
    data = _data(atlas, surfaces)
    page = _OfflineMap(
        tiles=None, font_size="13px", zoom_control="topright", zoom_snap=0, maxZoom=21
    )
    page.add_child(_Start())  # type: ignore[no-untyped-call]
    root = page.get_root()
    head = render("webmap/assets/head.html", atlas=atlas, **_leaflet())
    body = render(
        "webmap/assets/body.html",
        atlas=atlas,
        surfaces=surfaces,
        switches=_switches(atlas),
        companions=COMPANIONS,
        opacity=SURFACE_OPACITY,
        data=data,
        key_svg=key_svg,
    )
    root.header.add_child(_Verbatim(head))  # type: ignore[attr-defined]
    root.html.add_child(_Verbatim(body))  # type: ignore[attr-defined]
    content = root.render().encode("utf-8")
    (atlas.folder.path / "map.html").write_bytes(content)
    if len(content) > LARGEST_BYTES:
        warn(
            f"map.html takes {len(content) / 1e6:.0f} MB and may be slow on a phone. "
            "A survey of this size is better viewed in survey.qgz."
        )


def _data(atlas: Atlas, surfaces: list[Surface]) -> dict[str, Any]:
    view = atlas.bounds or _EMPTY_VIEW
    plane = Plane(atlas.crs, view)
    companions = [surface.companion(end) for surface in surfaces for end in surface.companions]
    relief = [atlas.hillshade] if atlas.hillshade else []
    data = {
        "view": plane.box(view),
        "onEarth": plane.on_earth and atlas.bounds is not None,
        "surfaces": {s.name: {"label": s.scale.label, "unit": s.scale.unit} for s in surfaces},
        "overlays": [encode_overlay(o.for_a_page(), plane, view) for o in atlas.overlays.values()],
        "stations": pack_json([_popup(sheet) for sheet in atlas.sheets]),
        "look": {"arrowhead": symbols.ARROWHEAD_PX, "corners": symbols.MARKER_CORNERS},
    }
    budget_bytes = max(_DATA_BYTES - len(json.dumps(data)), _LEAST_RASTER_BYTES)
    return data | encode_rasters([*surfaces, *companions, *relief], plane, budget_bytes)


def _popup(sheet: StationSheet) -> dict[str, Any]:
    return {
        "id": sheet.id,
        "tags": sheet.tags,
        "message": sheet.text("message"),
        "values": sheet.values,
        "curves": [(item.name, item.svg) for item in sheet.measurements if item.svg],
    }


def _switches(atlas: Atlas) -> list[dict[str, Any]]:
    """One switch for each table, from the top down. Contours and zones follow the surface."""
    switches: dict[str, dict[str, Any]] = {}
    for name, overlay in reversed(atlas.overlays.items()):
        switch = switches.setdefault(overlay.table, {"table": overlay.table, "overlays": []})
        switch["overlays"].insert(0, overlay.for_a_page())
        switch["on"] = atlas.is_shown_first(name)
    return list(switches.values())


def _leaflet() -> dict[str, str]:
    """Leaflet's script, with its licence notice, and its style sheet, naming no other file."""
    script, style = (
        (Path(leaflet.BASE_DIR) / name).read_text(encoding="utf-8")
        for name in ("leaflet.js", "leaflet.css")
    )
    return {
        "leaflet_js": re.sub(r"//# sourceMappingURL=.*", "", script),
        "leaflet_css": re.sub(r"url\([^)]*\)", "none", style),
    }
