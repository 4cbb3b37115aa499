"""The progress bar. It has its own module because rich is slow to import."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console, RenderableType
from rich.progress import BarColumn, Progress, ProgressColumn, SpinnerColumn, Task, TextColumn, TimeRemainingColumn
from rich.table import Column, Table
from rich.text import Text

from ..schema.progress import Step


class _Counted(ProgressColumn):
    """A bar, a count and the time left, for work that has a total."""

    def render(self, task: Task) -> RenderableType:
        if not task.total:
            return Text()
        row = Table.grid(padding=(0, 1))
        left = (TimeRemainingColumn().render(task), "left") if task.time_remaining is not None else ()
        row.add_row(BarColumn(20).render(task), f"{task.completed:,.0f} of {task.total:,.0f}", *left)
        return row


@contextmanager
def progress_bar() -> Iterator[Callable[[str, Step | None], None]]:
    message = TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1))
    counted = _Counted(Column(no_wrap=True))
    with Progress(SpinnerColumn(), message, counted, console=Console(stderr=True), transient=True, expand=True) as bar:
        task = bar.add_task("Starting", total=None)

        def report(text: str, step: Step | None) -> None:
            nonlocal task
            done, total = (step.done, step.total) if step and step.total > 1 else (0, None)
            # The time left comes from the pace so far, so each new piece of work starts afresh.
            if not done or total != bar.tasks[0].total:
                bar.remove_task(task)
                task = bar.add_task(text, total=total)
            bar.update(task, description=text, completed=done)

        yield report
