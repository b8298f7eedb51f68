"""Settings of the laws that turn frequency into thickness and Vs30."""

from typing import Any, Literal, Self, get_args

from pydantic import field_validator, model_validator

from geohv.settings.base import Section, setting

Target = Literal["thickness", "vs30"]
FitMethod = Literal["loglog", "inverse", "linear", "update"]
Form = Literal["power", "linear"]
ThicknessLawName = Literal[
    "parolai-2002",
    "van-noten-2022",
    "ibs-von-seht-1999",
    "delgado-2000",
    "hinzen-2004",
    "quarter-wavelength",
]
Vs30LawName = Literal["kuo-2015", "two-layer"]

#: Exponents of real laws stay under 2, and intercepts are tens of metres or of m/s.
_LARGEST_EXPONENT = 5.0
_TABLE_FORM = "{ a = 88.6, b = -1.68 }"


class OwnLaw(Section):
    """Your own coefficients: a·f^b, or a·f + b."""

    a: float = setting(..., "Factor of the power law, or slope of the line.")
    b: float = setting(..., "Exponent of the power law, or intercept of the line.")
    form: Form | None = setting(
        None, "a·f^b or a·f + b. By default a power law, unless `b` is beyond ±5."
    )
    sd_ln: float | None = setting(None, "Scatter of the law, in natural logarithms.", gt=0, le=3)
    fmin: float | None = setting(None, "Lowest frequency of the law's data.", unit="Hz", gt=0)
    fmax: float | None = setting(None, "Highest frequency of the law's data.", unit="Hz", gt=0)

    @property
    def resolved_form(self) -> Form:
        """The form given, or else the only one in which `b` makes sense."""
        return self.form or ("power" if abs(self.b) <= _LARGEST_EXPONENT else "linear")

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.form is None and self.b == 0:
            raise ValueError('with b = 0, say which is meant: form = "linear" or form = "power"')
        if self.resolved_form == "power" and (self.a <= 0 or abs(self.b) > _LARGEST_EXPONENT):
            raise ValueError(
                f"a power law needs `a` over 0 and `b` within ±{_LARGEST_EXPONENT:g}; "
                'for a·f + b, set form = "linear"'
            )
        if self.fmin and self.fmax and self.fmin >= self.fmax:
            raise ValueError("`fmin` must be under `fmax`")
        return self


def _read_law(value: Any, names: tuple[str, ...]) -> Any:
    """Settle which kind of law is meant, so that an error speaks of that kind alone."""
    if isinstance(value, dict | OwnLaw):
        return OwnLaw.model_validate(value)
    if value not in names:
        raise ValueError(
            f"the law {value!r} is unknown. Choose {', '.join(names)}, "
            f"or give your own coefficients as {_TABLE_FORM}"
        )
    return value


class LawSettings(Section):
    """What the thickness and Vs30 laws have in common: how they are calibrated."""

    calibrate: str | None = setting(
        None, "Table of measured values, which update or replace `law`; see `fit`.", path=True
    )
    measured: str | None = setting(
        None, "The same table, to check `law` and enter the maps with no fit.", path=True
    )
    fit: FitMethod = setting(
        "update",
        "`update` moves `law` towards every measured value. The others fit `calibrate` afresh: on "
        "logarithms; on f0, weighted by `f0_error`; or as a line. If you name `law`, `measured` or "
        "a law per unit, the default is `loglog`.",
    )
    match: Literal["auto", "id", "distance"] = setting(
        "auto", "How a measured value with no f0 finds its station: by id, then by distance."
    )
    distance: float = setting(
        100.0, "Farthest that a measured value may lie from its station.", unit="m", ge=0
    )
    exclude: tuple[str, ...] = setting(
        (), 'Rows left out of the fit: ids, or "column=value" such as "Region=R4".'
    )
    per_unit: bool = setting(False, "Fit one law for each geological unit.")
    unit_column: str | None = setting(
        None, "Column that names the unit, in place of the geology layer. Implies `per_unit`."
    )
    min_per_unit: int = setting(8, "A unit with fewer values takes the law of all units.", ge=4)
    columns: dict[str, str] = setting({}, 'Column names in that table, as ours = "theirs".')
    crs: str | None = setting(None, "CRS of `x` and `y` in that table, if not the survey's.")

    @field_validator("exclude", mode="before")
    @classmethod
    def _as_texts(cls, value: Any) -> Any:
        entries = value if isinstance(value, list | tuple) else [value]
        return tuple(str(entry) if isinstance(entry, int) else entry for entry in entries)

    @model_validator(mode="before")
    @classmethod
    def _named_law_stands(cls, given: Any) -> Any:
        """Settled here, so that the resolved settings say the same when they are read again."""
        if not isinstance(given, dict) or "fit" in given:
            return given
        of_a_fit = ("per_unit", "unit_column", "frequency") if given.get("calibrate") else ()
        named = any(given.get(key) for key in ("law", "measured", *of_a_fit))
        return {**given, "fit": "loglog"} if named else given

    @model_validator(mode="after")
    def _one_table(self) -> Self:
        if self.calibrate and self.measured and self.calibrate != self.measured:
            raise ValueError("give `calibrate` to fit a law or `measured` to check one, not both")
        return self


class ThicknessSettings(LawSettings):
    """Sediment thickness from f0."""

    law: ThicknessLawName | OwnLaw = setting(
        "parolai-2002", f"A published law, or your own h = a·f0^b as {_TABLE_FORM}."
    )
    velocity: float | None = setting(
        None, "Mean Vs of the sediment, for `quarter-wavelength`.", unit="m/s", ge=20, le=5000
    )
    measured_sd_ln: float = setting(
        0.03, "Error of a measured thickness, in natural logarithms.", gt=0, le=1
    )

    @field_validator("law", mode="before")
    @classmethod
    def _known_law(cls, value: Any) -> Any:
        law = _read_law(value, get_args(ThicknessLawName))
        if isinstance(law, OwnLaw) and (law.b if law.resolved_form == "power" else law.a) >= 0:
            raise ValueError(f"thickness must fall as f0 rises, as in {_TABLE_FORM}; check signs")
        return law

    @model_validator(mode="after")
    def _velocity_goes_with_its_law(self) -> Self:
        if self.law == "quarter-wavelength" and self.velocity is None:
            raise ValueError("quarter-wavelength needs the sediment's `velocity`, in m/s")
        if self.law != "quarter-wavelength" and self.velocity is not None:
            raise ValueError('`velocity` is used only with law = "quarter-wavelength"')
        return self


class Vs30Settings(LawSettings):
    """Vs30 from frequency."""

    law: Vs30LawName | OwnLaw = setting(
        "kuo-2015",
        "A published law; `two-layer`; or your own, as { a = 200, b = 0.3 } for a·f^b "
        'or { a = 50, b = 180, form = "linear" } for a·f + b.',
    )
    frequency: Literal["f0", "fd"] = setting(
        "f0", "What your own or a fitted law takes: the lowest peak or the highest. Kuo takes fd."
    )
    bedrock_velocity: float = setting(
        800.0, "Vs under the sediment, for `two-layer`.", unit="m/s", ge=200, le=5000
    )
    measured_sd_ln: float = setting(
        0.05, "Error of a measured Vs30, in natural logarithms.", gt=0, le=1
    )

    @field_validator("law", mode="before")
    @classmethod
    def _known_law(cls, value: Any) -> Any:
        return _read_law(value, get_args(Vs30LawName))
