"""Things to look at: GeoPackage, GeoTIFF, styles, QGIS project, figures, web map, report."""
