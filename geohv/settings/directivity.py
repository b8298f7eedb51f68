"""Settings of directivity and of spectral ratios."""

from typing import Literal

from geohv.settings.base import Section, setting


class DirectivitySettings(Section):
    """Directional analysis of noise."""

    methods: tuple[Literal["azimuthal", "dhvpor", "hvip", "wavelet"], ...] = setting(
        ("azimuthal", "dhvpor"), "Methods to run. An empty list runs none."
    )


class SsrSettings(Section):
    """Standard spectral ratios from earthquakes."""

    results: str | None = setting(None, "A folder written by `geohv ssr`, to map.", path=True)
