"""Thickness, Vs30, site classes, elevation and bedrock at every station."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from geopandas import GeoDataFrame

from geohv.arrays import Floats
from geohv.errors import Warn
from geohv.io.record import Contents, LawEntry
from geohv.io.rows import Cell
from geohv.publish import late
from geohv.publish.products import Products, figure
from geohv.settings.laws import Target, ThicknessSettings, Vs30Settings
from geohv.site.calibration import LocalLaw
from geohv.site.classes import NEHRP, PERIOD, ec8_class
from geohv.site.estimates import Estimate, estimate_thickness, estimate_vs30, validate
from geohv.site.laws import COLUMNS, LABELS
from geohv.spatial.positions.geology import units_at
from geohv.spatial.positions.point_arrays import coordinates, numbers
from geohv.survey.ground.boreholes import Boreholes, Matched, borehole_layer, match_boreholes
from geohv.survey.ground.elevation import station_elevations
from geohv.survey.stations.table import Findings, Remark
from geohv.survey.user_layers import UserLayers


@dataclass(frozen=True)
class Ground:
    """What lies under the stations."""

    findings: Findings
    #: The measured values as points; None if there are none.
    boreholes: GeoDataFrame | None
    laws: dict[str, LawEntry]
    #: The laws that were fitted here.
    fits: dict[Target, LocalLaw]
    notes: list[str]

    def products(self) -> Products:
        """The boreholes, the record of the laws, and a figure of each fit."""
        layers = {} if self.boreholes is None else {"boreholes": self.boreholes}
        products = Products(layers, record=Contents(laws=self.laws, warnings=self.notes))
        for target, fit in self.fits.items():
            title = f"Calibration of the {LABELS[target]} law"
            draw = partial(late.calibration_figure, fit)
            products += figure(f"calibration_{target}", "calibration", title, draw)
        return products


@dataclass(frozen=True)
class _Quantity:
    #: With measured values in their place.
    estimate: Estimate
    findings: Findings
    law: LawEntry


def estimate_ground(
    stations: GeoDataFrame,
    own_cells: Sequence[Mapping[str, Cell]],
    boreholes: Mapping[Target, Boreholes],
    layers: UserLayers,
    thickness_law: ThicknessSettings,
    vs30_law: Vs30Settings,
) -> Ground:
    """`own_cells` has each station's other cells, one of which may name its geological unit."""
    notes: list[str] = []
    units = units_at(layers.geology, *coordinates(stations).T)
    elevations = station_elevations(stations, layers.dem, notes.append)
    matched = {
        target: match_boreholes(table, stations, own_cells, layers.geology, notes.append)
        for target, table in boreholes.items()
    }
    f0_hz, fd_hz = numbers(stations, "f0_hz"), numbers(stations, "fd_hz")
    resonant = (stations["status"] == "ok").to_numpy() & (f0_hz > 0)
    f0_hz = np.where(resonant, f0_hz, np.nan)
    fd_hz = np.where(resonant & (fd_hz > 0), fd_hz, f0_hz)

    settle = partial(_quantity, stations, matched, notes.append)
    thickness = settle(
        estimate_thickness(thickness_law, f0_hz), f0_hz, thickness_law.measured_sd_ln
    )
    vs30 = settle(
        estimate_vs30(vs30_law, f0_hz, fd_hz, thickness.estimate),
        fd_hz if vs30_law.frequency == "fd" else f0_hz,
        vs30_law.measured_sd_ln,
    )
    thickness_m, vs30_ms = thickness.estimate.value, vs30.estimate.value
    following = {
        "nehrp": NEHRP.classify(vs30_ms),
        "ec8": ec8_class(vs30_ms, f0_hz, thickness_m),
        "period_class": PERIOD.classify(1 / f0_hz),
        "bedrock_m": elevations.columns["elevation_m"] - thickness_m,
    }
    placed = Findings({"unit": units}) + elevations
    return Ground(
        findings=placed + thickness.findings + vs30.findings + Findings(following),
        boreholes=borehole_layer([found.points for found in matched.values()], stations.crs),
        laws={"thickness": thickness.law, "vs30": vs30.law},
        fits={target: found.local for target, found in matched.items() if found.local},
        notes=notes,
    )


def _quantity(
    stations: GeoDataFrame,
    matched: Mapping[Target, Matched],
    warn: Warn,
    estimate: Estimate,
    frequency_hz: Floats,
    measured_sd_ln: float,
) -> _Quantity:
    """The law's estimate, tried against measured values or replaced by a fit to them."""
    measured, table = numbers(stations, COLUMNS[estimate.target]), matched.get(estimate.target)
    if table and table.local:
        estimate = table.local.estimate(frequency_hz, table.units)
        entry = {"note": table.local.note(), "calibration": table.local.as_dict()}
    else:
        near = np.where(np.isnan(measured), table.near_station, measured) if table else measured
        sound = np.where(stations["mapped"].astype(bool), near, np.nan)
        estimate, entry = validate(estimate, sound, warn)
    known = estimate.law_sd_ln[np.isfinite(estimate.law_sd_ln)]
    law = LawEntry(
        name=estimate.name,
        formula=estimate.formula,
        borrowed=estimate.borrowed,
        sd_ln=float(np.median(known)) if known.size else None,
        validation=None,
        calibration=None,
    ).changed(**entry)
    if table:
        measured = np.where(np.isnan(measured), table.at_station, measured)
    return _Quantity(*_with_measured(stations, estimate, measured, measured_sd_ln), law)


def _with_measured(
    stations: GeoDataFrame, estimate: Estimate, measured: Floats, measured_sd_ln: float
) -> tuple[Estimate, Findings]:
    target, is_measured = estimate.target, np.isfinite(measured)
    from_law = ~is_measured & np.isfinite(estimate.value)
    own_sd_ln = np.abs(estimate.sensitivity) * numbers(stations, "f0_sd_ln")
    final = replace(
        estimate,
        value=np.where(is_measured, measured, estimate.value),
        sensitivity=np.where(is_measured, 0.0, estimate.sensitivity),
        law_sd_ln=np.where(from_law, estimate.law_sd_ln, np.nan),
        outside=estimate.outside & ~is_measured,
    )
    sources = np.array([None, "law", "measured"], dtype=object)
    columns = {
        COLUMNS[target]: final.value,
        f"{target}_source": sources[from_law + 2 * is_measured],
        f"{target}_sd_ln": np.select([is_measured, from_law], [measured_sd_ln, own_sd_ln], np.nan),
        f"{target}_law_sd_ln": final.law_sd_ln,
    }
    sentence = f"Its {LABELS[target]} lies outside the range of the law."
    remarks = (Remark(row, "extrapolated", sentence) for row in stations.index[final.outside])
    return final, Findings(columns, tuple(remarks))
