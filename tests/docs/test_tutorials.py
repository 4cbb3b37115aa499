"""The tutorials are followed step by step, and must give what they show."""

import re
import shlex

import openpyxl
import pytest

from soilbatch import SoilbatchError
from soilbatch.pipelines.outputs.documents.pdf import find_browser
from support import ROOT, command

STEP = re.compile(r'^```(\w+)(?: title="(.*?)")?\n((?s:.*?))^```|^(\| sample_id \|.*\n(?:\|.*\n)+)', re.MULTILINE)


def apply_diff(path, diff):
    text, lines = path.read_text("utf-8"), [line[1:] for line in diff.splitlines()]
    for old, new in zip(lines[::2], lines[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    path.write_text(text, "utf-8")


def fill_in_review(path, table):
    """The list must hold the table's rows, all but their last two cells."""
    header, _, *rows = ([cell.strip() or None for cell in line.split("|")[1:-1]] for line in table.splitlines())
    book = openpyxl.load_workbook(path)
    names, *listed = book["review"].rows
    places = [[cell.value for cell in names].index(name) for name in header]
    for row, cells in zip(rows, listed, strict=True):
        assert [cells[place].value for place in places[:-2]] == row[:-2]
        cells[places[-2]].value, cells[places[-1]].value = row[-2:]
    book.save(path)


@pytest.mark.parametrize("page", ["tutorial.md", "reclassifying.md", "road.md"])
def test_a_tutorial_gives_what_it_shows(page, tmp_path):
    printed, checked, steps = "", 0, (ROOT / "docs" / page).read_text("utf-8")
    if ".pdf" in steps:
        try:
            find_browser()
        except SoilbatchError:
            pytest.skip("this tutorial writes a PDF, and no browser is installed")
    for language, name, text, table in STEP.findall(steps):
        path = tmp_path / name
        if table:
            fill_in_review(tmp_path / "review.xlsx", table)
        elif language == "sh":
            done = [command(*shlex.split(line)[1:], cwd=tmp_path) for line in text.splitlines()]
            assert [step.stderr for step in done if step.returncode] == []
            printed = "".join(step.stdout + step.stderr for step in done)
        elif language == "diff":
            apply_diff(path, text)
        elif language == "text" or (name and path.exists()):
            assert text in (path.read_text("utf-8") if name else printed)
            checked += 1
        elif name:
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, "utf-8")
    assert checked >= 3
