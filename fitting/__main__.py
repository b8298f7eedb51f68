"""Fit the picker's weights, score them on curves that the fit did not see, and plot that.

    python -m fitting DATA

DATA holds `picks` and `chicago`. This rewrites geohv/seismic/weights.py and
docs/images/pick-calibration.png, and prints the table of docs/validation.md.
"""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from fitting.cases import constructed, real
from fitting.fit import fit
from fitting.scores import Trial, calibration, table_row, trial
from geohv.seismic.odds import Model
from geohv.seismic.review import SURE

ROOT = Path(__file__).parent.parent
FIT_SEEDS, TEST_SEEDS = range(2500), range(10_000, 10_600)
#: Sixty days of one site would count sixty times in the plot.
_ONE_SITE = "seafloor-days"


def write_weights(model: Model, path: Path) -> None:
    """As a module."""
    lines = ['"""The weights of `odds`. `python -m fitting` writes this file."""', ""]
    for name, terms in (("SCORE", model.score), ("TRUST", model.trust)):
        lines += [f"{name} = {{", *(f'    "{key}": {value},' for key, value in terms.items()), "}"]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def plot(series: Mapping[str, Sequence[Trial]], path: Path) -> None:
    """The share right against the confidence claimed, with one binomial standard error."""
    figure = Figure(figsize=(5, 4.6), layout="constrained")
    axes = figure.subplots()
    axes.axvspan(0, 100 * SURE, color="#fdf0d2", label="Listed for review")
    axes.plot([0, 100], [0, 100], color="grey", linewidth=0.8)
    for (name, trials), style in zip(series.items(), ("o-", "s--"), strict=True):
        claimed, right, count = calibration(trials).T
        error = np.sqrt(claimed * (1 - claimed) / count)
        label = f"{name} ({len(trials)})"
        axes.errorbar(100 * claimed, 100 * right, 100 * error, fmt=style, capsize=3, label=label)
    axes.set(xlim=(0, 100), ylim=(0, 100), xlabel="f0_confidence, %", ylabel="Picks right, %")
    axes.legend(loc="lower right", framealpha=1)
    figure.savefig(path, dpi=110)


def main() -> None:
    """Each real set is scored by a fit to all the others, and then by the weights that ship."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    measured = list(real(parser.parse_args().data))
    cases = [*measured, *constructed(FIT_SEEDS)]
    model = fit(cases)
    write_weights(model, ROOT / "geohv" / "seismic" / "weights.py")
    unseen = []
    for group in dict.fromkeys(case.group for case in measured):
        own = [case for case in measured if case.group == group]
        without = fit([case for case in cases if case.group != group])
        trials = [trial(case, without) for case in own]
        unseen += trials * (group != _ONE_SITE)
        print(table_row(f"{group}, left out", trials))
        print(table_row(f"{group}, fitted", [trial(case, model) for case in own]))
    fresh = [trial(case, model) for case in constructed(TEST_SEEDS)]
    series = {"Real sites, set left out": unseen, "Synthetic, other seeds": fresh}
    for name, trials in series.items():
        print(table_row(name, trials), calibration(trials).round(2), sep="\n")
    plot(series, ROOT / "docs" / "images" / "pick-calibration.png")


if __name__ == "__main__":
    main()
