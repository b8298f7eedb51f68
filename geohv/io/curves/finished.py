"""An H/V curve that another program computed."""

from dataclasses import dataclass

from geohv.seismic.curve import AzimuthalCurves, Curve


@dataclass(frozen=True)
class FinishedCurve:
    """The curve, and what else its files say."""

    curve: Curve
    azimuthal: AzimuthalCurves | None = None
    #: The other program's own f0, and the standard deviation of its windows' peaks.
    f0_hz: float | None = None
    f0_sd_hz: float | None = None
    notes: tuple[str, ...] = ()
