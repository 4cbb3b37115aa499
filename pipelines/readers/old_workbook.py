"""Which cells of an .xls workbook are in a percent format. fastexcel gives their values, and no formats."""

import io
import re
from collections import defaultdict
from functools import cached_property


class OldWorkbook:
    """A sheet is read only if some cell format of the workbook is a percent."""

    def __init__(self, content: bytes) -> None:
        self._content = content

    def _read(self) -> dict[str, dict[int, list[int]]]:
        import xlrd

        options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "ignore_workbook_corruption": True}
        with xlrd.open_workbook(file_contents=self._content, logfile=io.StringIO(), **options) as book:
            # A percent sign in quotes, or after a backslash, is only text.
            codes = {key: re.sub(r'".*?"|\\.', "", one.format_str or "") for key, one in book.format_map.items()}
            styles = {one.xf_index for one in book.xf_list if not one.is_style and "%" in codes.get(one.format_key, "")}
            found: dict[str, dict[int, list[int]]] = {}
            for sheet in book.sheets() if styles else ():
                rows = found[sheet.name] = defaultdict(list)
                for number, cells in enumerate(sheet.get_rows(), 1):
                    for column in (column for column, cell in enumerate(cells, 1) if cell.xf_index in styles):
                        rows[column].append(number)
            return found

    @cached_property
    def _percents(self) -> dict[str, dict[int, list[int]]] | None:
        try:
            return self._read()
        except Exception:  # The library trusts the file's own offsets, so an odd file can raise anything.
            return None

    def percent_cells(self, sheet: str) -> dict[int, list[int]] | None:
        """The rows of such cells, by the number of their column. None if the formats cannot be read."""
        return None if self._percents is None else dict(self._percents.get(sheet, {}))
