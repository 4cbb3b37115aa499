"""Shares the reading of a run's new files with other processes. Only the run itself writes to the store."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

from ...schema.options import Reading
from ..store.folder import Store, blob_of
from ..store.manifest import Blob, Source
from .discovery import Input
from .landing import land_file

# A worker takes most of a second to start. So the run first reads alone, and sees how long the rest would take.
TRIAL_SECONDS, LEAST_SECONDS_LEFT = 0.3, 3.0
# A worker holds a file's parts in memory. A larger file is read by the run, a chunk at a time.
_MOST_BYTES = 32 * 2**20

# The kind and the content of each part, by its name.
Parts = dict[str, tuple[str, bytes]]


class _InMemory(Store):
    """Keeps the parts that it is given, and writes nothing."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.parts: Parts = {}

    def put(self, kind: str, data: bytes | memoryview) -> Blob:
        blob = blob_of(kind, data)
        self.parts[blob.name] = kind, bytes(data)
        return blob


def _end_with_the_run() -> None:
    if run := multiprocessing.parent_process():
        run.join()
        os._exit(1)


def _start_worker() -> None:
    """Sets up a worker: it has one thread, leaves Ctrl-C to the run, and ends when the run is killed."""
    os.environ["POLARS_MAX_THREADS"] = "1"
    gc.set_threshold(200_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_run, daemon=True).start()


def _read(folder: Path, found: Input, digest: str, reading: Reading) -> tuple[Source, Parts] | None:
    if found.path.stat().st_size > _MOST_BYTES:
        return None
    store = _InMemory(folder)
    return land_file(store, found, digest, reading), store.parts


class ReadAhead:
    """Lands files as `land_file` does, in up to `workers` processes, of which the run's own is one.

    `expected` has the hash and the options of each new file, in the run's order.
    """

    def __init__(self, store: Store, workers: int) -> None:
        self.store, self.workers = store, workers
        self.expected: dict[Input, tuple[str, Reading]] = {}
        self._pool: ProcessPoolExecutor | None = None
        self._coming: dict[Input, Future[tuple[Source, Parts] | None]] = {}
        self._read_meanwhile: dict[Input, tuple[Source, Parts] | None] = {}
        self._seconds: list[float] = []

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)

    def _start_if_worth_it(self) -> None:
        # The first file is left out, because its time includes imports.
        if self._pool or self.workers < 2 or len(self._seconds) < 2 or len(self.expected) < 2:
            return
        spent = sum(self._seconds[1:])
        if spent >= TRIAL_SECONDS and spent / (len(self._seconds) - 1) * len(self.expected) >= LEAST_SECONDS_LEFT:
            context = multiprocessing.get_context("spawn")
            try:
                self._pool = ProcessPoolExecutor(min(self.workers - 1, len(self.expected)), context, _start_worker)
                for found, how in self.expected.items():
                    self._coming[found] = self._pool.submit(_read, self.store.folder, found, *how)
            except (OSError, RuntimeError):
                self.workers = 1

    def _read_a_later_file(self) -> bool:
        """Reads the next file that no worker has begun. Returns False if there is none."""
        found = next((found for found, future in self._coming.items() if future.cancel()), None)
        if found is not None:
            del self._coming[found]
            with suppress(Exception):
                self._read_meanwhile[found] = _read(self.store.folder, found, *self.expected[found])
        return found is not None

    def _read_ahead(self, found: Input) -> tuple[Source, Parts] | None:
        """The file, if it was read ahead. While a worker is still at it, the run reads later files.

        None if that failed in any way. The run then reads the file itself, and reports what is wrong.
        """
        future = self._coming.pop(found, None)
        if future is None or future.cancel():
            return self._read_meanwhile.pop(found, None)
        while not future.done() and self._read_a_later_file():
            pass
        with suppress(Exception):
            return future.result()
        return None

    def land(self, found: Input, digest: str, reading: Reading) -> Source:
        is_as_expected = self.expected.pop(found, None) == (digest, reading)
        if is_as_expected and (read := self._read_ahead(found)):
            source, parts = read
            for blob in source.blobs():
                blob.modified_ns = self.store.put(*parts[blob.name]).modified_ns
            return source
        self._start_if_worth_it()
        start = time.monotonic()
        source = land_file(self.store, found, digest, reading)
        self._seconds.append(time.monotonic() - start)
        return source
