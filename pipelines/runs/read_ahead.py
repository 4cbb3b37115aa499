"""Shares the reading of a run's new files with other processes. Only the run itself writes to the store."""

import gc
import multiprocessing
import os
import signal
import threading
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

from ...schema.options import ReadOptions
from ..store.folder import Store, blob_of
from ..store.manifest import Blob, Source
from .discovery import Input
from .landing import land_file

# A worker takes most of a second to start, so it gains nothing unless the files take longer than that to read.
LEAST_SECONDS = 1.5
# Roughly what reading takes, for each file and for each of its bytes.
_SECONDS_PER_FILE, _SECONDS_PER_BYTE = 0.01, 5e-8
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


def _read(folder: Path, found: Input, digest: str, options: ReadOptions) -> tuple[Source, Parts]:
    store = _InMemory(folder)
    return land_file(store, found, digest, options), store.parts


class ReadAhead:
    """Lands files as `land_file` does, in up to `workers` processes, of which the run's own is one."""

    def __init__(self, store: Store, workers: int) -> None:
        self.store, self.workers = store, workers
        self._expected: dict[Input, tuple[str, ReadOptions]] = {}
        self._pool: ProcessPoolExecutor | None = None
        self._coming: dict[Input, Future[tuple[Source, Parts]]] = {}
        self._read_meanwhile: dict[Input, tuple[Source, Parts]] = {}

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)

    def expect(self, files: dict[Input, tuple[str, ReadOptions]]) -> None:
        """Starts the workers, if that is worth it. `files` has each new file's hash and options, in the run's order."""
        with suppress(OSError, RuntimeError):
            sizes = {found: size for found in files if (size := found.path.stat().st_size) <= _MOST_BYTES}
            seconds = len(sizes) * _SECONDS_PER_FILE + sum(sizes.values()) * _SECONDS_PER_BYTE
            if (others := min(self.workers, len(sizes)) - 1) > 0 and seconds >= LEAST_SECONDS:
                self._expected = files
                self._pool = ProcessPoolExecutor(others, multiprocessing.get_context("spawn"), _start_worker)
                for found in sizes:
                    self._coming[found] = self._pool.submit(_read, self.store.folder, found, *files[found])

    def _read_a_later_file(self) -> bool:
        """Reads the next file that no worker has begun. Returns False if there is none."""
        found = next((found for found, future in self._coming.items() if future.cancel()), None)
        if found is not None:
            del self._coming[found]
            with suppress(Exception):
                self._read_meanwhile[found] = _read(self.store.folder, found, *self._expected[found])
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

    def land(self, found: Input, digest: str, options: ReadOptions) -> Source:
        is_as_expected = self._expected.pop(found, None) == (digest, options)
        if is_as_expected and (read := self._read_ahead(found)):
            source, parts = read
            for blob in source.blobs():
                blob.modified_ns = self.store.put(*parts[blob.name]).modified_ns
            return source
        return land_file(self.store, found, digest, options)
