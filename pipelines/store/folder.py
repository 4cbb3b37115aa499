"""The store's folder. Parts are written whole before the manifest names them, and replacing it publishes a run."""

import hashlib
import json
import os
import re
import sys
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from ...schema.addresses import looks_like_an_address
from ...schema.errors import SoilbatchError, StoreError, UsageError
from .manifest import FORMAT, Blob, Manifest

PathLike = str | os.PathLike[str]

MANIFEST, BACKUP, LOCK, DASHBOARD = "manifest.json", "manifest.backup.json", "write.lock", "dashboard.html"
SUPERSEDED_KEPT_SECONDS = 24 * 3600
WRITER_WAITS_SECONDS = 5
SYNCS_AT_ONCE = 16
PART_FOLDERS = ("raw", "results", "history")

_PART = re.compile(rf"({'|'.join(PART_FOLDERS)})/[a-z_]+-[0-9a-f]{{32}}\.parquet")
_UNFINISHED = re.compile(r"\.[0-9a-f]{32}\.tmp")
_LITTER = (LOCK, ".DS_Store", "Thumbs.db", "desktop.ini")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary name beside `path`. What is written there takes its place whole, or not at all."""
    unfinished = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        yield unfinished
        for pause in (0.1, 0.5, 2, None):
            try:
                unfinished.replace(path)
                break
            except PermissionError:
                # Windows refuses while a reader has the file open.
                if pause is None:
                    raise
                time.sleep(pause)
    finally:
        unfinished.unlink(missing_ok=True)


def flush_to_drive(descriptor: int) -> None:
    """On macOS, `fsync` leaves the data in the drive's own cache. Not every file system there takes the full form."""
    if sys.platform == "darwin":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def _write(path: Path, data: bytes | memoryview, sync: bool) -> None:
    with replacing(path) as unfinished, unfinished.open("wb") as file:
        file.write(data)
        if sync:
            file.flush()
            flush_to_drive(file.fileno())


def _sync_file(path: Path) -> None:
    # Windows syncs only a file that is open for writing.
    with path.open("r+b" if os.name == "nt" else "rb") as file:
        os.fsync(file.fileno())


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def blob_of(kind: str, data: bytes | memoryview) -> Blob:
    """The part that holds this data. Its name ends in the data's hash."""
    return Blob(f"{kind}-{hashlib.sha256(data).hexdigest()[:32]}.parquet", len(data), 0)


def _versions(manifest: Manifest) -> set[tuple[str, int]]:
    """A part that was written again has its old name, and a new time."""
    return {(blob.name, blob.modified_ns) for blob in manifest.blobs()}


