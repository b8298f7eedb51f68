"""Axes on a map, which cannot be treated as plain numbers."""
