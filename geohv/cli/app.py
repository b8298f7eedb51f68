"""The `geohv` program. Commands load their libraries when run, so that help is instant."""

import gc
import io
import os
import signal
import sys
from typing import Annotated

import typer

from geohv.cli import field_commands, setup_commands, survey_commands
from geohv.version import __version__

app = typer.Typer(
    name="geohv",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"geohv {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Seismic microzonation from ambient noise. To see what it does, run: geohv demo"""


app.command()(survey_commands.demo)
app.command()(survey_commands.run)
app.command()(survey_commands.analyse)
app.command()(setup_commands.init)
app.command()(field_commands.grid)
app.command()(field_commands.calibrate)
app.command()(survey_commands.profile)
app.command()(survey_commands.landslides)
app.command()(survey_commands.ssr)
app.command("map")(survey_commands.web_map)
app.command()(setup_commands.sample)
app.command()(setup_commands.settings)


def main() -> None:
    """Run the command in `sys.argv`."""
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or pipe may lack the letters of a station's name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Our matrices are small, and a pool of idle threads burns time from the moment it starts.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Leaving by an exception lets a stopped run clear away its half-written files.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    # Loading libraries makes many objects and no garbage; searching them takes 0.2 s a run.
    gc.set_threshold(50_000)
    try:
        # Windows would otherwise expand a `*` or `~` in our arguments.
        app(prog_name="geohv", windows_expand_args=False)
    finally:
        gc.freeze()
