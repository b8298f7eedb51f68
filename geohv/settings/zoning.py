"""Settings of the microzones and of the screening of buildings."""

from typing import Literal

from geohv.settings.base import Section, setting

Structure = Literal["concrete-frame", "steel-frame", "other"]


class MicrozoneSettings(Section):
    """Microzones."""

    count: int | None = setting(
        None,
        "Number of zones, with that of mapped rock. By default, stability decides.",
        ge=1,
        le=20,
    )


class BuildingSettings(Section):
    """Buildings in resonance."""

    tolerance: float = setting(
        0.2, "Periods resonate if the longer is within this fraction over the shorter.", gt=0, le=1
    )
    structure: Structure = setting(
        "concrete-frame", "Of buildings that do not give their own. It sets Ct in T = Ct H^0.75."
    )
    storey_height: float = setting(3.0, "Height of one storey.", unit="m", ge=2, le=10)
    period_field: str | None = setting(None, "Field with a building's measured period, in s.")
    frequency_field: str | None = setting(None, "Field with its measured frequency instead, in Hz.")
    height_field: str | None = setting(None, "Field with a building's height, in m.")
    storeys_field: str | None = setting(None, "Field with a building's storeys above ground.")
    structure_field: str | None = setting(None, "Field with a building's kind of structure.")
