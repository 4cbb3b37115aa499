"""The `changes` command."""

from typing import Annotated

from typer import Option

from ...schema.wording import plural
from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE
from ..terminal import show, show_frame, tell

MOST_RUNS = 10


@app.command()
def changes(
    store: shared.Store = DEFAULT_STORE,
    since: Annotated[
        int | None, Option(metavar="RUN", help="List the net changes after this run. 0 lists all.")
    ] = None,
    output: shared.Output = None,
    format: shared.Format = "table",
    removed: Annotated[bool, Option("--removed", help="List only the samples that were removed.")] = False,
) -> None:
    """List the classes that the last run changed, and the samples that it removed.

    soilbatch changes --store survey --since 1 -o changes.xlsx
    """
    from ...pipelines.outputs.files import save
    from ...pipelines.outputs.review.changes import history_since
    from ...pipelines.store.folder import Store
    from ..summary import of_history

    lists, history = history_since(store, since), Store(store).read().history
    name = "removed" if removed else "changes"
    found = lists[name]
    runs = history[-1:] if since is None else history[since:]
    if len(runs) > MOST_RUNS:
        tell(f"… {plural(len(runs) - MOST_RUNS, 'earlier run')}, which the table `runs` lists")
    for run in runs[-MOST_RUNS:]:
        tell(f"Run {run.run}, {run.time.replace('T', ' ')} UTC: {run.detail}. {of_history(run)}")
    if not history:
        tell("The store has no history yet. It starts with the next run that changes it.")
    if output:
        save({name: found} | lists, output, store)
        tell(f"Wrote {plural(found.height, 'sample' if removed else 'change')} to {output}.")
    elif found.height or format != "table":
        show_frame(found, format)
    elif since is not None and not removed:
        tell(f"No class differs from what it was after run {since}.")
    if lists["removed"].height and not removed:
        if output or format != "table":
            tell(f"Removed: {plural(lists['removed'].height, 'sample')}. --removed lists them.")
        else:
            show("\nRemoved, with their last classes:")
            show_frame(lists["removed"], format)
