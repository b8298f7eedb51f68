"""Install the bundled wheel into a private environment. QGIS's own Python is only read."""

from __future__ import annotations

import shutil
from collections.abc import Callable

from qgis.core import QgsProcessingFeedback

from .. import bundle
from ..errors import PluginError
from .child import python_in
from .environment import kind_of, make_environment
from .locate import check_engine, choose_python, private_folder, profile_folder
from .pythons import candidates


def find_base_python(cancelled: Callable[[], bool]) -> str | None:
    """A Python from which an environment can be made."""
    return next((p for p in dict.fromkeys(candidates()) if kind_of(p, cancelled)), None)


def install_engine(base_python: str, feedback: QgsProcessingFeedback) -> None:
    """Make the private environment afresh, and use it from now on."""
    wheel, folder = bundle.wheel(), private_folder()
    if wheel is None:
        raise PluginError("This copy of the plugin has no engine inside. Install it from its ZIP.")
    make_environment(base_python, candidates(), wheel, folder, feedback)
    check_engine(str(python_in(folder)), feedback.isCanceled)
    if folder != profile_folder():
        shutil.rmtree(profile_folder(), ignore_errors=True)
    choose_python("")
