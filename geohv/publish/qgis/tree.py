"""The groups and layers of survey.qgz, from the top of the layer panel down."""

from dataclasses import dataclass, field
from pathlib import Path

from markupsafe import Markup

from geohv.publish.cartography.atlas import Atlas
from geohv.publish.cartography.surfaces import COMPANIONS, Surface
from geohv.publish.cartography.wording import column_label
from geohv.publish.qgis import expressions
from geohv.publish.qgis.raster_styles import hillshade_style, surface_style
from geohv.publish.qgis.vector_styles import overlay_style

#: Group, its title, and the layers of survey.gpkg in it. Surfaces come after these.
_OVERLAY_GROUPS = (
    ("survey", "Survey", ("stations", "suggested", "boreholes", "profiles")),
    ("directivity", "Directivity", ("arrows", "circles", "direction_field")),
    ("context", "Context", ("faults", "landslides", "boundary")),
)
_TABLES = ("measurements", "peaks", "directions", "station_angles")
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
    #: Kept with the layer, for the plugin's print layouts.
    properties: dict[str, str] = field(default_factory=dict)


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
    tables = [
        Layer(table, column_label(table), _source(table), Markup(), visible=False)
        for table in _TABLES
        if table in atlas.folder.layer_names
    ]
    if "stations" not in atlas.overlays:
        tables.insert(0, Layer("stations", "Stations", _source("stations"), Markup()))
    groups += [
        Group("surfaces", "Surfaces", [*maps], exclusive=True),
        Group("ground", "Ground", [*_vectors(atlas, "geology"), *_terrain(atlas)]),
        Group("tables", "Tables", [*tables], visible=False),
    ]
    return Group("", "", [group for group in groups if group.children])


def _source(table: str) -> str:
    return f"./survey.gpkg|layername={table}"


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
    return Layer(
        name,
        overlay.title + (" (synthetic)" if atlas.synthetic and name == "stations" else ""),
        source,
        overlay_style(overlay),
        visible=visible,
        expanded=visible and len(overlay.legend) > 1 and not overlay.subset,
        geometry=_GEOMETRY.get(overlay.categories[0].symbol.shape, "Point"),
        properties={"geohv/notes": overlay.note},
    )


def _raster(
    name: str,
    title: str,
    path: Path,
    style: Markup,
    *,
    visible: bool = False,
    properties: dict[str, str] | None = None,
) -> Layer:
    source = f"./rasters/{path.name}"
    expanded = bool(properties)
    return Layer(name, title, source, style, visible, expanded, path, properties=properties or {})


def _map(atlas: Atlas, surface: Surface, first: bool) -> Group:
    name, title = surface.name, surface.scale.title
    lines = [
        _vector(atlas, o) for o in (f"contours_{name}", f"zones_{name}") if o in atlas.overlays
    ]
    doubt = "; doubtful, see its notes" if surface.caveats.doubts else ""
    notes = "\n".join(surface.caveats.doubts + surface.caveats.sentences)
    main = _raster(
        name,
        f"{title}: {'; '.join(surface.caveats.brief)}" + doubt,
        surface.path,
        surface_style(surface),
        visible=True,
        properties={"geohv/title": title, "geohv/notes": notes},
    )
    companions = [
        _raster(other.name, f"{title}: {COMPANIONS[end]}", other.path, surface_style(other))
        for end in surface.companions
        if (other := surface.companion(end))
    ]
    return Group(name, title, [*lines, main, *companions], visible=first)


def _terrain(atlas: Atlas) -> list[Layer]:
    layers = []
    if dem := atlas.dem:
        layers.append(_raster("dem", dem.scale.title, dem.path, surface_style(dem)))
    if shade := atlas.hillshade:
        layers.append(_raster(shade.name, "Hillshade", shade.path, hillshade_style(), visible=True))
    return layers
