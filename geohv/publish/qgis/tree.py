"""The groups and layers of survey.qgz, from the top of the layer panel down."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from markupsafe import Markup
from pyogrio import read_info

from geohv.publish.cartography.atlas import Atlas
from geohv.publish.cartography.surfaces import COMPANIONS, Surface
from geohv.publish.cartography.symbols import Symbol
from geohv.publish.cartography.wording import column_label
from geohv.publish.qgis import expressions, stations
from geohv.publish.qgis.raster_styles import hillshade_style, surface_style
from geohv.publish.qgis.vector_styles import columns_style, overlay_style

#: Group, its title, and the layers of survey.gpkg in it. Surfaces come after these.
_OVERLAY_GROUPS = (
    ("survey", "Survey", ("stations", "suggested", "boreholes", "profiles")),
    ("directivity", "Directivity", ("arrows", "circles", "roses", "direction_field")),
    ("context", "Context", ("faults", "landslides", "boundary", "rock")),
)
_GROUND = ("outcrop", "basin", "sea", "geology")
#: Layers that are maps of their own, and so take turns with the surfaces.
_OWN_MAPS = {"microzones": "Microzones", "buildings": "Buildings in resonance"}
_TABLES = ("measurements", "peaks", "directions", "station_angles")
_BEDROCK_LINE = Symbol("line", stroke="#17405e", width=2)
_PROFILE_LINES = {
    "dem": Symbol("line", stroke="#5b4a2f", width=2),
    "bedrock": _BEDROCK_LINE,
    **dict.fromkeys(("bedrock_p05", "bedrock_p95"), replace(_BEDROCK_LINE, width=1, dash=(4, 3))),
}
_GEOMETRY = {"area": "Polygon", "line": "Line", "arrow": "Line"}


@dataclass(frozen=True)
class Layer:
    """A raster, if it has a `path`, or else a layer of survey.gpkg."""

    name: str
    title: str
    source: str
    style: Markup
    visible: bool = True
    expanded: bool = False
    path: Path | None = None
    geometry: str = "Point"
    #: The first line of a raster's legend, where QGIS would write "Band 1 (Gray)".
    caption: str = ""
    #: Kept with the layer, for the plugin's print layouts.
    properties: dict[str, str] = field(default_factory=dict)

    @property
    def profile_line(self) -> Symbol | None:
        """How a raster of elevations is drawn in QGIS's elevation profile."""
        return _PROFILE_LINES.get(self.name)


@dataclass(frozen=True)
class Group:
    """A group of the layer panel. In an `exclusive` one, a single child is on at a time."""

    name: str
    title: str
    children: list["Layer | Group"]
    visible: bool = True
    exclusive: bool = False

    @property
    def layers(self) -> list[Layer]:
        """Every layer within, however deep."""
        nested = ([child] if isinstance(child, Layer) else child.layers for child in self.children)
        return [layer for layers in nested for layer in layers]


def layer_tree(atlas: Atlas) -> Group:
    """The whole panel."""
    groups = [
        Group(name, title, [layer for table in tables for layer in _vectors(atlas, table)])
        for name, title, tables in _OVERLAY_GROUPS
    ]
    maps = [_map(atlas, surface, surface is atlas.surfaces[0]) for surface in atlas.surfaces]
    maps += [_own_map(atlas, table) for table in _OWN_MAPS if table in atlas.overlays]
    tables = [
        Layer(table, column_label(table), _source(table), _columns(atlas, table), visible=False)
        for table in _TABLES
        if table in atlas.folder.layer_names
    ]
    if "stations" not in atlas.overlays:
        tables.insert(0, Layer("stations", "Stations", _source("stations"), Markup()))
    ground = [layer for table in _GROUND for layer in _vectors(atlas, table)]
    groups += [
        Group("surfaces", "Surfaces", [*maps], exclusive=True),
        Group("ground", "Ground", [*ground, *_terrain(atlas)]),
        Group("tables", "Tables", [*tables], visible=False),
    ]
    return Group("", "", [group for group in groups if group.children])


def _source(table: str) -> str:
    return f"./survey.gpkg|layername={table}"


def _columns(atlas: Atlas, table: str) -> Markup:
    return columns_style(read_info(atlas.folder.path / "survey.gpkg", layer=table)["fields"])


def _vectors(atlas: Atlas, table: str) -> list[Layer]:
    return [_vector(atlas, name) for name, o in atlas.overlays.items() if o.table == table]


def _vector(atlas: Atlas, name: str) -> Layer:
    overlay = atlas.overlays[name]
    source = _source(overlay.table)
    if overlay.geometry_type:
        source += f"|geometrytype={overlay.geometry_type}"
    if overlay.subset:
        source += f'|subset="{overlay.subset.column}" = {expressions.literal(overlay.subset.value)}'
    visible = atlas.is_shown_first(name)
    more = stations.properties(atlas) if name == "stations" else {}
    return Layer(
        name,
        overlay.title + (" (synthetic)" if atlas.synthetic and name == "stations" else ""),
        source,
        overlay_style(atlas, overlay),
        visible=visible,
        expanded=visible and len(overlay.legend) > 1 and not overlay.subset,
        geometry=_GEOMETRY.get(overlay.categories[0].symbol.shape, "Point"),
        properties={"geohv/notes": overlay.note} | more,
    )


def _raster(surface: Surface, title: str, caption: str = "", *, visible: bool = False) -> Layer:
    style = hillshade_style() if surface.name == "hillshade" else surface_style(surface)
    source = f"./rasters/{surface.path.name}"
    return Layer(surface.name, title, source, style, visible, path=surface.path, caption=caption)


def _map(atlas: Atlas, surface: Surface, first: bool) -> Group:
    name, title, caveats = surface.name, surface.scale.title, surface.caveats
    own = (f"contours_{name}", f"uncertain_{name}", f"zones_{name}")
    lines = [_vector(atlas, overlay) for overlay in own if overlay in atlas.overlays]
    caption = "; ".join(("doubtful, see its notes",) * bool(caveats.doubts) + caveats.brief)
    notes = "\n".join(caveats.doubts + caveats.sentences)
    main = replace(
        _raster(surface, title, caption, visible=True),
        expanded=True,
        properties={"geohv/title": title, "geohv/notes": notes},
    )
    companions = [
        _raster(surface.companion(end), f"{COMPANIONS[end]}: {title}") for end in surface.companions
    ]
    return Group(name, title, [*lines, main, *companions], visible=first)


def _own_map(atlas: Atlas, table: str) -> Group:
    first, *others = (replace(v, visible=True, expanded=True) for v in _vectors(atlas, table))
    first = replace(first, properties=first.properties | {"geohv/title": _OWN_MAPS[table]})
    return Group(table, _OWN_MAPS[table], [first, *others], visible=False)


def _terrain(atlas: Atlas) -> list[Layer]:
    return [
        _raster(surface, surface.scale.title, visible=surface is atlas.hillshade)
        for surface in (atlas.dem, atlas.hillshade)
        if surface
    ]