class Store:
    """One that `is_temporary` has one user and need not outlast a power cut: it takes no lock, and never syncs."""

    def __init__(self, folder: PathLike, is_temporary: bool = False) -> None:
        self.shown = os.fspath(folder)
        if looks_like_an_address(self.shown):
            raise UsageError("--store takes a folder, and not a database. `soilbatch export` writes into a database.")
        self.folder = Path(folder).expanduser().resolve()
        self.is_temporary = is_temporary
        self._on_disk: set[tuple[str, int]] = set()
        # The parts outside `results/` that this writer may delete: those that it made, and the copy of the decisions.
        self._disposable: set[str] = set()

    def exists(self) -> bool:
        return (self.folder / MANIFEST).is_file()

    def path(self, blob: Blob) -> Path:
        return self.folder / blob.name

    def put(self, kind: str, data: bytes | memoryview) -> Blob:
        """`kind` is the folder and the start of the name, such as `results/samples`. `publish` syncs the part."""
        blob = blob_of(kind, data)
        if not self.is_sound(blob):
            if not self.path(blob).exists():
                self._disposable.add(blob.name)
            self.path(blob).parent.mkdir(exist_ok=True)
            _write(self.path(blob), data, sync=False)
            blob.modified_ns = self.path(blob).stat().st_mtime_ns
        return blob

    def is_sound(self, blob: Blob, thorough: bool = False) -> bool:
        try:
            status = self.path(blob).stat()
            if status.st_size != blob.size:
                return False
            if thorough or status.st_mtime_ns != blob.modified_ns:
                with self.path(blob).open("rb") as file:
                    if hashlib.file_digest(file, "sha256").hexdigest()[:32] not in blob.name:
                        return False
        except OSError:
            return False
        blob.modified_ns = status.st_mtime_ns
        return True

    def read(self) -> Manifest:
        path = self.folder / MANIFEST
        way_back = f"Copy {BACKUP} over it, and run `soilbatch run --store {self.shown}`."
        if not path.is_file():
            if (self.folder / BACKUP).is_file():
                raise StoreError(f"{path} is missing. {way_back}")
            raise StoreError(
                f"There is no store at {self.shown}. Make one with `soilbatch run FILE --store {self.shown}`."
            )
        try:
            data = json.loads(path.read_text(encoding="utf-8"))
            if data["format"] > FORMAT:
                raise StoreError(
                    f"The store {self.shown} has format {data['format']}, and this soilbatch reads up to {FORMAT}. "
                    "It is left as it is. Upgrade soilbatch."
                )
            manifest = Manifest.from_json(data)
            if not all(_PART.fullmatch(blob.name) for blob in manifest.blobs()):
                raise ValueError("a part is outside the store")
        except StoreError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError, SoilbatchError):
            if not (self.folder / BACKUP).exists():
                raise StoreError(
                    f"{path} is damaged, or is not soilbatch's. Run the inputs into a new folder."
                ) from None
            raise StoreError(f"{path} is damaged. {way_back}") from None
        return manifest

    def _check_can_create(self) -> None:
        if self.folder.is_file():
            raise StoreError(f"{self.shown} is a file. Give --store a folder.")
        names = [path.name for path in self.folder.iterdir()] if self.folder.exists() else []
        if MANIFEST in names or BACKUP in names:
            self.read()
        elif others := [name for name in names if name not in _LITTER and not _UNFINISHED.fullmatch(name)]:
            raise StoreError(
                f"{self.shown} is not a store, and holds other things, such as {min(others)}. "
                "Give --store a new or empty folder."
            )

    def _check_is_no_older_than_backup(self, manifest: Manifest) -> None:
        """Writing would replace the only record of the later runs."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            if len(json.loads((self.folder / BACKUP).read_bytes())["history"]) > len(manifest.history):
                raise StoreError(
                    f"{self.folder / MANIFEST} is older than {BACKUP}. Copy the backup over it; "
                    "or, to go back to the older state, delete the backup."
                )

    @contextmanager
    def _locked(self) -> Iterator[None]:
        from filelock import FileLock, Timeout

        try:
            with FileLock(self.folder / LOCK, timeout=WRITER_WAITS_SECONDS):
                yield
        except Timeout:
            raise StoreError(f"Another run is writing to {self.shown}. Try again when it has finished.") from None

    @contextmanager
    def writing(self) -> Iterator[Manifest]:
        """The present manifest, under the one writer's lock. Whatever is not published by the end is cleared."""
        self._check_can_create()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with nullcontext() if self.is_temporary else self._locked():
                if not self.exists():
                    self.publish(Manifest(), Manifest())
                manifest = self.read()
                self._check_is_no_older_than_backup(manifest)
                self._on_disk = _versions(manifest)
                self._disposable = {manifest.decisions.name} if manifest.decisions else set()
                try:
                    yield manifest
                finally:
                    self._clear()
        except OSError as error:
            raise StoreError(
                f"Cannot write to {self.shown}: {error.strerror or error}. Its earlier results are whole. "
                "Free some space or check the folder's permissions, and run again."
            ) from None

    def _sync_new_parts(self, manifest: Manifest) -> None:
        """Side by side, many small files cost the disk about as much as one."""
        names = {name for name, _ in _versions(manifest) - self._on_disk}
        with ThreadPoolExecutor(SYNCS_AT_ONCE) as threads:
            list(threads.map(_sync_file, (self.folder / name for name in names)))
        for folder in PART_FOLDERS:
            _sync_folder(self.folder / folder)

    def publish(self, manifest: Manifest, previous: Manifest) -> None:
        """Every part is on the disk before the manifest names it. A manifest that is the same is left as it is."""
        now, current = time.time(), {blob.name for blob in manifest.result_blobs()}
        since = {blob.name: now for blob in previous.result_blobs()} | previous.superseded
        manifest.superseded = {
            name: at for name, at in since.items() if name not in current and now - at < SUPERSEDED_KEPT_SECONDS
        }
        text, path = manifest.to_text().encode(), self.folder / MANIFEST
        if self.is_temporary:
            _write(path, text, sync=False)
            return
        if not self.exists() or path.read_bytes() != text:
            self._sync_new_parts(manifest)
            _write(path, text, sync=True)
            _sync_folder(self.folder)
        with suppress(OSError):
            if not (backup := self.folder / BACKUP).exists() or backup.read_bytes() != text:
                _write(backup, text, sync=True)

    def _clear(self) -> None:
        """Deletes what the manifest does not name, if it can be made again. The manifest may be wrong, or old."""
        manifest = self.read()
        kept = {blob.name for blob in manifest.blobs()} | manifest.superseded.keys()
        patterns = (".*", *(f"{folder}/*" for folder in PART_FOLDERS))
        for path in (path for pattern in patterns for path in self.folder.glob(pattern)):
            name = path.relative_to(self.folder).as_posix()
            is_disposable = name.startswith("results/") or name in self._disposable
            if _UNFINISHED.fullmatch(path.name) or (_PART.fullmatch(name) and is_disposable and name not in kept):
                with suppress(OSError):
                    path.unlink()
