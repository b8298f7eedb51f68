"""The .qml files beside rasters. `geohv grid` writes one too, so nothing heavy is imported."""

from pathlib import Path
from typing import TYPE_CHECKING

from markupsafe import Markup

from geohv.publish.cartography.ramp import Ramp, make_ramp
from geohv.publish.cartography.relief import RELIEF, SURFACE_OPACITY
from geohv.publish.cartography.site_classes import SiteClass, site_classes
from geohv.publish.pages import render
from geohv.publish.scales import Scale

if TYPE_CHECKING:
    from geohv.publish.cartography.surfaces import Surface


def write_raster_style(tif: Path, scale: Scale, value_range: tuple[float, float]) -> None:
    """Write the .qml that QGIS loads by itself with `tif`."""
    write_qml(tif, _ramp_style(make_ramp(scale, value_range), scale.unit))


def write_class_style(tif: Path, scheme_name: str, codes: dict[str, str]) -> None:
    """The same for a raster of site classes."""
    write_qml(tif, _class_style(site_classes(scheme_name, codes)))


def write_qml(tif: Path, style: Markup) -> None:
    """Save a style beside its raster."""
    tif.with_suffix(".qml").write_text(
        render("qgis/templates/style.qml", style=style), encoding="utf-8"
    )


def surface_style(surface: "Surface") -> Markup:
    """The style of a raster of values or of classes."""
    if surface.ramp:
        return _ramp_style(surface.ramp, surface.scale.unit)
    return _class_style(surface.classes)


def hillshade_style() -> Markup:
    """Pale relief, for the surfaces to be multiplied over."""
    labels = ("Shadow", "Level", "Lit")
    return render("qgis/templates/raster.xml", ramp=RELIEF, labels=labels, opacity=None)


def _class_style(classes: tuple[SiteClass, ...]) -> Markup:
    return render("qgis/templates/raster.xml", classes=classes, ramp=None, opacity=SURFACE_OPACITY)


def _ramp_style(ramp: Ramp, unit: str) -> Markup:
    labels = [f"{label} {unit}".rstrip() for label in ramp.labels]
    if ramp.open_ended:
        labels[0] += " or less" if ramp.values[0] else ""
        labels[-1] += " or more"
    return render("qgis/templates/raster.xml", ramp=ramp, labels=labels, opacity=SURFACE_OPACITY)
