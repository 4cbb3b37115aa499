"""Where a user's output file may go. It is written whole or not at all, and never over an input or a store's part."""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from ...schema.errors import SoilbatchError, UsageError
from ...schema.progress import Progress, quiet
from ..readers import companions, without_password
from ..store.decisions import DECISIONS
from ..store.folder import BACKUP, LOCK, MANIFEST, PathLike, Store, replacing
from . import formats, review_list

TABLE_SUFFIXES = (".csv", ".xlsx", ".parquet", ".json", ".geojson")


def suffix_of(target: PathLike, *allowed: str) -> str:
    suffix = Path(target).suffix.lower()
    if suffix not in allowed:
        raise UsageError(f"{without_password(os.fspath(target))} must end in one of {', '.join(allowed)}.")
    return suffix


def refuse_input(target: PathLike) -> SoilbatchError:
    return SoilbatchError(f"{os.fspath(target)} is an input, and is never overwritten. Choose another name.")


def _check_target(target: Path, store: Store) -> None:
    path = target.resolve()
    if path.parent in (store.folder / "raw", store.folder / "results") or path in (
        store.folder / n for n in (MANIFEST, BACKUP, LOCK, DECISIONS)
    ):
        raise SoilbatchError(f"{target} is among the store's own files. Choose another name.")
    if path.is_file():
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        manifest = store.read()
        for source in (*manifest.sources, *manifest.retired):
            if digest == source.hash or path in (Path(source.path), (store.folder / source.relative).resolve()):
                raise refuse_input(target)


def _check_is_no_companion(target: Path) -> None:
    """Such a file is part of an input, though the store names only the input."""
    for path in {target, target.resolve()}:
        if any(path in companions(other) for other in path.parent.iterdir()):
            raise refuse_input(target)


@contextmanager
def writing(target: PathLike, store: PathLike | None) -> Iterator[Path]:
    """The temporary path to write to."""
    path = Path(target).expanduser()
    try:
        if store is not None:
            _check_target(path, Store(store))
        if path.is_file():
            _check_is_no_companion(path)
            review_list.refuse_if_undecided(path, None if store is None else Store(store))
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as unfinished:
            yield unfinished
    except OSError as error:
        raise SoilbatchError(
            f"Cannot write {path}: {error.strerror or error}. Close it if it is open, or choose another place."
        ) from None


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
