"""Who computes the parts: two threads of this process, or a Dask cluster that shares the store's folder."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from ..schema.errors import SoilbatchError, UsageError
from .manifest import ResultPart
from .part import write_part
from .planning import Task, engine
from .store import MANIFEST

# polars and DuckDB use every core themselves. A second part fills the gaps, and more would only take memory.
PARTS_AT_ONCE = 2
CONNECT_SECONDS = 10

Workers = Callable[[list[Task]], Iterator[ResultPart]]


def _on_worker(task: Task, expected_engine: str) -> ResultPart:
    if engine() != expected_engine:
        raise SoilbatchError("A worker has another version of soilbatch. Install the same one on every machine.")
    if not Path(task.folder, MANIFEST).exists():
        raise SoilbatchError(f"A worker cannot see {task.folder}. Every machine must have the store at that path.")
    return write_part(task)


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise UsageError('--scheduler needs Dask. In the soilbatch folder, run: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError):
        raise SoilbatchError(f"No Dask scheduler answers at {address}. Start one, or leave out --scheduler.") from None

    def compute(tasks: list[Task]) -> Iterator[ResultPart]:
        try:
            for future in [client.submit(_on_worker, task, engine(), pure=False) for task in tasks]:
                yield future.result()
        except (KilledWorker, ImportError, CancelledError) as error:
            raise SoilbatchError(
                f"The cluster could not finish ({error}). The earlier results are whole. Run again."
            ) from None

    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise SoilbatchError(
                f"The scheduler at {address} has no workers. Start one with `dask worker {address}`."
            ) from None
        yield compute


@contextmanager
def hire(scheduler: str | None) -> Iterator[Workers]:
    """A function that computes tasks, and gives their parts in order."""
    if scheduler:
        with _cluster(scheduler) as workers:
            yield workers
        return
    threads = ThreadPoolExecutor(PARTS_AT_ONCE)
    try:
        yield lambda tasks: threads.map(write_part, tasks)
    finally:
        threads.shutdown(cancel_futures=True)
