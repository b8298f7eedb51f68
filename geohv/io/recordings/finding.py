"""The files that a `file` cell names, or that a folder holds."""

import filecmp
import glob
import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from geohv.errors import InputError, RecordingError, Warn
from geohv.io.archives import is_archive, shown, unpacked
from geohv.io.recordings.axes import axis_named
from geohv.io.recordings.binary import file_size
from geohv.io.recordings.formats import DATALESS, DELIMITED, Format, recognise
from geohv.io.recordings.time_column import TIME_TITLE

#: A file with such a name is meant to be a recording, so if it is none, the user must hear why.
RECORDING_SUFFIXES = {
    ".mseed", ".miniseed", ".msd", ".ms", ".seed", ".sac", ".saf", ".gcf", ".seg2", ".sg2",
    ".sgy", ".segy", ".trc", ".at2", ".vt2", ".evt", ".minishark",
}  # fmt: skip

#: Columns of numbers with no telling titles count as a recording from this many rows.
_FEWEST_UNTITLED_ROWS = 1000


def find_files(cell: str, folder: Path) -> list[Path]:
    """The files of a path, a glob, a folder or a `;` list of these, relative to `folder`."""
    whole = _tidied(cell)
    parts = [whole] if _exists(folder / whole) else re.split(r"[;\n]", cell)
    paths = [path for part in parts if _tidied(part) for path in _matches(_tidied(part), folder)]
    if not paths:
        raise RecordingError("`file` names no file. Give the path of a recording or an H/V curve.")
    return list(dict.fromkeys(paths))


def files_under(folder: Path, warn: Warn | None = None, most: int | None = None) -> list[Path]:
    """Every file in a folder, its subfolders and its archives, each once.

    Hidden files and geohv's results are left out. An archive that cannot be unpacked is told to
    `warn`, or else stays in the list. The search stops when it has found the `most` files.
    """
    paths = walk(folder, most)
    archives = dict.fromkeys(filter(is_archive, paths))
    paths = [path for path in paths if path not in archives]
    by_size: dict[int, list[Path]] = defaultdict(list)
    for path in paths if archives else ():
        by_size[file_size(path)].append(path)
    for archive in archives:
        try:
            members = walk(unpacked(archive), most)
        except InputError as error:
            warn(str(error)) if warn else paths.append(archive)
            continue
        # An archive often lies beside its own contents.
        new = [m for m in members if not any(_same(m, p) for p in by_size[file_size(m)])]
        for member in new:
            by_size[file_size(member)].append(member)
        paths += new
    return in_natural_order(paths) if archives else paths


def walk(folder: Path, most: int | None = None) -> list[Path]:
    """As `files_under`, but archives stay packed."""
    paths: list[Path] = []
    for root, folders, names in os.walk(folder):
        results = {"run.json", "survey.gpkg"} <= set(names) or ".geohv" in folders
        if root != str(folder) and results:
            folders.clear()
            continue
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        paths += [Path(root, name) for name in names if not name.startswith((".", "~$"))]
        if most is not None and len(paths) >= most:
            break
    return in_natural_order(filter(os.path.isfile, paths))


def _same(one: Path, other: Path) -> bool:
    with suppress(OSError):
        return filecmp.cmp(one, other, shallow=False)
    return False


def in_natural_order(paths: Iterable[Path]) -> list[Path]:
    """Sorted as people count, and alike on every system.

    >>> [path.name for path in in_natural_order(map(Path, ["s10", "S2"]))]
    ['S2', 's10']
    """

    def key(path: Path) -> tuple[str, str]:
        text = shown(path).as_posix()
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), text.casefold()), text

    return sorted(paths, key=key)


def format_or_fault(path: Path) -> Format:
    """The format of a file that was not asked for by name, and so must not stop the search."""
    try:
        return recognise(path)
    except RecordingError as error:
        return Format("", refusal=str(error))


