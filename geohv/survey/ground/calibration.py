"""What a calibration gives to the caller."""

from dataclasses import dataclass, field
from math import isnan, nan
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geohv.errors import OutputError
from geohv.publish import late
from geohv.site.calibration import LocalLaw
from geohv.site.laws import UNITS
from geohv.site.scores import rounded

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PICTURE_ENDINGS = (".png", ".pdf", ".svg", ".jpg")
_OF_AN_UPDATE = (
    "The formula and R² are of the part that holds over the whole survey, and a and b of the "
    "nearest a·f^b. The error above also counts on nearby values. To get that, give the table to "
    "a run as `calibrate`, rather than copy the formula."
)


@dataclass(frozen=True)
class Calibration:
    """A law fitted to measured values: a·f0^b, or a·f0 + b for a `linear` fit.

    A line that was updated is no longer one, and gives the nearest a·f0^b.
    """

    a: float
    b: float
    #: Number of sites fitted.
    n: int
    #: Of the logarithms for a power law, and of the values for a line. NaN for an update by
    #: fewer than three values.
    r2: float
    #: RMS error of each value as predicted from the others, in m or m/s.
    loo_rmse: float
    warnings: tuple[str, ...]
    _law: LocalLaw = field(repr=False, compare=False)
    _synthetic: bool = field(default=False, repr=False)

    @classmethod
    def of(cls, local: LocalLaw, warnings: list[str], *, synthetic: bool) -> "Calibration":
        """The result of a finished fit."""
        fit = local.pooled
        law, error, r2 = fit.plain_law, local.rmse(fit.left_out), nan if fit.r2 is None else fit.r2
        return cls(law.a, law.b, fit.n, r2, error, tuple(warnings), local, synthetic)

    def as_dict(self) -> dict[str, Any]:
        """Everything as plain values: also intervals, bands, units and the published laws."""
        return self._law.as_dict() | {"warnings": list(self.warnings)}

    def summary(self) -> str:
        """The law and its errors, as text."""
        found, unit = self.as_dict(), UNITS[self._law.target]
        (a_low, a_high), (b_low, b_high) = found["a_interval"], found["b_interval"]
        errors = {"this fit (leave-one-out)": self.loo_rmse}
        if found["units"]:
            errors["this fit, by unit"] = found["per_unit_loo_rmse"]
        errors |= {name: score["rmse"] for name, score in found["published"].items()}
        if self.n > 1:
            errors["no law (the mean)"] = found["mean_loo_rmse"]
        lowest_hz, highest_hz = found["range_hz"]
        return "\n".join(
            [
                found["formula"],
                f"{self._law.heading()} from {lowest_hz:.3g} to {highest_hz:.3g} Hz"
                + ("" if isnan(self.r2) else f", R² {self.r2:.3f}"),
                f"90 % intervals: a {a_low:.4g} to {a_high:.4g}, b {b_low:.4g} to {b_high:.4g}",
                *(
                    f"Unit {name}: {own['formula']} (n = {own['n']})"
                    for name, own in found["units"].items()
                ),
                "",
                "RMS error of prediction",
                *(f"  {name:<26}{rounded(error):>7} {unit}" for name, error in errors.items()),
                *["", _OF_AN_UPDATE] * (found["fit"] == "update"),
            ]
        )

    def plot(self, path: Path | str | None = None) -> "Figure":
        """The law with its bands, beside the published ones. It is saved if a path is given."""
        if path is not None and Path(path).suffix.lower() not in _PICTURE_ENDINGS:
            raise OutputError(f"{path}: end the plot's name in {', '.join(_PICTURE_ENDINGS)}.")
        figure = late.calibration_figure(self._law)
        if path is not None:
            try:
                late.save_figure(figure, Path(path), synthetic=self._synthetic)
            except OSError as error:
                raise OutputError(
                    f"{path} cannot be written ({error.strerror}). Close it, or name another."
                ) from None
        return figure
