"""Where each source's file is now: moved with the store, moved alone, or gone."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ...schema.errors import InputError
from ..readers import is_address, without_password
from ..store.folder import PathLike, Store, user_path
from ..store.manifest import Manifest, Source
from .discovery import Input, printable
from .landed import Landed
from .landing import digest_of, relative_path


def _files(manifest: Manifest) -> list[Source]:
    return [source for source in manifest.sources if not is_address(source.path)]


def _from_store(store: Store, source: Source) -> Path:
    return Path(os.path.normpath(store.folder / source.relative))


def is_gone(path: str | Path) -> bool:
    """True if there is surely no file at the path. A folder that cannot be opened does not show that."""
    try:
        Path(path).stat()
    except OSError as error:
        return isinstance(error, FileNotFoundError | NotADirectoryError)
    return False


def holds(path: str, digest: str) -> bool:
    """True if the file at the path has this hash."""
    with suppress(InputError):
        return digest_of(Path(path)) == digest
    return False


def is_under(store: Store, source: Source, folder: Path) -> bool:
    """True if a source's file is, or was, in the folder.

    Its old path counts, and so does its place relative to the store while nothing is at the old path.
    """
    if Path(source.path).is_relative_to(folder):
        return True
    return not is_address(source.path) and _from_store(store, source).is_relative_to(folder) and is_gone(source.path)


def move(store: Store, source: Source, path: Path) -> None:
    source.path, source.relative = printable(path.as_posix()), relative_path(store, path)
    source.copies = tuple(copy for copy in source.copies if copy != source.path)


def follow_store(store: Store, manifest: Manifest, inputs: list[Input]) -> None:
    """Updates the sources' paths after the store has moved.

    A source is the file at its old place relative to the store, or else at its old path.
    """
    given, taken = {found.place for found in inputs}, {source.path for source in manifest.sources}
    for source in _files(manifest):
        beside = _from_store(store, source)
        place = printable(beside.as_posix())
        if place == source.path:
            continue
        is_there = place in given or (is_gone(source.path) and not is_gone(beside)) or holds(place, source.hash)
        if is_there and source.path not in given and place not in taken:
            move(store, source, beside)
            taken.add(place)
        elif not is_gone(source.path):
            move(store, source, Path(source.path))


def follow_moves(
    store: Store, manifest: Manifest, digests: dict[Input, str], folders: list[Path], landed: Landed
) -> None:
    """Updates the path of each source whose content is now at a new path, and no longer at its old one.

    The new path is an input of this run, or a copy that an earlier run saw. A source that it overwrote is retired.
    """
    now = {found.place: digest for found, digest in digests.items()}
    holders: dict[str, list[Path]] = {}
    for found, digest in digests.items():
        holders.setdefault(digest, []).append(found.path)
    staying = {(source.path, source.hash) for source in manifest.sources}
    arrivals: dict[str, Source] = {}
    for source in _files(manifest):
        if now.get(source.path) == source.hash:
            continue
        paths = [*holders.get(source.hash, [])]
        if source.copies and (source.path in now or any(is_under(store, source, folder) for folder in folders)):
            paths += [Path(copy) for copy in source.copies if holds(copy, source.hash)]
        free = [path for path in paths if (printable(path.as_posix()), source.hash) not in staying]
        if free and not holds(source.path, source.hash):
            landed.moved.append((source.path, source))
            move(store, source, free[0])
            staying.add((source.path, source.hash))
            arrivals[source.path] = source
    for source in [source for source in manifest.sources if arrivals.get(source.path, source) is not source]:
        manifest.retire(source)
        landed.removed.append(source)


def find_gone(store: Store, manifest: Manifest, inputs: list[Input], folders: Iterable[Path]) -> list[Source]:
    """The sources in these folders whose files no longer exist."""
    given = {found.place for found in inputs}
    absent = (source for source in _files(manifest) if source.path not in given)
    return [s for s in absent if any(is_under(store, s, folder) for folder in folders) and is_gone(s.path)]


def match_fresh_run(store: Store, manifest: Manifest, inputs: list[Input], landed: Landed) -> None:
    """Give these inputs' sources the order that a new store would have. Of equal files, the first is the source."""
    order = {found.place: number for number, found in enumerate(inputs)}
    places = [place for place, source in enumerate(manifest.sources) if source.path in order]
    sources = [manifest.sources[place] for place in places]
    for source in sources:
        old, first = source.path, min(order[path] for path in (source.path, *source.copies) if path in order)
        if first != order[old]:
            source.copies += (old,)
            move(store, source, inputs[first].path)
            landed.moved.append((old, source))
    for place, source in zip(places, sorted(sources, key=lambda source: order[source.path]), strict=True):
        manifest.sources[place] = source


def source_as_it_is(manifest: Manifest, given: PathLike) -> Source | None:
    """The source that holds what is at a path now, or that has an address. Of several, the one at that very path."""
    if is_address(text := os.fspath(given)):
        return next((source for source in manifest.sources if source.path == without_password(text)), None)
    path = user_path(given).resolve()
    digest = digest_of(path)
    same = [source for source in manifest.sources if source.hash == digest]
    return min(same, key=lambda source: source.path != printable(path.as_posix()), default=None)
