"""A project's layouts of the results: made once, then kept up to date as the user left them."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsExpressionContextUtils,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsPrintLayout,
    QgsProject,
    QgsVectorLayer,
)

from ..results.folder import ResultFolder
from ..results.tree import result_layers
from .base_maps import pale_base_maps
from .inset import fill_inset
from .items import show_extent
from .legend import renew_legend, start_legend
from .page import lay_out_map
from .sheets import ATLAS, STATIONS, Sheet, sheets
from .station_atlas import cover_stations, lay_out_station, station_variables
from .template import LABELS, lay_out_template

#: On a layout: whose it is, by folder and by layer, since either may change while the other stays.
_FOLDER, _STATIONS_ID = "geohv/folder", "geohv/stations"
_SHEET, _TEMPLATE = "geohv/sheet", "geohv/template"
#: On a map: the layers and the view that geohv last gave it.
_LAYERS, _VIEW = "geohv/layers", "geohv/view"
#: Each page of the atlas holds a picture of its map, so there may be a thousand.
_ATLAS_DPI = 150
_GONE = "The latest run did not make this map."


def sheet_name(layout: QgsPrintLayout) -> str:
    """The map that a layout shows."""
    return str(layout.customProperty(_SHEET) or "")


def _view(item: QgsLayoutItemMap) -> str:
    return f"{item.extent().toString(0)} {item.crs().authid()}"


def _renew_map(item: QgsLayoutItemMap, sheet: Sheet) -> None:
    """Follow the project, but for the layers and the view that the user has set here."""
    if item.customProperty(_VIEW) == _view(item):
        show_extent(item, sheet.extent, sheet.stations.crs())
        item.setCustomProperty(_VIEW, _view(item))
    if not item.keepLayerSet():
        return
    earlier, present = str(item.customProperty(_LAYERS) or "").split("\n"), item.layers()
    kept = [layer for layer in sheet.layers if layer in present or layer.id() not in earlier]
    added = [layer for layer in present if layer.id() not in earlier and layer not in kept]
    over = [layer for layer in added if isinstance(layer, QgsVectorLayer)]
    item.setLayers([*over, *kept, *(layer for layer in added if layer not in over)])
    item.setCustomProperty(_LAYERS, "\n".join(layer.id() for layer in sheet.layers))


def _set_variables(layout: QgsPrintLayout, sheet: Sheet) -> None:
    more = station_variables(sheet) if sheet.name == ATLAS else {}
    for name, value in {**sheet.variables, **more}.items():
        QgsExpressionContextUtils.setLayoutVariable(layout, name, value)


def _use_variables(layout: QgsPrintLayout) -> None:
    """An older plugin wrote the law and error into the labels themselves."""
    if not layout.customProperty(_STATIONS_ID):
        for name, text in LABELS.items():
            if isinstance(label := layout.itemById(name), QgsLayoutItemLabel):
                label.setText(text)


def _renew(layout: QgsPrintLayout, sheet: Sheet) -> None:
    """Put in all that comes from the results. The user may have deleted any item."""
    moved = layout.customProperty(_STATIONS_ID) != sheet.stations.id()
    layout.setCustomProperty(_FOLDER, str(sheet.results.path))
    layout.setCustomProperty(_STATIONS_ID, sheet.stations.id())
    _set_variables(layout, sheet)
    if moved and sheet.name == ATLAS:
        cover_stations(layout, sheet)
    if isinstance(item := layout.itemById("map"), QgsLayoutItemMap):
        _renew_map(item, sheet)
        pale_base_maps(item, sheet)
    inset, local = layout.itemById("inset"), sheet.results.record["crs"]["local"]
    if moved and not local and isinstance(inset, QgsLayoutItemMap):
        fill_inset(inset, sheet)
    if isinstance(legend := layout.itemById("legend"), QgsLayoutItemLegend):
        renew_legend(legend, sheet)


def make_layout(
    project: QgsProject, sheet: Sheet, paper: str = "A4", template: Path | None = None
) -> QgsPrintLayout:
    """A new layout of a sheet, on geohv's page or on a template's. The atlas takes none."""
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    _set_variables(layout, sheet)
    if sheet.name == ATLAS:
        lay_out_station(layout, sheet, paper)
        layout.renderContext().setDpi(_ATLAS_DPI)
    elif template:
        lay_out_template(layout, sheet, template)
    else:
        lay_out_map(layout, sheet, paper)
    page = template.stem if template and sheet.name != ATLAS else ""
    layout.setName(f"{sheet.results.title}: {sheet.title}" + (f", {page}" if page else ""))
    layout.removeCustomProperty(_STATIONS_ID)
    layout.setCustomProperty(_SHEET, sheet.name)
    layout.setCustomProperty(_TEMPLATE, page)
    # The designer's own export then keeps text as text too.
    layout.setCustomProperty("pdfTextFormat", 1)
    item = layout.itemById("map")
    item.setKeepLayerSet(True)
    item.setLayers([])
    item.setKeepLayerStyles(True)
    item.setLayerStyleOverrides({})
    if sheet.name != ATLAS:
        item.setCustomProperty(_VIEW, _view(item))
    if isinstance(legend := layout.itemById("legend"), QgsLayoutItemLegend):
        legend.setLinkedMap(item)
        start_legend(legend)
    _renew(layout, sheet)
    return layout


def _layouts_of(project: QgsProject, results: ResultFolder) -> list[QgsPrintLayout]:
    stations = result_layers(project, results.path).get(STATIONS)
    return [
        layout
        for layout in project.layoutManager().printLayouts()
        if layout.customProperty(_FOLDER) == str(results.path)
        or (stations is not None and layout.customProperty(_STATIONS_ID) == stations.id())
    ]


def refresh_layouts(project: QgsProject, results: ResultFolder) -> None:
    """So that no layout prints an old law or error beside a new map."""
    current = {sheet.name: sheet for sheet in sheets(project, results)}
    for layout in _layouts_of(project, results):
        _use_variables(layout)
        if sheet_name(layout) in current:
            _renew(layout, current[sheet_name(layout)])
        else:
            QgsExpressionContextUtils.setLayoutVariable(layout, "geohv_notes", _GONE)
        layout.refresh()


def existing_layouts(
    project: QgsProject, sheet: Sheet, template: Path | None
) -> list[QgsPrintLayout]:
    """The project's layouts of a sheet: all of them, or those made from a template."""
    return [
        layout
        for layout in _layouts_of(project, sheet.results)
        if sheet_name(layout) == sheet.name
        and (
            not template or sheet.name == ATLAS or layout.customProperty(_TEMPLATE) == template.stem
        )
    ]


def project_layouts(
    project: QgsProject, results: ResultFolder, template: Path | None = None
) -> dict[str, QgsPrintLayout]:
    """A layout for each sheet, by name. Those that the project lacks are added to it."""
    refresh_layouts(project, results)
    manager, layouts = project.layoutManager(), {}
    for sheet in sheets(project, results):
        layout = next(iter(existing_layouts(project, sheet, template)), None)
        if layout is None:
            layout = make_layout(project, sheet, template=template)
            while manager.layoutByName(layout.name()):
                layout.setName(f"{layout.name()} ({results.path.name})")
            manager.addLayout(layout)
        layouts[sheet.name] = layout
    return layouts
