"""Sizes past which input is refused before memory is allocated. All are far above real use."""

#: Samples in one channel of one recording: over a year at 250 Hz.
MAX_SAMPLES = 10_000_000_000

#: Samples in one channel of a file whose format must be decoded whole: 4 days at 250 Hz.
MAX_SAMPLES_AT_ONCE = 100_000_000

#: Rows of a table, and features of a layer.
MAX_ROWS = 1_000_000

#: Cells of one output raster, or of one window read from a DEM.
MAX_CELLS = 100_000_000
