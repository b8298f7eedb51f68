"""Directions of the ground: slopes, ridges and fault traces, all from true north."""
