"""Trouble that the user can cure. Each message is shown as it stands."""


class PluginError(Exception):
    """Base of the plugin's errors."""


class EngineMissingError(PluginError):
    """No Python with a matching geohv was found."""


class EngineFailedError(PluginError):
    """The engine, or its installation, stopped without finishing."""


class CancelledError(PluginError):
    """The user pressed Cancel."""

    def __init__(self) -> None:
        super().__init__("Cancelled. The unfinished work was discarded.")
