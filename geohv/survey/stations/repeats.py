"""Combining the repeats of a station into its one row."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from geohv.seismic.curve import Peak
from geohv.seismic.peaks import Weighed
from geohv.seismic.review import SURE
from geohv.survey.stations.judgement import Judgement, judge
from geohv.survey.stations.measurement import Measurement

# Repeats whose f0 differ by more than this ratio have picked different peaks.
_SAME_RESONANCE = 1.3
# Even the repeats of one afternoon differ by this much.
_LEAST_SD_LN = 0.02


def station_row(repeats: Sequence[Measurement]) -> dict[str, Any]:
    """The columns of `stations` that come straight from its measurements."""
    used, others = _trusted(repeats)
    status = used[0].status
    f0_hz, f0_sd_ln = _log_mean([(m.f0_hz, m.f0_sd_ln) for m in used])
    a0, a0_sd_ln = _log_mean([(m.a0, m.result.a0_sd_ln if m.result else None) for m in used])
    notes = [_disagreement(used, others)] if others else []
    judged = _judge_together(used, others, f0_hz, a0)
    f0_sd_ln, a0_sd_ln = map(_widened, (f0_sd_ln, a0_sd_ln), judged.doubt_ln)
    placed = [m.placed for m in repeats if m.placed.x is not None]
    included = [m for m in repeats if not m.exclude] or repeats
    rows = [m.placed.row for m in included]
    notes = [*notes, *_notes(repeats, used)]
    if not placed and not any("position" in note for note in notes):
        notes.append("It has no position, so it is on no map.")
    unusable = status == "failed" and not any(m.has_other_values for m in included)
    off_the_maps = (
        unusable
        or all(m.exclude or _is_dead(m) or _is_mixed(m) or m.is_impossible for m in used)
        or all(place.astray for place in placed)
    )
    return {
        "id": repeats[0].placed.station,
        "status": status,
        "message": judged.leading(notes),
        "flags": ",".join(dict.fromkeys(flag for m in used for flag in m.flags)),
        "mapped": not off_the_maps,
        "reference": any(row.reference for row in rows),
        "exclude": all(m.exclude for m in repeats),
        "measurements": len(repeats),
        "f0_hz": f0_hz,
        "fd_hz": _dominant_hz(used),
        "t0_s": 1 / f0_hz,
        "a0": a0,
        "kg": a0**2 / f0_hz,
        **judged.columns,
        "f0_sd_ln": f0_sd_ln,
        "a0_sd_ln": a0_sd_ln,
        "sesame_reliable": _best_verdict(used, "reliable"),
        "sesame_clear": _best_verdict(used, "clear"),
        "vs30_ms": _mean(row.vs30_ms for row in rows),
        "thickness_m": _mean(row.thickness_m for row in rows),
        "elevation_m": _mean(row.elevation_m for row in rows),
        "x": _mean(place.x for place in placed),
        "y": _mean(place.y for place in placed),
    }


def _is_dead(measurement: Measurement) -> bool:
    return "dead-channel" in measurement.flags


def _is_mixed(measurement: Measurement) -> bool:
    """The average of several sites is no site's, unless the user has said otherwise."""
    pick = measurement.pick
    return "moved" in measurement.flags and not (pick.is_given or pick.accepted or pick.drop_s)


def _trusted(repeats: Sequence[Measurement]) -> tuple[list[Measurement], list[Measurement]]:
    """The repeats that speak for the station, and those as good that contradict them."""
    preferences: list[Callable[[Measurement], bool]] = [
        lambda m: not m.exclude,
        lambda m: m.status != "failed",
        lambda m: not (_is_dead(m) or _is_mixed(m)),
        lambda m: not m.is_impossible,
        lambda m: m.pick.is_given or m.pick.accepted,
    ]
    used = list(repeats)
    for preferred in preferences:
        used = [m for m in used if preferred(m)] or used
    resonant = [m for m in used if m.f0_hz is not None]
    if not resonant:
        return [m for m in used if m.status == "no-peak"] or used, []
    groups = [[m for m in resonant if _agree(m, centre)] for centre in resonant]
    best = max(groups, key=_weight)
    return best, [m for m in used if m not in best and (m.f0_hz or m.status == "no-peak")]


