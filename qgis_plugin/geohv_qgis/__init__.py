"""The geohv plugin. It holds no science: the engine runs as a child process."""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import Plugin

    return Plugin(iface)
