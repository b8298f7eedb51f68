"""New survey: match a field folder, correct it, add layers and run."""

from __future__ import annotations

import contextlib
from pathlib import Path

from qgis.core import QgsCoordinateReferenceSystem, QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QTextCursor
from qgis.PyQt.QtWidgets import (
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
)

from ...algorithms import memory
from ...algorithms.base import Call
from ...algorithms.surveys import Run
from ...engine.commands import run_engine, set_option
from ...engine.locate import require_engine
from ...errors import PluginError
from ...results import history
from ...results.desktop import Desktop
from ...results.folder import ResultFolder
from ...results.matched_table import (
    MatchedTable,
    keep_spare,
    matching_afresh,
    survey_file,
    table_file,
)
from ..engine_task import rewrite_in_background
from ..labels import plain_label
from ..tasks import Feedback, Task
from .layers_page import LayersPage
from .stations_page import StationsPage

_OPENING = (
    "Choose the folder that came back from the field: recordings, with any log, GPX or KML. "
    "geohv writes the matched table and a survey.toml into it, and changes nothing else."
)
_ZONE = "Log's time zone, if asked: UTC+2"
_PACKED = (".zip", ".tar", ".tgz", ".gz", ".bz2", ".xz")
_ARCHIVES = f"Archives (*{' *'.join(_PACKED)})"


