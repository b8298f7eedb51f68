"""Matplotlib figures, one subject to a module."""
