"""QGIS styles and projects, written without QGIS."""

from geohv.publish.qgis.raster_styles import write_class_style, write_raster_style

__all__ = ["write_class_style", "write_raster_style"]
