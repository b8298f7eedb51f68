"""Recordings, in any format, as three aligned components."""
