"""Time zones as people write them: offsets, abbreviations and the names of the IANA database."""

import re
from datetime import timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

_HOURS_EAST = {
    name: hours
    for hours, names in {
        -10: "HST", -9: "AKST", -8: "PST AKDT", -7: "MST PDT", -6: "MDT",
        -5: "EST COT PET ECT", -4: "EDT CLT BOT VET", -3: "BRT ART CLST UYT",
        0: "UTC GMT UT Z ZULU TU", 1: "WEST WAT MEZ", 2: "CEST MESZ SAST CAT",
        3: "EEST TRT TSI MSK EAT", 3.5: "IRST", 5: "PKT", 5.75: "NPT", 7: "WIB ICT",
        8: "WITA SGT MYT PHT HKT AWST BJT 北京时间", 9: "WIT JST KST", 9.5: "ACST", 10: "AEST",
        10.5: "ACDT", 11: "AEDT", 12: "NZST", 13: "NZDT",
    }.items()
    for name in names.split()
}  # fmt: skip
#: People write these all year round, so they follow summer time.
_SEASONAL = {"CET": "Europe/Brussels", "EET": "Europe/Athens", "WET": "Europe/Lisbon"}
#: These give no offset: CST is kept in Chicago, Havana and Beijing, and BST in London and Dhaka.
_LOCAL = r"LOCAL[E]?|LOKAL|SETEMPAT|YEREL|当地|LT|CST|CDT|IST|BST|AST"

_OFFSET = re.compile(
    r"\(?(?:UTC|GMT|UT)? ?([-+]?) ?(\d\d?)(?:[:.H]?([0134][05])|([.,](?:[05]|[27]5)))?(?::00)? ?H?"
    r"(?:\).*)?",
    re.ASCII,
)
_REGIONS = "Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US"
#: West and cat are words too, so within other text only capitals count.
_NAMES = "|".join(sorted({*_HOURS_EAST, *_SEASONAL} - {"Z"}))
_IN_TEXT = re.compile(
    r"(?<![A-Za-z])(?:(?i:UTC|GMT) ?[-+−–] ?\d[\d:.,]*h?"
    rf"|(?i:{_REGIONS})(?:/[-+\w]+)+|(?i:UTC|GMT|CES?T|WIB|WITA|{_LOCAL})|{_NAMES})(?![A-Za-z])"
    r"|(?<=[(\[])[-+−–]\d[\d:]*(?=[)\]])"
)


def split_zone(text: str) -> tuple[str, str | None]:
    """A heading or a time without the zone that it names, and that zone.

    >>> split_zone("Start (UTC+2)"), split_zone("10:00 local time, CEST")
    (('Start ( )', 'UTC+2'), ('10:00   time,  ', 'CEST'))
    """
    named = _IN_TEXT.findall(text)
    # In "CEST (UTC+2)" the offset is the surer, and in "local (WIB)" the name.
    best = max(named, key=lambda name: (name[-1].isdigit(), not _is_local(name)), default=None)
    return _IN_TEXT.sub(" ", text), best


@lru_cache(maxsize=256)
def parse_zone(text: str) -> tzinfo | None:
    """None for a local time whose offset is not told. A `ValueError` if it is no zone at all.

    >>> [str(parse_zone(name)) for name in ("GMT +5:30", "-3", "wib", "europe/rome", "local")]
    ['UTC+05:30', 'UTC-03:00', 'UTC+07:00', 'Europe/Rome', 'None']
    """
    name = re.sub("[−–]", "-", text).upper()
    if name in _HOURS_EAST:
        return timezone(timedelta(hours=_HOURS_EAST[name]))
    if offset := _OFFSET.fullmatch(name):
        hours = float(offset[2] + (offset[4] or "").replace(",", ".")) + int(offset[3] or 0) / 60
        if hours > 14:
            raise ValueError(text)
        return timezone(timedelta(hours=-hours if offset[1] == "-" else hours))
    if _is_local(name):
        return None
    if (within := split_zone(text)[1]) not in (None, text):
        return parse_zone(within)
    try:
        return ZoneInfo(_SEASONAL.get(name) or _iana_names().get(name.replace(" ", "_"), text))
    except (ZoneInfoNotFoundError, OSError):
        raise ValueError(text) from None


def _is_local(name: str) -> bool:
    return re.fullmatch(_LOCAL, name.upper()) is not None


@lru_cache(maxsize=1)
def _iana_names() -> dict[str, str]:
    return {name.upper(): name for name in available_timezones()}
