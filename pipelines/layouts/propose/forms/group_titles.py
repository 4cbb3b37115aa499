"""Finds the title that stands over a group of labels on a form, or over their values."""

import re

from .....schema.vocabulary import pattern
from ...caching import cache_by_text
from ...grid import Address, Sheet
from ...headers.sieve_names import plain
from ...values.cell_kinds import is_value, split_label


def title_over(cell: Address, sheet: Sheet, taken: set[Address]) -> str | None:
    """The nearest words above a cell that have no value of their own. The search stops at a blank row."""
    for row in range(cell.row - 1, 0, -1):
        text, beside = sheet.at(row, cell.column) or "", sheet.at(row, cell.column + 1) or ""
        has_value = is_value(beside) or (text.endswith(":") and beside) or (split_label(text) or ("", ""))[1]
        if text and not is_value(text) and not has_value and Address(row, cell.column) not in taken:
            return text
        if row + 1 not in sheet.rows:
            break
    return None


@cache_by_text
def is_specification(title: str) -> bool:
    return bool(re.fullmatch(rf"{pattern('specification')}\W*", plain(title)))


def is_requirement(cell: Address, sheet: Sheet) -> bool:
    """Whether a cell is a limit such as `35 max`, or stands in a column headed `Specification`."""
    text = sheet.cells[cell].lower()
    is_bound = re.search(r"\d", text) and re.fullmatch(pattern("statistic"), re.sub(r"[\d\W]", "", text))
    return bool(is_bound) or is_specification(title_over(cell, sheet, set()) or "")
