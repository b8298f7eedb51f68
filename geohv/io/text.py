"""Bytes to text, whichever encoding the user's program chose."""

import codecs
import locale
import re

from geohv.errors import InputError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

#: Code pages of Latin alphabets, likeliest first, with the letters their languages use.
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøœùúûüß"
_LATIN_PAGES = (
    ("cp1252", _WESTERN),
    ("cp1254", "âçğıİîöşûü"),
    ("cp1250", "áâăąäćčçďđéęěíîĺľłńňóôöőŕřśšşťţúůüűýźžż"),
    ("cp850", _WESTERN),
    ("mac_roman", _WESTERN),
)
_OTHER_PAGES = [
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp874",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
]
#: What Windows calls two of them.
_WINDOWS_NAMES = {"cp936": "gb18030", "cp950": "big5"}
_SIGNS = "°ºª²³µ±×·–—‘’“”´«»€§©®…\N{NO-BREAK SPACE}"

#: A byte that is not UTF-8, as the error handler "surrogateescape" leaves it.
_STRAY = re.compile("[\udc80-\udcff]")

#: Enough of a file to tell its encoding.
_PROBE_BYTES = 65_536


def decode_text(data: bytes, name: str) -> str:
    """The text of a file, without its byte-order mark. Line ends are left as they are.

    >>> decode_text("Città 41°".encode("cp1252"), "stations.csv")
    'Città 41°'
    """
    encoding = _unicode_encoding(data)
    if encoding is None:
        if _is_mostly_utf8(data):
            return _STRAY.sub(_as_western, data.decode(errors="surrogateescape"))
        return data.decode(_code_page(data), errors="replace")
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        raise InputError(
            f"{name} begins as {encoding.upper().removesuffix('-SIG')} text but is damaged at "
            f"byte {error.start}. Save or export it again."
        ) from None


def guessed_code_page(data: bytes) -> str | None:
    """The code page that `decode_text` has to guess, or None if the bytes are Unicode."""
    return None if _unicode_encoding(data) or _is_mostly_utf8(data) else _code_page(data)


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16: digits and punctuation leave a zero in every other byte.
    even, odd = data[0:_PROBE_BYTES:2], data[1:_PROBE_BYTES:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 20:
            return encoding
    if not data.isascii():
        try:
            data.decode("utf-8")
        except UnicodeDecodeError:
            return None
    return "utf-8"


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether a few bytes were pasted into UTF-8 from an older file."""
    text = data.decode(errors="surrogateescape")
    strays = len(_STRAY.findall(text))
    return len(text) - len(text.encode("ascii", errors="ignore")) > 3 * strays


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _code_page(data: bytes) -> str:
    """Statistics need whole foreign words; scattered accents are judged by their letters."""
    words = re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data[: 16 * _PROBE_BYTES])
    probe = b" ".join(words)[:_PROBE_BYTES]
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", probe)))
    # A few words are too few for statistics, and most files are read where they were saved.
    own = _WINDOWS_NAMES.get(locale.getencoding(), locale.getencoding())
    if in_runs and own in _OTHER_PAGES and "\ufffd" not in data.decode(own, errors="replace"):
        return own
    if in_runs > len(re.findall(rb"[\x80-\xff]", probe)) / 2:
        from charset_normalizer import from_bytes

        best = from_bytes(probe, cp_isolation=_OTHER_PAGES).best()
        if best is not None:
            return best.encoding
    return min(_LATIN_PAGES, key=lambda page: _oddities(probe, *page))[0]


def _oddities(probe: bytes, encoding: str, letters: str) -> int:
    """Foreign characters, signs inside words, and capitals after small letters."""
    text = probe.decode(encoding, errors="replace")
    usual = set(letters + letters.upper() + _SIGNS)
    count = 0
    for before, char, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if not char.isascii():
            count += char not in usual
            count += char in _SIGNS and char != "’" and before.isalpha() and after.isalpha()
            count += char.isupper() and before.islower()
    return count
