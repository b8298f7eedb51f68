"""Give each measured value a frequency, and fit the law to those that have one."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame, concat

from geohv.errors import InputError, SettingsError, Warn
from geohv.settings.laws import LawSettings, Target, Vs30Settings
from geohv.site.calibration import LocalLaw, Pairs, calibrate
from geohv.site.estimates import Names
from geohv.site.laws import LABELS
from geohv.site.regression import MIN_VALUES, Z_90
from geohv.spatial.fields.side_fields import kriged_factor
from geohv.spatial.interpolation.frame import LEAST_PLACES
from geohv.spatial.positions.distances import nearest
from geohv.spatial.positions.geology import units_at
from geohv.spatial.positions.matching import Places, match_places
from geohv.spatial.rasters.mask import support_reach


@dataclass(frozen=True)
class Task:
    """What is to be fitted, and how."""

    #: Of the table of measured values, for messages.
    name: str
    target: Target
    law: LawSettings
    warn: Warn

    @property
    def frequency(self) -> str:
        """`f0` or `fd`."""
        return self.law.frequency if isinstance(self.law, Vs30Settings) else "f0"


def find_stations(task: Task, measured: DataFrame, stations: DataFrame) -> DataFrame:
    """`measured` with each row's `station` (-1 for none), `distance_m` and `by_id`."""
    # A row's number is no name: the third borehole is not at station 3.
    names = measured["id"].where(measured["named"], "")
    values, known = (
        Places(ids.tolist(), sites[["x", "y"]].to_numpy(dtype=float))
        for ids, sites in ((names, measured), (stations["id"], stations))
    )
    usable = stations["f0_hz"].notna().to_numpy()
    found = match_places(values, known, usable, task.law.match, task.law.distance)
    if (far := found.far_namesake & measured["f0_hz"].isna().to_numpy()).any():
        fate = "were matched all the same" if task.law.match == "id" else "were not matched by id"
        task.warn(
            f"{task.name}: rows over {task.law.distance:g} m from the station of their id {fate}: "
            f"{_listed(measured['id'][far])}. See `{task.target}.match` and `distance`."
        )
    return measured.assign(station=found.station, distance_m=found.distance_m, by_id=found.by_id)


def pair_sites(
    task: Task, measured: DataFrame, stations: DataFrame | None, geology: GeoDataFrame | None
) -> Pairs:
    """Where there are `stations`, `measured` has been through `find_stations`."""
    sites = _with_frequency(task, measured, stations)
    f0_hz, fd_hz, error, value = (
        sites[["f0_hz", "fd_hz", "relative_error", "value"]].to_numpy(float).T
    )
    units, xy = _units(task, sites, geology), sites[["x", "y"]].to_numpy(float)
    return Pairs(sites["id"].tolist(), f0_hz, fd_hz, error, value, units, xy)


def between_stations(measured: DataFrame, stations: DataFrame) -> DataFrame:
    """Rows that found no station but lie among them take a kriged f0, with its error.

    Only an update can weigh that error, so a free fit goes without them.
    """
    placed = stations.dropna(subset="x")
    peaked = placed.dropna(subset="f0_hz")
    lone = measured[(measured["station"] < 0) & measured["f0_hz"].isna()].dropna(subset="x")
    if not len(lone) or len(peaked) < LEAST_PLACES:
        return measured
    xy, lone_xy = (sites[["x", "y"]].to_numpy(float) for sites in (peaked, lone))
    away_m, index = nearest(placed[["x", "y"]].to_numpy(float), lone_xy)
    beside = placed.iloc[index[:, 0]]
    among = (away_m[:, 0] <= support_reach(xy)) & beside["f0_hz"].notna().to_numpy()
    f0 = kriged_factor(xy, peaked["f0_hz"].to_numpy(float), lone_xy[among]) if among.any() else None
    if f0 is None:
        return measured
    fd_hz = f0.estimate * (beside["fd_hz"] / beside["f0_hz"]).to_numpy()[among]
    found = np.column_stack([f0.estimate, fd_hz, np.log(f0.high / f0.estimate) / Z_90])
    measured = measured.copy()
    measured.loc[lone.index[among], ["f0_hz", "fd_hz", "relative_error"]] = found
    return measured


