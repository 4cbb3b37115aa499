"""The text of the mapping file that `inspect` drafts. Entries that are in doubt are commented out."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ....schema.errors import Question
from ....schema.options import Assignment, ReadOptions
from ...layouts.assignments import IGNORE, assignment_of, written_assignment
from ...layouts.layout import Column
from ...layouts.mapping import OPTIONS
from ...layouts.plan_parsing import PartKind
from ...layouts.plan_text import Written, part_lines, toml_comment, toml_pairs, toml_value

_EMPTY_FORM: Written = {"cells": {"sample_id": "C3"}, "tables": [{"size_mm": "B9:B20", "retained_g": "C9:C20"}]}


@dataclass
class PlanDraft:
    """The `parts` of the plan for the sheets of one layout. With a `remark`, they are written commented out.

    `sheets` has the file and sheet name of each sheet. `unread` lists the numbers that the plan does not read.
    """

    parts: list[tuple[PartKind, Written]]
    sheets: list[tuple[str, str | None]]
    unread: list[str] = field(default_factory=list)
    remark: str = ""

    @property
    def expects(self) -> list[Any]:
        return [written.get("expect") for _, written in self.parts]


@dataclass
class MappingDraft:
    """The content of a mapping file.

    `columns` come from databases and Parquet files, and `open_columns` from tables that have no plan yet. Each of the
    `questions` is kept with the first place that raised it.
    """

    columns: list[Column] = field(default_factory=list)
    open_columns: list[Column] = field(default_factory=list)
    questions: dict[str, tuple[str, Question]] = field(default_factory=dict)
    plans: list[PlanDraft] = field(default_factory=list)

    def is_empty(self) -> bool:
        return not (self.columns or self.open_columns or self.questions or self.plans)


def form_to_fill_in(sheet: str) -> list[tuple[PartKind, Written]]:
    return [("form", {"sheets": sheet} | _EMPTY_FORM)]


def _column_line(name: str, given: Assignment) -> str:
    written = written_assignment(given)
    return f"{toml_value(name)} = {toml_value({'field': written} if isinstance(written, str) else written)}"


def _question_lines(place: str, question: Question) -> Iterator[str]:
    yield from toml_comment(f"Open, in {place}: {question.message}")
    for number, choice in enumerate(question.choices, 1):
        yield from toml_comment(f"Choice {number}{choice.when and f', {choice.when}'}:")
        yield from (f"# {line}" for line in toml_pairs(choice.options))
        yield from (f"# {toml_value(name)} = {toml_value(given)}" for name, given in choice.columns.items())
    yield ""


def _is_about_options(question: Question) -> bool:
    return any(choice.options for choice in question.choices)


def _column_lines(draft: MappingDraft, options: ReadOptions) -> Iterator[str]:
    """The lines under `[columns]`. A name that two tables read as different fields is commented out."""
    asked = {name for _, question in draft.questions.values() for choice in question.choices for name in choice.columns}
    is_open = {column.name for column in draft.open_columns} - options.columns.keys()
    ways: dict[str, list[Assignment]] = {}
    for column in (*draft.columns, *draft.open_columns):
        ways.setdefault(column.name, []).append(assignment_of(column, options))
    ways |= {name: [given] for name, given in options.columns.items() if name not in ways}
    for name in (name for name in ways if name not in asked):
        mark = "# " if len(set(ways[name])) > 1 or name in is_open else ""
        yield from (mark + _column_line(name, given) for given in dict.fromkeys(ways[name]))


def _scope(plan: PlanDraft, others: list[PlanDraft]) -> Written:
    """The `files` and `sheets` keys of a plan, if its expected texts alone would also match another plan's sheets."""

    def overlaps(own: Written | None, other: Written | None) -> bool:
        return all((other or {}).get(cell, text) == text for cell, text in (own or {}).items())

    rivals = (other for other in others if other is not plan)
    if not any(overlaps(own, theirs) for other in rivals for own in plan.expects for theirs in other.expects):
        return {}
    files, sheets = (list(dict.fromkeys(filter(None, names))) for names in zip(*plan.sheets, strict=True))
    return {"files": files} | ({"sheets": sheets} if sheets else {})


def _plan_lines(plan: PlanDraft, others: list[PlanDraft]) -> Iterator[str]:
    file, sheet = plan.sheets[0]
    more = f", and {len(plan.sheets) - 1:,} more like it" if len(plan.sheets) > 1 else ""
    yield from ("", *toml_comment(f"For {', '.join(filter(None, (file, sheet)))}{more}. {plan.remark}"))
    scope = {} if plan.remark else _scope(plan, [other for other in others if not other.remark])
    for kind, written in plan.parts:
        yield from ("# " * bool(plan.remark) + line for line in part_lines(kind, scope | written))
    if plan.unread:
        yield from ("# Numbers that are not read:", *(f"#   {hint}" for hint in plan.unread))


def to_text(draft: MappingDraft, options: ReadOptions) -> str:
    questions = list(draft.questions.values())
    lines = [
        "# Edit this file, then give it as --mapping FILE. `soilbatch inspect --fields` lists the fields and units.",
        f'# A column with the field "{IGNORE}" is kept under its own name, and takes no part in the results.',
        *["# To answer a question, take the # from the lines under one of its choices."] * bool(questions),
        "",
        "# Text that means no value in any column, besides the usual markers.",
        f"missing = {toml_value(options.missing)}",
        *toml_pairs({name: value for name in OPTIONS if (value := getattr(options, name))}),
        "",
        *(line for asked in questions if _is_about_options(asked[1]) for line in _question_lines(*asked)),
        "[columns]",
        *(line for asked in questions if not _is_about_options(asked[1]) for line in _question_lines(*asked)),
        *_column_lines(draft, options),
    ]
    if options.classes:
        lines += ["", "[classes]", *toml_pairs(options.classes)]
    lines += [line for written in options.table_plans for line in ("", *part_lines("table", written))]
    lines += [line for written in options.forms for line in ("", *part_lines("form", written))]
    lines += [line for plan in draft.plans for line in _plan_lines(plan, draft.plans)]
    return "\n".join(lines) + "\n"
