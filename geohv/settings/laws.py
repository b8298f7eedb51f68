"""Settings of the laws that turn frequency into thickness and Vs30."""

from geohv.settings.base import Section, setting


class ThicknessSettings(Section):
    """Sediment thickness from f0."""

    law: str = setting("parolai-2002", "A published law.")


class Vs30Settings(Section):
    """Vs30 from frequency."""

    law: str = setting("kuo-2015", "A published law.")
