"""JSON from any file, within the limit of nesting."""

import json
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from geohv.errors import InputError
from geohv.limits import MAX_NESTING

_STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"')
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
#: As signed bytes, a bracket that opens is 1 and one that closes is -1.
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")


def parse_json(text: str, name: str, object_hook: Callable[[Any], Any] | None = None) -> Any:
    """The value in a text. `name` is the file's, for messages."""
    too_deep = InputError(
        f"{name} is nested more than {MAX_NESTING} levels deep, which is the limit. "
        "Is it the right file?"
    )
    try:
        value = json.loads(text, object_hook=object_hook)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}: this is not valid JSON ({error.msg}). "
            "Export the file again."
        ) from None
    except RecursionError:
        raise too_deep from None
    except (ValueError, TypeError):
        raise InputError(f"{name} holds a value that cannot be read. Export it again.") from None
    steps = _STRING.sub(b"", text.encode(errors="replace")).translate(_STEPS, _NOT_BRACKETS)
    if np.frombuffer(steps, np.int8).cumsum(dtype=np.int32).max(initial=0) > MAX_NESTING:
        raise too_deep
    return value
