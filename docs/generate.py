"""Write the files that follow from the declared settings: `python docs/generate.py`."""

import json
from pathlib import Path

from geohv.settings.reference import as_markdown, entries

ROOT = Path(__file__).resolve().parents[1]

_INTRODUCTION = """\
# Settings

Settings go in `survey.toml`, which `geohv init` writes, or in `--set KEY=VALUE`, which wins.
`--set` takes TOML values, and bare words as text. Paths are relative to the file, or to the working
folder when given with `--set`. An unknown key is an error. `docs/generate.py` writes this page.

"""


def generated() -> dict[Path, str]:
    """The text of each file."""
    forms = json.dumps([vars(entry) for entry in entries()], indent=1)
    return {
        ROOT / "docs" / "settings.md": _INTRODUCTION + as_markdown(),
        ROOT / "qgis_plugin" / "geohv_qgis" / "settings.json": forms + "\n",
    }


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8", newline="\n")
