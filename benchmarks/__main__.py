"""Run the benchmarks, all or those named, and print what they measure."""

import argparse
import compileall
import os
import platform
import tempfile
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

NAMES = (
    "stations",
    "directivity",
    "arrows",
    "kriging",
    "valleys",
    "updates",
    "field",
    "review",
    "scale",
)


def main() -> None:
    """Each benchmark is a module whose `run(folder)` yields lines."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"there is no benchmark {unknown.pop()}")
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("geohv", "hvsrpy", "pykrige", "numpy")
    )
    print(f"{packages}; {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
    # As pip did for the peers. A checkout may have no bytecode, and would compile on every run.
    compileall.compile_dir(Path(__file__).parents[1] / "geohv", quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            for line in import_module(f"benchmarks.{name}").run(Path(folder)):
                print(line, flush=True)


if __name__ == "__main__":
    main()
