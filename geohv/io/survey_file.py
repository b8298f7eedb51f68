"""Reading survey.toml as people save it."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from geohv.errors import SettingsError
from geohv.io.text import decode_text
from geohv.limits import MAX_SETTINGS_BYTES
from geohv.settings import Settings
from geohv.settings.resolve import PATH_KEYS, anchor_paths, build_settings, flatten, overlay
from geohv.settings.toml_text import parse_toml

_PATH_NAMES = "|".join(key.rpartition(".")[2] for key in PATH_KEYS)
# In "C:\temp\new.tif" TOML would see a tab and a line break.
_WINDOWS_PATH = re.compile(
    rf'^([ \t]*+(?:\w+\.)?(?:{_PATH_NAMES})[ \t]*=[ \t]*")([^"\n\\]*\\[^"\n]*)"', re.M
)


def load_settings(path: Path | None, changes: Mapping[str, Any] | None = None) -> Settings:
    """The settings of a survey.toml, if there is one, with `changes` on top.

    Paths in the file are relative to it, and those in `changes` to the working folder.
    """
    stored = anchor_paths(flatten(_read_toml(path)), path.absolute().parent) if path else {}
    given = anchor_paths(flatten(changes or {}), Path.cwd())
    origins = dict.fromkeys(stored.keys() - given.keys(), path.name) if path else {}
    return build_settings(overlay(stored, given), origins)


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        if path.stat().st_size > MAX_SETTINGS_BYTES:
            raise SettingsError(
                f"{path.name} is larger than {MAX_SETTINGS_BYTES // 10**6} MB, which is the limit "
                "for settings. Is it the right file?"
            )
        text = decode_text(path.read_bytes(), path.name)
    except OSError as error:
        raise SettingsError(f"{path} cannot be read ({error.strerror}). Check the path.") from None
    text = re.sub(r"\r\n?", "\n", text).rstrip("\x1a")
    # Text copied from a web page has no-break spaces around its keys.
    text = re.sub(r"(?m)^[^\n\"'#]*", lambda match: match[0].replace("\xa0", " "), text)
    text = re.sub(r"\A```(toml)?(?=\n)|(?<=\n)```\s*\Z", "", text)  # And may keep its fence.
    try:
        return parse_toml(_WINDOWS_PATH.sub(_with_forward_slashes, text), path.name)
    except tomllib.TOMLDecodeError as error:
        number = re.search(r"line (\d+)", str(error))
        lines = text.rstrip().split("\n")
        line = lines[min(int(number[1]), len(lines)) - 1] if number else lines[-1]
        raise SettingsError(
            f"{path.name}: {str(error)[-200:]}, in `{line.strip()[:80]}`. {_cure(line)}"
        ) from None


def _with_forward_slashes(match: re.Match[str]) -> str:
    # \u00e9 is a letter that a program escaped, and \\ is one properly escaped backslash.
    path = re.sub(r"\\\\|\\(?!u[0-9a-fA-F]{4})", "/", match[2])
    # A share that was pasted as \\server\folder needs both of its first two.
    is_share = re.match(r"\\\\[^\\]+\\(?!\\)", match[2])
    return f'{match[1]}{"/" if is_share else ""}{path}"'


def _cure(line: str) -> str:
    if line.startswith(("<<<<<<<", "=======", ">>>>>>>")):
        return "This is a merge-conflict marker: keep one version and remove the markers."
    if re.search("[“”‘’„«»]", line):
        return "Use straight quotes (\"), not a word processor's."
    if re.search(r"=\s*-?\d+,\d", line):
        return "Write decimals with a point."
    return 'Write each setting once, as key = value, with text in "quotes".'
