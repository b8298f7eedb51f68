"""Spectral ratios from earthquakes."""
