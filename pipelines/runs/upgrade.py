"""Reads each source again after an upgrade, so that a corrected reader reaches old stores."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ...schema.errors import InputError, NotLabDataError
from ...schema.progress import Progress, Step
from ..readers import is_address, read_file
from ..store.folder import Store
from ..store.manifest import Manifest, Source
from . import restoring
from .discovery import Input
from .landed import Landed
from .landing import land_content, land_file, reading_errors
from .locations import holds, is_gone


def _unchanged_file(source: Source) -> Path | None:
    paths = () if is_address(source.path) else (source.path, *source.copies)
    return next((Path(path) for path in paths if holds(path, source.hash)), None)


def _from_raw(store: Store, source: Source) -> Source:
    with TemporaryDirectory(prefix="soilbatch-") as folder:
        path = Path(folder, Path(source.path).name)
        with reading_errors():
            restoring.restore(store, source, path)
            content = read_file(path, replace(source.reading, encoding=None)).checked()
        return land_content(store, content, path, source.hash, source.reading)


def _why_unread(source: Source) -> str:
    if is_address(source.path):
        return "give its address again"
    return "its file is gone" if is_gone(source.path) else "its file has changed"


def _read_again(store: Store, source: Source, file: Path | None) -> Source:
    new = land_file(store, Input(file, "", True), source.hash, source.reading) if file else _from_raw(store, source)
    return replace(
        source,
        tables=new.tables,
        rest=new.rest,
        problems=new.problems,
        plan=new.plan,
        format=new.format,
        hash=new.hash,
        size=new.size or source.size,
        is_outdated=not file,
    )


def _renew(store: Store, manifest: Manifest, source: Source, file: Path | None, landed: Landed) -> str | None:
    """Reads one source again. Returns a message on what was done, unless it was read from its own file."""
    if not file and not restoring.can_restore(store, source):
        return f"{_why_unread(source)}. Its records stay as they were read."
    try:
        new = _read_again(store, source, file)
    except NotLabDataError as error:
        manifest.retire(source)
        landed.removed.append(source)
        return f"its records are taken out, since {error}"
    except InputError as error:
        source.problems = (f"its records stay as an earlier version read them, but this one cannot: {error}",)
        return source.problems[0]
    manifest.retire(source, new)
    landed.upgraded.append(new)
    return None if file else f"{_why_unread(source)}, so it was read from the cells in raw/ only."


def read_again(store: Store, manifest: Manifest, is_upgrade: bool, landed: Landed, progress: Progress) -> None:
    """Reads the outdated sources again: from the file where that is unchanged, and else from `raw/`.

    A later run that finds the file again reads it then.
    """
    due = [(s, name) for s, name in zip(manifest.sources, manifest.source_names(), strict=True) if s.is_outdated]
    for done, (source, name) in enumerate(due):
        file = _unchanged_file(source)
        if file or is_upgrade:
            progress(Step(f"Reading {name} again", done, len(due)))
            if message := _renew(store, manifest, source, file, landed):
                landed.not_read_again.append(f"{name}: {message}")
