"""The `doctexp` command: its subcommands, and how errors become exit statuses."""

import importlib
import pkgutil
import sys
import warnings
from typing import Annotated

import typer

from doctexp._version import __version__
from doctexp.cli import commands
from doctexp.core.errors import InputError, MissingExtraError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"doctexp {__version__}")
        raise typer.Exit


@app.callback(epilog="Example: doctexp solve network.aeon")
def _doctexp(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Directed Odd Cycle Transversal: solve it, approximate it, and check the paper."""


for _module in pkgutil.iter_modules(commands.__path__):
    _command = importlib.import_module(f"{commands.__name__}.{_module.name}")
    app.command(_module.name.replace("_", "-"), epilog=f"\b\nExample:\n  {_command.EXAMPLE}")(
        _command.command
    )


def main() -> None:
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        app(prog_name="doctexp")
    except (InputError, MissingExtraError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
