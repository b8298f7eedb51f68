"""Settings of sections and of the landslide overlay."""

from typing import Self

from pydantic import model_validator

from geohv.settings.base import Section, setting


class ProfileSettings(Section):
    """Sections."""

    corridor: float | None = setting(
        None,
        "Stations and boreholes this near the line are shown. By default it follows their spacing.",
        unit="m",
        gt=0,
    )
    along_stations: bool = setting(
        True, "With no `layers.profiles`, draw a section where the stations form a line."
    )
    step: float = setting(
        0.25, "Least change of thickness, as a fraction, that can mark a possible fault.", gt=0
    )


class LandslideSettings(Section):
    """The landslide overlay."""

    distance: float = setting(100.0, "A station this near counts for a landslide.", unit="m", ge=0)
    direction_field: str | None = setting(
        None, "Field with the direction of movement, in degrees or as N, NNE and so on."
    )
    parallel: float = setting(30.0, "Largest angle that is `parallel`.", unit="°", ge=0, le=45)
    transverse: float = setting(60.0, "Least angle that is `transverse`.", unit="°", gt=45, le=90)
    ridge_radius: float = setting(
        200.0, "A ridge is looked for this far around a station.", unit="m", gt=0, le=10_000
    )
    pga: float | None = setting(
        None,
        "Peak ground acceleration on rock. It turns on Newmark screening.",
        unit="g",
        gt=0,
        le=3,
    )
    critical_acceleration: float | None = setting(
        None, "Acceleration at which a slope starts to slide.", unit="g", gt=0, le=3
    )
    critical_acceleration_field: str | None = setting(
        None, "Field with each landslide's own critical acceleration, in g."
    )
    magnitude: float | None = setting(
        None, "Moment magnitude. It selects Jibson's equation with magnitude.", ge=4, le=9.5
    )

    @model_validator(mode="after")
    def _newmark_is_complete(self) -> Self:
        critical = self.critical_acceleration or self.critical_acceleration_field
        if (self.pga or critical or self.magnitude) and not (self.pga and critical):
            raise ValueError(
                "Newmark screening needs `pga`, and `critical_acceleration` or "
                "`critical_acceleration_field`, all in g"
            )
        return self
