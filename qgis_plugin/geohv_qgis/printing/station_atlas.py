"""The atlas with a page for each station: where it is, its values, and its curves."""

from __future__ import annotations

import statistics

from qgis.core import (
    QgsExpression,
    QgsFillSymbol,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutItemShape,
    QgsLayoutObject,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsProperty,
    QgsRectangle,
    QgsSpatialIndex,
)
from qgis.PyQt.QtCore import Qt

from . import items
from .items import BLOCK_MM, MUTED, text_format
from .page import GAP_MM, MARGIN_MM, PANEL_MM, PAPERS, add_notes
from .sheets import Sheet

#: Expressions that the engine leaves on the stations' layer, and what stands in for them in the
#: results of an older one.
_EXPRESSIONS = {
    "values": "array(array('f0', round(\"f0_hz\", 2) || ' Hz'))",
    "remarks": "coalesce(\"message\", '')",
    "plots": "array()",
}
_PLOT_SHAPE = 1990 / 3200
#: A large plot, and a row of smaller ones for repeats.
_REPEATS = 3
#: A station's map is this many times as wide as stations lie apart.
_SPACINGS, _LEAST_SPAN_M = 8, 100.0
_LINE_MM_PER_PT = 0.44
_TABLE_MM, _REMARKS_MM = 78.0, 22.0
_NOWHERE = "@atlas_featureid IS NOT NULL AND is_empty_or_null(@atlas_geometry)"
_POSITION = (
    "[% if(is_empty_or_null($geometry), 'No position', "
    "'x ' || round(x($geometry)) || ' m, y ' || round(y($geometry)) || ' m') %]"
)


def station_variables(sheet: Sheet) -> dict[str, str]:
    """Expressions for a station's values, remarks and plots, which labels pass to `eval`."""
    return {
        f"geohv_station_{name}": str(sheet.stations.customProperty(f"geohv/{name}") or older)
        for name, older in _EXPRESSIONS.items()
    }


def cover_stations(layout: QgsPrintLayout, sheet: Sheet) -> None:
    """Give a layout one page for each station."""
    atlas = layout.atlas()
    atlas.setCoverageLayer(sheet.stations)
    atlas.setPageNameExpression('"id"')
    atlas.setEnabled(True)


def _column(index: int) -> str:
    cells = f"array_foreach(eval(@geohv_station_values), @element[{index}])"
    return f"[% array_to_string({cells}, '\\n') %]"


def _span_m(sheet: Sheet) -> float:
    """The width of a station's map, at which its neighbours stand apart even in a cluster."""
    points = {f.id(): f.geometry().asPoint() for f in sheet.stations.getFeatures() if f.geometry()}
    index = QgsSpatialIndex(sheet.stations.getFeatures())
    apart_m = [
        max(point.distance(points[other]) for other in index.nearestNeighbor(point, 2))
        for point in points.values()
    ]
    return max(_SPACINGS * float(statistics.median(apart_m or [0])), _LEAST_SPAN_M)


def _table_pt(sheet: Sheet) -> float:
    """The size at which the longest list of values fits. Each building code adds to it."""
    values = QgsExpression(station_variables(sheet)["geohv_station_values"])
    context, most = sheet.stations.createExpressionContext(), 1
    for station in sheet.stations.getFeatures():
        context.setFeature(station)
        most = max(most, len(values.evaluate(context) or []))
    return min(7.5, _TABLE_MM / (_LINE_MM_PER_PT * most))


def _add_plot(layout: QgsPrintLayout, index: int, left: float, top: float, width: float) -> None:
    picture, keys = QgsLayoutItemPicture(layout), QgsLayoutObject.DataDefinedProperty
    file = f"eval(@geohv_station_plots)[{index}]"
    for key, expression in (
        (keys.PictureSource, f"coalesce({file}, '')"),
        (keys.ExcludeFromExports, f"{file} IS NULL"),
    ):
        picture.dataDefinedProperties().setProperty(key, QgsProperty.fromExpression(expression))
    items.place(layout, picture, f"curve {index + 1}", (left, top, width, width * _PLOT_SHAPE))


