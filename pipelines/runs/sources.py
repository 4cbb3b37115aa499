"""Decides whether each input is new, changed, a copy or already there, and brings the manifest's sources into line."""

from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from ...schema.errors import BlankFormError, InputError, NotLabDataError, OwnOutputError, quoted
from ...schema.options import ReadOptions
from ...schema.progress import Progress, Step
from ..readers import is_address, is_database_file
from ..store.folder import Store
from ..store.manifest import Manifest, Source
from . import locations
from .discovery import Input, printable
from .folder_options import FolderFileError, FolderOptions
from .landed import Landed
from .landing import digest_of, land_address, reading_errors
from .missing_options import SourcesWithOptions, headers_of_source, texts_of_refused
from .read_ahead import ReadAhead


def _is_same_project(source: Source, options: ReadOptions) -> bool:
    """True if an input would go to this source's project. One that is given no project takes that of its original."""
    return not options.project_per_file and options.project in (None, source.reading.project)


def _selection(options: ReadOptions) -> str:
    """The options that pick a part of the input."""
    names = [*(f"--sheet {name}" for name in options.sheets), *(f"--table {name}" for name in options.tables)]
    return " ".join([*names, *([f'--query "{options.query}"'] if options.query else [])])


def _found_at(source: Source) -> Path:
    is_linked = source.link and Path(source.link).resolve() == Path(source.path)
    return Path(source.link if is_linked else source.path)


class _Intake:
    """Takes the inputs of one run in, one at a time. `given` are its reading options, and `now` its files' hashes."""

    def __init__(
        self, reader: ReadAhead, manifest: Manifest, given: ReadOptions, now: dict[str, str], landed: Landed
    ) -> None:
        self.reader, self.store = reader, reader.store
        self.manifest, self.given, self.now, self.landed = manifest, given, now, landed
        self.by_path = {source.path: source for source in manifest.sources}
        self.folders, self.with_options = FolderOptions(), SourcesWithOptions(manifest.sources)
        self.by_hash: dict[str, list[str]] = {}
        for source in manifest.sources:
            source.copies = tuple(copy for copy in source.copies if copy not in now)
            if now.get(source.path, source.hash) == source.hash:
                self.by_hash.setdefault(source.hash, []).append(source.path)

    def is_known(self, found: Input) -> bool:
        return found.place in self.by_hash.get(self.now.get(found.place, ""), [])

    def expect(self, inputs: list[Input]) -> None:
        """Tells the reader which files are new, and no copy of another."""
        seen, new = set(self.by_hash), {}
        for found in (found for found in inputs if not found.address and found.place not in self.by_path):
            if (digest := self.now[found.place]) not in seen:
                seen.add(digest)
                with suppress(InputError, FolderFileError):
                    new[found] = digest, self.folders.of(found.found_at).updated(self.given)
        self.reader.expect(new)

    def options_at(self, file: Path, own: ReadOptions) -> ReadOptions:
        """The options of the folders over a file, with those that it is given in their place."""
        options = self.folders.of(file).updated(own)
        self.landed.folder_files += [p for p in self.folders.files_for(file) if p not in self.landed.folder_files]
        return options

    def take(self, found: Input, given: ReadOptions) -> None:
        own = self.by_path.get(found.place)
        found = replace(found, is_named=True) if own else found
        options = own.options.updated(given) if own else given
        try:
            if found.address:
                self._take_address(found, own, options)
            else:
                self._take_file(found, own, options)
        except FolderFileError as error:
            self.landed.unread.append(found.place)
            message = f"{error} The files under it are not read."
            self.landed.problems += [message] * (message not in self.landed.problems)
        except InputError as error:
            is_blank = isinstance(error, BlankFormError) and not own
            is_skipped = is_blank or (isinstance(error, NotLabDataError) and not found.is_named)
            if not found.address and not own and not isinstance(error, OwnOutputError):
                self.landed.unread.append(found.place)
            kept = " Its earlier records stay." if own else ""
            (self.landed.skipped if is_skipped else self.landed.problems).append(f"{found.shown}: {error}{kept}")
            if not found.address and not is_blank and (error.questions or "`soilbatch inspect" in str(error)):
                self.landed.unanswered.append(found.shown)
                self._note_missing_options(found, None)

    def take_with_changed_folder(self, source: Source) -> None:
        """Reads a source that is no input again, if the options of its folders have changed and its file has not."""
        with suppress(FolderFileError):
            if self.folders.of(_found_at(source)).updated(source.options) == source.reading:
                return
        if locations.holds(source.path, source.hash):
            self.now[source.path] = source.hash
            self.take(Input(Path(source.path), str(_found_at(source)), True), ReadOptions())

    def _note_missing_options(self, found: Input, source: Source | None) -> None:
        if not self.with_options.by_headers or found.address or self.given != ReadOptions():
            return
        with suppress(InputError), reading_errors():
            options = self.folders.of(found.found_at)
            texts = headers_of_source(source) if source else texts_of_refused(found.read(options))
            if missed := self.with_options.missed_by(found.shown, texts, options, source is not None):
                self.landed.missing_options.append(missed)

    def _take_address(self, found: Input, own: Source | None, options: ReadOptions) -> None:
        source = replace(land_address(self.store, found, options), options=options)
        if own and (own.hash, own.reading) == (source.hash, source.reading):
            self.manifest.retire(own, source)
            self.landed.unchanged.append(found.shown)
        else:
            self._put(found, source, own)

    def _original(self, found: Input, own: Source | None, options: ReadOptions) -> Source | None:
        """The source that this file is a copy of, if any.

        A file that is a source itself becomes a copy only if its project changes.
        """
        if own and self.is_known(found) and options.project == own.reading.project:
            return None
        twins = (self.by_path.get(path) for path in self.by_hash.get(self.now[found.place], []) if path != found.place)
        return next((twin for twin in twins if twin and _is_same_project(twin, options)), None)

    def _take_file(self, found: Input, own: Source | None, kept: ReadOptions) -> None:
        digest, source, options = self.now[found.place], own, self.options_at(found.found_at, kept)
        link = printable(found.found_at.as_posix()) if found.found_at != found.path else ""
        if original := self._original(found, own, options):
            if own:
                self.manifest.retire(self.by_path.pop(own.path))
                self.landed.removed.append(own)
            original.copies += (found.place,)
            source, kept, link = original, original.options.updated(self.given), original.link
            options = self.options_at(_found_at(original), kept)
        if source and (source.hash, source.reading) == (digest, options) and self._is_sound(source):
            source.options, source.link = kept, link
            self.landed.unchanged.append(found.shown)
            return
        new = replace(self.reader.land(found, digest, options), options=kept, link=link)
        if source and source.hash == new.hash:
            new = replace(new, path=source.path, relative=source.relative, copies=source.copies)
        elif original:
            # The copy was edited while it was read, so it is a source of its own.
            original.copies, source = original.copies[:-1], None
        self._put(found, new, source)

    def _is_sound(self, source: Source) -> bool:
        return all(map(self.store.is_sound, source.blobs()))

    def _put(self, found: Input, source: Source, old: Source | None) -> None:
        self.by_path[source.path] = source
        self.by_hash.setdefault(source.hash, []).append(source.path)
        self.landed.problems += [f"{found.shown}: {problem}" for problem in source.problems]
        self.landed.unanswered += [found.shown] * bool(source.problems and source.plan)
        if old is None:
            self._note_missing_options(found, source)
            self.manifest.sources.append(source)
            self.landed.added.append(source)
            return
        self.manifest.retire(old, source)
        self.landed.replaced.append(source)
        if old.reading != source.reading:
            self.landed.reread.append(source)
        if (before := _selection(old.reading)) and before != _selection(source.reading):
            self.landed.notes.append(f"{found.shown} is one source: what {before} read from it is replaced.")


