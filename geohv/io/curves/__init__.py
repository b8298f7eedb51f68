"""Finished H/V curves that other programs made."""

from geohv.io.curves.finished import FinishedCurve

__all__ = ["FinishedCurve"]
