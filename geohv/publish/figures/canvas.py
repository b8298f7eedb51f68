"""The look that all figures share, with no pyplot and so no global state or window."""

import io
from collections.abc import Callable, Sequence
from pathlib import Path

from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from geohv.publish.figures.fonts import AnyScriptFigure
from geohv.publish.scales import RED


def new_figure(width_in: float, height_in: float, *, dpi: int = 120, fixed: bool = False) -> Figure:
    """An empty figure that lays itself out, unless its places are `fixed`, which is quicker."""
    figure = AnyScriptFigure(figsize=(width_in, height_in), dpi=dpi)
    figure.set_layout_engine("none" if fixed else "constrained")
    return figure


def literal(text: object) -> str:
    """Users' text, made safe from Matplotlib's formula parser."""
    return str(text).replace("$", r"\$")


def plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis 0.5, 1, 2, 5 and not in powers of ten."""
    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def save_figure(figure: Figure, path: Path, *, synthetic: bool = False) -> None:
    """Write a figure in the format that the path's ending names."""
    (picture,) = figure_files(lambda: figure, [path.suffix], synthetic)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(picture)


def figure_files(
    draw: Callable[[], Figure], endings: Sequence[str], synthetic: bool
) -> list[bytes]:
    """Draw a figure, and give its file in each format. The same figure gives the same bytes."""
    figure, files = draw(), []
    if synthetic:
        figure.text(0.995, 0.003, "SYNTHETIC DATA", ha="right", va="bottom", color=RED, size=7)
    for ending in endings:
        file, kind = io.BytesIO(), ending.lower().lstrip(".")
        figure.savefig(
            file, format=kind, metadata={"CreationDate": None} if kind == "pdf" else None
        )
        files.append(file.getvalue())
    return files
