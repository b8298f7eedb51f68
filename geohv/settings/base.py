"""How a setting is declared: once, with its default, unit, limits and help."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class Section(BaseModel):
    """One table of survey.toml. Unknown keys are errors, and values never change once read."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def setting(default: Any, help: str, *, unit: str = "", path: bool = False, **limits: Any) -> Any:
    """Declare a setting. Pass ``...`` as the default of one that must be given.

    A `path` is made absolute on loading, against the folder of the file that gave it.
    `limits` are pydantic's: ``gt``, ``ge``, ``le``, ``min_length`` and so on.
    """
    return Field(
        default, description=help, json_schema_extra={"unit": unit, "path": path}, **limits
    )
