"""A surface's variogram, and its predictions of stations that were left out."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geohv.publish.cartography.wording import TRANSFORMS, variogram_name
from geohv.publish.figures.canvas import literal, new_figure, plain_log_ticks
from geohv.publish.scales import BLUE, INK, MUTED, RED, Scale
from geohv.spatial.fields.structure import Structure, empirical_variogram
from geohv.spatial.fields.validation import Validation

#: Stations drawn, at most, and with their intervals.
_MOST_DOTS = 3000
_MOST_BARS = 250
#: Values that span more than this ratio are drawn on logarithmic axes, if they were kriged so.
_LOG_SPAN = 8


def validation_figure(structure: Structure, validation: Validation, scale: Scale) -> Figure:
    """Two panels side by side."""
    figure = new_figure(8.4, 3.9, fixed=True)
    figure.subplots_adjust(left=0.095, right=0.98, bottom=0.125, top=0.86, wspace=0.24)
    left, right = figure.subplots(1, 2)
    figure.suptitle(literal(scale.title), size=11, color=INK)
    _draw_variogram(left, structure)
    _draw_predictions(right, structure, validation, scale)
    for axes in (left, right):
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=8)
    return figure


def _draw_variogram(axes: Axes, structure: Structure) -> None:
    lag_m, semivariance, pairs = empirical_variogram(structure)
    area = 10 + 50 * pairs / pairs.max(initial=1)
    axes.scatter(lag_m, semivariance, s=area, color=BLUE, label="Pairs of stations", zorder=3)
    title, along = "Variogram", ""
    if variogram := structure.variogram:
        distance_m = np.linspace(0, 1.05 * lag_m.max(initial=1), 100)
        curve = variogram.semivariance(distance_m) + structure.own_variance
        name = variogram_name(variogram.model)
        label = f"{name}, range {variogram.range_m:,.0f} m" + (
            " (given)" if structure.given else ""
        )
        axes.plot(distance_m, curve, color=INK, linewidth=1.2, label=label)
        if structure.drift:
            title += ", less " + ", ".join(structure.drift)
        if variogram.ratio > 1:
            along = f", stretched {variogram.ratio:.1f} times across the long axis"
    axes.set_title(title, size=9, loc="left")
    axes.set_xlabel(f"Distance (m){along}", size=9)
    axes.set_ylabel(f"Semivariance{TRANSFORMS[structure.transform]}", size=9)
    axes.set_xlim(left=0)
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    axes.legend(loc="lower right", fontsize=8, frameon=False)


def _draw_predictions(
    axes: Axes, structure: Structure, validation: Validation, scale: Scale
) -> None:
    scores = validation.scores
    if scores["loo_rmse"] is None:
        axes.set_title("Too few stations to leave any out", size=9, loc="left")
        return
    every = slice(None, None, -(-len(validation.observed) // _MOST_DOTS))
    observed, bands = validation.observed[every], validation.predicted[every]
    if len(observed) <= _MOST_BARS:
        axes.vlines(observed, bands.low, bands.high, color=MUTED, linewidth=0.6, alpha=0.35)
    missed = (observed < bands.low) | (observed > bands.high)
    axes.plot(observed[~missed], bands.estimate[~missed], "o", color=BLUE, ms=3, mew=0, alpha=0.8)
    label = f"Outside the 90 % interval ({100 - 100 * scores['coverage_90']:.0f} %)"
    axes.plot(observed[missed], bands.estimate[missed], "x", color=RED, ms=4, label=label)
    both = np.concatenate([observed, bands.estimate])
    low, high = float(both.min()), float(both.max())
    if (scale.log or structure.transform == "log") and 0 < low * _LOG_SPAN < high:
        limits = (low / 1.2, high * 1.2)
        axes.loglog()
        for axis in (axes.xaxis, axes.yaxis) if high < 1000 * low else ():
            plain_log_ticks(axis)
    else:
        margin = 0.08 * (high - low or abs(high) or 1)
        limits = (low - margin, high + margin)
    axes.plot(limits, limits, color=INK, linewidth=0.8)
    axes.set(xlim=limits, ylim=limits)
    unit = literal(f" {scale.unit}".rstrip())
    error, by_mean = (f"{_short(scores[key])}{unit}" for key in ("loo_rmse", "mean_rmse"))
    if (scale.log or structure.transform == "log") and low > 0:
        count = len(validation.observed)
        error = f"a factor of {np.exp(validation.scores_ln['loo_rmse_ln']):.2f}"
        by_mean = f"{np.exp(np.log(validation.observed).std() * count / (count - 1)):.2f}"
    axes.set_title(f"RMS error {error}; by the mean alone {by_mean}", size=9, loc="left")
    axes.set_xlabel("At the station", size=9)
    axes.set_ylabel("Predicted from the others", size=9)
    axes.legend(loc="upper left", fontsize=8, framealpha=0.8, edgecolor="none", handletextpad=0)


def _short(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