def _disagreement(used: Sequence[Measurement], others: Sequence[Measurement]) -> str:
    told = ", ".join(f"{m.f0_hz:.3g} Hz" if m.f0_hz else "no peak" for m in others)
    return f"Repeats disagree: {told} was set aside for {used[0].f0_hz:.3g} Hz."


def _judge_together(
    used: Sequence[Measurement], others: Sequence[Measurement], f0_hz: float, a0: float
) -> Judgement:
    """The mean of the repeats' odds. They share their ground, so agreeing adds nothing."""
    if len(used) == 1 and not others:
        return judge(used[0])
    each, own_hz = [judge(m) for m in (*used, *others)], None if np.isnan(f0_hz) else f0_hz
    odds = _pooled([j.odds for j in each if j.odds], own_hz, a0)
    sure = odds is not None and odds.confidence(own_hz) >= SURE
    reasons = [j.reason for j in each[: len(used)]]
    if others and not sure and not used[0].exclude:
        return Judgement(own_hz, odds, _disagreement(used, others))
    # One sound repeat answers a doubt about another.
    answered = (sure or odds is None) and not all(reasons)
    return Judgement(own_hz, odds, "" if answered else next(filter(None, reasons), ""))


def _pooled(odds: Sequence[Weighed], f0_hz: float | None, a0: float) -> Weighed | None:
    """Every repeat's peak near the station's f0 counts as that one."""
    if not odds:
        return None
    peaks = [replace(p, probability=p.probability / len(odds)) for o in odds for p in o.peaks]
    if f0_hz:
        same = [p for p in peaks if abs(np.log(p.f_hz / f0_hz)) < np.log(_SAME_RESONANCE)]
        own = Peak(f0_hz, a0, True, probability=min(sum(p.probability for p in same), 1.0))
        peaks = [own, *(peak for peak in peaks if peak not in same)]
    return Weighed(tuple(peaks), _mean(o.no_peak_probability for o in odds))


def _widened(sd_ln: float, doubt_ln: float) -> float:
    """A value's error, with the chance that it was read off the wrong peak."""
    return float(np.hypot(sd_ln, np.nan_to_num(doubt_ln)))


def _agree(first: Measurement, second: Measurement) -> bool:
    return bool(abs(np.log((first.f0_hz or 1) / (second.f0_hz or 1))) < np.log(_SAME_RESONANCE))


def _weight(group: list[Measurement]) -> tuple[float, ...]:
    """The most repeats win, then the clearest peak, the strongest, and the lowest."""
    strongest = max(m.a0 or 0 for m in group)
    return len(group), bool(_best_verdict(group, "clear")), strongest, -(group[0].f0_hz or 0)


def _notes(repeats: Sequence[Measurement], used: Sequence[Measurement]) -> list[str]:
    if len(repeats) == 1:
        return repeats[0].notes
    told = [m for m in repeats if m in used or m.status == "failed" or _is_dead(m)]
    return [f"{m.name}: {' '.join(m.notes)}" for m in told if m.notes]


def _log_mean(values: Sequence[tuple[float | None, float | None]]) -> tuple[float, float]:
    """The geometric mean of (value, standard error) pairs, and its own standard error."""
    known = np.array([pair for pair in values if pair[0]], float).reshape(-1, 2)
    if len(known) < 2:
        return (known[0, 0], known[0, 1]) if len(known) else (np.nan, np.nan)
    ln = np.log(known[:, 0])
    own_variance = np.nan_to_num(known[:, 1] ** 2).mean()
    variance = max(own_variance, ln.var(ddof=1), _LEAST_SD_LN**2) / len(known)
    return float(np.exp(ln.mean())), float(np.sqrt(variance))


def _dominant_hz(used: Sequence[Measurement]) -> float:
    """Where the highest peak changes between repeats, their mean would be no peak at all."""
    known = sorted(m.fd_hz for m in used if m.fd_hz)
    middle_hz = known[(len(known) - 1) // 2] if known else np.nan
    near = [f for f in known if abs(np.log(f / middle_hz)) < np.log(_SAME_RESONANCE)]
    return _log_mean([(f, None) for f in near])[0]


def _best_verdict(used: Sequence[Measurement], name: str) -> bool | None:
    verdicts = [getattr(m.result.sesame, name) for m in used if m.result and m.result.sesame]
    return max((verdict for verdict in verdicts if verdict is not None), default=None)


def _mean(values: Iterable[float | None]) -> float:
    known = [value for value in values if value is not None]
    return sum(known) / len(known) if known else np.nan
