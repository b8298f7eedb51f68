"""Tables of numbers on their own: interpolating a field, and fitting a law."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

from geohv.api.options import Changes, Source, gather
from geohv.io.survey_file import load_settings
from geohv.survey.reporter import Reporter

if TYPE_CHECKING:
    from geohv.survey.calibration import Calibration
    from geohv.survey.grid import GridResult


def grid(
    points: Source,
    field: str,
    output: Path | str,
    *,
    settings: Changes = None,
    crs: str | None = None,
    dem: Path | str | None = None,
    faults: "Source | None" = None,
    geology: "Source | None" = None,
    boundary: "Source | None" = None,
    reporter: Reporter | None = None,
) -> "GridResult":
    """Interpolate one column to a GeoTIFF, with its 90 % interval beside it."""
    from geohv.survey.grid import grid_points

    changes, frames = gather(
        settings, crs, dem=dem, faults=faults, geology=geology, boundary=boundary
    )
    path = Path(points) if isinstance(points, str | Path) else None
    toml = path if path and path.suffix.lower() == ".toml" else None
    resolved = load_settings(toml, changes)
    source = Path(resolved.stations or toml) if toml else points
    return grid_points(source, field, Path(output), resolved, frames, reporter or Reporter())


def calibrate(
    table: Source,
    target: Literal["thickness", "vs30"],
    fit: Literal["loglog", "inverse", "linear"] | None = None,
    *,
    stations: "Source | None" = None,
    settings: Changes = None,
    crs: str | None = None,
    reporter: Reporter | None = None,
) -> "Calibration":
    """Fit a law of f0. If the table has no f0, `stations` is a table or result folder that does."""
    from geohv.survey.calibration import calibrate_table

    resolved = load_settings(None, gather(settings, crs)[0])
    warn = (reporter or Reporter()).warning
    return calibrate_table(table, target, fit, resolved, stations=stations, warn=warn)
