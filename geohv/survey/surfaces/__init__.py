"""From values at points to rasters."""
