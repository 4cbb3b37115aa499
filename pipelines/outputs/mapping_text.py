"""Writes the mapping file that `inspect` drafts. What is settled is in force, and what is open is commented out."""

import json
import os
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ...schema.errors import Question
from ...schema.options import Assignment, Reading
from ..layouts.layout import Column
from ..layouts.mapping import IGNORE, OPTIONS, field_name
from .form_drafts import Form

_EMPTY_FORM: Form = {"cells": {"sample_id": "C3"}, "tables": [{"size_mm": "B9:B20", "retained_g": "C9:C20"}]}


@dataclass
class FormDraft:
    """The `forms` of the sheets that are laid out alike. They are `is_sound` if they read those as the rules do."""

    forms: list[Form]
    is_sound: bool
    hints: list[str]
    sheets: list[str] = field(default_factory=list)


@dataclass
class MappingDraft:
    """`open_columns` are those of tables that raised `questions`, which are kept with the first place that asks them.

    `other_sheets` are read as tables, and `skipped_sheets` hold no tests.
    """

    columns: list[Column] = field(default_factory=list)
    open_columns: list[Column] = field(default_factory=list)
    questions: dict[str, tuple[str, Question]] = field(default_factory=dict)
    forms: list[FormDraft] = field(default_factory=list)
    other_sheets: list[str] = field(default_factory=list)
    skipped_sheets: list[str] = field(default_factory=list)

    def is_empty(self) -> bool:
        return not (self.columns or self.open_columns or self.questions or self.forms)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _pairs(entries: dict[str, Any]) -> list[str]:
    return [f"{key if re.fullmatch('[a-z0-9_]+', key) else _toml(key)} = {_toml(v)}" for key, v in entries.items()]


def _comment(text: str) -> list[str]:
    """A user's text may hold line ends and control characters, which a comment may not."""
    return [f"# {line}" for line in textwrap.wrap(re.sub(r"[\x00-\x1f\x7f]", " ", text), 116)]


def _column_line(name: str, given: Assignment) -> str:
    return f"{_toml(name)} = {_toml({part: value for part, value in vars(given).items() if value})}"


def _question_lines(place: str, question: Question) -> Iterator[str]:
    yield from _comment(f"Open, in {place}: {question.message}")
    for number, choice in enumerate(question.choices, 1):
        yield from _comment(f"Choice {number}{choice.when and f', {choice.when}'}:")
        yield from (f"# {line}" for line in _pairs(choice.options))
        yield from (f"# {_toml(name)} = {_toml(given)}" for name, given in choice.columns.items())
    yield ""


def _is_about_options(question: Question) -> bool:
    return any(choice.options for choice in question.choices)


def _column_lines(draft: MappingDraft, reading: Reading) -> Iterator[str]:
    """A name that two tables use in different ways is left to be understood in each."""
    asked = {name for _, question in draft.questions.values() for choice in question.choices for name in choice.columns}
    is_open = {column.name for column in draft.open_columns} - reading.columns.keys()
    ways: dict[str, list[Assignment]] = {}
    for column in (*draft.columns, *draft.open_columns):
        own_markers = tuple(marker for marker in column.missing if marker not in reading.missing)
        ways.setdefault(column.name, []).append(Assignment(field_name(column), column.unit, own_markers))
    ways |= {name: [given] for name, given in reading.columns.items() if name not in ways}
    for name in (name for name in ways if name not in asked):
        mark = "# " if len(set(ways[name])) > 1 or name in is_open else ""
        yield from (mark + _column_line(name, given) for given in dict.fromkeys(ways[name]))


def _form_lines(form: Form) -> Iterator[str]:
    yield "[[form]]"
    yield from _pairs({"sheets": form["sheets"]} if "sheets" in form else {})
    if form.get("cells"):
        yield from ("[form.cells]", *_pairs(form["cells"]))
    for table in form.get("tables", ()):
        yield from ("[[form.tables]]", *_pairs(table))


def _pattern(sheets: list[str], all_sheets: set[str]) -> str | list[str]:
    """`Test *` where that fits these sheets and no other, so that it will fit the next copies too."""
    names = list(dict.fromkeys(sheets))
    start = os.path.commonprefix(names).rstrip("0123456789")  # noqa: RUF071 - these are no paths
    if not all_sheets - set(names):
        return "*"
    if len(names) > 1 and not any(name.casefold().startswith(start.casefold()) for name in all_sheets - set(names)):
        return f"{start}*"
    return names if len(names) > 1 else names[0]


def _drafted_form_lines(draft: MappingDraft) -> Iterator[str]:
    """The forms are in force only if they read every sheet as it is read without them."""
    groups = [{name.casefold() for name in names} for names in (draft.other_sheets, *(d.sheets for d in draft.forms))]
    is_sound = all(one.is_sound for one in draft.forms) and sum(map(len, groups)) == len(set().union(*groups))
    all_sheets = {*draft.other_sheets, *draft.skipped_sheets, *(name for one in draft.forms for name in one.sheets)}
    mark = "" if is_sound else "# "
    yield from _comment("A [[form]] names the cells of each field. Only the sheets that some form matches are read.")
    if not is_sound:
        yield from _comment("Correct these by the cells that `inspect` shows, and take the # from their lines.")
    for one in draft.forms:
        for form in one.forms or [_EMPTY_FORM]:
            lines = _form_lines({"sheets": _pattern(one.sheets, all_sheets)} | form)
            yield from ("", *(mark + line for line in lines))
        if one.hints:
            yield from ("# Numbers that are not read:", *(f"#   {hint}" for hint in one.hints))
    if draft.other_sheets:
        yield from ("", "# A form that names no cell has its sheets read in the usual way.")
        yield from (mark + line for line in _form_lines({"sheets": _pattern(draft.other_sheets, all_sheets)}))


def to_text(draft: MappingDraft, reading: Reading) -> str:
    questions = list(draft.questions.values())
    lines = [
        "# Edit this file, then give it as --mapping FILE. `soilbatch inspect --fields` lists the fields and units.",
        f'# A column with the field "{IGNORE}" is kept under its own name, and takes no part in the results.',
        *["# To answer a question, take the # from the lines under one of its choices."] * bool(questions),
        "",
        "# Text that means no value in any column, besides the usual markers.",
        f"missing = {_toml(reading.missing)}",
        *_pairs({name: value for name in OPTIONS if (value := getattr(reading, name))}),
        "",
        *(line for asked in questions if _is_about_options(asked[1]) for line in _question_lines(*asked)),
        "[columns]",
        *(line for asked in questions if not _is_about_options(asked[1]) for line in _question_lines(*asked)),
        *_column_lines(draft, reading),
    ]
    if reading.classes:
        lines += ["", "[classes]", *_pairs(reading.classes)]
    for form in reading.forms:
        lines += ["", *_form_lines(form)]
    if draft.forms and not reading.forms:
        lines += ["", *_drafted_form_lines(draft)]
    return "\n".join(lines) + "\n"
