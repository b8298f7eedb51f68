"""Styles of vector layers, and the table of the GeoPackage that holds them."""

import sqlite3
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from markupsafe import Markup

from geohv.errors import OutputError
from geohv.publish.cartography import symbols
from geohv.publish.cartography.atlas import Atlas
from geohv.publish.cartography.overlay import Overlay
from geohv.publish.pages import render
from geohv.publish.qgis import expressions, stations
from geohv.publish.qgis.aliases import alias

#: More station names than this would hide the map, so they wait until it is zoomed in.
_MOST_LABELS = 30
#: Names show once neighbouring stations lie about this far apart on the screen or page.
_LABEL_SPACING_M = 0.025

_TABLE = """CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256),
    f_table_schema TEXT(256), f_table_name TEXT(256), f_geometry_column TEXT(256),
    styleName TEXT(30), styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN, description TEXT,
    owner TEXT(30), ui TEXT(30), update_time DATETIME)"""
_ROW = """INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name,
    f_geometry_column, styleName, styleQML, styleSLD, useAsDefault, description)
    SELECT '', '', table_name, column_name, ?, ?, '', ?, ?
    FROM gpkg_geometry_columns WHERE table_name = ?"""
_REGISTER = """INSERT OR REPLACE INTO gpkg_contents (table_name, data_type, identifier, srs_id)
    VALUES ('layer_styles', 'attributes', 'layer_styles', 0)"""


def overlay_style(atlas: Atlas, overlay: Overlay) -> Markup:
    """The renderer, labels, column names and map tip of a vector layer."""
    label, tip, columns = f'"{overlay.label}"', "", overlay.features.columns
    if overlay.table == "stations":
        label = stations.label(columns, (surface.name for surface in atlas.surfaces))
        tip = stations.map_tip(atlas)
    elif overlay.subset:
        label = f"if({expressions.all_of([overlay.subset])}, {label}, NULL)"
    look = render(
        "qgis/templates/vector.xml",
        overlay=overlay,
        expressions=expressions,
        symbols=symbols,
        label=label,
        label_scale=_label_scale(overlay),
    )
    return look + columns_style(columns, tip)


def columns_style(columns: Iterable[str], tip: str = "") -> Markup:
    """The part of a style that is not drawn."""
    aliases = {column: alias(column) for column in columns}
    return render("qgis/templates/columns.xml", aliases=aliases, tip=tip)


def write_layer_styles(geopackage: Path, atlas: Atlas) -> None:
    """Store each overlay's style. The first of each table is the one that loads by itself."""
    styled = set()
    try:
        with closing(sqlite3.connect(geopackage)) as database, database:
            database.execute("DROP TABLE IF EXISTS layer_styles")
            database.execute(_TABLE)
            database.execute(_REGISTER)
            for overlay in atlas.overlays.values():
                style = str(render("qgis/templates/style.qml", style=overlay_style(atlas, overlay)))
                first = overlay.table not in styled
                database.execute(_ROW, (overlay.name, style, first, overlay.title, overlay.table))
                styled.add(overlay.table)
    except sqlite3.Error as error:
        raise OutputError(
            f"The styles could not be stored in {geopackage.name} ({error}). Close it in other "
            "programs, and check that the disk has room."
        ) from error


def _label_scale(overlay: Overlay) -> int | None:
    """The smallest map scale, as its denominator, at which stations are named."""
    if overlay.table != "stations" or len(overlay.features) <= _MOST_LABELS:
        return None
    _, distances_m = overlay.features.sindex.nearest(
        overlay.features.geometry, return_all=False, return_distance=True, exclusive=True
    )
    spacing_m = sorted(distances_m)[len(distances_m) // 2] if len(distances_m) else 0
    return round(spacing_m / _LABEL_SPACING_M) or None
