"""Fitting and scoring the model that picks f0. Run `python -m fitting`."""
