"""Every setting, declared once. survey.toml, `--set` and the settings reference follow from it."""

from geohv.settings.survey import Settings

__all__ = ["Settings"]
