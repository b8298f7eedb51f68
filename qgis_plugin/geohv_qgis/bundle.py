"""The files that come with the plugin."""

from __future__ import annotations

import configparser
from pathlib import Path

FOLDER = Path(__file__).parent
#: The manual's pages, which the build puts here.
HELP = FOLDER / "help"


def icon_path(name: str = "geohv") -> str:
    """One of the plugin's SVG pictures."""
    return str(FOLDER / "icons" / f"{name}.svg")


def version() -> str | None:
    """The version of the plugin and of its wheel. An unbuilt checkout has none."""
    metadata = configparser.ConfigParser()
    metadata.read(FOLDER / "metadata.txt", encoding="utf-8")
    return metadata.get("general", "version", fallback=None)


def wheel() -> Path | None:
    """The engine, ready to install."""
    return next(FOLDER.glob(f"geohv-{version()}-*.whl"), None)
