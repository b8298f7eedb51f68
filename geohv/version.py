"""The program's version, and that of the files it stores."""

__version__ = "0.1.0"

#: Of result folders, survey.toml and picks. Raising it needs a tested migration.
FORMAT_VERSION = 1
