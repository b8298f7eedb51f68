"""A new survey.toml."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from geohv.settings.template import survey_template


def write_survey_file(path: Path, given: Mapping[str, Any]) -> None:
    """Every setting with its comment, and those `given` filled in."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(survey_template(given), encoding="utf-8")
