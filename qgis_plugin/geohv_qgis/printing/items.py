"""The parts that pages are built from. Boxes are left, top, width and height, in millimetres."""

# flake8: noqa: QGS202
# That rule goes by a method's name alone. Here, setColor and setId return nothing to check.

from __future__ import annotations

import math

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsRectangle,
    QgsScaleBarSettings,
    QgsTextFormat,
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont

from .. import bundle

Box = tuple[float, float, float, float]

INK, MUTED, RED = "#1c2530", "#58636f", "#b3261e"
#: The height of the title block.
BLOCK_MM = 32.0

_KILOMETRES_FROM_M = 8000
_SCALE_STEPS = (1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6, 7.5, 9, 10)
_SCALE = (
    "1:[% format_number(item_variables('map')['map_scale'], 0) %] on "
    "[% round(@layout_pagewidth) %] × [% round(@layout_pageheight) %] mm"
)
#: The title block's rows. A cell has an id, a caption, a text and a share of the width.
_BLOCK = (
    (("survey", "Survey", "[% @geohv_survey %]", 1),),
    (("crs", "Coordinates in metres  [% @geohv_crs_code %]", "[% @geohv_crs %]", 1),),
    (
        ("scale", "Scale", _SCALE, 0.6),
        ("date", "Run, with geohv [% @geohv_version %]", "[% @geohv_date %]", 0.4),
    ),
    (("author", "Drawn by", "[% @project_author %]", 0.6), ("checked", "Checked by", "", 0.4)),
)


def text_format(size_pt: float, colour: str = INK, *, bold: bool = False) -> QgsTextFormat:
    """The system's own face."""
    face = QFont()
    face.setPointSizeF(size_pt)
    face.setBold(bold)
    text = QgsTextFormat.fromQFont(face)
    text.setColor(QColor(colour))
    return text


def fitting_pt(text: str, box: Box, largest_pt: float) -> float:
    """A letter with its line spacing takes about 0.09 mm² for each square point of its size."""
    wrapped_pt = math.sqrt(box[2] * box[3] / (0.09 * len(text) + 1))
    one_line_pt = box[2] / (0.2 * len(text) + 0.1)
    return min(max(wrapped_pt * (box[3] > 6), one_line_pt, 4), largest_pt)


def place(layout: QgsPrintLayout, item: QgsLayoutItem, name: str, box: Box) -> None:
    """Add an item under an id."""
    item.setId(name)
    layout.addLayoutItem(item)
    item.attemptMove(QgsLayoutPoint(*box[:2]))
    item.attemptResize(QgsLayoutSize(*box[2:]))


def outline(item: QgsLayoutItem) -> QRectF:
    """An item's frame on the page. Its bounding box would take in a map's coordinates too."""
    return item.mapRectToScene(item.rect())


def frame(item: QgsLayoutItem, width_mm: float = 0.2) -> None:
    """Rule a line around an item."""
    item.setFrameEnabled(True)
    item.setFrameStrokeColor(QColor(INK))
    item.setFrameStrokeWidth(QgsLayoutMeasurement(width_mm))


def add_label(
    layout: QgsPrintLayout, name: str, box: Box, text: str, look: QgsTextFormat
) -> QgsLayoutItemLabel:
    """`text` may hold [% expressions %]."""
    label = QgsLayoutItemLabel(layout)
    if hasattr(label, "setTextFormat"):  # from QGIS 3.24
        label.setTextFormat(look)
    else:
        label.setFont(look.toQFont())
        label.setFontColor(look.color())
    label.setHAlign(Qt.AlignmentFlag.AlignLeft)
    place(layout, label, name, box)
    label.setText(text)
    return label


def add_head(layout: QgsPrintLayout, title: str, box: Box, size_pt: float = 16) -> None:
    """The sheet's title, and a warning if nothing on it was measured."""
    add_label(layout, "title", box, title, text_format(size_pt, bold=True))
    look = text_format(10, RED, bold=True)
    corner = (box[0] + box[2] - 40, box[1] + 1.5, 40, 6)
    warning = add_label(layout, "synthetic", corner, "[% @geohv_synthetic %]", look)
    warning.setHAlign(Qt.AlignmentFlag.AlignRight)


def add_title_block(layout: QgsPrintLayout, left: float, top: float, width: float) -> None:
    """The ruled corner of an engineering drawing."""
    for row, height in zip(_BLOCK, (BLOCK_MM - 3 * 7.2, 7.2, 7.2, 7.2)):
        x = left
        for name, caption, text, share in row:
            box = (x, top, share * width, height)
            cell = add_label(layout, f"{name} caption", box, caption, text_format(5.5, MUTED))
            cell.setMarginX(1)
            cell.setMarginY(0.5)
            frame(cell)
            inside = (x + 1.2, top + 3.1, box[2] - 2, height - 3.1)
            shown = QgsExpression.replaceExpressionText(text, cell.createExpressionContext())
            size_pt = fitting_pt(shown, inside, 9 if name == "survey" else 7)
            add_label(layout, name, inside, text, text_format(size_pt, bold=name == "survey"))
            x += box[2]
        top += height


