"""Form fields made from the engine's own declaration of its settings.

Every field starts unset and shows its default in its label. Only what the user sets reaches the
engine, so a form never overrules a survey.toml or a preset by accident.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
    QgsProperty,
)

from .. import bundle
from ..engine.commands import set_option
from ..errors import PluginError
from .inputs import crs_text
from .titles import title_of

_UNSET, _NOTHING = "default", "none"
_TRUTHS = {"yes": True, "no": False}
#: Settings that name a field, and the parameter that holds its layer.
_FIELD_OF = {
    "layers.geology_field": "GEOLOGY",
    "landslides.direction_field": "LANDSLIDES",
    "landslides.critical_acceleration_field": "LANDSLIDES",
}
#: Settings that are layers have parameters of their own.
_LAYERS = ("stations", "files_folder", "thickness.calibrate", "vs30.calibrate")


@dataclass(frozen=True)
class Setting:
    """One entry of `geohv settings --json`."""

    key: str
    type: str
    default: Any
    unit: str
    choices: list[str]
    limits: dict[str, float]
    help: str

    @property
    def name(self) -> str:
        """The parameter's name: hv.window is HV_WINDOW."""
        return self.key.removeprefix("layers.").replace(".", "_").upper()

    @property
    def label(self) -> str:
        label = ", ".join(filter(None, [title_of(self.key, self.help), self.unit]))
        if self.default is None or self.default == []:
            return label
        return f"{label} (default: {_in_words(self.default)})"


def _in_words(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(json.dumps(v) if isinstance(v, list) else _in_words(v) for v in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:g}" if isinstance(value, float) else str(value)


@cache
def _declared() -> list[Setting]:
    entries = json.loads((bundle.FOLDER / "settings.json").read_text(encoding="utf-8"))
    return [Setting(**entry) for entry in entries]


def settings_of(keys: Sequence[str]) -> list[Setting]:
    """The settings that have these keys, or lie under one that ends in a dot."""
    return [
        setting
        for setting in _declared()
        if any(
            setting.key.startswith(key) if key[-1] == "." else setting.key == key for key in keys
        )
        and setting.type != "table"
        and setting.key not in _LAYERS
    ]


def _choice(setting: Setting) -> QgsProcessingParameterEnum:
    several = setting.type == "list"
    options = list(_TRUTHS) if setting.type == "boolean" else setting.choices
    parameter = QgsProcessingParameterEnum(
        setting.name,
        setting.label,
        [*options, _NOTHING] if several else [_UNSET, *options],
        allowMultiple=several,
        defaultValue=None if several else _UNSET,
        optional=several,
    )
    # Words stay right in saved models and scripts when a later version adds a choice.
    parameter.setUsesStaticStrings(True)
    return parameter


def _number(setting: Setting) -> QgsProcessingParameterNumber:
    types = QgsProcessingParameterNumber.Type
    kind = types.Integer if setting.type == "integer" else types.Double
    parameter = QgsProcessingParameterNumber(setting.name, setting.label, kind, optional=True)
    for limit, value in setting.limits.items():
        (parameter.setMinimum if limit in ("ge", "gt") else parameter.setMaximum)(value)
    return parameter


def parameter_for(setting: Setting) -> QgsProcessingParameterDefinition:
    """The widget that suits a setting."""
    name, label = setting.name, setting.label
    if setting.choices or setting.type == "boolean":
        parameter = _choice(setting)
    elif setting.type in ("number", "integer"):
        parameter = _number(setting)
    elif setting.key.rpartition(".")[2] == "crs":
        parameter = QgsProcessingParameterCrs(name, label, optional=True)
    elif setting.key in _FIELD_OF:
        parameter = QgsProcessingParameterField(
            name, label, None, _FIELD_OF[setting.key], optional=True
        )
    elif setting.type == "path":
        kinds = QgsProcessingParameterFile.Behavior
        kind = kinds.Folder if "folder" in setting.help else kinds.File
        parameter = QgsProcessingParameterFile(name, label, kind, optional=True)
    else:
        parameter = QgsProcessingParameterString(name, label, optional=True)
    commas = " Put commas between values." if setting.type == "list" and not setting.choices else ""
    parameter.setHelp(f"{setting.help}{commas} In survey.toml: {setting.key}")
    return parameter


def _chosen(setting: Setting, value: Any) -> Any:
    words = [str(word) for word in value] if isinstance(value, list) else str(value).split(",")
    options = _choice(setting).options()
    if unknown := [word for word in words if word not in options]:
        raise PluginError(
            f'{setting.name} cannot be "{unknown[0]}". Choose from: {", ".join(options)}.'
        )
    if setting.type == "list":
        return [word for word in words if word != _NOTHING]
    if words[0] == _UNSET:
        return None
    return _TRUTHS[words[0]] if setting.type == "boolean" else words[0]


def option_for(
    setting: Setting,
    algorithm: QgsProcessingAlgorithm,
    parameters: dict[str, Any],
    context: QgsProcessingContext,
) -> list[str]:
    """The `--set` for what the user put in a field; nothing if it was left alone."""
    value = parameters.get(setting.name)
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext())[0]
    # QGIS's NULL is neither None nor text.
    if value is None or str(value) in ("", "NULL", "[]"):
        return []
    arguments = (parameters, setting.name, context)
    definition = algorithm.parameterDefinition(setting.name)
    if isinstance(definition, QgsProcessingParameterEnum):
        value = _chosen(setting, value)
    elif isinstance(definition, QgsProcessingParameterCrs):
        crs = algorithm.parameterAsCrs(*arguments)
        value = crs_text(crs) if crs.isValid() else value if isinstance(value, str) else None
    elif setting.type in ("number", "integer"):
        read = (
            algorithm.parameterAsInt if setting.type == "integer" else algorithm.parameterAsDouble
        )
        value = read(*arguments)
    elif setting.type == "list":
        # The engine reads both TOML and plain words between commas.
        text = str(value).strip()
        return ["--set", f"{setting.key}={text if text.startswith('[') else f'[{text}]'}"]
    else:
        value = algorithm.parameterAsString(*arguments)
    return [] if value is None else set_option(setting.key, value)
