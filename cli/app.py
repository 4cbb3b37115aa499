"""The application, which each module of `commands/` adds its commands to."""

from typing import Annotated, Any

from typer import Exit, Option, Typer
from typer.core import TyperGroup

from .terminal import show, without_typed_passwords


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        """Runs a command, and removes passwords from usage errors, which repeat the arguments."""
        try:
            return super().invoke(ctx)
        except Exception as error:
            if isinstance(message := getattr(error, "message", None), str):
                vars(error)["message"] = without_typed_passwords(message)
            raise


app = Typer(cls=_Commands, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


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
