"""The plugin's menu and toolbar, and what each entry does."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsGeometry, QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QFileDialog, QMessageBox

from .. import bundle
from ..engine.locate import is_set_up
from ..errors import PluginError
from ..printing.layouts import project_layouts
from ..results import tree
from ..results.desktop import Desktop
from ..results.folder import ResultFolder
from .help import HelpWindow
from .map_tools import LineTool
from .new_survey.dialog import NewSurveyDialog
from .review.dock import ReviewDock
from .sections import SectionWindow, open_file
from .setup_dialog import SetupDialog
from .tasks import Task
from .updating import with_pictures

_MENU = "&geohv"
_DRAW_HINT = "Click along the section. End it with a right click."


class Menu:
    """Owns everything that the plugin adds to the desktop."""

    def __init__(self, iface: Any) -> None:  # noqa: QGS105  The one that QGIS gave the plugin.
        self.iface = iface
        self.desktop = Desktop.current = Desktop(iface)
        self.dock: ReviewDock | None = None
        self.setup: SetupDialog | None = None
        self.sections = SectionWindow(self.desktop)
        self.help = HelpWindow(iface.mainWindow())
        self.new_survey: NewSurveyDialog | None = None
        self.line_tool = LineTool(iface.mapCanvas())
        self.line_tool.drawn.connect(lambda line: self._try(lambda: self._section(line)))
        self.toolbar = iface.addToolBar("geohv")
        self.toolbar.setObjectName("geohv_toolbar")
        self.actions: dict[str, QAction] = {}
        theme = QgsApplication.getThemeIcon
        self._add("New survey…", self._new_survey, theme("/mActionNewFolder.svg"))
        self._add("Run survey…", lambda: self._form("geohv:run"), QIcon(bundle.icon_path("geohv")))
        self._add("Open results…", self._open, theme("/mActionFileOpen.svg"))
        self._add("Review stations", self._review, QIcon(bundle.icon_path("review")))
        self._add("Draw a section", self._draw, QIcon(bundle.icon_path("section")))
        self._add("Sections…", lambda: self.sections.show_sections(self._results()))
        self._add("Print layouts", self._layouts, theme("/mActionNewLayout.svg"))
        self._add("Print layouts from a template…", self._layouts_from_template)
        self._add("Export maps to PDF…", lambda: self._form("geohv:print"))
        self._add("Open the web map", lambda: self._browse("map.html"))
        self._add("Open the report", lambda: self._browse("report.html"))
        self._add("Restore geohv's styles…", self._restore_styles)
        self._add("Load the sample…", lambda: self._form("geohv:sample"))
        self._add("Set up the engine…", self._set_up)
        self._add("Help", self.help.show_start)
        QgsProject.instance().cleared.connect(self._project_cleared)
        iface.projectRead.connect(self.desktop.catch_up)

    def _add(self, text: str, action: Callable[[], None], icon: QIcon | None = None) -> None:
        entry = self.actions[text] = QAction(icon or QIcon(), text, self.iface.mainWindow())
        entry.triggered.connect(lambda: self._try(action))
        self.iface.addPluginToMenu(_MENU, entry)
        if icon is not None:
            self.toolbar.addAction(entry)

    def remove(self) -> None:
        """Stop all work, and leave QGIS as it was."""
        Task.cancel_all()
        if self.new_survey:
            self.new_survey.reject()
            self.new_survey.deleteLater()
        QgsProject.instance().cleared.disconnect(self._project_cleared)
        self.iface.projectRead.disconnect(self.desktop.catch_up)
        self.iface.mapCanvas().unsetMapTool(self.line_tool)
        if self.dock:
            self.iface.mapCanvas().unsetMapTool(self.dock.tool)
            self.dock.review(None)
            self.iface.removeDockWidget(self.dock)
        for entry in self.actions.values():
            self.iface.removePluginMenu(_MENU, entry)
        windows = (self.dock, self.setup, self.sections, self.help, self.toolbar)
        for widget in filter(None, (*windows, *self.actions.values())):
            widget.deleteLater()
        Desktop.current = None

    def _try(self, action: Callable[[], None]) -> None:
        try:
            action()
        except (PluginError, OSError) as error:
            self.desktop.tell(error)

    def _project_cleared(self) -> None:
        self.sections.close()
        if self.dock:
            self.dock.review(None)

    def _results(self) -> ResultFolder:
        """Those of the active layer, or else those last worked on."""
        self.desktop.catch_up()
        project, active = QgsProject.instance(), self.iface.activeLayer()
        folders, file = tree.open_folders(project), None if active is None else tree.file_of(active)
        if not folders:
            raise PluginError("Run a survey first, or open its results.")
        folder = max(folders, key=lambda f: (tree.is_result(file, f), f == self.desktop.latest))
        self.desktop.latest = folder
        return ResultFolder(folder)

    def _set_up(self) -> None:
        if self.setup is None or not (self.setup.isVisible() or self.setup.task):
            self.setup = SetupDialog(self.iface.mainWindow())
        self.setup.show()
        self.setup.raise_()

    def _new_survey(self) -> None:
        if not is_set_up():
            self._set_up()
            return
        if self.new_survey is None or not self.new_survey.is_in_use:
            if self.new_survey:
                self.new_survey.deleteLater()
            self.new_survey = NewSurveyDialog(self.desktop)
        self.new_survey.show()
        self.new_survey.activateWindow()

    def _form(self, algorithm: str) -> None:
        if algorithm == "geohv:print":
            self._results()
        elif not is_set_up():
            self._set_up()
            return
        try:
            from processing import execAlgorithmDialog
        except ImportError:
            raise PluginError("Switch on Processing, in Plugins > Manage and Install.") from None
        execAlgorithmDialog(algorithm)

    def _open(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self.iface.mainWindow(), "Folder of results"):
            self.desktop.open(Path(folder))

    def _review(self) -> None:
        results = self._results()
        if self.dock is None:
            self.dock = ReviewDock(self.desktop)
            # As a tab, it has the window's whole height even beside the toolbox.
            area = Qt.DockWidgetArea.RightDockWidgetArea
            self.iface.addTabifiedDockWidget(area, self.dock, raiseTab=True)
        self.dock.review(results.path)
        self.iface.mapCanvas().setMapTool(self.dock.tool)
        self.dock.present()

    def _draw(self) -> None:
        self._results()
        self.iface.mapCanvas().setMapTool(self.line_tool)
        self.iface.messageBar().pushInfo("geohv", _DRAW_HINT)

    def _section(self, line: QgsGeometry) -> None:
        self.sections.add(self._results(), line)

    def _layouts(self, template: Path | None = None) -> None:
        """Add a layout for each map to the project, and open that of the map on show."""
        project, results = QgsProject.instance(), self._results()
        layouts = project_layouts(project, results, template)
        if not layouts:
            raise PluginError("These results have no station with a position to map.")
        shown = [
            layer.customProperty(tree.NAME) for layer in project.layerTreeRoot().checkedLayers()
        ]
        self.iface.openLayoutDesigner(layouts[max(layouts, key=lambda name: name in shown)])

    def _layouts_from_template(self) -> None:
        self._results()
        window, kinds = self.iface.mainWindow(), "Layout templates (*.qpt)"
        if file := QFileDialog.getOpenFileName(window, "Your layout template", "", kinds)[0]:
            self._layouts(Path(file))

    def _restore_styles(self) -> None:
        results, answers = self._results(), QMessageBox.StandardButton
        question = "Drop your changes to these results' styles, and bring back removed layers?"
        if QMessageBox.question(self.iface.mainWindow(), "Restore styles", question) == answers.Yes:
            self.desktop.reset_styles(results)

    def _browse(self, name: str) -> None:
        def show(results: ResultFolder) -> None:
            if (results.path / name).exists():
                open_file(results.path / name)
            else:
                self.desktop.tell(f"These results have no {name}. Run survey writes one.")

        with_pictures(self.desktop, self._results(), show)
