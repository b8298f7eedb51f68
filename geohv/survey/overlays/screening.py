"""Newmark screening of an inventory, with and without the measured amplification."""

from typing import Any

import numpy as np
from geopandas import GeoDataFrame

from geohv.arrays import Floats
from geohv.errors import Warn
from geohv.settings.overlays import LandslideSettings
from geohv.site import newmark
from geohv.spatial.landslides import movement
from geohv.spatial.landslides.amplification import sliding_amplification
from geohv.survey.overlays.sliding import inventory_field

NEWMARK_COLUMNS = ("newmark_cm", "amplification", "amplification_source", "newmark_amplified_cm")

#: No slope that is worth screening holds out to more, so larger values are in another unit.
_MOST_CRITICAL_G = 3.0


def screen_landslides(
    inventory: GeoDataFrame,
    downslope_deg: Floats,
    stations: GeoDataFrame,
    directions: GeoDataFrame | None,
    pga_g: float,
    settings: LandslideSettings,
    warn: Warn,
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The inventory's new columns, and what the record says of them."""
    critical_g = np.full(len(inventory), settings.critical_acceleration or np.nan)
    if field := settings.critical_acceleration_field:
        own_g = movement.numbers(inventory_field(inventory, field, "critical_acceleration_field"))
        critical_g = np.where(np.isnan(own_g), critical_g, own_g)
        usable = (critical_g > 0) & (critical_g <= _MOST_CRITICAL_G)
        critical_g[~usable] = np.nan
        if not usable.all():
            warn(
                f'{(~usable).sum():,} landslides get no Newmark displacement, because "{field}" is '
                f"not a number over 0 and up to {_MOST_CRITICAL_G:g} g there. At 0 or less a slope "
                "is unstable without an earthquake."
            )
    amplification, source = sliding_amplification(
        inventory.geometry.to_numpy(),
        downslope_deg,
        stations,
        directions,
        settings.distance,
    )
    plain_cm, amplified_cm = (
        newmark.newmark_cm(critical_g, pga_g * factor, settings.magnitude)
        for factor in (1.0, amplification)
    )
    columns = dict(
        zip(NEWMARK_COLUMNS, (plain_cm, amplification, source, amplified_cm), strict=True)
    )
    limits = _outside_range(critical_g, settings.magnitude)
    for sentence in limits:
        warn(sentence)
    return columns, _record(settings, columns, limits)


def _outside_range(critical_g: Floats, magnitude: float | None) -> list[str]:
    if magnitude is None:
        return []
    stem, sentences = "Jibson's equation with magnitude is meant for", []
    low, high = newmark.MAGNITUDES
    if not low <= magnitude <= high:
        sentences.append(
            f"{stem} M {low:g} to {high:g}, so at M {magnitude:g} all displacements are "
            "extrapolated."
        )
    low, high = newmark.CRITICAL_G
    # A layer's 0.4 in single precision is a hair more.
    if count := int(((critical_g.round(6) < low) | (critical_g.round(6) > high)).sum()):
        sentences.append(
            f"{stem} critical accelerations of {low:g} to {high:g} g, so the displacement of "
            f"{count:,} landslide(s) is extrapolated."
        )
    return sentences


def _record(
    settings: LandslideSettings, columns: dict[str, Any], limits: list[str]
) -> dict[str, Any]:
    sd_log10 = newmark.SD_LOG10_WITH_MAGNITUDE if settings.magnitude else newmark.SD_LOG10
    by_proxy = int((columns["amplification_source"] == "hv-proxy").sum())
    note = (
        f"Newmark screening after Jibson (2007), for a PGA of {settings.pga:g} g. One standard "
        f"deviation is a factor of {10**sd_log10:.1f}. The amplified value scales PGA by a "
        "spectral peak, and so errs high."
    )
    if by_proxy:
        note += f" At {by_proxy:,} landslides that peak is H/V, a proxy for amplification."
    return {
        "pga_g": settings.pga,
        "magnitude": settings.magnitude,
        "sd_log10": sd_log10,
        "note": " ".join([note, *limits]),
    }