def round_down(value: float) -> float:
    """The largest of 1, 2, 5, 10, 20 and so on that is not over `value`."""
    return max(s * 10.0**p for p in range(9) for s in (1, 2, 5) if s * 10**p <= max(value, 1))


def round_scale(extent: QgsRectangle, width_mm: float, height_mm: float) -> float:
    """The least round denominator at which an extent fits."""
    least: float = 1000 * max(extent.width() / width_mm, extent.height() / height_mm)
    decade = 10 ** math.floor(math.log10(max(least, 1)))
    return float(next(step * decade for step in _SCALE_STEPS if step * decade >= least))


def show_extent(
    item: QgsLayoutItemMap, extent: QgsRectangle, crs: QgsCoordinateReferenceSystem
) -> None:
    """Centre a map on an extent at a round scale, with its grids spaced to suit."""
    size = item.layout().convertToLayoutUnits(item.sizeWithUnits())
    size = item.layout().convertFromLayoutUnits(size, QgsUnitTypes.LayoutUnit.LayoutMillimeters)
    per_mm = round_scale(extent, size.width(), size.height()) / 1000
    item.setCrs(crs)
    item.setExtent(
        QgsRectangle.fromCenterAndSize(
            extent.center(), per_mm * size.width(), per_mm * size.height()
        )
    )
    for grid in item.grids().asList():
        if grid.units() == QgsLayoutItemMapGrid.GridUnit.MapUnit and not grid.crs().isGeographic():
            grid.setIntervalX(round_down(item.extent().width() / 3))
            grid.setIntervalY(grid.intervalX())


def add_map(layout: QgsPrintLayout, box: Box) -> QgsLayoutItemMap:
    """The main map, with coordinates along two sides."""
    item = QgsLayoutItemMap(layout)
    place(layout, item, "map", box)
    frame(item, 0.25)
    layout.setReferenceMap(item)
    grid, kind = item.grid(), QgsLayoutItemMapGrid
    grid.setEnabled(True)
    grid.setStyle(kind.GridStyle.FrameAnnotationsOnly)
    grid.setFrameStyle(kind.FrameStyle.InteriorTicks)
    grid.setFramePenSize(0.2)
    grid.setAnnotationEnabled(True)
    grid.setAnnotationPrecision(0)
    grid.setAnnotationTextFormat(text_format(7, MUTED))
    grid.setAnnotationDirection(kind.AnnotationDirection.Vertical, kind.BorderSide.Left)
    for side in (kind.BorderSide.Top, kind.BorderSide.Right):
        grid.setAnnotationDisplay(kind.DisplayMode.HideAll, side)
    return item


def add_legend(layout: QgsPrintLayout, box: Box, columns: int = 1) -> None:
    """An empty legend, which grows down from the box's corner."""
    legend = QgsLayoutItemLegend(layout)
    legend.setBackgroundEnabled(False)
    legend.setBoxSpace(0)
    legend.setColumnCount(columns)
    legend.setColumnSpace(5)
    place(layout, legend, "legend", box)


def suit_scale_bar(bar: QgsLayoutItemScaleBar, item: QgsLayoutItemMap, width_mm: float) -> None:
    """Have a bar measure a map, in round steps that take at most `width_mm`."""
    bar.setLinkedMap(item)
    units, far = QgsUnitTypes.DistanceUnit, item.extent().width() > _KILOMETRES_FROM_M
    bar.setUnits(units.DistanceKilometers if far else units.DistanceMeters)
    bar.setUnitLabel("km" if far else "m")
    bar.setMapUnitsPerScaleBarUnit(1)
    bar.setSegmentSizeMode(QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFitWidth)
    bar.setMinimumBarWidth(width_mm / 3)
    bar.setMaximumBarWidth(width_mm)


def add_scale_and_north(
    layout: QgsPrintLayout, item: QgsLayoutItemMap, box: Box, local: bool
) -> None:
    """A scale bar on the left of the box, and the north arrow on its right."""
    left, top, width, _ = box
    bar = QgsLayoutItemScaleBar(layout)
    bar.setStyle("Single Box")
    bar.setNumberOfSegmentsLeft(0)
    bar.setNumberOfSegments(2)
    suit_scale_bar(bar, item, width - 24)
    bar.setHeight(1.6)
    bar.setLabelBarSpace(1.2)
    bar.setTextFormat(text_format(7.5))
    place(layout, bar, "scale bar", (left, top + 3, width - 12, 8))
    north = QgsLayoutItemPicture(layout)
    north.setPicturePath(bundle.icon_path("north"))
    north.setLinkedMap(item)
    modes = QgsLayoutItemPicture.NorthMode
    north.setNorthMode(modes.GridNorth if local else modes.TrueNorth)
    place(layout, north, "north arrow", (left + width - 7, top, 6, 11))
