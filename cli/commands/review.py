"""The commands that set recorded classes against computed ones."""

from typing import TYPE_CHECKING

from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE
from ..terminal import count, show, table, tell

if TYPE_CHECKING:
    from ...pipelines.outputs.audit import Audit

MOST_ROWS = 15


def _text_of_audit(audit: "Audit") -> str:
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


@app.command()
def audit(store: shared.Store = DEFAULT_STORE, output: shared.Output = None) -> None:
    """Compare the recorded classes with the computed ones. -o writes the review list.

    soilbatch audit --store survey -o review.xlsx
    """
    from ...pipelines.outputs.audit import audit as run_audit

    report = run_audit(store, output)
    show(_text_of_audit(report))
    if output:
        tell(f"Wrote {count(report.review.height, 'row')} to {output}.")
