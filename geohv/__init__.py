"""Seismic microzonation from ambient noise.

The names here are the Python interface. Each loads its libraries on first use.
"""

from typing import TYPE_CHECKING

from geohv.deferred import exports
from geohv.errors import GeohvError, InputError, OutputError, RecordingError, SettingsError
from geohv.version import __version__

if TYPE_CHECKING:
    from geohv.api import (
        Hv,
        Reporter,
        Results,
        analyse,
        calibrate,
        demo,
        grid,
        hv,
        landslides,
        open_results,
        profile,
        run,
        ssr,
    )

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

__getattr__ = exports(__name__, {"api": __all__})


def __dir__() -> list[str]:
    return __all__
