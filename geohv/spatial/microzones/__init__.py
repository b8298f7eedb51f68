"""Stations grouped into a few connected zones of like ground."""
