"""Settings of directivity and of spectral ratios."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from geohv.settings.base import Section, setting

Method = Literal["azimuthal", "dhvpor", "hvip", "wavelet"]
_Hertz = Annotated[float, Field(ge=0.05, le=1000)]
_PUBLISHED_RATIO, _ARROW_CONTRAST = 1.5, 2.0


def _check_step(step_deg: float) -> None:
    if abs(180 / step_deg - round(180 / step_deg)) > 1e-9:
        raise ValueError("`step` must divide 180, as 5, 10 and 15 do")


class DirectivitySettings(Section):
    """Directional analysis of noise."""

    #: What the scan of a recording depends on. A change to any other setting reuses it.
    SCAN_KEYS: ClassVar[frozenset[str]] = frozenset(
        {
            "methods",
            "step",
            "hvip_filter",
            "hvip_tolerance",
            "hvip_max_linearity",
            "hvip_run",
            "hvip_run_cycles",
            "hvip_average",
            "wavelet_bands",
            "wavelet_omega",
        }
    )

    methods: tuple[Method, ...] = setting(
        ("azimuthal", "dhvpor"), "Methods to run. An empty list runs none."
    )
    step: float = setting(10.0, "Step between azimuths.", unit="°", ge=1, le=30)
    min_amplitude: float = setting(2.0, "A directional peak exceeds this H/V.", ge=0)
    min_ratio: float = setting(
        _PUBLISHED_RATIO, "It also exceeds this multiple of the least H/V at its frequency.", gt=1
    )
    min_contrast: float | None = setting(
        None,
        "An arrow needs this ratio, over the same lean at lower frequencies. By default 2, or "
        "`min_ratio` if you lowered that.",
        ge=0,
    )
    repeat_gap: float = setting(
        6.0, "Recordings this far apart in time can confirm an axis.", unit="h", ge=0
    )
    tolerance: float = setting(30.0, "Axes this close count as one.", unit="°", gt=0, lt=90)
    false_alarm: float = setting(
        0.01, "Accepted chance that an isotropic recording is called directional.", gt=0, le=1
    )
    dhvpor_bin: float = setting(0.5, "Width of DHVPOR's frequency bins.", unit="Hz", ge=0.01)
    dhvpor_min_occurrence: float = setting(
        0.2, "Least share of windows with a peak along the recurrent axis.", ge=0, le=1
    )
    hvip_filter: float = setting(
        0.2, "Standard deviation of HVIP's filter, narrowed at low frequency.", unit="Hz", gt=0
    )
    hvip_tolerance: float = setting(
        10.0, "Greatest tilt of a Rayleigh ellipse's plane and axes.", unit="°", gt=0, le=45
    )
    hvip_max_linearity: float = setting(
        0.95, "An ellipse is a line when 1 - minor/major reaches this.", gt=0, le=1
    )
    hvip_run: float = setting(0.4, "Shortest run of Rayleigh motion.", unit="s", ge=0)
    hvip_run_cycles: float = setting(0.5, "Shortest run in cycles. The longer one holds.", ge=0)
    hvip_min_samples: int = setting(20, "Fewest samples that give an HVIP value.", ge=1)
    hvip_average: Literal["median", "mean"] = setting(
        "median", "How ellipticities are averaged. The published method takes the mean."
    )
    hvip_bandwidth: float = setting(
        40.0, "Konno-Ohmachi b for the ellipticity curves; 0 for no smoothing.", ge=0, le=1000
    )
    wavelet_bands: tuple[tuple[_Hertz, _Hertz], ...] = setting(
        ((2.0, 10.0), (10.0, 30.0)), "Bands of the wavelet roses.", unit="Hz", min_length=1
    )
    wavelet_omega: float = setting(
        6.0, "Morlet parameter. More resolves frequency better and time worse.", ge=5, le=40
    )
    figures: int = setting(6, "Sheets to draw, from the strongest directional station down.", ge=0)
    figure_stations: tuple[str, ...] = setting((), "Stations that get a sheet in any case.")

    @property
    def least_contrast(self) -> float:
        """`min_contrast`, or its default."""
        if self.min_contrast is not None:
            return self.min_contrast
        return self.min_ratio if self.min_ratio < _PUBLISHED_RATIO else _ARROW_CONTRAST

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_step(self.step)
        if any(low >= high for low, high in self.wavelet_bands):
            raise ValueError("each of `wavelet_bands` must be [low, high], such as [2, 10]")
        return self


class SsrSettings(Section):
    """Standard spectral ratios from earthquakes. Spectra are smoothed as `[hv]` says."""

    results: str | None = setting(None, "A folder written by `geohv ssr`, to map.", path=True)
    step: float = setting(5.0, "Step between azimuths.", unit="°", ge=1, le=30)
    min_snr: float = setting(
        3.0, "An event counts where it is this many times the noise before it; 0 for all.", ge=0
    )
    frequencies: tuple[_Hertz, ...] = setting(
        (), "Frequencies at which amplification is listed and mapped.", unit="Hz"
    )
    azimuths: tuple[float, ...] = setting(
        (), "Azimuths at which it is too, beside both horizontals combined.", unit="°"
    )
    figures: int = setting(12, "Sheets to draw, from the most amplified station down.", ge=0)
    section_event: str | None = setting(
        None, "The event of the record section. By default, the strongest at the most stations."
    )
    section_band: tuple[_Hertz, _Hertz] = setting(
        (0.5, 15.0), "Filter of the record section.", unit="Hz"
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_step(self.step)
        if self.section_band[0] >= self.section_band[1]:
            raise ValueError("`section_band` must be [low, high], such as [2, 15]")
        if self.azimuths and not self.frequencies:
            raise ValueError("`azimuths` needs `frequencies`, such as [2, 5, 15]")
        return self
