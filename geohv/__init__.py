"""Seismic microzonation from ambient noise."""
