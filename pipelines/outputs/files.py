"""Writes output files: atomically, and never over an input or one of the store's own files."""

import hashlib
import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import duckdb
import polars as pl

from ...schema.addresses import is_address, looks_like_an_address
from ...schema.errors import SoilbatchError, UsageError
from ...schema.progress import Progress, quiet
from ...schema.wording import first_line
from ..readers import companions, without_password
from ..readers.own_results import file_header
from ..runs.discovery import printable
from ..store.connection import OPEN_SCRIPT
from ..store.decisions import DECISIONS
from ..store.folder import BACKUP, LOCK, MANIFEST, PART_FOLDERS, PathLike, Store, replacing, user_path
from ..store.manifest import Manifest
from . import formats
from .review import review_list

TABLE_SUFFIXES = (".csv", ".xlsx", ".parquet", ".json", ".geojson")
_STORE_FILES = (*PART_FOLDERS, MANIFEST, BACKUP, LOCK, DECISIONS, OPEN_SCRIPT)
_NO_ROOM = r"No space left on device|File too large|Disk quota exceeded|disk is full|not enough space on the disk"


def suffix_of(target: PathLike, *allowed: str) -> str:
    """The target's extension in lower case. Raises if it is not one of those allowed."""
    suffix = Path(target).suffix.lower()
    if suffix not in allowed:
        raise UsageError(f"{without_password(os.fspath(target))} must end in one of {', '.join(allowed)}.")
    return suffix


def overwrite_error(target: PathLike) -> SoilbatchError:
    return SoilbatchError(f"{os.fspath(target)} is an input, and is never overwritten. Choose another name.")


def _is_a_source(path: Path, store: Store, manifest: Manifest) -> bool:
    """True if the file has the path or the content of a source. It is hashed only if a source has its size."""
    sources = (*manifest.sources, *manifest.retired)
    if any(path in (Path(source.path), (store.folder / source.relative).resolve()) for source in sources):
        return True
    size = path.stat().st_size
    if not (hashes := {s.hash for s in sources if s.size in (size, None) and not is_address(s.path)}):
        return False
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest() in hashes


def _check_target(target: Path, store: Store) -> None:
    path = target.resolve()
    if any(store.folder / name in (path, path.parent) for name in _STORE_FILES):
        raise SoilbatchError(f"{target} is among the store's own files. Choose another name.")
    if path.is_file() and _is_a_source(path, store, store.read()):
        raise overwrite_error(target)


def _check_is_no_unread_input(target: Path, new: Path, store: Store) -> None:
    """Raises if the target is an input that a run could not read.

    An earlier query result among the inputs is unread too. It may be replaced by a file with the same columns.
    """
    is_unread = printable(target.resolve().as_posix()) in store.read().unread
    if is_unread and not (file_header(target) and file_header(target) == file_header(new)):
        raise overwrite_error(target)


def _check_is_no_companion(target: Path) -> None:
    """Raises if the target is part of another input, such as a database's write-ahead log."""
    for path in {target, target.resolve()}:
        if any(path in companions(other) for other in path.parent.iterdir()):
            raise overwrite_error(target)


@contextmanager
def checked_target(target: PathLike, store: PathLike | None) -> Iterator[Path]:
    """Yields the target's path if it may be written. A failure to write it becomes a message with the cause."""
    if looks_like_an_address(os.fspath(target)):
        raise UsageError("This output is a file. Only `soilbatch export postgresql://…` writes into a server.")
    path = user_path(target)
    try:
        if store is not None:
            _check_target(path, Store(store))
        if path.is_file():
            _check_is_no_companion(path)
            review_list.check_is_imported(path, None if store is None else Store(store))
        path.parent.mkdir(parents=True, exist_ok=True)
        yield path
    except (OSError, duckdb.Error, pl.exceptions.PolarsError) as error:
        cause = getattr(error, "strerror", None) or first_line(error)
        if is_full := re.search(_NO_ROOM, str(error)):
            cause = is_full[0]
        elif not isinstance(error, OSError | duckdb.IOException):
            raise
        advice = "Free some space there and in the temporary folder" if is_full else "Close it if it is open"
        raise SoilbatchError(f"Cannot write {path}: {cause}. {advice}, or choose another place.") from None


@contextmanager
def writing(target: PathLike, store: PathLike | None) -> Iterator[Path]:
    """Checks the target, and yields a temporary path to write to, which then replaces it."""
    with checked_target(target, store) as path, replacing(path) as unfinished:
        yield unfinished
        if store is not None and path.is_file():
            _check_is_no_unread_input(path, unfinished, Store(store))


def save(
    sheets: Mapping[str, pl.DataFrame], target: PathLike, store: PathLike | None, progress: Progress = quiet
) -> int:
    """Writes the first frame in the format that the name ends in, and returns its number of rows.

    A workbook takes the other frames too. Parquet and GeoJSON take the one named `about` as metadata.
    """
    about = {"about": sheets["about"].to_dicts()} if "about" in sheets else {}
    suffix, frame = suffix_of(target, *TABLE_SUFFIXES), next(iter(sheets.values()))
    with writing(target, store) as path:
        if suffix == ".geojson":
            return formats.write_geojson(frame, path, about)
        if suffix == ".xlsx":
            formats.write_workbook(sheets, path, progress)
        elif suffix == ".parquet":
            frame.write_parquet(path, metadata={name: json.dumps(rows) for name, rows in about.items()} or None)
        else:
            (formats.write_csv if suffix == ".csv" else formats.write_json)(frame, path)
    return frame.height
