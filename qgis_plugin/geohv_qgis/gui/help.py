"""The manual that comes in the plugin's ZIP, in a window that needs no network."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QImage, QTextDocument
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout, QWidget

from .. import bundle
from ..errors import PluginError

_WIDTH_PX, _PICTURE_PX = 900, 820


class _Pages(QTextBrowser):
    """Qt reads Markdown by itself, but would show each picture at its full size."""

    def loadResource(self, kind: int, address: QUrl) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource:
            return super().loadResource(kind, address)
        picture = QImage(str(bundle.HELP / "images" / address.fileName()))
        smooth = Qt.TransformationMode.SmoothTransformation
        return picture.scaledToWidth(min(picture.width(), _PICTURE_PX), smooth)


class HelpWindow(QDialog):
    """Opens on the plugin's own page, whose links lead to the rest."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("geohv help")
        self.pages = _Pages()
        self.pages.setOpenExternalLinks(True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.close)
        back = buttons.addButton("Back", QDialogButtonBox.ButtonRole.ResetRole)
        back.clicked.connect(self.pages.backward)
        layout = QVBoxLayout(self)
        layout.addWidget(self.pages)
        layout.addWidget(buttons)
        self.resize(_WIDTH_PX, round(0.85 * parent.height()))

    def show_start(self) -> None:
        start = bundle.HELP / "qgis.md"
        if not start.exists():
            raise PluginError("This copy of the plugin has no manual. Install it from its ZIP.")
        self.pages.setSource(QUrl.fromLocalFile(str(start)))
        self.show()
        self.raise_()
