"""Reads a specification from a CSV file or a workbook, and names every row that is wrong."""

import math
import re
from difflib import get_close_matches
from importlib.resources import files
from pathlib import Path

from ....schema import systems
from ....schema.classes import spelling_key, spellings
from ....schema.errors import InputError
from ....schema.results import SAMPLES
from ....schema.specification import Requirement, Specification
from ...layouts.headers.meanings import ANY_GRADING, match_text
from ...runs.landing import reading_errors
from ...store.folder import PathLike, user_path
from ..small_tables import table_with

_HEADERS = {"min": "min", "minimum": "min", "max": "max", "maximum": "max", "oneof": "one_of", "noneof": "none_of"}
# The system of each column that holds a class.
SYSTEM_OF = {
    column: system.name
    for system in systems.ALL.values()
    for column in (system.class_column, system.group_column, f"{system.name}_final")
}


def classes_meant(written: str, column: str) -> list[str]:
    """The classes that one word of a list stands for. In AASHTO, `A-1` stands for A-1-a and A-1-b."""
    if column not in SYSTEM_OF:
        return [written]
    known, key = spellings(SYSTEM_OF[column]), spelling_key(written)
    subgroups = [name for name in known.values() if spelling_key(name.rpartition("-")[0]) == key]
    return [known[key]] if key in known else subgroups


def _listed(text: str, column: str) -> tuple[str, ...]:
    """Splits a list of classes at commas or semicolons, or else at spaces, unless the whole text is one class."""
    is_one_class = column in SYSTEM_OF and " ".join(text.lower().split()) in spellings(SYSTEM_OF[column]).values()
    items = re.split("[,;]", text) if re.search("[,;]", text) or is_one_class else text.split()
    for item in filter(str.strip, items):
        if not classes_meant(item.strip(), column):
            raise ValueError(f"{item.strip()!r} is no class of {systems.ALL[SYSTEM_OF[column]].title}.")
    return tuple(filter(None, map(str.strip, items)))


def _number(cells: dict[str, str], name: str) -> float | None:
    text = cells.get(name, "").removesuffix("%").strip()
    if not re.fullmatch(r"([-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d\d?)?)?", text):
        raise ValueError(f"its {name} is {text!r}, which is no number.")
    return float(text.replace(",", ".")) if text else None


def _subject(quantity: str, columns: list[str]) -> tuple[str | None, float | None]:
    """The column or the sieve size that a quantity names. Any header that a run reads, such as `PI`, is accepted."""
    by_name = {name.lower(): name for name in columns}
    match = None if quantity.lower() in SAMPLES else next(iter(match_text(quantity)), None)
    if match and match.size_mm and match.field in ("passing_pct", ANY_GRADING):
        return None, match.size_mm
    if match and match.field in columns and not match.is_weak:
        return match.field, None
    if quantity.lower() in by_name:
        return by_name[quantity.lower()], None
    near = [by_name[name] for name in get_close_matches(quantity.lower(), by_name, 2)]
    hint = f"Did you mean {' or '.join(near)}?" if near else "Give a column of `samples`, or a sieve as passing_2mm."
    raise ValueError(f"there is no quantity {quantity!r}. {hint}")


def _requirement(cells: dict[str, str], columns: list[str]) -> Requirement:
    column, size = _subject(cells["quantity"], columns)
    low, high = _number(cells, "min"), _number(cells, "max")
    one_of, none_of = (_listed(cells.get(name, ""), column or "") for name in ("one_of", "none_of"))
    if (-math.inf if low is None else low) > (math.inf if high is None else high):
        raise ValueError(f"its minimum {low:g} is above its maximum {high:g}.")
    requirement = Requirement(cells["quantity"], column, size, low, high, one_of, none_of)
    if not requirement.in_words:
        raise ValueError(f"it requires nothing of {requirement.quantity}. Fill in min, max, one_of or none_of.")
    if (size and (one_of or none_of)) or (column in SYSTEM_OF and requirement.range_in_words):
        raise ValueError(f"{requirement.quantity} takes {'min and max' if size else 'one_of and none_of'} only.")
    return requirement


def _path_of(given: PathLike) -> Path:
    path, folder = user_path(given), Path(str(files("soilbatch.data")), "specifications")
    examples = {example.stem: example for example in sorted(folder.glob("*.csv"))}
    if not path.is_file() and str(given) not in examples:
        raise InputError(f"There is no file {given}. The example specifications are {', '.join(examples)}.")
    return path if path.is_file() else examples[str(given)]


def read_specification(given: PathLike, columns: list[str]) -> Specification:
    """Reads a specification from a path, or an example by its name. `columns` are the columns of `samples`."""
    path = _path_of(given)
    try:
        with reading_errors():
            table = table_with(path, {"quantity"})
    except InputError as error:
        raise error.within(str(given)) from None
    if table is None:
        raise InputError(f"{given} has no column `quantity`. Its header must be quantity,min,max,one_of,none_of.")
    rows, header_row = table
    names = [_HEADERS.get(spelling_key(cell), cell.strip().lower()) for cell in rows[header_row]]
    requirements, remarks, problems = [], [], []
    for number, row in enumerate(rows, 1):
        cells = {"quantity": ""} | dict(zip(names, map(str.strip, row), strict=False))
        if row and row[0].startswith("#") and not match_text(row[0]):
            remarks.append(",".join(filter(None, row)).lstrip("# "))
        elif number > header_row + 1 and any(cells.get(name) for name in ("quantity", *_HEADERS.values())):
            try:
                requirements.append(_requirement(cells, columns))
            except ValueError as error:
                problems.append(f"{given}, row {number}: {error}")
    if problems or not requirements:
        raise InputError("\n".join(problems) or f"{given} has no requirements. Add a row for each under its header.")
    return Specification(path.stem, requirements, remarks)
