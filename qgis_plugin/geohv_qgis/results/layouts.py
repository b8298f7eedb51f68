"""A print layout for each map, with its legend, scale bar, north arrow, CRS, law and error."""

from __future__ import annotations

import math
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsLayoutExporter,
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
    QgsProject,
    QgsRectangle,
    QgsScaleBarSettings,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from .. import bundle
from ..errors import PluginError
from .folder import ResultFolder
from .legend import fill_legend, font, literal
from .sheets import Sheet, sheets

#: In millimetres. The page is turned upright where that shows the survey larger.
PAPERS = {"A4": (297.0, 210.0), "A3": (420.0, 297.0), "Letter": (279.4, 215.9)}

_FOLDER, _SHEET = "geohv/folder", "geohv/sheet"
_MARGIN_MM, _HEAD_MM, _FOOT_MM, _PANEL_MM, _GAP_MM = 12.0, 17.0, 29.0, 66.0, 4.0
_INK, _MUTED = "#1c2530", "#58636f"
_DPI = 250
_KILOMETRES_FROM_M = 8000

Box = tuple[float, float, float, float]


def _text_format(size_pt: float, colour: str = _INK, *, bold: bool = False) -> QgsTextFormat:
    text = QgsTextFormat.fromQFont(font(size_pt, bold=bold))
    text.setColor(QColor(colour))
    return text


def _place(layout: QgsPrintLayout, item: QgsLayoutItem, name: str, box: Box) -> None:
    item.setId(name)
    layout.addLayoutItem(item)
    item.attemptMove(QgsLayoutPoint(*box[:2]))
    item.attemptResize(QgsLayoutSize(*box[2:]))


def _add_label(layout: QgsPrintLayout, name: str, box: Box, text: QgsTextFormat) -> None:
    label = QgsLayoutItemLabel(layout)
    if hasattr(label, "setTextFormat"):  # from QGIS 3.24
        label.setTextFormat(text)
    else:
        label.setFont(text.toQFont())
        label.setFontColor(text.color())
    _place(layout, label, name, box)


def _round_down(value: float) -> float:
    """The largest of 1, 2, 5, 10, 20 and so on that is not over `value`."""
    return max(s * 10.0**p for p in range(9) for s in (1, 2, 5) if s * 10**p <= max(value, 1))


def _map_mm(page_width_mm: float, page_height_mm: float) -> tuple[float, float]:
    """The room that a page leaves for its map."""
    beside_mm, over_and_under_mm = _PANEL_MM + 2 * _GAP_MM, _HEAD_MM + _FOOT_MM
    return (
        page_width_mm - 2 * _MARGIN_MM - beside_mm,
        page_height_mm - 2 * _MARGIN_MM - over_and_under_mm,
    )


def _scale(sheet: Sheet, width_mm: float, height_mm: float) -> float:
    """The least round denominator at which the whole survey fits."""
    least: float = 1000 * max(sheet.extent.width() / width_mm, sheet.extent.height() / height_mm)
    step = _round_down(least / 8)
    return step * math.ceil(least / step)


def _add_map(layout: QgsPrintLayout, sheet: Sheet, box: Box) -> QgsLayoutItemMap:
    item = QgsLayoutItemMap(layout)
    _place(layout, item, "map", box)
    item.setCrs(sheet.subject.crs())
    scale = _scale(sheet, *box[2:])
    width_m, height_m = (side_mm / 1000 for side_mm in box[2:])
    item.setExtent(
        QgsRectangle.fromCenterAndSize(sheet.extent.center(), scale * width_m, scale * height_m)
    )
    item.setFrameEnabled(True)
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.25))
    item.setKeepLayerSet(True)
    grid, kind = item.grid(), QgsLayoutItemMapGrid
    grid.setEnabled(True)
    grid.setIntervalX(_round_down(item.extent().width() / 3))
    grid.setIntervalY(grid.intervalX())
    grid.setStyle(kind.GridStyle.FrameAnnotationsOnly)
    grid.setFrameStyle(kind.FrameStyle.InteriorTicks)
    grid.setFramePenSize(0.2)
    grid.setAnnotationEnabled(True)
    grid.setAnnotationPrecision(0)
    grid.setAnnotationTextFormat(_text_format(7, _MUTED))
    grid.setAnnotationDirection(kind.AnnotationDirection.Vertical, kind.BorderSide.Left)
    for side in (kind.BorderSide.Top, kind.BorderSide.Right):
        grid.setAnnotationDisplay(kind.DisplayMode.HideAll, side)
    return item


def _add_scale_and_north(
    layout: QgsPrintLayout, item: QgsLayoutItemMap, box: Box, local: bool
) -> None:
    left, top, width, _ = box
    bar = QgsLayoutItemScaleBar(layout)
    bar.setStyle("Single Box")
    bar.setLinkedMap(item)
    units, far = QgsUnitTypes.DistanceUnit, item.extent().width() > _KILOMETRES_FROM_M
    bar.setUnits(units.DistanceKilometers if far else units.DistanceMeters)
    bar.setUnitLabel("km" if far else "m")
    bar.setNumberOfSegmentsLeft(0)
    bar.setNumberOfSegments(2)
    bar.setSegmentSizeMode(QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFitWidth)
    bar.setMinimumBarWidth(width / 4)
    bar.setMaximumBarWidth(width - 24)
    bar.setHeight(1.6)
    bar.setLabelBarSpace(1.2)
    bar.setTextFormat(_text_format(7.5))
    _place(layout, bar, "scale bar", (left, top + 3, width - 12, 8))
    north = QgsLayoutItemPicture(layout)
    north.setPicturePath(bundle.icon_path("north"))
    north.setLinkedMap(item)
    modes = QgsLayoutItemPicture.NorthMode
    north.setNorthMode(modes.GridNorth if local else modes.TrueNorth)
    _place(layout, north, "north arrow", (left + width - 7, top, 7, 13))


