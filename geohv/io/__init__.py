"""Files to plain objects: recordings, H/V curves, tables, layers and finished results."""
