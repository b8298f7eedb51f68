"""A fitted law with its bands, and its error beside that of the published laws."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geohv.publish.figures.canvas import literal, new_figure, plain_log_ticks
from geohv.publish.scales import BLUE, GREEN, INK, MUTED, ORANGE, PINK, RED, SCALES
from geohv.site.calibration import LocalLaw
from geohv.site.laws import PUBLISHED, UNITS
from geohv.site.scores import rounded

_DASHES = ("--", ":", "-.", (0, (6, 2, 1, 2, 1, 2)), (0, (9, 3)))
_UNIT_COLOURS = (ORANGE, GREEN, PINK, RED, INK)
_UNIT_MARKERS = "s^Dv"


def calibration_figure(local: LocalLaw) -> Figure:
    """The data and the laws on the left, and how well each predicts on the right."""
    figure = new_figure(10, 5.4)
    panels = figure.subplot_mosaic(
        [["law", "check"], ["law", "errors"]], width_ratios=(1.75, 1), height_ratios=(1.7, 1)
    )
    _draw_law(panels["law"], local)
    _draw_check(panels["check"], local)
    _draw_errors(panels["errors"], local)
    for axes in panels.values():
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=9)
    return figure


def _draw_law(axes: Axes, local: LocalLaw) -> None:
    fit, pairs, target = local.pooled, local.pairs, local.target
    # An update holds beyond its values, of which there may be only one.
    beyond = 2.0 if local.method == "update" else 1.1
    f = np.geomspace(fit.law.range_hz[0] / beyond, fit.law.range_hz[1] * beyond, 100)
    for prediction, alpha, label in ((True, 0.13, "prediction"), (False, 0.3, "confidence")):
        low, high = fit.band(f, prediction=prediction)
        axes.fill_between(f, low, high, color=BLUE, alpha=alpha, lw=0, label=f"90 % {label} band")
    axes.plot(f, fit.law(f), color=BLUE, lw=2, label=fit.law.formula(target), zorder=3)
    for (name, law), dashes in zip(PUBLISHED[target].items(), _DASHES, strict=False):
        axes.plot(f, law(f), color=MUTED, lw=0.9, ls=dashes, label=name)

    measured_hz = pairs.frequency_hz(fit.law.frequency)
    pooled = np.ones(fit.n, dtype=bool)
    for index, (name, own) in enumerate(local.units.items()):
        rows = pairs.unit == name
        pooled &= ~rows
        colour = _UNIT_COLOURS[index % len(_UNIT_COLOURS)]
        marker = _UNIT_MARKERS[index % len(_UNIT_MARKERS)]
        label = literal(f"Unit {name[:24]}: {own.law.formula(target)}")
        style: dict[str, Any] = {
            "marker": marker,
            "ls": "",
            "ms": 5,
            "mec": "white",
            "mew": 0.5,
            "zorder": 4,
        }
        axes.plot(measured_hz[rows], pairs.value[rows], c=colour, label=label, **style)
        own_hz = np.geomspace(*own.law.range_hz, 50)
        axes.plot(own_hz, own.law(own_hz), color=colour, lw=1.3, zorder=3)
    if pooled.any():
        label = "Other units" if local.units else "Measured"
        dots = (measured_hz[pooled], pairs.value[pooled])
        axes.scatter(
            *dots, s=24, c=MUTED if local.units else INK, ec="w", lw=0.5, label=label, zorder=4
        )

    axes.set_xlim(f[0], f[-1])
    if fit.plain_law.form == "power":
        shown = np.r_[pairs.value, fit.law(f[[0, -1]]) if local.method == "update" else []]
        axes.set(xscale="log", yscale="log", ylim=(np.nanmin(shown) / 1.6, np.nanmax(shown) * 1.6))
        plain_log_ticks(axes.xaxis)
        plain_log_ticks(axes.yaxis)
    else:
        axes.set_ylim(0, max(1.25 * pairs.value.max(), 1.1 * fit.law.unbounded(f).max()))
    axes.set(xlabel=f"{fit.law.frequency} (Hz)", ylabel=SCALES[target].title)
    axes.grid(color="#e6e9ec", lw=0.6)
    axes.set_axisbelow(True)
    axes.legend(fontsize=8, loc="best", edgecolor="none")
    title = f"{SCALES[target].label}: {local.heading()}"
    title += "" if fit.r2 is None else f", R² {fit.r2:.3g}"
    axes.set_title(title, loc="left", size=11, weight="bold")


def _draw_check(axes: Axes, local: LocalLaw) -> None:
    value, predicted, unit = local.pairs.value, local.left_out, UNITS[local.target]
    top = 1.08 * max(value.max(), min(predicted.max(), 3 * value.max()))
    axes.axline((0, 0), slope=1, color=MUTED, lw=0.8)
    axes.scatter(value, predicted, s=16, c=BLUE, ec="white", lw=0.4, zorder=3)
    axes.set(xlim=(0, top), ylim=(0, top), xlabel=f"Measured ({unit})")
    axes.set_ylabel(f"Predicted ({unit})")
    axes.set_title("Each value, predicted from the others", loc="left", size=10)


def _draw_errors(axes: Axes, local: LocalLaw) -> None:
    name = "with nearby values" if local.method == "update" else "this fit"
    errors = {name: local.rmse(local.pooled.left_out)}
    if local.units:
        errors["this fit, by unit"] = local.rmse(local.left_out)
    colours = [BLUE] * len(errors)
    errors |= {name: found.rmse for name, found in local.published().items()}
    if (mean_rmse := local.mean_rmse()) is not None:
        errors["no law (the mean)"] = mean_rmse
    colours += [MUTED] * (len(errors) - len(colours))
    bars = axes.barh(list(errors), list(errors.values()), height=0.65, color=colours)
    axes.bar_label(bars, [rounded(error) for error in errors.values()], padding=3, size=8)
    axes.set_ylim(max(len(errors), 4) - 0.4, -0.6)
    axes.margins(x=0.15)
    axes.set_title(f"RMS error of prediction ({UNITS[local.target]})", loc="left", size=10)
