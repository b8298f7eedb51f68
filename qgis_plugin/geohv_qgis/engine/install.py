"""Install the bundled wheel into a private environment. QGIS's own Python is only read."""

from __future__ import annotations

import contextlib
import shutil
from collections import deque
from collections.abc import Callable

from qgis.core import QgsProcessingFeedback

from .. import bundle
from ..errors import EngineFailedError, PluginError
from .child import run_child
from .locate import check_engine, choose_python, isolated, private_folder, probe, python_in
from .pythons import candidates, lend_libraries

_NEW_ENOUGH = "import sys; print(sys.version_info >= (3, 11) and sys.maxsize > 2**32)"
#: About how many packages pip fetches; the bar is only a guide.
_PACKAGES = 45
#: What a failure's output contains, and what to do about it.
_CURES = (
    ("ensurepip", "This Python lacks ensurepip. On Debian or Ubuntu, install python3-venv."),
    ("No space left", "The disk is full. The engine needs about 1 GB."),
    ("WinError 112", "The disk is full. The engine needs about 1 GB."),
    ("CERTIFICATE_VERIFY", "The download was refused: a proxy's certificate is not trusted."),
    ("Long Path", "A path was too long. Enable long paths in Windows, or use an existing Python."),
    (
        "No matching distribution",
        "A package could not be downloaded. Check the connection and any proxy, "
        "or install from another version of Python.",
    ),
)


def _is_new_enough(python: str, cancelled: Callable[[], bool]) -> bool:
    with contextlib.suppress(EngineFailedError):
        return probe([python, "-I", "-c", _NEW_ENOUGH], cancelled)[0] == "True"
    return False


def find_base_python(cancelled: Callable[[], bool]) -> str | None:
    """A Python from which an environment can be made."""
    return next((p for p in dict.fromkeys(candidates()) if _is_new_enough(p, cancelled)), None)


def _step(what: str, command: list[str], feedback: QgsProcessingFeedback) -> None:
    last: deque[str] = deque(maxlen=10)

    def hear(line: str) -> None:
        last.append(line)
        feedback.pushInfo(line)
        if line.startswith("Collecting"):
            feedback.setProgress(min(feedback.progress() + 70 / _PACKAGES, 80))

    feedback.setProgressText(what)
    code, errors = run_child(command, hear, feedback.isCanceled)
    if code:
        feedback.pushInfo(errors)
        said = "\n".join([*last, errors]).strip()
        cure = next((cure for sign, cure in _CURES if sign in said), said.rpartition("\n")[2])
        raise EngineFailedError(f"{what} failed. {cure}")


def install_engine(base_python: str, feedback: QgsProcessingFeedback) -> None:
    """Make the private environment afresh, and use it from now on."""
    wheel, folder = bundle.wheel(), private_folder()
    if wheel is None:
        raise PluginError("This copy of the plugin has no engine inside. Install it from its ZIP.")
    if not _is_new_enough(base_python, feedback.isCanceled):
        raise PluginError(f'"{base_python}" is not a 64-bit Python 3.11 or later. Choose another.')
    python = str(python_in(folder))
    pip = ["pip", "install", "--no-input", "--prefer-binary", "--disable-pip-version-check"]
    try:
        create = [*isolated(base_python), "-m", "venv", "--clear", str(folder)]
        _step("Making the environment", create, feedback)
        lend_libraries(base_python, folder)
        feedback.setProgress(10)
        _step("Installing the packages", [*isolated(python), "-m", *pip, str(wheel)], feedback)
        check_engine(python, feedback.isCanceled)
    except Exception:
        # Half an engine would later be taken for a whole one.
        shutil.rmtree(folder, ignore_errors=True)
        raise
    choose_python("")