def _digests(inputs: list[Input], landed: Landed) -> dict[Input, str]:
    """The hash of each file that may hold tests."""
    digests = {}
    for found in (found for found in inputs if not found.address):
        try:
            if found.is_no_table:
                landed.skipped.append(f"{found.shown}: it is not a table.")
            else:
                digests[found] = digest_of(found.path)
        except InputError as error:
            landed.problems.append(f"{found.shown}: {error}")
    return digests


def _options_for(found: Input, options: ReadOptions, inputs: int, landed: Landed) -> ReadOptions:
    """The options for one of the inputs.

    Among several, a query is run only on the databases and the files that it names.
    """
    if not options.query or inputs == 1 or found.address or found.path.stem.casefold() in options.query.casefold():
        return options
    with suppress(OSError):
        if is_database_file(found.path):
            return options
    landed.notes.append(f"{found.shown}: --query does not name it, so it is read whole.")
    return replace(options, query=None)


def take_in(
    store: Store,
    manifest: Manifest,
    inputs: list[Input],
    folders: list[Path],
    options: ReadOptions,
    progress: Progress,
    workers: int = 1,
) -> Landed:
    """Reads the new and changed inputs into the manifest. `folders` are those that the inputs were found in.

    A source keeps each reading option that is not given again.
    """
    landed = Landed()
    digests = _digests(inputs, landed)
    locations.follow_store(store, manifest, inputs)
    locations.follow_moves(store, manifest, digests, folders, landed)
    reader = ReadAhead(store, workers)
    intake = _Intake(reader, manifest, options, {found.place: digest for found, digest in digests.items()}, landed)
    # Known files go first, so that a copy is compared with its original's new project.
    due = sorted((found for found in inputs if found.address or found in digests), key=intake.is_known, reverse=True)
    with closing(reader):
        intake.expect(due)
        for done, found in enumerate(due):
            progress(Step(f"Reading {found.shown}", done, len(due)))
            intake.take(found, _options_for(found, options, len(due), landed))
    for source in [s for s in manifest.sources if s.path not in intake.now and not is_address(s.path)]:
        intake.take_with_changed_folder(source)
    earlier = (path for path in manifest.unread if path not in intake.now and not locations.is_gone(path))
    manifest.unread = sorted({*earlier, *landed.unread})
    landed.gone = locations.find_gone(store, manifest, inputs, folders)
    return landed


def prune(store: Store, manifest: Manifest, inputs: list[Input], folders: list[Path], landed: Landed) -> None:
    """Takes out the sources whose files are gone.

    Refuses an empty folder, which may be a drive that is not connected.
    """
    for folder in folders:
        is_empty = all(path.name.startswith(".") for path in folder.iterdir())
        if is_empty and any(locations.is_under(store, source, folder) for source in landed.gone):
            raise InputError(
                f"{folder} is empty, so nothing was pruned. Check that its drive is connected. "
                f"To take all its sources out: soilbatch remove {quoted(str(folder))} --store {quoted(store.shown)}"
            )
    for source in landed.gone:
        manifest.retire(source)
    landed.removed, landed.gone = landed.removed + landed.gone, []
    locations.match_fresh_run(store, manifest, inputs, landed)
