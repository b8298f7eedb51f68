"""Seismic microzonation from ambient noise.

The names here are the Python interface. Each loads its libraries on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from geohv.errors import GeohvError, InputError, OutputError, RecordingError, SettingsError
from geohv.version import __version__

if TYPE_CHECKING:
    from geohv.api.fields import calibrate, grid
    from geohv.api.recordings import Hv, hv
    from geohv.api.results import Results, open_results
    from geohv.api.surveys import analyse, demo, landslides, profile, run, ssr
    from geohv.survey.reporter import Reporter

__all__ = [
    "GeohvError",
    "Hv",
    "InputError",
    "OutputError",
    "RecordingError",
    "Reporter",
    "Results",
    "SettingsError",
    "__version__",
    "analyse",
    "calibrate",
    "demo",
    "grid",
    "hv",
    "landslides",
    "open_results",
    "profile",
    "run",
    "ssr",
]

_MODULES = {
    "api.fields": ("calibrate", "grid"),
    "api.recordings": ("Hv", "hv"),
    "api.results": ("Results", "open_results"),
    "api.surveys": ("analyse", "demo", "landslides", "profile", "run", "ssr"),
    "survey.reporter": ("Reporter",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"geohv.{module}"), name)
    raise AttributeError(f"module 'geohv' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