def fit_pairs(task: Task, pairs: Pairs) -> LocalLaw:
    """Fit a law afresh, and tell of its weaknesses."""
    if task.law.fit == "inverse" and not (pairs.relative_error > 0).any():
        task.warn(f"{task.name}: no f0 has an `f0_error`, so the inverse fit is not weighted.")
    try:
        local = calibrate(
            pairs,
            task.target,
            task.law.fit,
            frequency=task.frequency,
            min_per_unit=task.law.min_per_unit,
        )
    except InputError as error:
        raise InputError(f"{task.name}: {error}.") from None
    if pooled := sorted(set(pairs.unit) - {None, *local.units}):
        task.warn(
            f"{task.name}: a unit takes the {LABELS[task.target]} law of all units if it has under "
            f"{task.law.min_per_unit} values, or if its own predicts them worse: {_listed(pooled)}."
        )
    for concern in local.concerns():
        task.warn(concern)
    return local


def _with_frequency(task: Task, measured: DataFrame, stations: DataFrame | None) -> DataFrame:
    """Rows with an f0 of their own, and one row for each station that others were matched to."""
    if (zero := measured["value"] <= 0).any():
        task.warn(f"{task.name}: a value of 0 cannot enter a law: {_listed(measured['id'][zero])}.")
    rows = measured[~zero & ~measured["no_peak"]]
    sites, wanting = rows[rows["f0_hz"].notna()], rows[rows["f0_hz"].isna()]
    reason = "no f0"
    if stations is not None:
        excluded = sites["by_id"] & sites["station"].isin(stations.index[stations["exclude"]])
        matched = wanting["station"].isin(stations.index[stations["f0_hz"].notna()])
        parts = [sites[~excluded], _per_station(wanting[matched], stations)]
        sites, wanting = concat([p for p in parts if len(p)] or [sites[:0]]), wanting[~matched]
        reason = f"no usable station with their id or within {task.law.distance:g} m"
    least = 1 if task.law.fit == "update" else MIN_VALUES
    if len(sites) < least:
        cure = (
            'Name the f0 column with --set columns.f0="its name", or give the stations: --stations.'
            if stations is None
            else f"Check the ids, positions and CRS, or widen `{task.target}.distance`."
        )
        raise InputError(
            f"{task.name}: a law needs at least {least} site{'s' * (least > 1)} with both f0 and "
            f"{LABELS[task.target]}, and there are {len(sites)}. "
            + (f"{len(wanting)} rows have {reason}. {cure}" if len(wanting) else "Add some.")
        )
    if len(wanting):
        task.warn(
            f"{task.name}: {len(wanting)} of {len(measured)} rows have {reason}, and are left out "
            f"of the fit: {_listed(wanting['id'])}."
        )
    return sites


def _per_station(matched: DataFrame, stations: DataFrame) -> DataFrame:
    """A station counts once, with its nearest borehole, whose repeats are averaged."""
    ordered = matched.sort_values(["by_id", "distance_m"], ascending=[False, True], kind="stable")
    own = ordered[ordered["id"] == ordered.groupby("station")["id"].transform("first")]
    sites = own.drop_duplicates("station").set_index("station")
    sites["value"] = np.exp(np.log(own["value"]).groupby(own["station"]).mean())
    found = stations.loc[sites.index]
    for column in ("f0_hz", "fd_hz", "relative_error"):
        sites[column] = found[column]
    for column in ("x", "y", "unit"):
        sites[column] = sites[column].where(sites[column].notna(), found[column])
    return sites.sort_index().reset_index()


def _units(task: Task, sites: DataFrame, geology: GeoDataFrame | None) -> Names:
    law = task.law
    if not (law.per_unit or law.unit_column):
        return np.full(len(sites), None, dtype=object)
    if geology is not None and not law.unit_column:
        units = units_at(geology, sites["x"], sites["y"])
    else:
        units = np.array([u if isinstance(u, str) else None for u in sites["unit"]], dtype=object)
    if not any(units):
        looked = f'the column "{law.unit_column}"' if law.unit_column else "any geology layer"
        raise SettingsError(
            f"{task.name}: no site has a unit in {looked}. Name the column of units with "
            f"`{task.target}.unit_column`, or give positions and --geology."
        )
    return units


def _listed(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - 6} more" if len(distinct) > 6 else ""
    return ", ".join(distinct[:6]) + more
