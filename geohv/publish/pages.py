"""Templates for HTML, SVG and XML, in which every value stays text."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from geohv.publish import scales

_ROOT = Path(__file__).parent
#: XML 1.0 has no way to write these, and one of them makes a whole project unreadable.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def render(template: str, **values: Any) -> Markup:
    """Fill the template at a path under this package."""
    text = _environment().get_template(template).render(**values)
    return Markup(_UNWRITABLE.sub("", text))


def source(path: str) -> Markup:
    """A script or style sheet of this package, as it stands."""
    return Markup((_ROOT / path).read_text(encoding="utf-8"))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_ROOT),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    palette = {"ink": scales.INK, "muted": scales.MUTED, "blue": scales.BLUE, "red": scales.RED}
    environment.globals |= {"source": source, "palette": palette}
    return environment
