"""Saves the plan of a trial in a folder's `soilbatch.toml`, after trying it on the other files of its layout."""

import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...schema.errors import SoilbatchError
from ...schema.options import FOLDER_FILE, ReadOptions
from ..layouts.plan import FormPlan, Part, Plan, TablePlan
from ..layouts.plan_parsing import MappedPart
from ..layouts.propose.given_plans import has_expected_texts, parts_named_for
from ..layouts.questions import faulty_columns
from ..layouts.read_plan import SheetReading
from ..layouts.saved_plans import is_for_one_file, saved_parts
from ..runs.discovery import Input
from ..runs.folder_options import PLAIN_KEYS, FolderOptions, parse, read_text
from ..store.folder import replacing
from .catalogue import Member, State, read_input, state_of
from .toml_editing import Entries, with_entries
from .trial import Trial

_CHANGED_MEANWHILE = (
    f"Nothing was saved: what {FOLDER_FILE} says of this sheet was changed since the page showed it. Press Start again "
    "to see that version."
)


def _written(mapped: MappedPart, options: ReadOptions) -> Any:
    return options.folder_plans[mapped.distance - 1][mapped.kind][mapped.number - 1]


def what_is_saved(trial: Trial, folders: FolderOptions) -> dict[str, Any]:
    """What the `soilbatch.toml` files say of a sheet. A save compares it with what they said when the draft began."""
    options = folders.of(trial.file.found.found_at)
    saved = Trial(trial.file, trial.name, trial.draft, options).saved
    columns = {name: given.field for name, given in options.columns.items()}
    plain = {key: getattr(options, key) for key in PLAIN_KEYS}
    return {"plans": [_written(mapped, options) for mapped in saved], "columns": columns, **plain}


def _plan_to_save(trial: Trial) -> Plan:
    """The plan with every field filled in, and without the last rows that reading found on this one sheet."""
    read = trial.sheet.plan
    if read is None or (trial.sheet.error and read.parts) or (trial.sheet.error and not read.is_given):
        raise SoilbatchError("Nothing was saved, since the sheet is not read yet. Answer what is open first.")
    if not read.is_given or trial.draft.answers:
        ends = {part.header: part.last for part in trial.parts if isinstance(part, TablePlan)}
        parts = (replace(p, last=ends.get(p.header)) if isinstance(p, TablePlan) else p for p in read.parts)
        return Plan(tuple(parts))
    settled = {part.header: part for part in read.parts if isinstance(part, TablePlan)}
    return Plan(tuple(p if isinstance(p, FormPlan) else replace(settled[p.header], last=p.last) for p in trial.parts))


def _for_any_length(part: Part) -> Part:
    return replace(part, last=None, skip=()) if isinstance(part, TablePlan) else part


def _is_for_one_file(written: dict[str, Any]) -> bool:
    return "files" in written


