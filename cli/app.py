"""The application, which each module of `commands/` adds its commands to."""

from typing import Annotated

from typer import Exit, Option, Typer

from .terminal import show

app = Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        show(f"soilbatch {version('soilbatch')}")
        raise Exit


@app.callback()
def _soilbatch(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Classify whole archives of soil tests by IS 1498, USCS and AASHTO. To start: soilbatch demo"""
