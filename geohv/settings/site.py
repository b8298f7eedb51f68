"""Settings of the site classes."""

import re
from typing import Any, Literal, get_args

from pydantic import field_validator

from geohv.settings.base import Section, setting

CodeName = Literal[
    "nehrp",
    "nehrp_2020",
    "ec8",
    "ec8_gen2",
    "ntc_2018",
    "sni_1726",
    "tbdy_2018",
    "taiwan",
    "ts_1170_5",
    "nzs_1170_5",
    "ds61",
    "nch433",
    "japan_bridges",
    "period",
]
#: Stations have these classes whatever is chosen, since scripts read their columns.
USUAL_CODES: tuple[CodeName, ...] = ("nehrp", "ec8", "period")


def _bare(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name)).casefold()


_SPELLINGS = {_bare(name): name for name in get_args(CodeName)} | {"asce722": "nehrp_2020"}


class SiteSettings(Section):
    """Site classes."""

    codes: tuple[CodeName, ...] = setting(
        USUAL_CODES, "Building codes to classify by. Each gives station columns, a map and zones."
    )

    @field_validator("codes", mode="before")
    @classmethod
    def _as_declared(cls, value: Any) -> Any:
        """Codes are written in many ways, as "SNI 1726" or "nehrp-2020"."""
        names = value if isinstance(value, list | tuple) else [value]
        for name in names:
            if _bare(name) not in _SPELLINGS:
                raise ValueError(
                    f"the code {name!r} is unknown. Choose from {', '.join(get_args(CodeName))}"
                )
        return tuple(dict.fromkeys(_SPELLINGS[_bare(name)] for name in names))
