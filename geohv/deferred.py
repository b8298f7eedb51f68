"""Loading on first use, so that a command pays only for the libraries that its input needs.

The libraries here take longer to load than most tables take to read and grid. A module that names
their types in annotations needs `from __future__ import annotations`.
"""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import Any


class _Library:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("__"):  # Only being looked at, as by doctest.
            raise AttributeError(attribute)
        return getattr(import_module(self._name), attribute)


gpd: Any = _Library("geopandas")
obspy: Any = _Library("obspy")
pd: Any = _Library("pandas")
pyogrio: Any = _Library("pyogrio")
scipy: Any = _Library("scipy")


def exports(package: str, names: Mapping[str, Sequence[str]]) -> Callable[[str], Any]:
    """A `__getattr__` for a package, given the names that each of geohv's modules lends it."""
    homes = {name: module for module, own in names.items() for name in own}

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"geohv.{homes[name]}"), name)

    return find
