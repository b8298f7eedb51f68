"""From a line drawn on the canvas to its section in a window."""

from __future__ import annotations

import itertools
import shutil
from pathlib import Path
from typing import ClassVar

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsGeometry,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QPainter, QPaintEvent, QPixmap
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from ..errors import PluginError
from ..results import history
from ..results.desktop import Desktop
from ..results.export import write_features
from ..results.folder import ResultFolder, Row
from .engine_task import rewrite_in_background
from .labels import plain_label

_DRAWN = "drawn sections"


def open_file(path: Path) -> None:
    """Open a file in the program that the system has for it."""
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))


class _Picture(QWidget):
    """A picture as large as the window allows."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        # From bytes, since Qt would hand back its cached picture of a file with the same name.
        self.pixmap = QPixmap()
        self.pixmap.loadFromData(path.read_bytes())

    def paintEvent(self, _: QPaintEvent) -> None:
        ratio, painter = self.devicePixelRatioF(), QPainter(self)
        painter.fillRect(self.rect(), Qt.GlobalColor.white)
        keep, smooth = (
            Qt.AspectRatioMode.KeepAspectRatio,
            Qt.TransformationMode.SmoothTransformation,
        )
        scaled = self.pixmap.scaled(self.size() * ratio, keep, smooth)
        scaled.setDevicePixelRatio(ratio)
        spare = (self.size() - scaled.size() / ratio) / 2
        painter.drawPixmap(spare.width(), spare.height(), scaled)
        painter.end()


class SectionWindow(QDialog):
    """One section, with its notes and its other files."""

    #: Once Python lets go of a widget, Qt calls none of its methods, and the window stays empty.
    on_screen: ClassVar[list[SectionWindow]] = []

    def __init__(self, parent: QWidget, folder: Path, section: Row) -> None:
        super().__init__(parent)
        self.setWindowTitle(section["name"])
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.picture = _Picture(folder / section["png"])
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.close)
        for kind in ("pdf", "csv"):
            button = buttons.addButton(
                f"Open the {kind.upper()}", QDialogButtonBox.ButtonRole.ActionRole
            )
            button.clicked.connect(lambda _, kind=kind: open_file(folder / section[kind]))
        layout = QVBoxLayout(self)
        layout.addWidget(self.picture, 1)
        layout.addWidget(plain_label(" ".join(section.get("notes") or [])))
        layout.addWidget(buttons)
        self.resize(parent.size() * 0.75)
        self.on_screen.append(self)
        self.finished.connect(lambda: self.on_screen.remove(self))


def _line_feature(
    results: ResultFolder, line: QgsGeometry, crs: QgsCoordinateReferenceSystem
) -> tuple[QgsVectorLayer, QgsFeature]:
    """The line in the survey's own CRS, under the first free name."""
    layer = QgsVectorLayer("LineString?crs=EPSG:4326&field=name:string", "section", "memory")
    layer.setCrs(QgsCoordinateReferenceSystem.fromWkt(results.record["crs"]["wkt"]))
    if not results.record["crs"]["local"]:
        try:
            line.transform(QgsCoordinateTransform(crs, layer.crs(), QgsProject.instance()))
        except QgsCsException:
            raise PluginError("The line is too far from the survey.") from None
    taken = {section["name"] for section in results.record.get("profiles") or []}
    feature = QgsFeature(layer.fields())
    feature["name"] = next(n for i in itertools.count(1) if (n := f"Drawn {i}") not in taken)
    feature.setGeometry(line)
    return layer, feature


def draw_section(desktop: Desktop, results: ResultFolder, line: QgsGeometry) -> None:
    """Add the section along a line of the canvas to the results, and show it."""
    crs = desktop.iface.mapCanvas().mapSettings().destinationCrs()
    layer, feature = _line_feature(results, line, crs)
    earlier = history.additions(results.path).get(_DRAWN)
    lines = [*QgsVectorLayer(earlier[-1], "", "ogr").getFeatures()] if earlier else []
    for old in lines:
        old.setAttributes([old["name"]])

    def done(succeeded: bool) -> None:
        drawn = ResultFolder(results.path).record.get("profiles") if succeeded else None
        section = next((s for s in drawn or [] if s["name"] == feature["name"]), None)
        if section is None:
            shutil.rmtree(folder, ignore_errors=True)
            if succeeded:
                desktop.tell(
                    "No section could be drawn there. Draw the line nearer to the stations."
                )
            return
        # An update redraws all the lines in one go.
        every = write_features(folder / "drawn.gpkg", layer.fields(), layer, [*lines, feature])
        history.note_addition(results.path, _DRAWN, ["profile", "--line", every])
        SectionWindow(desktop.iface.mainWindow(), results.path, section).show()

    with history.lasting_folder(results.path) as folder:
        new = write_features(folder / "line.gpkg", layer.fields(), layer, [feature])
        command = ["profile", str(results.path), "--line", new]
        rewrite_in_background(desktop, "Drawing the section", results.path, [command], done)
