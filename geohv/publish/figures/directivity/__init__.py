"""Figures of directivity and of spectral ratios. Each function returns a Matplotlib figure."""

from geohv.publish.figures.directivity.sheets import (
    curves_figure,
    dhvpor_figure,
    directivity_sheet,
    polar_figure,
    polarization_figure,
    ratio_sheet,
    rose_figure,
)

__all__ = [
    "curves_figure",
    "dhvpor_figure",
    "directivity_sheet",
    "polar_figure",
    "polarization_figure",
    "ratio_sheet",
    "rose_figure",
]
