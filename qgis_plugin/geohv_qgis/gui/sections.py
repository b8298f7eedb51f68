"""The window of a survey's sections, in which drawn ones are named and removed."""

from __future__ import annotations

import itertools
import shutil
from collections.abc import Callable
from pathlib import Path

from qgis.core import QgsGeometry
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QPainter, QPaintEvent, QPixmap
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QHBoxLayout,
    QInputDialog,
    QMessageBox,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ..errors import PluginError
from ..results import drawn_sections, history
from ..results.desktop import Desktop
from ..results.folder import ResultFolder, Row
from .engine_task import rewrite_in_background
from .labels import plain_label

_NOT_DRAWN = "This section comes from the survey's own lines. Change it in their layer."


def open_file(path: Path) -> None:
    """Open a file in the program that the system has for it."""
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))


def _sections(results: ResultFolder) -> dict[str, Row]:
    """Every line's entry, which is empty where a quick update has left it with no picture."""
    entries = {entry["name"]: entry for entry in results.record.get("profiles") or []}
    return {row["name"]: entries.get(row["name"], {}) for row in results.rows("profiles")}


class _Picture(QWidget):
    """A picture as large as the window allows."""

    def __init__(self) -> None:
        super().__init__()
        self.pixmap = QPixmap()

    def load(self, path: Path | None) -> None:
        self.pixmap = QPixmap()
        if path and path.is_file():
            # From bytes, since Qt would hand back its cached picture of a file with the same name.
            self.pixmap.loadFromData(path.read_bytes())
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        ratio, painter = self.devicePixelRatioF(), QPainter(self)
        painter.fillRect(self.rect(), Qt.GlobalColor.white)
        if not self.pixmap.isNull():
            keep = Qt.AspectRatioMode.KeepAspectRatio
            smooth = Qt.TransformationMode.SmoothTransformation
            scaled = self.pixmap.scaled(self.size() * ratio, keep, smooth)
            scaled.setDevicePixelRatio(ratio)
            spare = (self.size() - scaled.size() / ratio) / 2
            painter.drawPixmap(spare.width(), spare.height(), scaled)
        painter.end()