def _add_ring(layout: QgsPrintLayout, item: QgsLayoutItemMap) -> None:
    """The atlas keeps each station in the middle of the map."""
    ring, middle = QgsLayoutItemShape(layout), items.outline(item).center()
    ring.setShapeType(QgsLayoutItemShape.Shape.Ellipse)
    look = {"style": "no", "outline_color": items.RED, "outline_width": "0.5"}
    ring.setSymbol(QgsFillSymbol.createSimple(look))
    items.place(layout, ring, "ring", (middle.x() - 2.2, middle.y() - 2.2, 4.4, 4.4))
    ring.setDataDefinedProperties(item.dataDefinedProperties())


def lay_out_station(layout: QgsPrintLayout, sheet: Sheet, paper: str) -> None:
    """Build the page in an empty layout."""
    height, width = PAPERS[paper]
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(width, height))
    left, top = MARGIN_MM + GAP_MM, MARGIN_MM + 16
    panel, foot = width - MARGIN_MM - PANEL_MM, height - MARGIN_MM - BLOCK_MM
    wide, full = panel - left - GAP_MM, width - left - MARGIN_MM
    items.add_head(layout, 'Station [% "id" %]', (left, MARGIN_MM - 1, full, 9))
    look = text_format(9, MUTED)
    items.add_label(layout, "position", (left, MARGIN_MM + 7, full, 5), _POSITION, look)
    page = "[% @atlas_featurenumber %] of [% @atlas_totalfeatures %]"
    number = items.add_label(layout, "page", (panel, MARGIN_MM + 7, PANEL_MM, 5), page, look)
    number.setHAlign(Qt.AlignmentFlag.AlignRight)

    map_top = top
    if any((sheet.results.path / "curves").glob("*.svg")):
        _add_plot(layout, 0, left, top, wide)
        map_top += wide * _PLOT_SHAPE + GAP_MM
    map_bottom = foot - 7
    if any((row.get("measurements") or 0) > 1 for row in sheet.results.rows("stations")):
        small = (full - (_REPEATS - 1) * GAP_MM) / _REPEATS
        map_bottom -= small * _PLOT_SHAPE + GAP_MM
        for index in range(_REPEATS):
            _add_plot(layout, index + 1, left + index * (small + GAP_MM), map_bottom + 8, small)
    item = items.add_map(layout, (left, map_top, wide, map_bottom - map_top))
    span_m = _span_m(sheet)
    around = QgsRectangle.fromCenterAndSize(sheet.extent.center(), span_m, 1)
    items.show_extent(item, around, sheet.stations.crs())
    item.setAtlasDriven(True)
    item.setAtlasScalingMode(QgsLayoutItemMap.AtlasScalingMode.Fixed)
    # With no position, the map would stay on the station before.
    item.dataDefinedProperties().setProperty(
        QgsLayoutObject.DataDefinedProperty.ExcludeFromExports,
        QgsProperty.fromExpression(_NOWHERE),
    )
    local = sheet.results.record["crs"]["local"]
    items.add_scale_and_north(layout, item, (panel, map_bottom - 12, PANEL_MM, 13), local)

    table, size_pt = (panel, top, PANEL_MM, _TABLE_MM), _table_pt(sheet)
    items.add_label(layout, "value names", table, _column(0), text_format(size_pt, MUTED))
    values = items.add_label(layout, "values", table, _column(1), text_format(size_pt))
    values.setHAlign(Qt.AlignmentFlag.AlignRight)
    below = (panel, top + _TABLE_MM, PANEL_MM, _REMARKS_MM)
    items.add_label(layout, "remarks", below, "[% eval(@geohv_station_remarks) %]", text_format(7))
    items.add_legend(layout, (panel, top + _TABLE_MM + _REMARKS_MM, PANEL_MM, 10))
    _add_ring(layout, item)
    add_notes(layout, sheet, (left, foot, wide, BLOCK_MM))
    items.add_title_block(layout, panel, foot, PANEL_MM)