def _fill(layout: QgsPrintLayout, sheet: Sheet, results: ResultFolder) -> None:
    """Put in all that comes from the results. The user may have deleted any item."""
    record, crs = results.record, results.record["crs"]
    made = f"geohv {record['geohv_version']}, {record['created'][:10]}"
    texts = {
        "title": sheet.title,
        "survey": results.title,
        "notes": " ".join(sheet.notes),
        "crs": "\n".join([crs["name"], ", ".join(filter(None, [crs["code"], "metres"])), made]),
    }
    for name, text in texts.items():
        if label := layout.itemById(name):
            label.setText(literal(text))
    if item := layout.itemById("map"):
        own = [layer for layer in item.layers() if layer not in sheet.layers]
        # The user's own vectors go over the results, and their base maps under.
        over = [layer for layer in own if isinstance(layer, QgsVectorLayer)]
        item.setLayers([*over, *sheet.layers, *(layer for layer in own if layer not in over)])
    if legend := layout.itemById("legend"):
        page, corner = layout.pageCollection().page(0).rect(), legend.pos()
        width_mm = page.width() - _MARGIN_MM / 2 - corner.x()
        fill_legend(legend, sheet, width_mm, page.height() - _MARGIN_MM - _FOOT_MM - corner.y())


def make_layout(
    project: QgsProject, results: ResultFolder, sheet: Sheet, paper: str
) -> QgsPrintLayout:
    """The map on the left, its legend on the right, and what to know about it underneath."""
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName(f"{results.title}: {sheet.title}")
    layout.setCustomProperty(_FOLDER, str(results.path))
    layout.setCustomProperty(_SHEET, sheet.name)
    width, height = min(
        PAPERS[paper], PAPERS[paper][::-1], key=lambda page: _scale(sheet, *_map_mm(*page))
    )
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(width, height))
    left, top = _MARGIN_MM + _GAP_MM, _MARGIN_MM + _HEAD_MM
    panel, foot = width - _MARGIN_MM - _PANEL_MM, height - _MARGIN_MM - _FOOT_MM
    (wide, tall), full = _map_mm(width, height), width - left - _MARGIN_MM
    item = _add_map(layout, sheet, (left, top, wide, tall))
    layout.setReferenceMap(item)
    _add_label(layout, "title", (left, _MARGIN_MM - 1, full, 9), _text_format(17, bold=True))
    _add_label(layout, "survey", (left, _MARGIN_MM + 8, full, 7), _text_format(11, _MUTED))
    # A letter with its line spacing takes about 0.09 mm² for each square point of its size.
    fitting_pt = math.sqrt(wide * (_FOOT_MM - 4) / (0.09 * len(" ".join(sheet.notes)) + 1))
    _add_label(layout, "notes", (left, foot + 7, wide, _FOOT_MM), _text_format(min(fitting_pt, 8)))
    _add_label(layout, "crs", (panel, foot + 17, _PANEL_MM, 18), _text_format(7.5, _MUTED))
    _add_scale_and_north(
        layout, item, (panel, foot + 2, _PANEL_MM, 13), results.record["crs"]["local"]
    )
    legend = QgsLayoutItemLegend(layout)
    legend.setLinkedMap(item)
    _place(layout, legend, "legend", (panel, top - 1, _PANEL_MM, tall))
    _fill(layout, sheet, results)
    return layout


def _layouts_of(project: QgsProject, results: ResultFolder) -> dict[str, QgsPrintLayout]:
    return {
        layout.customProperty(_SHEET): layout
        for layout in project.layoutManager().printLayouts()
        if layout.customProperty(_FOLDER) == str(results.path)
    }


def project_layouts(project: QgsProject, results: ResultFolder) -> dict[str, QgsPrintLayout]:
    """The project's layout for each map, by name. Those it has keep the user's arrangement."""
    manager, present, layouts = project.layoutManager(), _layouts_of(project, results), {}
    for sheet in sheets(project, results):
        layout = present.get(sheet.name)
        if layout is None:
            layout = make_layout(project, results, sheet, "A4")
            while manager.layoutByName(layout.name()):
                layout.setName(f"{layout.name()} ({results.path.name})")
            manager.addLayout(layout)
        layouts[sheet.name] = layout
    return layouts


def refresh_layouts(project: QgsProject, results: ResultFolder) -> None:
    """After a new run, so that no layout prints an old law or error beside a new map."""
    current = {sheet.name: sheet for sheet in sheets(project, results)}
    for name, layout in _layouts_of(project, results).items():
        if name in current:
            _fill(layout, current[name], results)
        elif notes := layout.itemById("notes"):
            notes.setText("The latest run did not make this map.")


def export_pdf(layout: QgsPrintLayout, path: Path) -> None:
    """Write one layout, with its text as text."""
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.dpi = _DPI
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise PluginError(f"{path.parent} cannot be made: {error.strerror}.") from None
    outcome = QgsLayoutExporter(layout).exportToPdf(str(path), settings)
    if outcome != QgsLayoutExporter.ExportResult.Success:
        raise PluginError(f"{path} cannot be written. If it is open in another program, close it.")
