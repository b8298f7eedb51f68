"""Run one geohv command, and turn its progress lines into QGIS's feedback."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from qgis.core import QgsProcessingFeedback

from ..errors import EngineFailedError
from .child import run_child
from .locate import engine_command

#: The engine's exit code for input or settings that it cannot use.
_UNUSABLE_INPUT = 2


def set_option(key: str, value: object) -> list[str]:
    """`--set key=value`. JSON's numbers, lists and strings are also TOML's."""
    return ["--set", f"{key}={json.dumps(value, ensure_ascii=False)}"]


class _Listener:
    """Follows the engine's standard output."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self.feedback = feedback
        self.stage = ""
        self.error = ""
        self.summary: dict[str, Any] = {}

    def hear(self, line: str) -> None:
        try:
            event: dict[str, Any] = json.loads(line)
            kind = event["event"]
        except (ValueError, TypeError, KeyError):
            self.feedback.pushConsoleInfo(line)
            return
        if kind == "progress":
            self.feedback.setProgress(event["percent"])
            if event["stage"] != self.stage:
                self.stage = event["stage"]
                self.feedback.setProgressText(self.stage)
        elif kind == "warning":
            self.feedback.pushWarning(event["message"])
        elif kind == "error":
            self.error = event["message"]
        elif kind == "done":
            self.summary = event["summary"]


def run_engine(
    python: str, arguments: Sequence[str], feedback: QgsProcessingFeedback
) -> dict[str, Any]:
    """Run `geohv` with these arguments, and return its closing summary."""
    feedback.pushCommandInfo(" ".join(["geohv", *arguments]))
    listener = _Listener(feedback)
    command = [*engine_command(python), *arguments, "--progress", "json"]
    code, errors = run_child(command, listener.hear, feedback.isCanceled)
    if code == 0:
        return listener.summary
    if code == _UNUSABLE_INPUT and (listener.error or errors):
        raise EngineFailedError(listener.error or errors)
    feedback.pushConsoleInfo(errors)
    cause = errors.rpartition("\n")[2] or "It gave no reason, and may have run out of memory."
    raise EngineFailedError(f"The geohv engine stopped unexpectedly (exit code {code}). {cause}")
