"""Find the Python that holds the engine, and check its version."""

# flake8: noqa: QGS202
# That rule goes by a method's name alone. Here, setValue returns nothing to check.

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Callable
from pathlib import Path

from qgis.core import QgsApplication, QgsSettings

from .. import bundle
from ..errors import EngineFailedError, EngineMissingError
from .child import isolated, probe, python_in

VARIABLE = "GEOHV_PYTHON"

_SETTING = "geohv/python"
_CURE = (
    "In QGIS, open Plugins > geohv > Set up the engine. "
    f"Or set the environment variable {VARIABLE} to a Python that has geohv."
)


def profile_folder() -> Path:
    """The engine's place within the QGIS profile."""
    return Path(QgsApplication.qgisSettingsDirPath()) / "geohv" / "engine"


def private_folder() -> Path:
    """Where the plugin installs an engine. Windows copies a profile to the server at log-off."""
    local, inside = os.environ.get("LOCALAPPDATA"), profile_folder()
    return Path(local) / "geohv" / inside.parents[1].name / "engine" if local else inside


def engine_command(python: str) -> list[str]:
    """What starts geohv."""
    return [*isolated(python), "-m", "geohv"]


def choose_python(python: str) -> None:
    """Remember the user's choice. An empty one means the private environment."""
    QgsSettings().setValue(_SETTING, python)


def check_engine(python: str, cancelled: Callable[[], bool]) -> str:
    """The version of geohv in this Python, if the plugin can work with it."""
    try:
        output, errors = probe([*engine_command(python), "--version"], cancelled)
    except EngineFailedError as error:
        raise EngineMissingError(str(error)) from None
    match = re.search(r"^geohv (\d+\.\d+\S*)", output, re.MULTILINE)
    if match is None:
        said = errors.rpartition("\n")[2].replace(f"{python}: ", "")
        raise EngineMissingError(f"{python} cannot run geohv" + (f" ({said})." if said else "."))
    found, wanted = match[1], bundle.version() or match[1]
    if found.split(".")[:2] != wanted.split(".")[:2]:
        raise EngineMissingError(f"{python} has geohv {found}, but this plugin needs {wanted}.")
    return found


def _named_python() -> str:
    """By the variable, the setting, or the private environment, in that order."""
    installed = (python_in(folder) for folder in (private_folder(), profile_folder()))
    # Windows users often put quotation marks around a path.
    named = os.environ.get(VARIABLE, "").strip('" ') or QgsSettings().value(_SETTING)
    return str(named or next(filter(Path.exists, installed), ""))


def is_set_up() -> bool:
    """Whether there is a Python to try. This does not start it."""
    return shutil.which(_named_python()) is not None


def find_engine(cancelled: Callable[[], bool]) -> tuple[str, str]:
    """The engine's Python and its version."""
    python = _named_python()
    if not python:
        raise EngineMissingError("The geohv engine is not installed yet.")
    return python, check_engine(python, cancelled)


def require_engine(cancelled: Callable[[], bool]) -> str:
    """The engine's Python, or an error that says how to get one."""
    try:
        return find_engine(cancelled)[0]
    except EngineMissingError as error:
        raise EngineMissingError(f"{error} {_CURE}") from None
