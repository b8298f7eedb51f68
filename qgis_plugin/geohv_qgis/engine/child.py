"""A child process that is kept apart from QGIS's libraries and can be stopped at any time."""

from __future__ import annotations

import contextlib
import os
import queue
import signal
import subprocess  # nosec B404  # The engine cannot be loaded into QGIS's own Python.
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO

from ..errors import CancelledError, EngineFailedError

#: QGIS sets these for its own Python, PROJ, GDAL and Qt, and they break anyone else's.
#: PATH stays, since a Python that came with QGIS may find its libraries by it.
_QGIS_PREFIXES = ("PYTHON", "PROJ_", "GDAL_", "QT_", "QGIS_", "VIRTUAL_ENV")
_POLL_S, _GRACE_S = 0.1, 2
_LINES_KEPT = 30
#: A first start can be slow, while a virus scanner reads each library.
_PROBE_S = 60

if sys.platform == "win32":
    _FLAGS = subprocess.CREATE_NO_WINDOW
else:
    _FLAGS = 0


def python_in(environment: Path) -> Path:
    """The interpreter of a virtual environment."""
    return environment / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def isolated(python: str) -> list[str]:
    """What starts a Python deaf to the user's own site packages, and speaking UTF-8."""
    return [python, "-I", "-X", "utf8"]


def _environment() -> dict[str, str]:
    return {k: v for k, v in os.environ.items() if not k.upper().startswith(_QGIS_PREFIXES)}


def _kill_tree(process: subprocess.Popen[str]) -> None:
    """End the process and its workers. Whatever it was doing, `recover` can mend the results."""
    if sys.platform == "win32":
        if process.poll() is None:
            command = ["taskkill", "/F", "/T", "/PID", str(process.pid)]
            with contextlib.suppress(OSError):
                # Fixed words and a number, with no shell.
                subprocess.run(command, capture_output=True, creationflags=_FLAGS)  # nosec B603
            # Some offices forbid taskkill. The workers end by themselves when the engine does.
            process.kill()
    else:
        # Asked first, the engine clears away its half-written files.
        with contextlib.suppress(ProcessLookupError, PermissionError, subprocess.TimeoutExpired):
            os.killpg(process.pid, signal.SIGTERM)
            process.wait(_GRACE_S)
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def _relay(stream: IO[str], receive: Callable[[str], None]) -> None:
    with stream:
        for line in stream:
            receive(line.rstrip())


def run_child(
    command: Sequence[str], on_line: Callable[[str], None], cancelled: Callable[[], bool]
) -> tuple[int, str]:
    """Pass on each line of standard output; return the exit code and the end of standard error."""
    try:
        # The Python that the user chose, with a list of arguments and no shell.
        process = subprocess.Popen(  # nosec B603
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            env=_environment(),
            start_new_session=True,
            creationflags=_FLAGS,
        )
    except OSError as error:
        raise EngineFailedError(f"{command[0]} cannot be started: {error.strerror}.") from None
    lines: queue.SimpleQueue[str] = queue.SimpleQueue()
    errors: deque[str] = deque(maxlen=_LINES_KEPT)
    # Reading on threads lets Cancel work while the child is silent.
    readers = [
        threading.Thread(target=_relay, args=pair, daemon=True)
        for pair in ((process.stdout, lines.put), (process.stderr, errors.append))
    ]
    try:
        for reader in readers:
            reader.start()
        while process.poll() is None:
            if cancelled():
                raise CancelledError
            with contextlib.suppress(queue.Empty):
                on_line(lines.get(timeout=_POLL_S))
    finally:
        # Also after a crash, which would leave the workers waiting for ever.
        _kill_tree(process)
    for reader in readers:
        reader.join(timeout=5)
    while not lines.empty():
        on_line(lines.get())
    return process.returncode, "\n".join(errors).strip()


def probe(command: list[str], cancelled: Callable[[], bool]) -> tuple[str, str]:
    """Standard output and error of a command that should answer at once."""
    lines: list[str] = []
    deadline = time.monotonic() + _PROBE_S
    try:
        _, errors = run_child(
            command, lines.append, lambda: cancelled() or time.monotonic() > deadline
        )
    except CancelledError:
        if cancelled():
            raise
        raise EngineFailedError(f"{command[0]} did not answer in {_PROBE_S} s.") from None
    return "\n".join(lines), errors
