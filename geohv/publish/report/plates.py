"""The report's maps. Each layer is drawn once, and the plates refer to it by name."""

from dataclasses import dataclass, field

from markupsafe import Markup

from geohv.publish.cartography.atlas import Atlas, Bounds
from geohv.publish.cartography.catalogue import FREQUENCY_BANDS
from geohv.publish.cartography.overlay import Overlay
from geohv.publish.cartography.surfaces import COMPANIONS, Surface
from geohv.publish.cartography.symbols import Category, Symbol
from geohv.publish.report.features import in_frame, labels_svg, overlay_svg
from geohv.publish.report.frame import Frame
from geohv.publish.report.pictures import raster_svg

#: Cells along the longer side: about 150 to the inch on a plate, and on its half-size insets.
_PLATE_SIDE, _INSET_SIDE = 1000, 400

_ON_OVERVIEW = (
    *("geology", "basin", "outcrop", "boundary", "faults"),
    *("profiles", "boreholes", "suggested", "stations"),
)
_ON_SURFACES = ("boundary", "faults", "stations")
_ON_MICROZONES = ("microzones", "boundary", "faults", "stations")
_ON_BUILDINGS = ("rock", "boundary", "buildings", "faults")
_ON_DIRECTIVITY = ("landslides", "faults", "direction_field", "circles", "arrows", "stations")


@dataclass(frozen=True)
class Plate:
    """One map. `layers` and `labels` name drawings, from the bottom up."""

    title: str
    layers: list[str]
    labels: list[str]
    legend: list[Category]
    notes: list[str]
    surface: Surface | None = None
    #: Small maps of the surface's uncertainty, by title.
    insets: dict[str, Surface] = field(default_factory=dict)


class Plates:
    """All the maps of one report, in one frame."""

    def __init__(self, atlas: Atlas, bounds: Bounds) -> None:
        self.frame = Frame.around(bounds, atlas.crs)
        clipped = (
            in_frame(overlay.for_a_page(), self.frame) for overlay in atlas.overlays.values()
        )
        self._overlays = {overlay.name: overlay for overlay in clipped if len(overlay.features)}
        #: SVG by name.
        self.drawings: dict[str, Markup] = {}
        if atlas.hillshade:
            self._draw_raster(atlas.hillshade, _PLATE_SIDE)
        self.plates = [self._plate("Stations and setting", _ON_OVERVIEW, labelled=_ON_OVERVIEW)]
        self.plates += [self._surface_plate(surface) for surface in atlas.surfaces]
        if "microzones" in self._overlays:
            self.plates.append(self._plate("Microzones", _ON_MICROZONES, ("microzones",)))
        if "buildings" in self._overlays:
            self.plates.append(self._plate("Buildings in resonance", _ON_BUILDINGS))
        found = [name for name in ("arrows", "landslides") if name in self._overlays]
        if found:
            title = " and ".join(self._overlays[name].title for name in found).capitalize()
            self.plates.append(self._plate(title, _ON_DIRECTIVITY))

    def _surface_plate(self, surface: Surface) -> Plate:
        self._draw_raster(surface, _PLATE_SIDE)
        # The stripes show the runner-up.
        ends = [end for end in surface.companions if end != "runner_up"]
        insets = {COMPANIONS[end]: surface.companion(end) for end in ends}
        for inset in insets.values():
            self._draw_raster(inset, _INSET_SIDE)
        # Spectral ratios are mapped on rock too.
        rock = () if surface.name.startswith("ssr") else ("rock",)
        tables = ("contours", "uncertain", *rock, *_ON_SURFACES)
        return self._plate(surface.scale.title, tables, ("contours",), surface, insets)

    def _plate(
        self,
        title: str,
        tables: tuple[str, ...],
        labelled: tuple[str, ...] = (),
        surface: Surface | None = None,
        insets: dict[str, Surface] | None = None,
    ) -> Plate:
        overlays = [
            overlay
            for overlay in self._overlays.values()
            if overlay.table in ("sea", *tables)
            and (not overlay.subset or (surface and overlay.subset.value == surface.name))
        ]
        labels = []
        for overlay in overlays:
            if overlay.name not in self.drawings:
                self.drawings[overlay.name] = overlay_svg(overlay)
            if overlay.table in labelled and overlay.label:
                labels.append(f"{overlay.name}-labels")
                markers = self._overlays.get("stations")
                self.drawings[labels[-1]] = labels_svg(overlay, self.frame, markers)
        entries = [entry for overlay in reversed(overlays) for entry in overlay.used_categories]
        entries += _band_keys(overlays)
        notes = [f"{overlay.title}: {overlay.note}" for overlay in overlays if overlay.note]
        names = [overlay.name for overlay in overlays]
        return Plate(title, names, labels, entries, notes, surface, insets or {})

    def _draw_raster(self, surface: Surface, longest_side: int) -> None:
        self.drawings[f"raster-{surface.name}"] = raster_svg(surface, self.frame, longest_side)


def _band_keys(overlays: list[Overlay]) -> list[Category]:
    """One set of frequency colours for arrows and rings together."""
    used = {key.label for overlay in overlays for key in overlay.band_keys}
    return [
        Category(label, Symbol("line", stroke=colour, width=4))
        for label, colour in zip(FREQUENCY_BANDS.labels, FREQUENCY_BANDS.colours, strict=True)
        if label in used
    ]
