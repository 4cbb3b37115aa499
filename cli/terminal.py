"""Prints results to standard output, and messages and progress to standard error, with control characters replaced."""

import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import TYPE_CHECKING

from ..schema.addresses import without_password
from ..schema.errors import quoted as quoted
from ..schema.progress import Progress, Step, quiet
from ..schema.wording import plural

if TYPE_CHECKING:
    import polars as pl

TERMINAL_ROWS = 60
_CONTROL = r"[\x00-\x08\x0b-\x1f\x7f-\x9f]"


def show(text: str) -> None:
    print(re.sub(_CONTROL, "�", text))


def without_typed_passwords(message: str) -> str:
    """The message, with the password taken out wherever it repeats an argument of the command."""
    values = (argument.partition("=")[2] if argument.startswith("-") else argument for argument in sys.argv[1:])
    for value in (value for value in values if without_password(value) != value):
        for form in (value, repr(value)[1:-1], str(PurePath(value))):
            message = message.replace(form, without_password(value))
    return message


def tell(text: str) -> None:
    sys.stdout.flush()
    print(re.sub(_CONTROL, "�", without_typed_passwords(text)), file=sys.stderr)


@contextmanager
def progress() -> Iterator[Progress]:
    """On a terminal, a line that says what is being done. A `Step` adds a bar, a count and the time left."""
    if not sys.stderr.isatty():
        yield quiet
        return
    from .progress_bar import progress_bar

    with progress_bar() as report:
        yield lambda message: report(re.sub(_CONTROL, "�", message), message if isinstance(message, Step) else None)


def table(frame: "pl.DataFrame", indent: str = "") -> str:
    """A frame as aligned text, with numbers to the right and nulls blank."""
    import polars as pl

    from ..pipelines.outputs.formats import flat

    columns = []
    for place, column in enumerate(flat(frame)):
        is_float = column.dtype.is_float()
        texts = column.round(6).cast(pl.String).str.strip_suffix(".0") if is_float else column.cast(pl.String)
        cells = pl.concat([pl.Series([column.name, ""]), texts.alias("").fill_null("")])
        cells = cells.str.replace_all(r"[\t\r\n]+", " ")
        width = max(cells.str.len_chars())
        cells = cells.scatter(1, "-" * width)
        padded = cells.str.pad_start(width) if column.dtype.is_numeric() else cells.str.pad_end(width)
        columns.append(padded.alias(str(place)))
    if not columns:
        return ""
    lines = pl.select(pl.concat_str(columns, separator="  ").str.strip_chars_end()).to_series()
    return "\n".join(indent + line for line in lines)


def show_frame(frame: "pl.DataFrame", format: str) -> None:
    from ..pipelines.outputs import formats

    if format == "table":
        rows = TERMINAL_ROWS if sys.stdout.isatty() else frame.height
        show(table(frame.head(rows)))
        if frame.height > rows:
            tell(f"… and {plural(frame.height - rows, 'more row')}. --format csv or -o FILE gives them all.")
    elif frame.width:
        buffer = io.BytesIO()
        (formats.write_csv if format == "csv" else formats.write_json)(frame, buffer)
        sys.stdout.flush()
        sys.stdout.buffer.write(buffer.getvalue() + (b"\n" if format == "json" else b""))


def finding_line(finding: dict[str, object]) -> str:
    row, column = finding["source_row"], finding["source_column"]
    place = (finding["source_file"], finding["source_sheet"], row and f"row {row}", column and f"column {column!r}")
    return f"{finding['severity']}: {', '.join(str(part) for part in place if part)}: {finding['message']}"
