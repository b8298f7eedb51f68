"""XML within limits of size and nesting: StationXML, GPX and KML."""

from typing import IO, Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from geohv.errors import InputError
from geohv.io.text import decode_text
from geohv.limits import MAX_NESTING, MAX_TABLE_BYTES


class DamagedXmlError(InputError):
    """The text is not well-formed XML. The message is only the parser's, for a caller to quote."""


def read_xml(file: IO[bytes], name: str) -> Element:
    """The root element. Tags lose their namespace prefix, which writers choose freely."""
    return _read(file, name, MAX_NESTING)


def check_xml(file: IO[bytes], name: str) -> None:
    """Refuse a file that is past the limits, without keeping what it holds."""
    _read(file, name, 1)


def _read(file: IO[bytes], name: str, kept_depth: int) -> Element:
    data = file.read(MAX_TABLE_BYTES + 1)
    if len(data) > MAX_TABLE_BYTES:
        raise InputError(
            f"{name} is past the limit of {MAX_TABLE_BYTES / 1e6:,.0f} MB for an XML file. "
            "Export only the survey's stations."
        )
    try:
        return _parsed(data, name, kept_depth)
    except (expat.ExpatError, LookupError, ValueError) as error:
        fault = error
    try:  # An editor has saved it in another encoding than it declares, or in one that expat lacks.
        return _parsed(decode_text(data, name).lstrip(), name, kept_depth)
    except (expat.ExpatError, ValueError):
        raise DamagedXmlError(str(fault)) from None


def _parsed(data: bytes | str, name: str, kept_depth: int) -> Element:
    builder, parser = TreeBuilder(), expat.ParserCreate()
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_NESTING:
            raise InputError(f"{name} is nested over {MAX_NESTING} levels deep. Export it again.")
        if depth <= kept_depth:
            builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        if depth <= kept_depth:
            builder.end(tag.rpartition(":")[2])
        depth -= 1

    def refuse(*_: Any) -> None:
        # A few lines of them can unfold to gigabytes, or name other files.
        raise InputError(
            f"{name} defines XML entities, which geohv does not read. Export it again."
        )

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse
    parser.Parse(data, True)
    return builder.close()
