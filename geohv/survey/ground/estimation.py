"""Thickness, Vs30, site classes, elevation and bedrock at every station."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from geopandas import GeoDataFrame

from geohv.io.record import Contents, LawEntry
from geohv.io.rows import Cell
from geohv.publish import late
from geohv.publish.products import Products, figure
from geohv.settings.laws import Target, ThicknessSettings, Vs30Settings
from geohv.settings.site import USUAL_CODES
from geohv.site.calibration import LocalLaw
from geohv.site.codes import CODES, class_column
from geohv.site.estimates import SiteLaw, thickness_law, vs30_law, with_ends
from geohv.site.laws import LABELS
from geohv.spatial.positions.geology import units_at
from geohv.spatial.positions.point_arrays import coordinates, numbers
from geohv.spatial.rasters.bands import Bands
from geohv.spatial.rasters.class_rasters import classify
from geohv.survey.ground.boreholes import Boreholes, borehole_layer, match_boreholes
from geohv.survey.ground.elevation import station_elevations
from geohv.survey.ground.quantity import Quantity, estimate_quantity, station_frequency_hz
from geohv.survey.stations.table import Findings
from geohv.survey.user_layers import UserLayers

#: For an f0 that came with no error, whose class of period would else be certain. Our choice.
_USUAL_F0_SD_LN = 0.1


@dataclass(frozen=True)
class Ground:
    """What lies under the stations."""

    findings: Findings
    #: The measured values as points; None if there are none.
    boreholes: GeoDataFrame | None
    laws: dict[str, LawEntry]
    #: The laws that also hold between the stations: not those whose units only a column names.
    map_laws: dict[str, SiteLaw]
    #: The laws that were fitted or updated here.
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


def estimate_ground(
    stations: GeoDataFrame,
    own_cells: Sequence[Mapping[str, Cell]],
    boreholes: Mapping[Target, Boreholes],
    layers: UserLayers,
    for_thickness: ThicknessSettings,
    for_vs30: Vs30Settings,
    codes: Sequence[str] = USUAL_CODES,
) -> Ground:
    """`own_cells` has each station's other cells, one of which may name its geological unit."""
    notes: list[str] = []
    units = units_at(layers.geology, *coordinates(stations).T)
    elevations = station_elevations(stations, layers.dem, notes.append)
    matched = {
        target: match_boreholes(table, stations, own_cells, layers.geology, notes.append)
        for target, table in boreholes.items()
    }
    estimate = partial(estimate_quantity, stations, matched, notes.append)
    thickness = estimate(thickness_law(for_thickness), for_thickness)
    vs30 = estimate(vs30_law(for_vs30, thickness.law), for_vs30, thickness.estimate)
    found = {"thickness": (thickness, for_thickness), "vs30": (vs30, for_vs30)}

    following = _class_columns(stations, thickness, vs30, codes)
    following["bedrock_m"] = elevations.columns["elevation_m"] - thickness.estimate.value
    placed = Findings({"unit": units}) + elevations
    return Ground(
        findings=placed + thickness.findings + vs30.findings + Findings(following),
        boreholes=borehole_layer([table.points for table in matched.values()], stations.crs),
        laws={name: own.entry for name, (own, _) in found.items()},
        map_laws={
            name: own.law
            for name, (own, settings) in found.items()
            if not own.law.units or (layers.geology is not None and not settings.unit_column)
        },
        fits={own.law.target: own.fit for own, _ in found.values() if own.fit},
        notes=notes,
    )


def _class_columns(
    stations: GeoDataFrame, thickness: Quantity, vs30: Quantity, codes: Sequence[str]
) -> dict[str, Any]:
    estimates = {"thickness": thickness.estimate, "vs30": vs30.estimate}
    bands = {name: Bands(own.value, *own.interval()) for name, own in estimates.items()}
    f0_hz, sd_ln = station_frequency_hz(stations, "f0"), numbers(stations, "f0_sd_ln")
    bands["f0"] = Bands(*with_ends(f0_hz, np.where(np.isnan(sd_ln), _USUAL_F0_SD_LN, sd_ln)))
    with_f0 = {name: own.with_frequency() for name, own in estimates.items()}
    columns: dict[str, Any] = {}
    for name, found in classify(bands, dict.fromkeys([*USUAL_CODES, *codes]), with_f0).items():
        column = class_column(name)
        columns[column] = found.named(found.codes)
        columns[f"{column}_probability"] = np.round(found.probability.astype(float), 4)
        columns[f"{column}_runner_up"] = found.named(found.runner_up)
        if CODES[name].margin:
            columns[f"{column}_range"] = CODES[name].in_margin(
                vs30.estimate.value, vs30.estimate.interval(), vs30.measured
            )
    return columns
