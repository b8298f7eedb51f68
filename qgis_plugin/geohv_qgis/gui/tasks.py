"""Work in the background, with progress and Cancel."""

from __future__ import annotations

import html
import traceback
from collections.abc import Callable
from typing import ClassVar

from qgis.core import QgsApplication, QgsMessageLog, QgsProcessingFeedback, QgsTask
from qgis.PyQt.QtCore import Qt, pyqtSignal

from ..errors import CancelledError, PluginError


class Feedback(QgsProcessingFeedback):
    """Passes what it is told to the main thread."""

    stage = pyqtSignal(str)
    line = pyqtSignal(str)
    warned = pyqtSignal(str)
    percent = pyqtSignal(int)

    def setProgress(self, progress: float) -> None:
        super().setProgress(progress)
        self.percent.emit(round(progress))

    def setProgressText(self, text: str) -> None:
        self.stage.emit(text)

    def pushInfo(self, info: str) -> None:
        self.line.emit(info)

    def pushWarning(self, warning: str) -> None:
        QgsMessageLog.logMessage(html.escape(warning), "geohv", notifyUser=False)
        self.warned.emit(warning)


class Task(QgsTask):
    """Does `work` on a thread, then calls `done` on the main one with the error, or with None."""

    #: Python would otherwise collect a task that only QGIS still holds.
    running: ClassVar[list[Task]] = []

    def __init__(
        self,
        title: str,
        work: Callable[[Feedback], object],
        done: Callable[[PluginError | None], None],
    ) -> None:
        super().__init__(title, QgsTask.Flag.CanCancel)
        self.feedback = Feedback()
        self.feedback.progressChanged.connect(self.setProgress, Qt.ConnectionType.DirectConnection)
        self._work, self._done = work, done
        # It stands if the task is cancelled before it starts.
        self._error: PluginError | None = CancelledError()

    def start(self) -> None:
        Task.running.append(self)
        QgsApplication.taskManager().addTask(self)

    def cancel(self) -> None:
        self.feedback.cancel()
        super().cancel()

    def run(self) -> bool:
        try:
            self._work(self.feedback)
            self._error = None
        except PluginError as error:
            self._error = error
        except Exception as error:  # on this thread, it would take QGIS down
            self.feedback.reportError(traceback.format_exc())
            self._error = PluginError(f"The plugin failed unexpectedly: {error!r}")
        return self._error is None

    def finished(self, _: bool) -> None:
        Task.running.remove(self)
        self._done(self._error)

    @classmethod
    def cancel_all(cls) -> None:
        """Stop every engine that the plugin's windows started."""
        for task in list(cls.running):
            task.cancel()
            task.waitForFinished()
