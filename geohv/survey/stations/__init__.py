"""From the rows of a table to measurements, and from those to stations."""
