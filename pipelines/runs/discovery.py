"""From the paths that a user gives to the files that are to be read."""

import glob
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ..readers import companions
from ..store.folder import BACKUP

_NOT_TABLES = (
    ".pdf .png .jpg .jpeg .gif .tif .tiff .svg .doc .docx .ppt .pptx .dwg .dxf .zip .html .md .toml .json .duckdb"
)


@dataclass(frozen=True)
class Input:
    """A file that `is_named` must be read. One that was found in a folder may be something else."""

    path: Path
    shown: str
    is_named: bool

    @property
    def is_no_table(self) -> bool:
        return not self.is_named and self.path.suffix.lower() in _NOT_TABLES.split()


def _walk(folder: Path, problems: list[str]) -> Iterator[Path]:
    """Stores, hidden files and spreadsheets' lock files are left out. A folder that is linked twice is walked once."""

    def report(error: OSError) -> None:
        problems.append(f"{error.filename}: it cannot be opened: {error.strerror}. Check its permissions.")

    seen = set()
    for root, folders, names in os.walk(folder, onerror=report, followlinks=True):
        if BACKUP in names or Path(root).resolve() in seen:
            folders.clear()
            continue
        seen.add(Path(root).resolve())
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for path in (Path(root, name) for name in sorted(names) if not name.startswith((".", "~$"))):
            if os.path.isfile(path):  # noqa: PTH113 - `Path.is_file` raises where a folder cannot be searched
                yield path
            elif not os.path.exists(path):  # noqa: PTH110
                problems.append(f"{path}: it is a broken link, or cannot be reached. Mend it or remove it.")


def _expand(text: str) -> list[Path]:
    """Windows shells leave `~` and `*.csv` to the program."""
    text = os.path.expanduser(text)  # noqa: PTH111 - `Path.expanduser` raises for a name such as `~$lab.xlsx`
    return [Path(text)] if os.path.exists(text) else list(map(Path, sorted(glob.glob(text))))  # noqa: PTH110, PTH207


def discover(given: Iterable[str | os.PathLike[str]]) -> tuple[list[Input], list[str]]:
    """The files in order, and a message for each path that gives none."""
    inputs: dict[Path, Input] = {}
    problems: list[str] = []
    for text in (os.fspath(path) for path in given):
        paths = _expand(text)
        found = [(file, False) for path in paths if path.is_dir() for file in _walk(path, problems)]
        found += [(path, True) for path in paths if path.is_file()]
        if not found:
            problems.append(
                f"{text}: {'it holds no files' if paths else 'there is no such file or folder'}. Check the path."
            )
        for path, is_named in found:
            inputs.setdefault(path.resolve(), Input(path.resolve(), str(path), is_named))
    read_with_others = {companion for path in inputs for companion in companions(path)}
    return [found for path, found in inputs.items() if path not in read_with_others], problems
