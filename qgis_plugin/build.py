"""Build dist/geohv_qgis.zip: the plugin, the engine and the manual. Needs Python and pip."""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PLUGIN = ROOT / "qgis_plugin" / "geohv_qgis"
SOURCE, MANUAL = (".py", ".json", ".svg", ".md"), (".md", ".png", ".jpg")
CONTACTS = ("email", "repository", "tracker")


def build_wheel(folder: Path) -> Path:
    """The engine's wheel, without its dependencies."""
    command = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", str(folder)]
    if subprocess.run([*command, str(ROOT)]).returncode:
        raise SystemExit("pip could not build the wheel. It needs Python 3.11 or later.")
    return next(folder.glob("geohv-*.whl"))


def write_zip(path: Path, wheel: Path, contacts: dict[str, str]) -> None:
    """One top folder, as QGIS wants it. The plugin takes its version from the wheel."""
    files = {file.relative_to(PLUGIN).as_posix(): file for file in _with_endings(PLUGIN, SOURCE)}
    for file in _with_endings(ROOT / "docs", MANUAL):
        files[f"help/{file.relative_to(ROOT / 'docs').as_posix()}"] = file
    files |= {"LICENSE": ROOT / "LICENSE", wheel.name: wheel}
    # QGIS reads the file with interpolation, to which a lone % is an error.
    entries = {"version": wheel.name.split("-")[1], **contacts}
    added = "".join(f"{key}={value.replace('%', '%%')}\n" for key, value in entries.items())
    metadata = (PLUGIN / "metadata.txt").read_text(encoding="utf-8") + added
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in files.items():
            archive.write(file, f"{PLUGIN.name}/{name}")
        archive.writestr(f"{PLUGIN.name}/metadata.txt", metadata)


def _with_endings(folder: Path, endings: tuple[str, ...]) -> list[Path]:
    return [file for file in sorted(folder.rglob("*")) if file.suffix in endings]


def _email(text: str) -> str:
    if not re.fullmatch(r"[^\s@]+@[^\s@]+\.[^\s@]+", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not an e-mail address")
    return text


def _address(text: str) -> str:
    if not re.fullmatch(r"https?://\S+", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not an address that starts with https://")
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "dist" / "geohv_qgis.zip")
    upload = parser.add_argument_group("what the QGIS plugin repository asks for")
    upload.add_argument("--email", type=_email, help="the maintainer's address")
    upload.add_argument("--repository", type=_address, help="where the source is")
    upload.add_argument("--tracker", type=_address, help="where to report faults")
    upload.add_argument("--homepage", type=_address, help="by default, the repository")
    given = parser.parse_args()
    given.homepage = given.homepage or given.repository
    contacts = {key: value for key in (*CONTACTS, "homepage") if (value := getattr(given, key))}
    with tempfile.TemporaryDirectory() as folder:
        write_zip(given.output, build_wheel(Path(folder)), contacts)
    print(given.output)
    if missing := [f"--{key}" for key in CONTACTS if key not in contacts]:
        print(f"It installs as it is. To upload it, give {', '.join(missing)}.", file=sys.stderr)


if __name__ == "__main__":
    main()