class NewSurveyDialog(QDialog):
    """It stays out of the canvas's way, since stations are placed by clicking there."""

    def __init__(self, desktop: Desktop) -> None:
        super().__init__(desktop.iface.mainWindow())
        self.setWindowTitle("New survey")
        self.desktop, self.algorithm = desktop, Run().create()
        self.task: Task | None = None
        self._source: Path | None = None
        self.folder, self.zone, self.notes = QLineEdit(), QLineEdit(), QPlainTextEdit(_OPENING)
        self.stations = StationsPage(desktop.iface.mapCanvas())
        self.layers, self.pages = LayersPage(self.algorithm), QTabWidget()
        self.progress, self.status = QProgressBar(), plain_label(bold=True)
        self.again, self.onward = QPushButton("Match again"), QPushButton()
        self._arrange()
        self.folder.returnPressed.connect(lambda: self._open(self.folder.text().strip(' "')))
        self.again.clicked.connect(self._match_again)
        self.onward.clicked.connect(self._go_on)
        self.pages.currentChanged.connect(self._show_state)
        self.stations.told.connect(self._tell)
        self.finished.connect(self._leave)
        self._show_state()

    def _arrange(self) -> None:
        layout, top, bottom = QVBoxLayout(self), QHBoxLayout(), QHBoxLayout()
        folder, archive, close = QPushButton("Folder…"), QPushButton("ZIP…"), QPushButton("Close")
        folder.clicked.connect(
            lambda: self._open(QFileDialog.getExistingDirectory(self, "The field folder"))
        )
        archive.clicked.connect(
            lambda: self._open(QFileDialog.getOpenFileName(self, "Its archive", "", _ARCHIVES)[0])
        )
        close.clicked.connect(self.reject)
        self.folder.setPlaceholderText("The field folder, or a ZIP of it")
        self.zone.setPlaceholderText(_ZONE)
        self.notes.setReadOnly(True)
        self.notes.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 12)
        self.progress.setRange(0, 0)
        self.pages.addTab(self.stations, "1. Stations")
        self.pages.addTab(self.layers, "2. Layers and results")
        for box, widgets in (
            (top, (self.folder, folder, archive)),
            (bottom, (self.zone, self.again)),
        ):
            for widget in widgets:
                box.addWidget(widget)
        self.zone.setMinimumWidth(self.fontMetrics().horizontalAdvance(_ZONE) + 20)
        bottom.addStretch(1)
        bottom.addWidget(close)
        bottom.addWidget(self.onward)
        layout.addLayout(top)
        for widget in (self.notes, self.progress, self.pages, self.status):
            layout.addWidget(widget)
        layout.addLayout(bottom)
        for button in self.findChildren(QPushButton):
            button.setAutoDefault(False)
        window, line = self.parentWidget().geometry(), self.fontMetrics().height()
        self.resize(min(44 * line, window.width() // 2), min(38 * line, window.height() - 60))
        self.move(window.right() - self.width() - 10, window.top() + 30)

    @property
    def is_in_use(self) -> bool:
        """Whether it is open, or hidden only while its survey runs."""
        return bool(self.isVisible() or self.task or self.stations.table)

    def _tell(self, message: object) -> None:
        self.status.setText(str(message))
        self.status.setVisible(bool(str(message)))

    def _show_state(self) -> None:
        ready = self.stations.table is not None and self.task is None
        self.progress.setVisible(self.task is not None)
        self.status.setVisible(bool(self.status.text()))
        for widget in (self.pages, self.again, self.onward):
            widget.setEnabled(ready)
        self.onward.setText("Run" if self.pages.currentWidget() is self.layers else "Next")

    def _open(self, text: str) -> None:
        """Match a folder; or show the table of one that was matched before."""
        if not text or self.task:
            return
        source = Path(text).absolute()
        self.folder.setText(str(source))
        self.stations.show_table(None)
        self.pages.setCurrentWidget(self.stations)
        self._source = source
        if not (source.is_dir() or (source.is_file() and source.suffix.lower() in _PACKED)):
            self._tell(f"{source} is not a field folder or an archive of one.")
        elif survey_file(source).exists():
            self.notes.setPlainText(
                "This folder was matched before. Here is its table as you left it."
            )
            self._load(source)
        else:
            self._match(source, contextlib.nullcontext())
        self._show_state()

    def _match_again(self) -> None:
        source, table, answers = self._source, self.stations.table, QMessageBox.StandardButton
        question = "Match the folder afresh, and drop your corrections? Your picks stay."
        if source and table and QMessageBox.question(self, "Match again", question) == answers.Yes:
            self._match(source, matching_afresh(survey_file(source), table.path))

    def _zone(self) -> list[str]:
        return set_option("timezone", self.zone.text().strip()) if self.zone.text().strip() else []

    def _match(self, source: Path, around: contextlib.AbstractContextManager[None]) -> None:
        arguments = ["init", str(source), "-o", str(survey_file(source)), *self._zone()]

        def work(feedback: Feedback) -> None:
            python = require_engine(feedback.isCanceled)
            with around:
                summary = run_engine(python, arguments, feedback)
            keep_spare(Path(summary["table"]), summary.get("spare_waypoints", []))

        def done(error: PluginError | None) -> None:
            if sip.isdeleted(self):
                return
            self.task = None
            if error:
                self._tell(error)
            elif self.isVisible():
                self._load(source)
            self._show_state()

        self.notes.clear()
        self._tell("")
        self.task = Task("geohv: Matching the field folder", work, done)
        self.task.feedback.warned.connect(self.notes.appendPlainText)
        self.task.start()
        self._show_state()

    def _load(self, source: Path) -> None:
        try:
            toml = survey_file(source)
            self.stations.show_table(MatchedTable(table_file(toml) or toml))
        except (PluginError, OSError, ValueError) as error:
            self._tell(error)
        else:
            self._tell("")
            self.layers.propose(source)
            self.notes.moveCursor(QTextCursor.MoveOperation.Start)

    def _go_on(self) -> None:
        if self.pages.currentWidget() is self.stations:
            self.pages.setCurrentWidget(self.layers)
        elif self._source:
            try:
                self._run(survey_file(self._source))
            except (PluginError, OSError) as error:
                self._tell(error)

    def _run(self, toml: Path) -> None:
        """As the Run form does. The window waits, hidden, in case the run fails."""
        parameters = self.layers.parameters() | {"SURVEY": str(toml)}
        parameters["TIMEZONE"] = self.zone.text().strip()
        call = Call(self.algorithm, parameters, self.layers.context, Feedback())
        output = call.destination()
        with history.lasting_folder(output) as folder:
            arguments = self.algorithm.arguments(call, call.inputs(folder, output), output)

        def done(succeeded: bool) -> None:
            if not succeeded:
                self.show()
                return
            history.note_new_run(output, arguments)
            self.accept()
            if self.stations.preview.gave_crs:
                # The results then bring their own, which is in metres.
                QgsProject.instance().setCrs(QgsCoordinateReferenceSystem())
            self.desktop.open(output)
            self.desktop.tell(f"{ResultFolder(output).summary()} Next: Review stations.", good=True)

        commands = [[*arguments, "-o", str(output)]]
        if drawn := history.additions(output).get(history.DRAWN):
            commands.append([drawn[0], str(output), *drawn[1:]])
        rewrite_in_background(self.desktop, "Running the survey", output, commands, done)
        memory.remember(self.algorithm, parameters)
        self.hide()

    def _leave(self) -> None:
        if self.task:
            self.task.cancel()
        self.stations.show_table(None)
