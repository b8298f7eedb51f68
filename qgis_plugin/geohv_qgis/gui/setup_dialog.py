"""Set up the engine: install the bundled one, or name a Python that has it."""

# flake8: noqa: QGS202
# That rule goes by a method's name alone. Here, setValue returns nothing to check.

from __future__ import annotations

import os
from collections.abc import Callable

from qgis.gui import QgsFileWidget
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGroupBox,
    QHBoxLayout,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ..engine import locate
from ..engine.install import find_base_python, install_engine
from ..errors import CancelledError, PluginError
from .labels import plain_label
from .tasks import Feedback, Task

_INSTALL = (
    "This makes a private Python environment in {folder}, installs the geohv that came with the "
    "plugin, and downloads the packages that it needs: they take about 1 GB on disk. "
    "QGIS's own Python is not changed, and deleting that folder undoes it all.\n\n"
    "Make it from this Python (3.11 or later):"
)
_EXISTING = "The python or python.exe of an environment in which geohv is installed:"


class SetupDialog(QDialog):
    """Nothing is installed until the user presses the button that says so."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Set up the geohv engine")
        self.task: Task | None = None
        self.status = plain_label(bold=True)
        self.base_python, self.own_python = QgsFileWidget(), QgsFileWidget()
        self.install, self.use = QPushButton("Download and install"), QPushButton("Use this Python")
        self.progress, self.log = QProgressBar(), QPlainTextEdit()
        self.log.setReadOnly(True)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Close | standard.Cancel)
        self.stop, self._close = buttons.button(standard.Cancel), buttons.button(standard.Close)
        offer = _INSTALL.format(folder=locate.private_folder())
        layout = QVBoxLayout(self)
        layout.addWidget(self.status)
        layout.addWidget(self._choice("Install the engine", offer, self.base_python, self.install))
        layout.addWidget(self._choice("Or use your own", _EXISTING, self.own_python, self.use))
        for widget in (self.progress, self.log, buttons):
            layout.addWidget(widget)
        self.log.hide()
        self.resize(620, 0)
        self.install.clicked.connect(self._install)
        self.use.clicked.connect(self._use)
        self.stop.clicked.connect(self._cancel)
        self._close.clicked.connect(self.reject)
        self.rejected.connect(self._cancel)
        self._start("Looking for the engine…", lambda _: None)

    @staticmethod
    def _choice(title: str, text: str, path: QgsFileWidget, button: QPushButton) -> QGroupBox:
        box, row = QGroupBox(title), QHBoxLayout()
        button.setAutoDefault(False)
        row.addWidget(path, 1)
        row.addWidget(button)
        layout = QVBoxLayout(box)
        layout.addWidget(plain_label(text))
        layout.addLayout(row)
        return box

    def _install(self) -> None:
        python = self.base_python.filePath().strip('" ')
        self.log.clear()
        self.log.show()
        self._start("Installing…", lambda feedback: install_engine(python, feedback))

    def _use(self) -> None:
        python = self.own_python.filePath().strip('" ')

        def adopt(feedback: Feedback) -> None:
            if not python:
                raise PluginError("Choose a Python first.")
            locate.check_engine(python, feedback.isCanceled)
            locate.choose_python(python)

        self._start("Checking…", adopt)

    def _cancel(self) -> None:
        if self.task:
            self.task.cancel()

    def _start(self, doing: str, change: Callable[[Feedback], None]) -> None:
        """Make a change in the background, then say which engine is in use."""
        found = {"base": self.base_python.filePath()}

        def work(feedback: Feedback) -> None:
            found["base"] = found["base"] or find_base_python(feedback.isCanceled) or ""
            change(feedback)
            found["python"], found["version"] = locate.find_engine(feedback.isCanceled)

        def done(error: PluginError | None) -> None:
            self._set_task(None)
            self.base_python.setFilePath(found["base"])
            if isinstance(error, CancelledError):
                said = "Cancelled."
            else:
                said = str(error or f"Ready: geohv {found['version']}, in {found['python']}")
            if os.environ.get(locate.VARIABLE):
                said += f"\nThe variable {locate.VARIABLE} is set, and wins over any choice here."
            if not found["base"]:
                said += "\nNo Python 3.11 or later was found. Install 3.13 from python.org."
            self.status.setText(said)

        self.status.setText(doing)
        task = Task("geohv set-up", work, done)
        task.feedback.stage.connect(self.status.setText)
        task.feedback.line.connect(self.log.appendPlainText)
        task.feedback.percent.connect(self.progress.setValue)
        self._set_task(task)
        task.start()

    def _set_task(self, task: Task | None) -> None:
        self.task = task
        self.progress.setValue(0)
        for widget in (self.progress, self.stop):
            widget.setVisible(task is not None)
        self._close.setVisible(task is None)
        for widget in (self.install, self.use, self.base_python, self.own_python):
            widget.setEnabled(task is None)
