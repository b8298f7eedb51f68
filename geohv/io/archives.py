"""ZIP, tar and compressed files as folders.

An archive is unpacked once, into a temporary folder that lasts as long as the program. `shown`
gives a member the path that the user knows it by, such as field.zip/S1.mseed.
"""

import bz2
import gzip
import lzma
import re
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO, Any

from geohv.errors import InputError
from geohv.io.local_files import first_bytes
from geohv.limits import (
    MAX_ARCHIVE_DEPTH,
    MAX_FILES,
    MAX_NESTING,
    MAX_PACKING_RATIO,
    MAX_UNPACKED_BYTES,
)

_COMPRESSORS: dict[bytes, Callable[[Path], Any]] = {
    rb"\x1f\x8b\x08": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_ZIP = rb"PK(\x03\x04|\x05\x06|\x07\x08|00PK)"
#: Known, so that what they store unpacked is never taken for one recording; but not opened.
_CLOSED = rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd"
#: These are ZIP files too.
_DOCUMENTS = {".xlsx", ".xlsm", ".xlsb", ".ods", ".odt", ".docx", ".pptx", ".kmz", ".qgz", ".npz"}
_DOCUMENT_MEMBERS = {"[Content_Types].xml", "mimetype"}
#: Silence packs without limit, so any archive may unpack to this much.
_ALWAYS_ALLOWED_BYTES = 200_000_000
_CHUNK_BYTES = 2**20
_UTF8_NAME = 0x800
_DAMAGE = (
    zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, struct.error, EOFError,
    OSError, ValueError, OverflowError, IndexError, RuntimeError, MemoryError,
)  # fmt: skip

_folders: dict[tuple[Path, int, int], TemporaryDirectory[str]] = {}
_archive_of: dict[str, Path] = {}


def looks_packed(head: bytes) -> bool:
    """Whether a file's first bytes are those of any archive, or of a document that is one."""
    return _is_tar(head) or any(re.match(mark, head) for mark in (_ZIP, _CLOSED, *_COMPRESSORS))


def is_archive(path: Path) -> bool:
    """Whether a file is packed files, and no workbook or the like."""
    with suppress(InputError):
        if path.suffix.lower() not in _DOCUMENTS and looks_packed(first_bytes(path)):
            with suppress(*_DAMAGE), zipfile.ZipFile(path) as archive:
                return not _DOCUMENT_MEMBERS & set(archive.namelist())
            return True
    return False


def unpacked(path: Path) -> Path:
    """A folder with the archive's files. An archive inside it has become a folder of its name."""
    status = path.stat()
    key = (path.absolute(), status.st_mtime_ns, status.st_size)
    if key not in _folders:
        folder = TemporaryDirectory(prefix="geohv-", ignore_cleanup_errors=True)
        room = max(MAX_PACKING_RATIO * status.st_size, _ALWAYS_ALLOWED_BYTES)
        try:
            _Unpacking(path.name, min(room, MAX_UNPACKED_BYTES)).unpack(path, Path(folder.name), 1)
        except BaseException:
            folder.cleanup()
            raise
        _folders[key] = folder
    _archive_of[_folders[key].name] = path
    return Path(_folders[key].name)


def shown(path: Path) -> Path:
    """The path of an unpacked file by way of its archive. Any other path is left as it is."""
    for folder in (path, *path.parents) if _archive_of else ():
        if archive := _archive_of.get(str(folder)):
            return archive / path.relative_to(folder)
    return path


def _is_tar(head: bytes) -> bool:
    """By the checksum of its first header, since the oldest kind has no mark."""
    stated = re.fullmatch(rb" *([0-7]{3,7})[\0 ]+", head[148:156])
    blanked = head[:148] + b" " * 8 + head[156:512]
    return bool(stated and len(blanked) == 512 and int(stated[1], 8) == sum(blanked))


@dataclass
class _Unpacking:
    """One archive and all that are inside it share the limits."""

    name: str
    room_bytes: int
    bytes_written: int = 0
    files: int = 0

    def unpack(self, path: Path, folder: Path, depth: int) -> None:
        if depth > MAX_ARCHIVE_DEPTH:
            raise self._refusal(f"holds archives nested over {MAX_ARCHIVE_DEPTH} deep")
        try:
            written = [self._write(folder, *member) for member in self._members(path)]
            for inner in filter(is_archive, written):
                if not re.match(_CLOSED, first_bytes(inner)):
                    with TemporaryDirectory(dir=folder) as aside:
                        packed = inner.rename(Path(aside, inner.name))
                        inner.mkdir()
                        self.unpack(packed, inner, depth + 1)
        except _DAMAGE as error:
            cause = getattr(error, "strerror", None) or str(error)[:120] or type(error).__name__
            raise InputError(
                f'"{self.name}" cannot be unpacked ({cause}). Copy it again, or unpack it '
                "yourself and give the folder."
            ) from None

    def _members(self, path: Path) -> Iterator[tuple[str, IO[bytes]]]:
        head = first_bytes(path)
        opener = next((own for mark, own in _COMPRESSORS.items() if re.match(mark, head)), None)
        if _is_tar(head):
            with path.open("rb") as file:
                yield from self._tar_members(file)
        elif re.match(_ZIP, head):
            yield from self._zip_members(path)
        elif opener is None:
            raise self._refusal("is a 7z, RAR or Zstandard archive, which geohv does not open")
        else:
            # Unpacked first, so that tar's own headers count against the limit too.
            with opener(path) as packed, TemporaryFile() as plain:
                self._copy(packed, plain)
                self.bytes_written -= plain.tell()
                plain.seek(0)
                is_tar = _is_tar(plain.read(512))
                plain.seek(0)
                yield from self._tar_members(plain) if is_tar else [(path.stem, plain)]

    def _zip_members(self, path: Path) -> Iterator[tuple[str, IO[bytes]]]:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            self._check(len(members), sum(member.file_size for member in members))
            self.files += len(members)
            for member in members:
                name = member.filename
                if member.flag_bits & 1:
                    raise self._refusal("is locked with a password")
                if not member.flag_bits & _UTF8_NAME:  # macOS writes UTF-8 and does not say so.
                    with suppress(UnicodeError):
                        name = name.encode("cp437").decode()
                is_link = member.external_attr >> 28 == 0o12
                if not (is_link or name.endswith(("/", "\\"))):
                    with archive.open(member) as file:
                        yield name, file

    def _tar_members(self, packed: IO[bytes]) -> Iterator[tuple[str, IO[bytes]]]:
        with tarfile.open(fileobj=packed, mode="r:", errors="replace") as archive:
            for member in archive:
                self._check(1, member.size)
                self.files += 1
                # A link could lead anywhere, and so only plain files are written.
                if member.isreg() and (file := archive.extractfile(member)):
                    yield member.name, file

    def _write(self, folder: Path, name: str, source: IO[bytes]) -> Path:
        # With no root, drive or "..", the path stays inside the folder on any system.
        parts = [_plain(part) for part in re.split(r"[/\\]", name) if part.strip(". ")] or ["_"]
        if len(parts) > MAX_NESTING:
            raise self._refusal(f"has folders nested over {MAX_NESTING} deep")
        path = folder.joinpath(*parts)
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists():  # A name used twice, or in two cases.
            path = path.with_stem(f"{path.stem} ({self.files}-{self.bytes_written})")
        with path.open("wb") as file:
            self._copy(source, file)
        return path

    def _copy(self, source: IO[bytes], target: IO[bytes]) -> None:
        while chunk := source.read(_CHUNK_BYTES):
            self._check(0, len(chunk))
            self.bytes_written += target.write(chunk)

    def _check(self, more_files: int, more_bytes: int) -> None:
        if self.files + more_files > MAX_FILES:
            raise self._refusal(f"holds over {MAX_FILES:,} files")
        if self.bytes_written + more_bytes > self.room_bytes:
            raise self._refusal(
                f"unpacks to over {self.room_bytes / 1e6:,.0f} MB, the limit for its size"
            )

    def _refusal(self, why: str) -> InputError:
        return InputError(f'"{self.name}" {why}. Unpack it yourself, and give the folder.')


def _plain(part: str) -> str:
    """A name that Windows takes for a file, and not for a drive, a stream or a device."""
    part = re.sub(r'[\x00-\x1f:*?"<>|]', "_", part).rstrip(". ")
    return re.sub(r"(?i)^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)", r"\1_", part)
