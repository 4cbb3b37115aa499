"""Reads the `soilbatch.toml` of a folder, which gives reading options to every file under it."""

import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, get_args

from ...schema.errors import InputError, UsageError
from ...schema.options import FOLDER_FILE, ReadOptions
from ...transforms.grids import check_crs
from ..layouts.mapping import OPTIONS, options_of, written_plans
from ..layouts.plan_parsing import PartKind, mapped_parts
from .options import encoding_name

ABOUT = ("title", "licence", "citation")
# The keys that hold one plain value.
PLAIN_KEYS = ("project", "project_per_file", "encoding", *OPTIONS)
_TABLES = ("about", "columns", "classes")
_KEYS = (*PLAIN_KEYS, "missing", *_TABLES, *get_args(PartKind))


class FolderFileError(InputError):
    """A `soilbatch.toml` is faulty, so the files under it are not read."""


def _lines_of(text: str, key: str) -> list[int]:
    """The numbers of the lines on which a key or a table of this name starts."""
    start = re.compile(rf"\s*(\[\[?\s*)?[\"']?{re.escape(key)}[\"']?\s*(?(1)\]|[=.])")
    return [number for number, line in enumerate(text.split("\n"), 1) if start.match(line)]


def option_of(key: str, value: Any) -> ReadOptions:
    """The options that one key of the file gives."""
    if key not in _KEYS:
        raise UsageError(f"it has the key {key!r}, and may hold only {', '.join(_KEYS)}.")
    if key == "project_per_file":
        if not isinstance(value, bool):
            raise UsageError(f"`project_per_file` is given {value!r}, and takes true or false.")
        return ReadOptions(project_per_file=value)
    if key == "about":
        if not isinstance(value, dict) or not all(name in ABOUT and isinstance(value[name], str) for name in value):
            raise UsageError(f"[about] takes {', '.join(ABOUT)}, each with a text in quotes.")
        return ReadOptions(about=value)
    if key in PLAIN_KEYS and not isinstance(value, str):
        raise UsageError(f"`{key}` is given {value!r}, and takes a text in quotes.")
    if key == "project":
        return ReadOptions(project=value)
    if key == "encoding":
        return ReadOptions(encoding=encoding_name(value))
    check_crs(value if key == "crs" else None)
    return options_of({key: value})


def _plans(document: dict[str, Any], text: str) -> dict[str, Any]:
    """One item of `Reading.folder_plans`."""
    plans: dict[str, Any] = {"lines": {}}
    for kind in get_args(PartKind):
        plans[kind], lines = list(written_plans(document, kind)), _lines_of(text, kind) or [1]
        plans["lines"][kind] = [lines[min(number, len(lines) - 1)] for number in range(len(plans[kind]))]
    return plans


def parse(text: str, path: Path) -> ReadOptions:
    """The options in the text of a `soilbatch.toml`. A fault is raised with its line."""

    @contextmanager
    def naming_the_line(key: str, inner: str = "") -> Iterator[None]:
        try:
            yield
        except UsageError as error:
            start = next(iter(_lines_of(text, key)), 1)
            line = next((line for line in _lines_of(text, inner) if inner and line >= start), start)
            raise FolderFileError(f"{path}, line {line}: {error}") from None

    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        where = str(error).replace("at end of document", f"at line {len(text.splitlines())}")
        raise FolderFileError(f"{path} is not sound TOML: {where}. Correct that line.") from None
    options = ReadOptions()
    for key, value in document.items():
        for inner in value if key in _TABLES and isinstance(value, dict) else ():
            with naming_the_line(key, inner):
                option_of(key, {inner: value[inner]})
        with naming_the_line(key):
            if key in ("table", "form"):
                written_plans(document, "table" if key == "table" else "form")
            elif key == "project" and document.get("project_per_file"):
                raise UsageError("give `project` or `project_per_file`, not both.")
            else:
                options = options.updated(option_of(key, value))
    options = replace(options, folder_plans=(_plans(document, text),))
    for part in (part for part in mapped_parts(options) if part.scope is None):
        raise FolderFileError(f"{path}, line {part.line}: {part.fault}")
    return options


def read_text(path: Path) -> str | None:
    """The text of a `soilbatch.toml` with its own line ends, or None if there is none."""
    if not os.path.isfile(path):  # noqa: PTH113 - `Path.is_file` raises where a folder cannot be searched
        return None
    try:
        return path.read_bytes().decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise FolderFileError(f"{path}, line {line}: it is not UTF-8. Save the file as UTF-8.") from None
    except OSError as error:
        raise FolderFileError(f"{path} cannot be read: {error.strerror}. Check its permissions.") from None


@dataclass
class FolderOptions:
    """Finds the options of each file, and reads each `soilbatch.toml` once. `texts` may be given in their place."""

    texts: dict[Path, str | None] = field(default_factory=dict)
    _places: dict[tuple[Path, Path], list[Path]] = field(default_factory=dict)
    _parsed: dict[Path, tuple[ReadOptions, bool]] = field(default_factory=dict)

    def files_for(self, file: Path) -> list[Path]:
        """The `soilbatch.toml` files over a file, the nearest first. Those over the target of a link come last."""
        folders = (file.parent, file.resolve().parent)
        if folders not in self._places:
            above = dict.fromkeys(one.resolve() for folder in folders for one in (folder, *folder.parents))
            self._places[folders] = [folder / FOLDER_FILE for folder in above]
        paths = self._places[folders]
        for path in (path for path in paths if path not in self.texts):
            self.texts[path] = read_text(path)
        return [path for path in paths if self.texts[path] is not None]

    def of(self, file: Path) -> ReadOptions:
        """The options for a file, which is given by its absolute path. The nearest file wins key by key."""
        options = ReadOptions()
        for path in reversed(self.files_for(file)):
            if path not in self._parsed:
                text = self.texts[path] or ""
                self._parsed[path] = parse(text, path), tomllib.loads(text).get("project_per_file") is False
            own, turns_off = self._parsed[path]
            options = replace(options, project_per_file=options.project_per_file and not turns_off).updated(own)
        return options
