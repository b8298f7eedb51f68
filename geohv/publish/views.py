"""The ways to look at a result folder, each made from the folder alone."""

from collections.abc import Collection
from pathlib import Path

from geohv.errors import Warn
from geohv.io.results import ResultFolder
from geohv.publish import late
from geohv.publish.cartography.atlas import Atlas
from geohv.publish.qgis.project import write_project
from geohv.publish.report.page import write_report
from geohv.publish.results import MAP, PROJECT, REPORT, VIEWS


def write_views(path: Path, warn: Warn, views: Collection[str] = VIEWS) -> None:
    """Write survey.qgz with its styles, map.html and report.html, or some of them."""
    atlas = Atlas(ResultFolder(path))
    if PROJECT in views:
        write_project(atlas)
    if MAP in views:
        late.write_web_map(atlas, warn)
    if REPORT in views:
        write_report(atlas)
