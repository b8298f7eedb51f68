"""Telling a person, or a calling program, how the work goes and how it ended."""

import errno
import json
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from geohv.errors import GeohvError
from geohv.survey.run.reporter import Reporter

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

UNUSABLE = 2

# The share of a usual run that each stage spans, in per cent.
_SPANS = {"Sample": (0, 5), "Recordings": (5, 40), "Surfaces": (40, 60), "Writing": (60, 100)}
_JSON_INTERVAL_S = 0.1
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def say(text: str, *, error: bool = False) -> None:
    """Print text that may hold the user's own, which must not drive the terminal."""
    typer.echo(_CONTROL_CHARACTERS.sub(" ", text), err=error)


class Console(Reporter):
    """Keeps the warnings for the end, where they are not scrolled away."""

    def __init__(self) -> None:
        self.warnings: list[str] = []

    def warning(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def stop(self) -> None:
        """Leave the screen as it was."""

    def done(self, output: Path | None, summary: dict[str, Any], lines: list[str]) -> None:
        """Close with the warnings and then `lines`."""
        self.stop()
        for message in self.warnings:
            say(f"Warning: {message}", error=True)
        say("\n".join(lines))

    def fail(self, message: str) -> None:
        """Say why nothing was written."""
        self.stop()
        say(f"Error: {message}", error=True)


class _Bars(Console):
    def __init__(self) -> None:
        super().__init__()
        from rich import console, progress

        self._tasks: dict[str, TaskID] = {}
        self._bars: Progress = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeRemainingColumn(elapsed_when_finished=True),
            console=console.Console(stderr=True),
            transient=True,
        )

    def progress(self, stage: str, done: int, total: int) -> None:
        if stage not in self._tasks:
            self._bars.start()
            self._tasks[stage] = self._bars.add_task(stage)
        self._bars.update(self._tasks[stage], completed=done, total=total)

    def stop(self) -> None:
        self._bars.stop()


class _JsonLines(Console):
    def __init__(self) -> None:
        super().__init__()
        self._percent = 0.0
        self._last_s = 0.0

    def progress(self, stage: str, done: int, total: int) -> None:
        start, end = _SPANS.get(stage, (0, 0))
        self._percent = max(self._percent, start + (end - start) * done / max(total, 1))
        if done in (0, total) or time.monotonic() - self._last_s > _JSON_INTERVAL_S:
            self._last_s = time.monotonic()
            _emit("progress", stage=stage, done=done, total=total, percent=round(self._percent, 1))

    def warning(self, message: str) -> None:
        _emit("warning", message=message)

    def done(self, output: Path | None, summary: dict[str, Any], lines: list[str]) -> None:
        _emit("done", output=str(output.absolute()) if output else None, summary=summary)

    def fail(self, message: str) -> None:
        _emit("error", message=message)
        super().fail(message)


def _emit(event: str, **values: Any) -> None:
    typer.echo(json.dumps({"event": event, **values}))


@contextmanager
def reporting(progress: str = "none") -> Iterator[Console]:
    """A console for one command. Errors that the user can cure end it with one message."""
    drawn = progress == "bar" and sys.stderr.isatty()
    console = _JsonLines() if progress == "json" else _Bars() if drawn else Console()
    try:
        yield console
    except GeohvError as error:
        console.fail(str(error))
        raise typer.Exit(UNUSABLE) from None
    except MemoryError:
        console.fail("This computer ran out of memory. Use fewer --jobs or a larger `grid.cell`.")
        raise typer.Exit(UNUSABLE) from None
    except OSError as error:
        if error.errno == errno.EPIPE:
            raise
        place = f"{error.filename}: " if error.filename else ""
        console.fail(
            f"{place}{error.strerror or error}. Check the path, your rights and the free space."
        )
        raise typer.Exit(UNUSABLE) from None
    finally:
        console.stop()
