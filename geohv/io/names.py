"""File names made from users' text, valid on Windows, macOS and Linux alike."""

import unicodedata
from collections.abc import Iterable

#: In UTF-8. Leaves room for a folder and endings within the 260 characters of a Windows path.
_MAX_BYTES = 80

_DEVICES = {"con", "prn", "aux", "nul"} | {
    port + digit for port in ("com", "lpt") for digit in "0123456789¹²³"
}


def safe_name(text: str) -> str:
    """Letters of any script, digits and `-_.+()` stay; anything else becomes `_`.

    >>> [safe_name(text) for text in ("Città 7", "../x", "NUL", "007", "")]
    ['Città_7', '___x', '_NUL', '007', '_']
    """
    kept = "".join(
        char if unicodedata.category(char)[0] in "LNM" or char in "-_.+()" else "_"
        for char in unicodedata.normalize("NFC", text.strip())
    )
    name = kept.encode()[:_MAX_BYTES].decode(errors="ignore").replace("..", "__")
    # A leading dot hides a file, a leading sign reads as an option; Windows drops a final dot.
    if name.startswith((".", "-", "+")):
        name = "_" + name[1:]
    if name.endswith("."):
        name = name[:-1] + "_"
    return "_" + name if not name or name.partition(".")[0].lower() in _DEVICES else name


def unique_names(texts: Iterable[str]) -> list[str]:
    """Safe names that differ even where case is ignored.

    A text that is already a safe name has the first claim to it.

    >>> unique_names(["a/b", "a_b", "S1", "s1"])
    ['a_b-2', 'a_b', 'S1', 's1-2']
    """
    given = list(texts)
    names = [safe_name(text) for text in given]
    taken: set[str] = set()
    clashes = []
    for index in sorted(range(len(names)), key=lambda index: names[index] != given[index]):
        if _folded(names[index]) in taken:
            clashes.append(index)
        taken.add(_folded(names[index]))
    numbers: dict[str, int] = {}
    for index in clashes:
        stem = names[index]
        while _folded(names[index]) in taken:
            numbers[_folded(stem)] = number = numbers.get(_folded(stem), 1) + 1
            names[index] = f"{stem}-{number}"
        taken.add(_folded(names[index]))
    return names


def _folded(name: str) -> str:
    # Windows compares capitals, so the dotless ı meets i; macOS folds case.
    return name.upper().casefold()
