"""Finished H/V curves: other programs' to read, and Geopsy's form to write."""

from geohv.io.curves.finished import FinishedCurve
from geohv.io.curves.geopsy import write_geopsy

__all__ = ["FinishedCurve", "write_geopsy"]
