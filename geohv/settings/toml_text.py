"""TOML and the values of settings, within the limit of nesting."""

import re
import tomllib
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from geohv.errors import SettingsError
from geohv.limits import MAX_NESTING

#: One that is never closed runs to the end, so that no part is searched twice.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\.?|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.?)*+"?'
    r"|'''(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*+'?|#[^\n]*",
    re.S,
)


def parse_toml(text: str, name: str) -> dict[str, Any]:
    """The table in a text. `name` is for messages; bad syntax raises `TOMLDecodeError`."""
    # The parser recurses into brackets, and its memory grows as the square of a key's parts.
    bare = _STRING_OR_COMMENT.sub("", text)
    depths = accumulate(1 if mark in "[{" else -1 for mark in re.findall(r"[][{}]", bare))
    parts = (key.count(".") for key in re.split(r"[\n,=]", bare))
    if max([*depths, *parts]) > MAX_NESTING:
        raise _too_deep(name)
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        raise
    except ValueError:
        raise SettingsError(f"{name} holds a number of too many digits. Correct it.") from None
    check_nesting(table, name)
    return table


def check_nesting(value: object, name: str) -> None:
    """Refuse lists and tables inside each other past the limit, or inside themselves."""
    level = [value]
    for _ in range(MAX_NESTING + 1):
        inside = (each.values() if isinstance(each, Mapping) else each for each in _nests(level))
        level = [item for items in inside for item in items]
    if _nests(level):
        raise _too_deep(name)


def _nests(values: list[Any]) -> list[Any]:
    return list({id(v): v for v in values if isinstance(v, Mapping | list | tuple)}.values())


def _too_deep(name: str) -> SettingsError:
    return SettingsError(
        f"{name} is nested more than {MAX_NESTING} levels deep, which is the limit. Write each "
        "setting as key = value."
    )
