"""What geohv raises when the fault is in the input, and how it reports lesser trouble.

Each message says where, what and what to do. Any other exception is a bug.
"""

from collections.abc import Callable

#: Receives one finished sentence about trouble that did not stop the work.
Warn = Callable[[str], None]
#: Receives a stage's name, the work done and the work in all.
Progress = Callable[[str, int, int], None]


class GeohvError(Exception):
    """Base of every error that the user can cure."""


class InputError(GeohvError):
    """A table, layer or result folder cannot be used."""


class SettingsError(GeohvError):
    """A setting is unknown, out of range or at odds with another."""


class RecordingError(InputError):
    """One recording or curve cannot be used. In a survey this fails its row alone."""


class OutputError(GeohvError):
    """Results cannot be written, or would replace a file that is not geohv's."""
