"""Sizes past which input is refused before memory is allocated. All are far above real use."""

#: Samples in one channel of one recording: over a year at 250 Hz.
MAX_SAMPLES = 10_000_000_000

#: Samples in one channel of a file whose format must be decoded whole: 4 days at 250 Hz.
MAX_SAMPLES_AT_ONCE = 100_000_000

#: Rows of a table, and features of a layer.
MAX_ROWS = 1_000_000

#: Cells of one output raster, or of one window read from a DEM.
MAX_CELLS = 100_000_000

#: Bytes of a table or GeoJSON file, and of a workbook once unpacked.
MAX_TABLE_BYTES = 500_000_000

#: Columns of a table. A GeoPackage holds 2,000, and geohv adds its own.
MAX_COLUMNS = 1_500

#: Bytes that one archive may unpack to, those inside it included: a year of one station.
MAX_UNPACKED_BYTES = 50_000_000_000

#: How many times its own size an archive may unpack to. Text recordings reach about twenty.
MAX_PACKING_RATIO = 200

#: Files in one archive, those inside it included; and entries searched for beside a table.
MAX_FILES = 100_000

#: Archives within archives, the outermost included.
MAX_ARCHIVE_DEPTH = 3

#: Levels of XML, JSON, survey.toml and `--set`, and of folders in an archive.
MAX_NESTING = 100

#: Bytes of a survey.toml.
MAX_SETTINGS_BYTES = 1_000_000