def is_recording(path: Path, found: Format) -> bool:
    """Whether a file found among others is a recording, sound or not, and no table or note."""
    if path.suffix.lower() in RECORDING_SUFFIXES:
        return not found.is_curve and found.name != DATALESS
    if found.name == DELIMITED and found.text:
        with suppress(RecordingError):
            titles = found.text.titles
            axes = {axis_named(title) for title in titles}
            timed = any(map(TIME_TITLE.search, titles))
            if found.text.count_lines() < _FEWEST_UNTITLED_ROWS:
                return timed and "Z" in axes
            numbered = all(re.fullmatch(r"(?i)|(ch|col|comp)\D*\d+", title) for title in titles)
            return timed or numbered or "Z" in axes or len(titles) == 1
    return bool(found.read)


def _tidied(text: str) -> str:
    # Tables typed on Windows must work elsewhere, and its "Copy as path" adds quotes.
    return text.strip().strip('"').strip().replace("\\", "/").replace("\0", "")


def _exists(path: Path) -> bool:
    return os.path.exists(path)  # noqa: PTH110 (never raises, however odd the name)


def _matches(name: str, folder: Path) -> list[Path]:
    path = folder / name if _exists(folder / name) else _loosely(folder, name)
    if inside := _in_archive(name, folder):
        return inside
    if path is not None:
        return _wanted(files_under(path), f'The folder "{name}"') if path.is_dir() else [path]
    # Brackets are more often part of a name than a set of letters. A name may lack its ending.
    for pattern in (name.replace("[", "[[]"), name, f"{glob.escape(name)}.*"):
        with suppress(OSError, ValueError, re.error):
            found = [folder / n for n in glob.glob(pattern, root_dir=folder, recursive=True)]  # noqa: PTH207
            files = [each for path in found for each in _opened(path)]
            if files := [each for each in files if each.is_file()]:
                return _wanted(in_natural_order(set(files)), f'"{name}"')
    verb = "matches no file" if re.search(r"[*?]", name) else "does not exist"
    where = "" if Path(name).is_absolute() else f' in "{shown(folder)}"'
    raise RecordingError(f'"{name}" {verb}{where}. Check `file`; paths start from the table.')


def _in_archive(name: str, folder: Path) -> list[Path]:
    """The files of a name that leads to an archive, or through one as if it were a folder."""
    parts = Path(name).parts
    for count in range(1, len(parts) + 1):
        path = _loosely(folder, "/".join(parts[:count]))
        if path is None:
            break
        if is_archive(path):
            inside = _unpacked(path)
            if rest := "/".join(parts[count:]):
                return _matches(rest, inside)
            return _wanted(files_under(inside), f'"{name}"')
    return []


def _opened(path: Path) -> list[Path]:
    return files_under(_unpacked(path) if is_archive(path) else path) or [path]


def _unpacked(path: Path) -> Path:
    try:
        return unpacked(path)
    except InputError as error:
        raise RecordingError(str(error)) from None


def _loosely(folder: Path, name: str) -> Path | None:
    """The one path that differs only in case or in how accents are coded, as Windows would find."""

    def folded(text: str) -> str:
        return unicodedata.normalize("NFC", text).casefold()

    if re.search(r"[*?]", name):
        return None
    path = folder
    for part in Path(name).parts:
        same = [path / part]
        if not _exists(same[0]):
            try:
                same = [each for each in path.iterdir() if folded(each.name) == folded(part)]
            except OSError:
                return None
        if len(same) != 1:
            return None
        path = same[0]
    return path


def _wanted(paths: list[Path], name: str) -> list[Path]:
    """Among files that were not named one by one: the recordings or, failing them, the curves."""
    if len(paths) == 1:
        return paths
    found = {path: format_or_fault(path) for path in paths}
    wanted = [path for path in paths if is_recording(path, found[path])]
    wanted = wanted or [path for path in paths if found[path].is_curve]
    wanted = wanted or [path for path in paths if found[path].read]
    if not wanted:
        raise RecordingError(f"{name} holds no recording or H/V curve. Check `file`.")
    return wanted
