"""From the paths that a user gives to the files that are to be read."""

import glob
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from .readers import ssurgo
from .store import BACKUP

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


def _walk(folder: Path) -> Iterator[Path]:
    """Stores, hidden files and spreadsheets' lock files are left out."""
    for root, folders, names in os.walk(folder):
        is_store = BACKUP in names
        folders[:] = sorted(name for name in folders if not is_store and not name.startswith((".", "__MACOSX")))
        paths = (Path(root, name) for name in sorted(names) if not is_store and not name.startswith((".", "~$")))
        yield from (path for path in paths if path.is_file())


def discover(given: Iterable[str | os.PathLike[str]]) -> tuple[list[Input], list[str]]:
    """The files in order, and a message for each path that gives none."""
    inputs: dict[Path, Input] = {}
    problems = []
    for text in map(os.fspath, given):
        # Windows shells leave `*.csv` to the program.
        paths = (
            [Path(text).expanduser()] if Path(text).expanduser().exists() else list(map(Path, sorted(glob.glob(text))))
        )
        found = [(file, False) for path in paths if path.is_dir() for file in _walk(path)]
        found += [(path, True) for path in paths if path.is_file()]
        if not found:
            problems.append(
                f"{text}: {'it holds no files' if paths else 'there is no such file or folder'}. Check the path."
            )
        for path, is_named in found:
            inputs.setdefault(path.resolve(), Input(path.resolve(), str(path), is_named))
    read_with_others = {companion for path in inputs for companion in ssurgo.companions(path)}
    return [found for path, found in inputs.items() if path not in read_with_others], problems
