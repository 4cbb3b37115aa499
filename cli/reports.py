"""The text of `audit`, `explain` and `inspect`."""

import textwrap
from typing import TYPE_CHECKING

from ..schema.results import SYSTEMS
from .summary import finding_line
from .terminal import quoted, table

if TYPE_CHECKING:
    from ..pipelines.audit import Audit
    from ..pipelines.explain import Explanation
    from ..pipelines.inspection import Inspection

MOST_ROWS = 15


def of_audit(audit: "Audit") -> str:
    sections = {
        "Verdicts by system": audit.by_system,
        "Verdicts by source file": audit.by_source,
        "The commonest changes (`borderline` is a boundary call, and no mistake)": audit.changes,
        "Tests that would settle the most USCS symbols": audit.retests,
    }
    parts = [
        f"{title}\n{table(frame.head(MOST_ROWS), '  ')}"
        + (f"\n  … and {frame.height - MOST_ROWS:,} more" if frame.height > MOST_ROWS else "")
        for title, frame in sections.items()
        if frame.height
    ]
    if audit.by_system.is_empty():
        parts.insert(
            0, "The store has no recorded classes. If a column holds them, give --map COLUMN=recorded_uscs to `run`."
        )
    return "\n\n".join(parts)


def _indented(lines: list[str]) -> list[str]:
    return [
        textwrap.fill(line, 110, initial_indent="  ", subsequent_indent="      ", break_on_hyphens=False)
        for line in lines
    ]


def of_explanation(explanation: "Explanation") -> str:
    inputs = [
        f"{', '.join(filter(None, (file, sheet)))}, row {row}: {cells or 'no values'}"
        for file, sheet, row, cells in explanation.inputs.iter_rows()
    ]
    sections = {
        "Inputs": inputs,
        "Values": [
            ", ".join(f"{name} {value}".replace(" ", "\xa0") for name, value in group.items())
            for group in explanation.values
            if group
        ],
        **{f"{SYSTEMS[system]}: {explanation.outcomes[system]}": steps for system, steps in explanation.steps.items()},
        "Findings": [finding_line(finding) for finding in explanation.findings.iter_rows(named=True)],
        "Engineering use (IS 1498 Tables 5 to 7: guidance only)": [
            f"{name}: {value}" for name, value in explanation.use.items()
        ],
    }
    parts = ["\n".join([title, *_indented(lines)]) for title, lines in sections.items() if lines]
    return "\n\n".join([explanation.title, *parts]).replace("\xa0", " ")


def of_inspection(inspection: "Inspection", path: str) -> str:
    parts = [
        "\n".join([found.title, table(found.columns, "  "), *(f"  Assumed: {note}" for note in found.notes)])
        for found in inspection.tables
    ]
    if inspection.mapping:
        run = f"soilbatch run {quoted(path)} --mapping {quoted(str(inspection.mapping))}"
        parts.append(f"Wrote {inspection.mapping}. Edit it, then: {run}")
    if inspection.kept:
        parts.append(f"{inspection.kept} is there already, and is left as it is. -o FILE writes a new mapping file.")
    return "\n\n".join(parts)
