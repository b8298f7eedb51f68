"""Rewrite a result folder in the background, with a progress bar and Cancel over the canvas."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from qgis.core import Qgis
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QProgressBar, QPushButton

from ..engine.commands import run_engine
from ..engine.locate import require_engine
from ..errors import PluginError
from ..results.desktop import Desktop
from .tasks import Feedback, Task


def rewrite_in_background(
    desktop: Desktop,
    title: str,
    folder: Path,
    commands: list[list[str]],
    done: Callable[[bool], None],
) -> None:
    """Run the commands in turn. `done` hears whether they succeeded, once the layers are back."""
    desktop.release(folder)

    def work(feedback: Feedback) -> None:
        python = require_engine(feedback.isCanceled)
        for arguments in commands:
            run_engine(python, arguments, feedback)

    def finish(error: PluginError | None) -> None:
        if not sip.isdeleted(message):
            bar.popWidget(message)
        try:
            desktop.restore(folder, load=False)
        except PluginError as unreadable:
            error = error or unreadable
        if error:
            desktop.tell(error)
        done(error is None)

    task, bar = Task(f"geohv: {title}", work, finish), desktop.iface.messageBar()
    message, progress, cancel = (
        bar.createMessage("geohv", title),
        QProgressBar(),
        QPushButton("Cancel"),
    )
    progress.setMaximumWidth(240)
    for widget in (progress, cancel):
        message.layout().addWidget(widget)
    cancel.clicked.connect(task.cancel)
    task.feedback.percent.connect(progress.setValue)
    bar.pushWidget(message, Qgis.MessageLevel.Info, 0)
    task.start()
