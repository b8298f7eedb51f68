"""Bring results up to date: the layers quickly, and the pages when they are wanted."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from ..results import history
from ..results.desktop import Desktop
from ..results.folder import ResultFolder
from ..results.picks import picks_changed
from .engine_task import rewrite_in_background

Then = Callable[[ResultFolder], None]


def update_layers(desktop: Desktop, results: ResultFolder, then: Then) -> None:
    """Run again with the picks, leaving out the figures and pages. `then` follows a success."""
    _update(desktop, "Updating the maps", results, then, layers_only=True)


def with_pictures(desktop: Desktop, results: ResultFolder, then: Then) -> None:
    """Call `then` once the figures, report and web map show the present picks."""
    behind = results.record.get("layers_only") or picks_changed(results)
    command, survey, *_ = results.record.get("rerun") or ("", "")
    # Results that were passed on without their survey are shown as they are.
    if behind and command == "run" and Path(survey.partition("|")[0]).exists():
        _update(desktop, "Updating the report and figures", results, then, layers_only=False)
    else:
        then(results)


def _update(
    desktop: Desktop, title: str, results: ResultFolder, then: Then, *, layers_only: bool
) -> None:
    def done(succeeded: bool) -> None:
        if succeeded:
            then(ResultFolder(results.path))

    commands = history.update_commands(results, layers_only=layers_only)
    rewrite_in_background(desktop, title, results.path, commands, done)
