"""Landslides beside stations: their directions, the angles between them, and amplification."""
