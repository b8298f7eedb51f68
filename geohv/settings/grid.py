"""Settings of the interpolated surfaces."""

from typing import Literal

from pydantic import field_validator

from geohv.settings.base import Section, setting

VariogramModel = Literal["spherical", "exponential", "gaussian", "matern32", "matern52"]
DriftKind = Literal["elevation", "terrain", "geology", "faults"]
Product = Literal["styles", "classes", "layers", "figure"]


class VariogramSettings(Section):
    """Your own variogram. It is used as given, with no drift and no added error."""

    model: VariogramModel = setting("spherical", "Shape of the variogram.")
    nugget: float = setting(0.0, "Semivariance just off zero distance.", ge=0)
    sill: float = setting(..., "Partial sill: the rise above the nugget.", gt=0)
    range: float = setting(..., "Practical range, along the long axis.", unit="m", gt=0)


class AnisotropySettings(Section):
    """A direction along which values stay alike for longer."""

    bearing: float = setting(
        ..., "Long axis, clockwise from true north.", unit="°", ge=-360, le=360
    )
    ratio: float = setting(..., "Range along that axis over the range across it.", ge=1, le=100)


class GridSettings(Section):
    """Interpolation."""

    method: Literal["kriging", "idw", "linear"] = setting(
        "kriging", "Inverse distance and linear triangles are there to compare with kriging."
    )
    transform: Literal["auto", "log", "sqrt", "none"] = setting(
        "auto",
        "What is interpolated. `auto` chooses by cross-validation; with your own variogram, "
        "`idw` or `linear` it means `none`.",
    )
    mask: Literal["auto", "hull", "none"] = setting(
        "auto", "Keep the cells that stations support, those in their convex hull, or all."
    )
    reach: float | None = setting(
        None,
        "How far a station gives support under the `auto` mask. By default it follows the spacing.",
        unit="m",
        gt=0,
    )
    cell: float | None = setting(
        None, "Cell size. By default the longer side has 200 to 400 cells.", unit="m", gt=0
    )
    bounds: tuple[float, float, float, float] | None = setting(
        None, "Outer edges in the map CRS: [xmin, ymin, xmax, ymax].", unit="m"
    )
    crs: str | None = setting(None, "Metric CRS of the maps. By default it follows the stations.")
    variogram: VariogramSettings | None = setting(
        None, 'Your own variogram; of the natural logarithms if `transform` is "log".'
    )
    anisotropy: AnisotropySettings | None = setting(
        None, "Your own anisotropy. By default it is fitted where the data clearly show one."
    )
    drift: tuple[DriftKind, ...] = setting(
        ("elevation", "terrain", "geology", "faults"),
        "What kriging may use where it helps. `elevation` is the DEM's bare height, and `terrain` "
        "its shape.",
    )
    rock_units: tuple[str, ...] = setting((), "The units of the geology layer that are rock.")
    power: float = setting(2.0, "Exponent of the distance, for `idw`.", gt=0, le=10)
    no_peak: Literal["thin", "blank", "rock", "ignore"] = setting(
        "thin",
        "A station with no peak counts as thin cover, if its curve can be trusted; or the ground "
        "nearest to it is left blank; or is rock; or is interpolated from the other stations.",
    )
    suggestions: int = setting(5, "How many places to suggest for new stations.", ge=0, le=100)
    products: tuple[Product, ...] = setting(
        ("styles", "classes"),
        "What `geohv grid` also writes: QGIS styles; site classes, if the field is f0, T0 or Vs30; "
        "a GeoPackage of contours, zones and suggested stations; the validation figure.",
    )

    @property
    def chooses_model(self) -> bool:
        """Whether the data choose the model, and not the user."""
        return self.method == "kriging" and self.variogram is None

    @field_validator("bounds")
    @classmethod
    def _ordered(cls, bounds: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if bounds and (bounds[0] >= bounds[2] or bounds[1] >= bounds[3]):
            raise ValueError("give [xmin, ymin, xmax, ymax], each minimum under its maximum")
        return bounds