class SectionWindow(QDialog):
    """The menu holds this. Once Python lets go of a widget, Qt calls none of its methods."""

    def __init__(self, desktop: Desktop) -> None:
        super().__init__(desktop.iface.mainWindow())
        self.desktop = desktop
        self.results: ResultFolder | None = None
        self.chooser, self.picture, self.notes = QComboBox(), _Picture(), plain_label()
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.chooser.activated.connect(self._show_chosen)
        row = QHBoxLayout()
        row.addWidget(self.chooser)
        self._of_drawn = [self._button(row, "Rename…", self._rename)]
        self._of_drawn.append(self._button(row, "Remove…", self._remove))
        self._redraw = self._button(row, "Draw the pictures", self._draw_pictures)
        row.addStretch()
        self._of_files = [self._button(row, "Open the PDF", lambda _: self._open("pdf"))]
        self._of_files.append(self._button(row, "Open the CSV", lambda _: self._open("csv")))
        self._button(row, "Close", lambda _: self.close())
        layout = QVBoxLayout(self)
        layout.addWidget(self.picture, 1)
        layout.addWidget(self.notes)
        layout.addLayout(row)
        self.resize(desktop.iface.mainWindow().size() * 0.75)
        desktop.loaded.connect(self._reload)

    def _button(
        self, row: QHBoxLayout, text: str, action: Callable[[ResultFolder], object]
    ) -> QPushButton:
        button = QPushButton(text)
        button.setAutoDefault(False)
        button.clicked.connect(lambda: self.results and action(self.results))
        row.addWidget(button)
        return button

    def show_sections(self, results: ResultFolder, name: str = "") -> None:
        """Open on the section of this name, or else on the first."""
        if not _sections(results):
            raise PluginError(f"{results.title} has no section yet. Choose Draw a section.")
        self._list(results, name)
        self.show()
        self.raise_()

    def add(self, results: ResultFolder, line: QgsGeometry) -> None:
        """Ask for a name, cut the section along a line of the canvas, and show it."""
        crs = self.desktop.iface.mapCanvas().mapSettings().destinationCrs()
        line = drawn_sections.into_survey(line, crs, results)
        taken = _sections(results)
        free = next(name for i in itertools.count(1) if (name := f"Section {i}") not in taken)
        if name := self._ask_name(results, free):
            self._change(results, {name: line})

    def _list(self, results: ResultFolder, name: str) -> None:
        self.results = results
        self.chooser.clear()
        self.chooser.addItems(list(_sections(results)))
        self.chooser.setCurrentIndex(max(self.chooser.findText(name), 0))
        self._show_chosen()

    def _reload(self, folder: Path) -> None:
        if self.results and self.results.path == folder:
            self._list(ResultFolder(folder), self.chooser.currentText())
            self.setVisible(self.isVisible() and self.chooser.count() > 0)

    def _entry(self) -> Row:
        return _sections(self.results).get(self.chooser.currentText(), {}) if self.results else {}

    def _show_chosen(self) -> None:
        if results := self.results:
            name, entry = self.chooser.currentText(), self._entry()
            self.setWindowTitle(f"{name}: {results.title}")
            self.picture.load(results.path / entry["png"] if entry else None)
            missing = ["The last run drew no picture of this section."]
            self.notes.setText(" ".join(entry.get("notes", missing) or []))
            self._redraw.setVisible(not entry)
            drawn = name in drawn_sections.read_lines(results)
            for button in self._of_drawn:
                button.setEnabled(drawn)
                button.setToolTip("" if drawn else _NOT_DRAWN)
            for button in self._of_files:
                button.setEnabled(bool(entry))

    def _open(self, kind: str) -> None:
        if self.results:
            open_file(self.results.path / self._entry()[kind])

    def _ask_name(self, results: ResultFolder, name: str) -> str:
        """A name that no section has; empty if the user gives up."""
        question, parent = "Name of the section:", self if self.isVisible() else self.parentWidget()
        while True:
            typed, agreed = QInputDialog.getText(parent, "Name the section", question, text=name)
            name = " ".join(typed.split())
            if not agreed or name not in _sections(results):
                return name if agreed else ""
            question = "A section has this name already. Give another:"

    def _rename(self, results: ResultFolder) -> None:
        old = self.chooser.currentText()
        if name := self._ask_name(results, old):
            self._change(results, {name: drawn_sections.read_lines(results)[old]}, old)

    def _remove(self, results: ResultFolder) -> None:
        question, answers = "Remove this section and its line?", QMessageBox.StandardButton
        if QMessageBox.question(self, "Remove the section", question) == answers.Yes:
            self._change(results, {}, self.chooser.currentText())

    def _draw_pictures(self, results: ResultFolder) -> None:
        self._run(results, "Drawing the sections", [], lambda _: None)

    def _change(self, results: ResultFolder, new: dict[str, QgsGeometry], gone: str = "") -> None:
        """Add a line, remove one, or do both, which renames it."""
        kept = {k: line for k, line in drawn_sections.read_lines(results).items() if k != gone}

        def done(succeeded: bool) -> None:
            if not succeeded:
                shutil.rmtree(folder, ignore_errors=True)
                return
            now = ResultFolder(results.path)
            drawn_sections.keep_lines(folder, now, {**kept, **new})
            for name in new:
                self.show_sections(now, name)
                if not self._entry():
                    self.desktop.tell("No section lies there. Draw it nearer to the stations.")

        with history.lasting_folder(results.path) as folder:
            options = [f"--remove={gone}"] if gone else []
            if new:
                options += [
                    "--line",
                    drawn_sections.write_lines(folder / "line.gpkg", results, new),
                ]
            self._run(
                results, "Drawing the section" if new else "Removing the section", options, done
            )

    def _run(
        self, results: ResultFolder, title: str, options: list[str], done: Callable[[bool], None]
    ) -> None:
        command = ["profile", str(results.path), *options]
        try:
            rewrite_in_background(self.desktop, title, results.path, [command], done)
        except PluginError as error:
            self.desktop.tell(error)
