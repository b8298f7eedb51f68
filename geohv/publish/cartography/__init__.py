"""What is mapped and how it looks, declared once for QGIS, the web map and the report."""
