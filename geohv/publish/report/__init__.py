"""report.html: one file, made to be printed."""
