"""From what the user typed to checked settings."""

import difflib
import os
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from geohv.errors import SettingsError
from geohv.settings.reference import allowed, entries, toml_value
from geohv.settings.survey import Settings
from geohv.settings.toml_text import check_nesting, parse_toml

#: Settings by dotted key, such as {"hv.window": 30}.
Flat = dict[str, Any]

_ENTRIES = {entry.key: entry for entry in entries()}
_SECTIONS = {key.rpartition(".")[0] for key in _ENTRIES} - {""}
PATH_KEYS = tuple(key for key, entry in _ENTRIES.items() if entry.type == "path")


def flatten(values: Mapping[str, Any], prefix: str = "") -> Flat:
    """Nested tables as dotted keys. None means "not given".

    >>> flatten({"hv": {"window": 30}, "grid.cell": 20, "crs": None})
    {'hv.window': 30, 'grid.cell': 20}
    """
    check_nesting(values, "A setting")
    flat: Flat = {}
    for key, value in values.items():
        if isinstance(value, Mapping):
            flat |= flatten(value, f"{prefix}{key}.")
        elif value is not None:
            flat[f"{prefix}{key}"] = os.fspath(value) if isinstance(value, os.PathLike) else value
    return flat


def parse_assignments(assignments: Iterable[str]) -> Flat:
    """Read `--set KEY=VALUE` options: TOML values, and anything else as text.

    >>> parse_assignments(["hv.window=30", "hv.reject=[]", "crs=EPSG:2193", "columns.id=007"])
    {'hv.window': 30, 'hv.reject': [], 'crs': 'EPSG:2193', 'columns.id': '007'}
    """
    flat: Flat = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals or not key:
            raise SettingsError(
                f'--set "{_short(assignment)}": write KEY=VALUE, such as hv.window=30.'
            )
        flat = overlay(flat, flatten({key: _parse_value(key, text)}))
    return flat


def _parse_value(key: str, text: str) -> Any:
    kind = _kind(key)
    if kind in ("text", "path") and not text.startswith(("'", '"', "{")):
        return text
    try:
        return parse_toml(f"value = {text}", f"--set {_short(key)}".strip())["value"]
    except tomllib.TOMLDecodeError:
        if kind != "list":
            return text
        # Windows shells swallow the quotes of ["cox", "outlier"].
        words = (word.strip() for word in text.strip("[]").split(","))
        return [_parse_value("", word) for word in words if word]


def _short(text: str) -> str:
    return text if len(text) <= 80 else f"{text[:80]}…"


def _kind(key: str) -> str:
    return _ENTRIES[key].type if key in _ENTRIES else "text" if _is_column(key) else ""


def _is_column(key: str) -> bool:
    """Tables of column names take any key; the table reader checks those."""
    parent = key.rpartition(".")[0]
    return parent in _ENTRIES and parent.rpartition(".")[2] == "columns"


def overlay(base: Flat, changes: Flat) -> Flat:
    """`base` with `changes`. A table replaces a plain value of its name, and the reverse."""
    kept = {
        key: value
        for key, value in base.items()
        if not any(key.startswith(f"{new}.") or new.startswith(f"{key}.") for new in changes)
    }
    return kept | changes


def anchor_paths(flat: Flat, folder: Path) -> Flat:
    """Make every path absolute, taking relative ones from `folder`."""
    paths = {key: flat[key].strip() for key in PATH_KEYS if isinstance(flat.get(key), str)}
    # A survey.toml written on Windows must also run elsewhere.
    return flat | {
        key: _anchored(key, text, folder) if text else None for key, text in paths.items()
    }


def _anchored(key: str, text: str, folder: Path) -> str:
    if "\0" in text:
        raise SettingsError(f"`{key}` holds a character that no path has. Type it again.")
    path = Path(text.replace("\\", "/"))
    with suppress(RuntimeError):  # A file's own name may begin with ~.
        path = path.expanduser()
    return str((folder / path).absolute())


def build_settings(flat: Flat, origins: Mapping[str, str] | None = None) -> Settings:
    """Check the values. `origins` names where each key was given, for messages."""
    origins = origins or {}
    nested: dict[str, Any] = {}
    for key, value in flat.items():
        place = f"{origins[key]}: " if key in origins else ""
        _check_known(key, place)
        *parents, name = key.split(".")
        table = nested
        for parent in parents:
            table = table.setdefault(parent, {})
            if not isinstance(table, dict):
                raise SettingsError(f"{place}`{parent}` is both a value and a table. Keep one.")
        table[name] = _as_declared(key, value, place)
    try:
        return Settings.model_validate(nested)
    except ValidationError as error:
        raise SettingsError(_explain(error, flat, origins)) from None


def _as_declared(key: str, value: Any, place: str) -> Any:
    kind = _kind(key)
    if kind in ("number", "integer") and isinstance(value, bool):
        raise SettingsError(f"{place}`{key}` is {toml_value(value)}, but must be a number.")
    if kind == "list" and not isinstance(value, list | tuple):
        return [value]
    return str(value) if kind == "text" and type(value) in (int, float) else value


def _check_known(key: str, place: str) -> None:
    if key in _ENTRIES or _is_column(key):
        return
    if key in _SECTIONS:
        example = next(known for known in _ENTRIES if known.startswith(f"{key}."))
        raise SettingsError(f"{place}`{key}` is a table. Set one of its keys, such as `{example}`.")
    key = _short(key)
    name = key.rpartition(".")[2].lower()
    misplaced = [known for known in _ENTRIES if known.rpartition(".")[2] == name]
    nearest = difflib.get_close_matches(key.lower(), misplaced or _ENTRIES, n=1, cutoff=0)[0]
    raise SettingsError(
        f"{place}`{key}` is not a setting. Did you mean `{nearest}`? See `geohv settings`."
    )


def _explain(error: ValidationError, flat: Flat, origins: Mapping[str, str]) -> str:
    # Of the alternatives that a value could have been, the deepest complaint is the telling one.
    problem = max(error.errors(), key=lambda problem: len(problem["loc"]))
    key = ""
    for part in problem["loc"]:
        longer = f"{key}.{part}".lstrip(".")
        key = longer if longer in _ENTRIES or longer in _SECTIONS or longer in flat else key
    related = [origin for given, origin in origins.items() if given.startswith(key.split(".")[0])]
    origin = origins.get(key) or next(iter(related), "")
    place = f"{origin}: " if origin else ""
    reason = problem["msg"].removeprefix("Value error, ").rstrip(".")
    if problem["type"] == "missing":
        return f"{place}`{key}` is incomplete or missing. Give it in full; see `geohv settings`."
    if key not in flat or problem["type"] == "value_error":
        return f"{place}in `{key}`, {reason}."
    values = allowed(_ENTRIES[key]) if key in _ENTRIES and not _ENTRIES[key].choices else ""
    cure = f" Give a value {values}." if values else ""
    given = f"`{_short(key)}` is {_short(repr(flat[key]))}"
    return f"{place}{given}, but it {reason.removeprefix('Input ')}.{cure}"
