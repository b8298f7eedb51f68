"""survey.qgz, with the styles that also load without it."""

import zipfile

from geohv.publish.cartography.atlas import Atlas
from geohv.publish.pages import render
from geohv.publish.qgis.raster_styles import write_qml
from geohv.publish.qgis.stations import write_plots
from geohv.publish.qgis.tree import layer_tree
from geohv.publish.qgis.vector_styles import write_layer_styles


def write_project(atlas: Atlas) -> None:
    """Write survey.qgz, a .qml beside each raster, the styles in survey.gpkg, and the plots."""
    folder = atlas.folder.path
    tree = layer_tree(atlas)
    for layer in tree.layers:
        if layer.path:
            write_qml(layer.path, layer.style)
    write_plots(atlas)
    write_layer_styles(folder / "survey.gpkg", atlas)
    project = render("qgis/templates/project.qgs", atlas=atlas, tree=tree)
    with zipfile.ZipFile(folder / "survey.qgz", "w") as archive:
        # Undated, so that the same project gives the same bytes.
        archive.writestr(zipfile.ZipInfo("survey.qgs"), str(project), zipfile.ZIP_DEFLATED)