@dataclass
class Saving:
    """One save. `root` is the folder that was given, and `texts` gathers the new text of each file to write."""

    trial: Trial
    root: Path

    def __post_init__(self) -> None:
        self.found, self.folders = self.trial.file.found, FolderOptions()
        self.texts: dict[Path, str] = {}

    def _check_is_unchanged(self) -> None:
        draft, now = self.trial.draft, what_is_saved(self.trial, self.folders)
        keys = ["plans", *draft.options, *["columns"] * (self.trial.grid is None)]
        if any(now[key] != draft.seen.get(key) for key in keys):
            raise SoilbatchError(_CHANGED_MEANWHILE)

    def _put(self, path: Path, entries: Entries, changed: dict[str, Any]) -> None:
        """Adds entries to a file's new text, replacing those saved for this sheet.

        General ones with no `expect` stay.
        """
        text = self.texts.get(path) or self.folders.texts.get(path) or ""
        options = parse(text, path)
        grid, file = self.trial.grid, self.found.path
        named = parts_named_for(file.name, self.trial.name or file.stem, options)
        is_for_one = any(_is_for_one_file(written) for _, written in entries)
        replaced = [
            (mapped.kind, mapped.number)
            for mapped in named
            if entries and grid and mapped.scope and has_expected_texts(mapped, grid)
            if mapped.scope.precision[0] or (mapped.scope.expect and not is_for_one)
        ]
        title = f"For {file.name}{'' if is_for_one else ' and the files like it'}."
        self.texts[path] = with_entries(text, entries, replaced, changed, title)
        parse(self.texts[path], path)

    def _target(self, default: Path) -> Path:
        """The file to save in: the one in `default`, or a nearer one under `root` that holds this sheet's plan now."""
        options = self.folders.of(self.found.found_at)
        saved = Trial(self.trial.file, self.trial.name, self.trial.draft, options).saved
        holders = (self.folders.files_for(self.found.found_at)[mapped.distance - 1] for mapped in saved)
        inside = [path for path in holders if path.is_relative_to(self.root)]
        return max([default / FOLDER_FILE, *inside], key=lambda path: len(path.parts))

    def prepare(self) -> None:
        """Works out the new texts. A plan with `last` or `skip` is also saved without them, for the other files."""
        self._check_is_unchanged()
        trial, options = self.trial, dict[str, Any](self.trial.draft.options)
        if trial.grid is None:
            if trial.sheet.error:
                raise SoilbatchError("Nothing was saved, since the file is not read yet.")
            self._put(
                self._target(self.root), [], options | ({"columns": trial.draft.answers} if trial.draft.answers else {})
            )
            return
        plan, name = _plan_to_save(trial), self.found.path.name
        entries = saved_parts(plan, trial.grid, name)
        general = saved_parts(Plan(tuple(map(_for_any_length, plan.parts))), trial.grid, name)
        is_general = not any(_is_for_one_file(written) for _, written in general)
        if is_general or options:
            self._put(self._target(self.root), general if is_general else [], options)
        if is_for_one_file(plan) or not is_general:
            own_folder = self.found.found_at.parent.resolve()
            self._put(self._target(own_folder if own_folder.is_relative_to(self.root) else self.root), entries, {})

    def try_on(self, found: Input, member: Member) -> tuple[State, str | None]:
        """The state that a sheet would have after the save, and why the plan does not fit it, if it does not."""
        content = read_input(found, FolderOptions(dict(self.texts)), ReadOptions(sheets=self.trial.options.sheets))
        sheets = (sheet for sheet in content.sheets if sheet.name == member.sheet and sheet.grid)
        sheet = next(sheets, SheetReading(None, content.tables, content.refusal))
        if state_of(sheet) == "not read":
            return "not read", None
        if sheet.grid and not (sheet.plan and sheet.plan.is_given) and (sheet.proposed or not sheet.error):
            return state_of(sheet), "its headers or labels are not in the same cells."
        if sheet.error:
            return state_of(sheet), str(sheet.error)
        if faulty := next((column for table in sheet.tables for column in faulty_columns(table)), None):
            return "check", f"most of the cells under {faulty.name!r} cannot be used."
        unread = (message for table in sheet.tables for code, message in table.layout.messages() if code == "not_read")
        return state_of(sheet), next(unread, None)

    def write(self) -> bool:
        """Writes each file atomically. Returns False, and writes nothing, if one was edited since `prepare` read it."""
        for path in self.texts:
            if path.is_symlink():
                raise SoilbatchError(f"Nothing was saved: {path} is a link. Put a file of its own in its place.")
            if read_text(path) != self.folders.texts.get(path):
                return False
        for path, text in self.texts.items():
            try:
                with replacing(path) as unfinished:
                    unfinished.write_bytes(text.encode())
                    if path.exists():
                        shutil.copymode(path, unfinished)
            except OSError as error:
                raise SoilbatchError(f"Cannot write {path}: {error.strerror or error}. Check the folder.") from None
        return True
