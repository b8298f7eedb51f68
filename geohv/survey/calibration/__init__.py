"""Fitting a local law to boreholes or measured Vs30, alone or within a run."""

from geohv.survey.calibration.result import Calibration
from geohv.survey.calibration.table import calibrate_table

__all__ = ["Calibration", "calibrate_table"]
