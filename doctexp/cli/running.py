"""What the commands that run a study share."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

Out = Annotated[
    Path, typer.Option(metavar="DIR", help="The folder for the store, the tables and the page.")
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", metavar="N", help="Runs at once. Default: one for each core."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]


@contextmanager
def resumable() -> Iterator[None]:
    """After Ctrl-C, tell the user that nothing is lost."""
    try:
        yield
    except KeyboardInterrupt:
        print("interrupted; finished runs are stored, so run again to resume", file=sys.stderr)
        raise typer.Exit(130) from None
