"""The `changes` command."""

from typing import Annotated

from typer import Option

from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE
from ..terminal import count, show_frame, tell

MOST_RUNS = 10


@app.command()
def changes(
    store: shared.Store = DEFAULT_STORE,
    since: Annotated[int | None, Option(metavar="RUN", help="The net changes after this run. 0 is the start.")] = None,
    output: shared.Output = None,
    format: shared.Format = "table",
) -> None:
    """List the classes that the last run changed.

    soilbatch changes --store survey --since 1 -o changes.xlsx
    """
    from ...pipelines.outputs.changes import changes as find_changes
    from ...pipelines.store.folder import Store
    from ..summary import of_history

    found, history = find_changes(store, since, output), Store(store).read().history
    runs = history[-1:] if since is None else history[since:]
    if len(runs) > MOST_RUNS:
        tell(f"… {count(len(runs) - MOST_RUNS, 'earlier run')}, which the table `runs` lists")
    for run in runs[-MOST_RUNS:]:
        tell(f"Run {run.run}, {run.time.replace('T', ' ')} UTC: {run.detail}. {of_history(run)}")
    if not history:
        tell("The store has no history yet. It starts with the next run that changes it.")
    if output:
        tell(f"Wrote {count(found.height, 'change')} to {output}.")
    elif found.height or format != "table":
        show_frame(found, format)
    elif since is not None:
        tell(f"No class differs from what it was after run {since}.")
