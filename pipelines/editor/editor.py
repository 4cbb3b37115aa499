"""Answers the requests of the page. A request names an input by its number, so no other file can be reached."""

import os
import threading
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...schema.errors import InputError, SoilbatchError, UsageError, quoted
from ...schema.options import ReadOptions
from ..layouts.grid import Address
from ..layouts.plan import TablePlan
from ..readers import is_address
from ..runs.classification.steps import rules_database
from ..runs.discovery import discover, printable
from ..runs.folder_options import PLAIN_KEYS, FolderOptions
from ..runs.landing import reading_errors
from ..store.folder import user_path
from . import edits, field_search, marks
from .catalogue import Catalogue, members_of, read_input
from .opened_file import OpenedFile
from .preview import preview
from .saving import Saving, what_is_saved
from .trial import Draft, Trial

Json = dict[str, Any]
_MOST_WINDOW_CELLS = 50_000
_SAVING_ATTEMPTS = 3


class Editor:
    """The server's state for the inputs under one path. `given` are the reading options of the command."""

    def __init__(self, path: str, given: ReadOptions) -> None:
        if is_address(path):
            raise UsageError("--open shows files and folders. For a database, use `soilbatch inspect` without it.")
        inputs, problems = discover([path])
        self.path, self.given, self.inputs = path, given, [found for found in inputs if not found.is_no_table]
        if not self.inputs:
            raise InputError("\n".join(problems) or f"{path}: it holds no tables. Check the path.")
        folders = [found.found_at.parent for found in self.inputs]
        folder = user_path(path)
        self.root = (folder if folder.is_dir() else Path(os.path.commonpath(folders))).resolve()
        self.catalogue, self._lock = Catalogue(), threading.Lock()
        self._opened: tuple[object, OpenedFile] | None = None
        self._is_closed = False
        self._listing = threading.Thread(target=self._list_files, daemon=True)
        self._listing.start()
        threading.Thread(target=self._load_the_rules, daemon=True).start()

    def close(self) -> None:
        """Waits for the work that is under way, and starts no more. An exit in the middle of a query would crash."""
        self._is_closed = True
        self._listing.join()
        self._lock.acquire()

    def _load_the_rules(self) -> None:
        """Loads the SQL rules ahead of the first edit, since that takes about a second."""
        with self._lock:
            rules_database()

    def _list_files(self) -> None:
        folders = FolderOptions()
        for number, found in enumerate(self.inputs):
            if self._is_closed:
                return
            try:
                for member in members_of(number, read_input(found, folders, self.given)):
                    self.catalogue.add(member)
            finally:
                self.catalogue.done += 1

    def _name(self, file: int) -> str:
        path = self.inputs[file].found_at
        return printable(str(path.relative_to(self.root) if path.is_relative_to(self.root) else path.name))

    def _open(self, file: int, options: ReadOptions) -> OpenedFile:
        """Opens an input. Only the latest is kept in memory, and it is read again if it has changed."""
        if not 0 <= file < len(self.inputs):
            raise UsageError("There is no such file. Reload the page.")
        found = self.inputs[file]
        with reading_errors():
            status = found.path.stat()
        key = file, status.st_mtime_ns, status.st_size, options.encoding
        if self._opened is None or self._opened[0] != key:
            self._opened = key, OpenedFile.of(found, options)
        return self._opened[1]

    def _trial(self, request: Json, draft: Draft | None = None) -> Trial:
        file, draft = int(request["file"]), draft or Draft(**request.get("draft") or {})
        folders = FolderOptions().of(self.inputs[file].found_at) if 0 <= file < len(self.inputs) else ReadOptions()
        options = draft.applied_to(folders.updated(self.given))
        return Trial(self._open(file, options), request.get("sheet"), draft, options)

    def layouts(self, _: Json) -> Json:
        """The sheets by layout, as far as the files have been looked at."""
        done = self.catalogue.done
        layouts = [
            [{"file": one.file, "name": self._name(one.file), "sheet": one.sheet, "state": one.state} for one in layout]
            for layout in self.catalogue.by_urgency()
        ]
        return {"path": printable(self.path), "layouts": layouts, "done": done, "total": len(self.inputs)}

    def read(self, request: Json) -> Json:
        """Reads a sheet with the request's draft, after any `edit`. A request with no draft starts one."""
        with self._lock:
            trial = self._trial(request)
            if not request.get("draft"):
                options = {key: value for key in PLAIN_KEYS if (value := getattr(self.given, key))}
                trial.draft = Draft(options=options, seen=what_is_saved(trial, FolderOptions()))
            if request.get("edit"):
                trial = self._trial(request, edits.edited(trial, edits.Edit(**request["edit"])))
            return self._view(trial)

    def _view(self, trial: Trial) -> Json:
        whole = trial.grid and trial.file.whole_grid(trial.name)
        extent = Address(whole.number(-1), whole.columns[-1]) if whole else Address(0, 0)
        samples, questions = preview(trial), marks.questions(trial)
        return {
            "draft": asdict(trial.draft),
            "sheets": [sheet.name for sheet in trial.file.sheets(trial.options) if sheet.name],
            "extent": extent,
            "rows_tried": trial.grid.number(-1) if trial.grid and whole and whole.height > trial.grid.height else None,
            "marks": [*marks.marks(trial, extent), *samples.pop("marks")],
            "questions": questions,
            "problem": None if questions else marks.problem(trial),
            "is_ready": not questions and (not trial.sheet.error or trial.is_ignored),
            "options": {key: getattr(trial.options, key) for key in PLAIN_KEYS},
            "samples": samples,
        }

    def cells(self, request: Json) -> Json:
        """The cells of one window of a sheet."""
        window = edits.range_of(request["cells"])
        if len(window) > _MOST_WINDOW_CELLS:
            raise UsageError("The window is too large.")
        with self._lock:
            trial = self._trial(request)
            return trial.file.cells(trial.name, window) if trial.file.book else {"cells": [], "merged": []}

    def choices(self, request: Json) -> Json:
        with self._lock:
            return edits.choices(self._trial(request), edits.range_of(request["cells"]))

    def fields(self, request: Json) -> Json:
        is_for_readings = request.get("scope") == "readings"
        return {"fields": field_search.search(request["query"], request.get("hint", ""), is_for_readings)}

    def save(self, request: Json) -> Json:
        """Tries the plan on each file of its layout, and saves it. Retries if `soilbatch.toml` changes meanwhile."""
        self._listing.join()
        with self._lock:
            trial, file = self._trial(request), int(request["file"])
            layout = self.catalogue.layout_of(file, trial.name)
            saving = Saving(trial, self.root)
            saving.prepare()
            layout = [one for one in layout if not trial.is_ignored or (one.file, one.sheet) == (file, trial.name)]
            tried = [(member, *saving.try_on(self.inputs[member.file], member)) for member in layout]
            for _ in range(_SAVING_ATTEMPTS):
                if saving.write():
                    break
                saving = Saving(trial, self.root)
                saving.prepare()
            else:
                raise SoilbatchError("Nothing was saved, since the file keeps changing. Try again.")
            for member, state, _why in tried:
                member.state = state
            misfits = [
                {"file": one.file, "name": self._name(one.file), "sheet": one.sheet, "why": why}
                for one, _, why in tried
                if why
            ]
            return {
                "files": [printable(str(path)) for path in saving.texts],
                "fits": len(tried) - len(misfits),
                "misfits": misfits,
                "has_own_rows": any(isinstance(part, TablePlan) and (part.last or part.skip) for part in trial.parts),
                "command": printable(f"soilbatch run {quoted(self.path)}"),
            }
