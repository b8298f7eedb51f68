"""The closing summary of a survey."""

from collections import defaultdict
from collections.abc import Sequence
from math import isnan
from typing import TYPE_CHECKING

import typer

from geohv import api
from geohv.cli.console import UNUSABLE, Console, say

if TYPE_CHECKING:
    from geohv.api import Results

_MOST_FAILURES = 20
_MOST_TO_REVIEW = 10
_MOST_NAMES = 8


def close(console: Console, results: "Results", *, strict: bool = False) -> None:
    """Say what came of a run, and end with 2 if `strict` and a row failed."""
    failures = _failures(results)
    summary = results.run.summary
    counts = [
        f"{summary[status]} {status}" for status in ("ok", "no-peak", "failed") if summary[status]
    ]
    lines = [f"{summary['stations']} station(s): {', '.join(counts)}."]
    if results.run.synthetic:
        lines.insert(0, "Synthetic data: nothing here was measured.")
    lines += _review_list(results)
    lines += [f"  failed  {failure}" for failure in failures[:_MOST_FAILURES]]
    if len(failures) > _MOST_FAILURES:
        lines.append(f"  and {len(failures) - _MOST_FAILURES} more: see stations.csv")
    if flagged := _flagged(results):
        lines.append("For information:")
        lines += [f"  {flag}: {_some(ids)}" for flag, ids in flagged.items()]
    if surfaces := results.run.surfaces:
        lines.append(f"Rasters: {', '.join(surfaces)}.")
    lines.append(f"Results are in {results.path.absolute()}")
    if (results.path / "map.html").exists():
        lines.append(
            "Start with report.html; map.html is the web map, and survey.qgz opens in QGIS."
        )
    elif results.run.layers_only:
        lines.append("survey.qgz opens in QGIS. A full run adds the figures, report and web map.")
    console.done(results.path, summary, lines)
    if strict and failures:
        say(
            f"Error: {len(failures)} row(s) failed under --strict. First: {failures[0]}", error=True
        )
        raise typer.Exit(UNUSABLE)


def _review_list(results: "Results") -> list[str]:
    rows = api.to_review(results.stations)
    if not len(rows):
        return []
    lines = [f"{len(rows)} to review, the least sure first:"]
    for row in rows.head(_MOST_TO_REVIEW).itertuples():
        sure = "" if isnan(row.f0_confidence) else f" ({100 * row.f0_confidence:.0f} % sure)"
        lines.append(f"  review  {row.id}{sure}: {row.review_reason}")
    if len(rows) > _MOST_TO_REVIEW:
        lines.append(f"  and {len(rows) - _MOST_TO_REVIEW} more: see `review` in stations.csv")
    return lines


def _failures(results: "Results") -> list[str]:
    rows, name = results.layer("measurements"), "measurement"
    if rows is None:
        rows, name = results.stations, "id"
    failed = rows[rows["status"] == "failed"]
    return [
        f"{row}: {message}" for row, message in zip(failed[name], failed["message"], strict=True)
    ]


def _flagged(results: "Results") -> dict[str, list[str]]:
    stations, flagged = results.stations, defaultdict(list)
    for station, flags in zip(stations["id"], stations["flags"].fillna(""), strict=True):
        for flag in filter(None, flags.split(",")):
            flagged[flag].append(station)
    return dict(sorted(flagged.items()))


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more
