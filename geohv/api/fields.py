"""Interpolating one field on its own."""

from pathlib import Path

from threadpoolctl import threadpool_limits

from geohv.api.options import Changes, Source, gather
from geohv.io.survey_file import load_settings
from geohv.survey.run.reporter import Log, Reporter
from geohv.survey.surfaces.any_field import GridResult, grid_points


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
    basin: "Source | None" = None,
    outcrop: "Source | None" = None,
    jobs: int | None = None,
    reporter: Reporter | None = None,
) -> GridResult:
    """Interpolate one column to a GeoTIFF, with its 90 % interval beside it.

    `jobs` is the number of threads for the algebra. By default it is one, for more seldom pay.
    """
    changes, frames = gather(
        settings,
        crs,
        dem=dem,
        faults=faults,
        geology=geology,
        boundary=boundary,
        basin=basin,
        outcrop=outcrop,
    )
    path = Path(points) if isinstance(points, str | Path) else None
    toml = path if path and path.suffix.lower() == ".toml" else None
    resolved = load_settings(toml, changes)
    source = Path(resolved.stations or toml) if toml else points
    with threadpool_limits(jobs or 1):
        return grid_points(source, field, Path(output), resolved, frames, Log(reporter))
