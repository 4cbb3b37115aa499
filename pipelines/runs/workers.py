"""Who computes the parts: two threads of this process, or a Dask cluster that shares the store's folder."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from ...schema.errors import SoilbatchError, UsageError
from ..samples.batch import Batch
from ..store.folder import MANIFEST
from ..store.manifest import ResultPart
from .digests import engine
from .results import write_part

# polars and DuckDB use every core themselves. A second part fills the gaps, and more would only take memory.
PARTS_AT_ONCE = 2
CONNECT_SECONDS = 10

Workers = Callable[[list[Batch]], Iterator[ResultPart]]


def _on_worker(batch: Batch, expected_engine: str) -> ResultPart:
    if engine() != expected_engine:
        raise SoilbatchError("A worker has another version of soilbatch. Install the same one on every machine.")
    if not Path(batch.folder, MANIFEST).exists():
        raise SoilbatchError(f"A worker cannot see {batch.folder}. Every machine must have the store at that path.")
    return write_part(batch)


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

    def compute(batches: list[Batch]) -> Iterator[ResultPart]:
        try:
            for future in [client.submit(_on_worker, batch, engine(), pure=False) for batch in batches]:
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
def start_workers(scheduler: str | None) -> Iterator[Workers]:
    """A function that computes batches, and gives their parts in order."""
    if scheduler:
        with _cluster(scheduler) as workers:
            yield workers
        return
    threads = ThreadPoolExecutor(PARTS_AT_ONCE)
    try:
        yield lambda batches: threads.map(write_part, batches)
    finally:
        threads.shutdown(cancel_futures=True)
