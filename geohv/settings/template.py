"""The commented survey.toml that `geohv init` writes."""

from collections.abc import Mapping
from itertools import groupby
from textwrap import wrap
from typing import Any

from geohv.settings.reference import Entry, allowed, entries, section_help, toml_value

_INTRODUCTION = """\
# A geohv survey. Run it with:  geohv run survey.toml -o results
# A line that starts with # is not used: it shows the default, or "..." where there is none.
# To change a setting, remove the #. Paths are relative to this file."""


def survey_template(given: Mapping[str, Any]) -> str:
    """Every setting with its help, commented out unless `given` holds its dotted key."""
    lines = [_INTRODUCTION]
    shown = [entry for entry in entries() if entry.key.count(".") < 2 and entry.key != "columns"]
    for section, group in groupby(shown, key=lambda entry: entry.key.rpartition(".")[0]):
        if section:
            lines += ["", "", f"[{section}]  # {section_help(section)}"]
        for entry in group:
            lines += ["", *_described(entry), *_assignments(entry, given)]
        if not section:
            lines += ["", "", '[columns]  # Ours = "yours", where a header is not recognised.']
            lines += _children("columns", given, "") or ['# f0 = "..."']
    return "\n".join(lines) + "\n"


def _described(entry: Entry) -> list[str]:
    unit = f" In {entry.unit}." if entry.unit else ""
    choices = f" Choose from {allowed(entry)}." if entry.choices else ""
    return wrap(entry.help + unit + choices, 96, initial_indent="## ", subsequent_indent="## ")


def _assignments(entry: Entry, given: Mapping[str, Any]) -> list[str]:
    name = entry.key.rpartition(".")[2]
    if entry.key in given:
        return [f"{name} = {toml_value(given[entry.key])}"]
    default = "..." if entry.default is None else toml_value(entry.default)
    return _children(entry.key, given, f"{name}.") or [f"# {name} = {default}"]


def _children(parent: str, given: Mapping[str, Any], prefix: str) -> list[str]:
    return [
        f"{prefix}{key.removeprefix(parent + '.')} = {toml_value(value)}"
        for key, value in given.items()
        if key.startswith(parent + ".")
    ]
