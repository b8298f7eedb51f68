"""Making the engine's environment from the first Python for which every package has a wheel."""

from __future__ import annotations

import contextlib
import re
import shutil
from collections import deque
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import EngineFailedError, PluginError
from .child import isolated, probe, python_in, run_child
from .pythons import lend_libraries

if TYPE_CHECKING:
    from qgis.core import QgsProcessingFeedback

#: Prints the version and platform, which choose the wheels, of a 64-bit Python 3.11 or later.
_KIND = (
    "import os, sys, sysconfig; v = sys.version_info; sys.maxsize > 2**32 and v >= (3, 11) and "
    "print('%d.%d' % v[:2], 'macos-' + os.uname().machine if sys.platform == 'darwin' "
    "else sysconfig.get_platform())"
)
#: Users have no compiler. With wheels alone, pip misses a package before it installs any.
_PIP = ("-m", "pip", "install", "--no-input", "--only-binary=:all:", "--disable-pip-version-check")
_NO_WHEEL = re.compile(r"No matching distribution found for ([\w.-]+)")
#: About how many packages pip fetches; the bar is only a guide.
_PACKAGES = 45
#: What a failure's output contains, and what to do about it.
_CURES = (
    ("ensurepip", "This Python lacks ensurepip. On Debian or Ubuntu, install python3-venv."),
    ("No space left", "The disk is full. The engine needs about 1 GB."),
    ("WinError 112", "The disk is full. The engine needs about 1 GB."),
    ("CERTIFICATE_VERIFY", "The download was refused: a proxy's certificate is not trusted."),
    ("Long Path", "A path was too long. Enable long paths in Windows, or use an existing Python."),
    ("Retrying (", "A package could not be downloaded. Check the connection and any proxy."),
)
_OTHER_VERSION = (
    "Install Python 3.13 from python.org beside it, and try again: the newest Python often waits "
    "months for wheels."
)
#: For platforms where no version of Python may do.
_OTHER_PLATFORM = {
    "win-arm64": (
        'Install Python 3.13 with the "Windows installer (64-bit)" of python.org, not the ARM64 '
        "one, and try again. Windows on ARM runs it."
    ),
    "macos-x86_64": (
        "On Apple silicon, install Python 3.13 from python.org, and try again. On an Intel Mac, "
        "make a conda-forge environment with python and obspy, install geohv in it with pip, and "
        'choose it under "Or use your own".'
    ),
}


class NoWheelError(EngineFailedError):
    """Another Python may do."""


def kind_of(python: str, cancelled: Callable[[], bool]) -> str:
    """Such as "3.12 win-amd64"; or nothing, for a Python that is too old or does not start."""
    with contextlib.suppress(EngineFailedError):
        said = probe([python, "-I", "-c", _KIND], cancelled)[0]
        return said if re.fullmatch(r"3\.\d+ \S+", said) else ""
    return ""


def make_environment(
    chosen: str, others: Iterable[str], wheel: Path, folder: Path, feedback: QgsProcessingFeedback
) -> None:
    """Install the wheel in a new environment. If that fails, the one that was there stays."""
    if not kind_of(chosen, feedback.isCanceled):
        raise PluginError(f'"{chosen}" is not a 64-bit Python 3.11 or later. Choose another.')
    earlier = folder.with_name(f"{folder.name}.earlier")
    shutil.rmtree(earlier, ignore_errors=True)
    try:
        with contextlib.suppress(FileNotFoundError):
            folder.rename(earlier)
    except OSError:
        raise PluginError(f"{folder} is in use. Wait for geohv's runs to end.") from None
    try:
        _install_with_any([chosen, *others], wheel, folder, feedback)
    except Exception:
        # Half an engine would later be taken for a whole one.
        shutil.rmtree(folder, ignore_errors=True)
        with contextlib.suppress(OSError):
            earlier.rename(folder)
        raise
    shutil.rmtree(earlier, ignore_errors=True)


def _install_with_any(
    pythons: list[str], wheel: Path, folder: Path, feedback: QgsProcessingFeedback
) -> None:
    refusals: dict[str, NoWheelError] = {}
    for base in dict.fromkeys(pythons):
        if (kind := kind_of(base, feedback.isCanceled)) and kind not in refusals:
            if refusals:
                feedback.pushInfo(f"Python {[*refusals][-1]} lacks a package. Trying {base}.")
            try:
                create = [*isolated(base), "-m", "venv", "--clear", str(folder)]
                _step("Making the environment", create, kind, feedback)
                lend_libraries(base, folder)
                feedback.setProgress(10)
                install = [*isolated(str(python_in(folder))), *_PIP, str(wheel)]
                return _step("Installing the packages", install, kind, feedback)
            except NoWheelError as error:
                refusals[kind] = error
    raise next(iter(refusals.values()))


def _step(what: str, command: list[str], kind: str, feedback: QgsProcessingFeedback) -> None:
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
        raise _failure(what, "\n".join([*last, errors]).strip(), kind)


def _failure(what: str, said: str, kind: str) -> EngineFailedError:
    cure = next((cure for sign, cure in _CURES if sign in said), None)
    if cure is None and (missing := _NO_WHEEL.search(said)):
        version, platform = kind.split()
        return NoWheelError(
            f"{missing[1]} has no ready-made package (wheel) for Python {version} on {platform}. "
            + _OTHER_PLATFORM.get(platform, _OTHER_VERSION)
        )
    return EngineFailedError(f"{what} failed. " + (cure or said.rpartition("\n")[2]))
