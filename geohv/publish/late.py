"""The functions of `publish` that load Matplotlib, Jinja, folium or GDAL's vectors.

Each is imported only when it is called. So a command that draws nothing, or finds its figures
unchanged, never waits for those libraries. The rest of geohv reaches them only here.
"""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from geohv.publish.figures.angles import angles_figure as angles_figure
    from geohv.publish.figures.calibration import calibration_figure as calibration_figure
    from geohv.publish.figures.canvas import figure_files as figure_files
    from geohv.publish.figures.canvas import save_figure as save_figure
    from geohv.publish.figures.class_curves import class_curves_figure as class_curves_figure
    from geohv.publish.figures.directivity import directivity_sheet as directivity_sheet
    from geohv.publish.figures.directivity import ratio_sheet as ratio_sheet
    from geohv.publish.figures.directivity.campaigns import campaigns_sheet as campaigns_sheet
    from geohv.publish.figures.directivity.rose_map import rose_map as rose_map
    from geohv.publish.figures.hv import hv_figure as hv_figure
    from geohv.publish.figures.record_section import record_section_figure as record_section_figure
    from geohv.publish.figures.section import section_figure as section_figure
    from geohv.publish.figures.validation import validation_figure as validation_figure
    from geohv.publish.geopackage import write_geopackage as write_geopackage
    from geohv.publish.qgis import write_class_style as write_class_style
    from geohv.publish.qgis import write_raster_style as write_raster_style
    from geohv.publish.views import write_views as write_views
    from geohv.publish.webmap.page import write_web_map as write_web_map


def _late(module: str, name: str) -> Callable[..., Any]:
    def call(*arguments: Any, **keywords: Any) -> Any:
        return getattr(import_module(f"geohv.publish.{module}"), name)(*arguments, **keywords)

    call.__qualname__ = name  # Fingerprints tell functions apart by it.
    return call


if not TYPE_CHECKING:
    angles_figure = _late("figures.angles", "angles_figure")
    calibration_figure = _late("figures.calibration", "calibration_figure")
    figure_files = _late("figures.canvas", "figure_files")
    save_figure = _late("figures.canvas", "save_figure")
    directivity_sheet = _late("figures.directivity", "directivity_sheet")
    ratio_sheet = _late("figures.directivity", "ratio_sheet")
    campaigns_sheet = _late("figures.directivity.campaigns", "campaigns_sheet")
    rose_map = _late("figures.directivity.rose_map", "rose_map")
    class_curves_figure = _late("figures.class_curves", "class_curves_figure")
    record_section_figure = _late("figures.record_section", "record_section_figure")
    hv_figure = _late("figures.hv", "hv_figure")
    section_figure = _late("figures.section", "section_figure")
    validation_figure = _late("figures.validation", "validation_figure")
    write_geopackage = _late("geopackage", "write_geopackage")
    write_class_style = _late("qgis", "write_class_style")
    write_raster_style = _late("qgis", "write_raster_style")
    write_views = _late("views", "write_views")
    write_web_map = _late("webmap.page", "write_web_map")
