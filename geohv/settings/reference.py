"""The declared settings as plain data, for the manual, the plugin's forms and `geohv init`."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from geohv.settings.base import Section
from geohv.settings.survey import Settings

_TYPE_NAMES = {bool: "boolean", int: "integer", float: "number", str: "text"}
_LIMITS = {"gt": "over", "ge": "from", "lt": "under", "le": "up to"}


@dataclass(frozen=True)
class Entry:
    """One setting. `type` is boolean, integer, number, text, path, list or table."""

    key: str
    type: str
    default: Any
    unit: str
    choices: list[str]
    limits: dict[str, float]
    help: str


def entries(section: type[Section] = Settings, prefix: str = "") -> Iterator[Entry]:
    """Every setting in the order declared, each followed by those of its own table."""
    for name, info in section.model_fields.items():
        tables = [kind for kind in _kinds(info.annotation) if _is_section(kind)]
        if not _is_section(info.annotation):
            yield _entry(prefix + name, info)
        for table in tables:
            yield from entries(table, f"{prefix}{name}.")


def section_help(name: str) -> str:
    """What one table of survey.toml is about; the top level has the name ""."""
    section = Settings.model_fields[name].annotation if name else Settings
    return (section.__doc__ or "").splitlines()[0]


def _is_section(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, Section)


def _kinds(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Annotated:
        return _kinds(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for part in get_args(annotation) for kind in _kinds(part)]
    return [] if annotation is type(None) else [annotation]


def _choices(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return [str(choice) for choice in get_args(annotation)]
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _entry(key: str, info: FieldInfo) -> Entry:
    extra = info.json_schema_extra if isinstance(info.json_schema_extra, dict) else {}
    kind = _kinds(info.annotation)[0]
    if extra.get("path"):
        type_name = "path"
    elif get_origin(kind) in (tuple, list):
        type_name = "list"
    elif get_origin(kind) is dict or _is_section(kind):
        type_name = "table"
    else:
        type_name = _TYPE_NAMES.get(kind, "text")
    limits = {
        name: getattr(rule, name)
        for rule in info.metadata
        for name in _LIMITS
        if hasattr(rule, name)
    }
    default = None if info.is_required() else json.loads(json.dumps(info.default))
    unit, choices = str(extra.get("unit", "")), _choices(info.annotation)
    return Entry(key, type_name, default, unit, choices, limits, info.description or "")


def allowed(entry: Entry) -> str:
    """The values that a setting takes, in words; empty if its type says all."""
    if entry.choices:
        return ", ".join(f'"{choice}"' for choice in entry.choices)
    return " ".join(f"{_LIMITS[name]} {limit:g}" for name, limit in entry.limits.items())


def toml_value(value: Any) -> str:
    """A number, text, truth value or list of them, as TOML writes it.

    >>> toml_value([True, 0.5, "é"])
    '[true, 0.5, "é"]'
    """
    return json.dumps(value, ensure_ascii=False)


def as_markdown() -> str:
    """The tables of the settings reference."""
    lines: list[str] = []
    current = None
    for entry in entries():
        section, dot, name = entry.key.partition(".")
        section, name = (section, name) if dot else ("", section)
        if section != current:
            lines += [
                "",
                f"## [{section}]" if section else "## Top level",
                "",
                section_help(section),
            ]
            lines += ["", "| Key | Default | Values | Meaning |", "|---|---|---|---|"]
            current = section
        default = "" if entry.default in (None, {}) else f"`{toml_value(entry.default)}`"
        values = "; ".join(filter(None, [entry.unit, allowed(entry)])) or entry.type
        cells = (f"`{name}`", default, values, entry.help)
        lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
    return "\n".join(lines[1:]) + "\n"
