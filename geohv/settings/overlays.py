"""Settings of sections and of the landslide overlay."""

from geohv.settings.base import Section, setting


class ProfileSettings(Section):
    """Sections."""

    corridor: float | None = setting(None, "Half-width of the strip shown.", unit="m", gt=0)


class LandslideSettings(Section):
    """The landslide overlay."""

    distance: float = setting(100.0, "A station this near counts for a landslide.", unit="m", ge=0)
