"""The things to look at, added to a finished result folder."""

from pathlib import Path

from geohv.errors import Warn
from geohv.io.results import ResultFolder
from geohv.publish.cartography.atlas import Atlas
from geohv.publish.qgis.project import write_project
from geohv.publish.report.page import write_report
from geohv.publish.webmap.page import write_web_map


def publish_folder(path: Path, warn: Warn) -> None:
    """Write the styles, survey.qgz, map.html and report.html."""
    atlas = Atlas(ResultFolder(path))
    write_project(atlas)
    write_web_map(atlas, warn)
    write_report(atlas)


def publish_web_map(path: Path, warn: Warn) -> None:
    """Write map.html alone."""
    write_web_map(Atlas(ResultFolder(path)), warn)
