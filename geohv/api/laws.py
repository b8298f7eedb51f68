"""Fitting a law on its own."""

from typing import Literal

from geohv.api.options import Changes, Source, gather
from geohv.io.survey_file import load_settings
from geohv.survey.ground.calibration import Calibration
from geohv.survey.ground.measured_table import calibrate_table
from geohv.survey.run.reporter import Reporter


def calibrate(
    table: Source,
    target: Literal["thickness", "vs30"],
    fit: Literal["loglog", "inverse", "linear", "update"] | None = None,
    *,
    stations: "Source | None" = None,
    settings: Changes = None,
    crs: str | None = None,
    reporter: Reporter | None = None,
) -> Calibration:
    """Fit a law of f0. If the table has no f0, `stations` is a table or result folder that does."""
    resolved = load_settings(None, gather(settings, crs)[0])
    warn = (reporter or Reporter()).warning
    return calibrate_table(table, target, fit, resolved, stations=stations, warn=warn)
