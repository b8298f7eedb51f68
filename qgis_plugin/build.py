"""Build dist/geohv_qgis.zip: the plugin, with the engine's wheel inside. Needs Python and pip."""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PLUGIN = ROOT / "qgis_plugin" / "geohv_qgis"


def build_wheel(folder: Path) -> Path:
    """The engine's wheel, without its dependencies."""
    command = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", str(folder)]
    if subprocess.run([*command, str(ROOT)]).returncode:
        raise SystemExit("pip could not build the wheel. It needs Python 3.11 or later.")
    return next(folder.glob("geohv-*.whl"))


def write_zip(path: Path, wheel: Path) -> None:
    """One top folder, as QGIS wants it. The plugin takes its version from the wheel."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(PLUGIN.rglob("*")):
            if file.suffix in (".py", ".json", ".svg"):
                archive.write(file, file.relative_to(PLUGIN.parent).as_posix())
        metadata = (PLUGIN / "metadata.txt").read_text(encoding="utf-8")
        version = wheel.name.split("-")[1]
        archive.writestr(f"{PLUGIN.name}/metadata.txt", f"{metadata}version={version}\n")
        archive.write(ROOT / "LICENSE", f"{PLUGIN.name}/LICENSE")
        archive.write(wheel, f"{PLUGIN.name}/{wheel.name}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "dist" / "geohv_qgis.zip")
    path = parser.parse_args().output
    with tempfile.TemporaryDirectory() as folder:
        write_zip(path, build_wheel(Path(folder)))
    print(path)


if __name__ == "__main__":
    main()
