"""The store's folder. A run writes its parts first, and then publishes them by replacing the manifest."""

import hashlib
import json
import os
import re
import sys
import time
import uuid
from collections.abc import Iterable, Iterator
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
_IGNORED_FILES = (LOCK, ".DS_Store", "Thumbs.db", "desktop.ini")


def user_path(given: PathLike) -> Path:
    """A path that a user gave, with `~` expanded. A name such as `~$lab.xlsx` is left as it is."""
    return Path(os.path.expanduser(given))  # noqa: PTH111 - `Path.expanduser` raises for such a name


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a temporary path to write to, which then replaces `path` atomically. On an error, `path` is unchanged."""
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


def _flush_to_drive(descriptor: int) -> None:
    """Syncs a file. macOS needs `F_FULLFSYNC` to empty the drive's cache, though some file systems there refuse it."""
    if sys.platform == "darwin":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def write_atomically(path: Path, data: bytes | memoryview, sync: bool) -> None:
    with replacing(path) as unfinished, unfinished.open("wb") as file:
        file.write(data)
        if sync:
            file.flush()
            _flush_to_drive(file.fileno())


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
    """The `Blob` for this data, whose name ends in the data's hash. Nothing is written."""
    return Blob(f"{kind}-{hashlib.sha256(data).hexdigest()[:32]}.parquet", len(data), 0)


def _versions(blobs: Iterable[Blob]) -> set[tuple[str, int]]:
    """The name and modification time of each part. A part that was written again has the same name and a new time."""
    return {(blob.name, blob.modified_ns) for blob in blobs}


class Store:
    """A store's folder. A temporary one has one user and need not survive a power cut, so it never locks or syncs."""

    def __init__(self, folder: PathLike, is_temporary: bool = False) -> None:
        self.shown = os.fspath(folder)
        if looks_like_an_address(self.shown):
            raise UsageError("--store takes a folder, and not a database. `soilbatch export` writes into a database.")
        self.folder = user_path(folder).resolve()
        self.is_temporary = is_temporary
        self._on_disk: set[tuple[str, int]] = set()
        # The parts outside `results/` that this writer may delete: those that it made, and the copy of the decisions.
        self._disposable: set[str] = set()

    def exists(self) -> bool:
        return (self.folder / MANIFEST).is_file()

    def path(self, blob: Blob) -> Path:
        return self.folder / blob.name

    def put(self, kind: str, data: bytes | memoryview) -> Blob:
        """Writes a part unless it exists. `kind` starts its path, as `results/samples`. `publish` syncs it later."""
        blob = blob_of(kind, data)
        if not self.is_sound(blob):
            path = self.path(blob)
            if not path.exists():
                self._disposable.add(blob.name)
            if not path.parent.is_dir():
                path.parent.mkdir(exist_ok=True)
            write_atomically(path, data, sync=False)
            blob.modified_ns = path.stat().st_mtime_ns
        return blob

    def is_sound(self, blob: Blob, thorough: bool = False) -> bool:
        """True if a part exists and is undamaged. It is hashed only if `thorough`, or if its time has changed."""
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
        elif others := [name for name in names if name not in _IGNORED_FILES and not _UNFINISHED.fullmatch(name)]:
            raise StoreError(
                f"{self.shown} is not a store, and holds other things, such as {min(others)}. "
                "Give --store a new or empty folder."
            )

    def _check_is_no_older_than_backup(self, manifest: Manifest) -> None:
        """Raises if the backup has more runs than the manifest. Writing would destroy the only record of them."""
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
        """Takes the writer's lock and yields the manifest. Parts that are not published by the end are deleted."""
        self._check_can_create()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with nullcontext() if self.is_temporary else self._locked():
                if not self.exists():
                    self.publish(Manifest(), Manifest())
                manifest = self.read()
                self._check_is_no_older_than_backup(manifest)
                self._on_disk = _versions(manifest.blobs())
                self._disposable = {manifest.decisions.name} if manifest.decisions else set()
                try:
                    yield manifest
                finally:
                    self._delete_unused()
        except OSError as error:
            raise StoreError(
                f"Cannot write to {self.shown}: {error.strerror or error}. Its earlier results are whole. "
                "Free some space or check the folder's permissions, and run again."
            ) from None

    def sync(self, blobs: Iterable[Blob]) -> None:
        """Syncs those of the parts that are new, many at a time. `publish` syncs any that are left."""
        new = set() if self.is_temporary else _versions(blobs) - self._on_disk
        with ThreadPoolExecutor(SYNCS_AT_ONCE) as threads:
            list(threads.map(_sync_file, {self.folder / name for name, _ in new}))
        self._on_disk |= new

    def publish(self, manifest: Manifest, previous: Manifest) -> None:
        """Syncs the new parts, and then replaces the manifest and its backup if they have changed."""
        now, current = time.time(), {blob.name for blob in manifest.result_blobs()}
        since = {blob.name: now for blob in previous.result_blobs()} | previous.superseded
        manifest.superseded = {
            name: at for name, at in since.items() if name not in current and now - at < SUPERSEDED_KEPT_SECONDS
        }
        text, path = manifest.to_text().encode(), self.folder / MANIFEST
        if self.is_temporary:
            write_atomically(path, text, sync=False)
            return
        if not self.exists() or path.read_bytes() != text:
            self.sync(manifest.blobs())
            for folder in PART_FOLDERS:
                _sync_folder(self.folder / folder)
            write_atomically(path, text, sync=True)
            _sync_folder(self.folder)
        with suppress(OSError):
            if not (backup := self.folder / BACKUP).exists() or backup.read_bytes() != text:
                write_atomically(backup, text, sync=True)

    def _delete_unused(self) -> None:
        """Deletes the files that the manifest does not name. Older raw parts and history stay, in case it is wrong."""
        manifest = self.read()
        kept = {blob.name for blob in manifest.blobs()} | manifest.superseded.keys()
        patterns = (".*", *(f"{folder}/*" for folder in PART_FOLDERS))
        for path in (path for pattern in patterns for path in self.folder.glob(pattern)):
            name = path.relative_to(self.folder).as_posix()
            is_disposable = name.startswith("results/") or name in self._disposable
            if _UNFINISHED.fullmatch(path.name) or (_PART.fullmatch(name) and is_disposable and name not in kept):
                with suppress(OSError):
                    path.unlink()
