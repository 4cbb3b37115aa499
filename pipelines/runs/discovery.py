"""From the paths that a user gives to the files and databases that are to be read."""

import glob
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ...schema.addresses import looks_like_an_address
from ...schema.options import FOLDER_FILE, ReadOptions
from .. import readers
from ..layouts.content import Content
from ..store.folder import BACKUP, PathLike

_NOT_TABLES = (
    ".pdf .png .jpg .jpeg .gif .tif .tiff .svg .doc .docx .ppt .pptx .dwg .dxf .zip .html .md .toml .json .geojson "
    ".ldb .laccdb"
)
NO_FILES = "it holds no files. Check the path."


def printable(text: str) -> str:
    """The text with escapes in place of what is not valid Unicode, as a file's name may be."""
    return text.encode(errors="backslashreplace").decode()


@dataclass(frozen=True)
class Input:
    """A file or a database to read. One that `is_named` must hold tests, while one that was found in a folder need not.

    A database on a server has an `address`, which may hold a password. `shown` and `place` never do.
    """

    path: Path
    shown: str
    is_named: bool
    address: str | None = field(default=None, repr=False)

    @property
    def place(self) -> str:
        """The path or address in the form that `Source.path` has."""
        return self.shown if self.address else printable(self.path.as_posix())

    @property
    def found_at(self) -> Path:
        """The absolute path by which a file was reached, with its links."""
        return Path(os.path.abspath(self.shown or self.path))  # noqa: PTH100 - `resolve` would follow the links

    @property
    def is_no_table(self) -> bool:
        return not self.is_named and self.path.suffix.lower() in _NOT_TABLES.split()

    def read(self, options: ReadOptions) -> Content:
        return readers.read_address(self.address, options) if self.address else readers.read_file(self.path, options)


def _is_ignored(name: str) -> bool:
    """True for hidden files, the folder's options, and what a spreadsheet or a database keeps beside an open file."""
    return name == FOLDER_FILE or name.startswith((".", "~$")) or name.endswith(("-shm", "-journal", "-wal", ".wal"))


def _walk(folder: Path, problems: list[str]) -> Iterator[Path]:
    """Yields the files under a folder, in order.

    Stores are left out, and a folder that is linked twice is walked once.
    """

    def report(error: OSError) -> None:
        problems.append(f"{error.filename}: it cannot be opened: {error.strerror}. Check its permissions.")

    seen = set()
    for root, folders, names in os.walk(folder, onerror=report, followlinks=True):
        if BACKUP in names or Path(root).resolve() in seen:
            folders.clear()
            continue
        seen.add(Path(root).resolve())
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for path in (Path(root, name) for name in sorted(names) if not _is_ignored(name)):
            if os.path.isfile(path):  # noqa: PTH113 - `Path.is_file` raises where a folder cannot be searched
                yield path
            elif not os.path.exists(path):  # noqa: PTH110
                problems.append(f"{path}: it is a broken link, or cannot be reached. Mend it or remove it.")


def _expand(text: str) -> list[Path]:
    """The paths that a text means, with `~` and `*.csv` expanded. Windows shells leave that to the program."""
    text = os.path.expanduser(text)  # noqa: PTH111 - `Path.expanduser` raises for a name such as `~$lab.xlsx`
    return [Path(text)] if os.path.exists(text) else list(map(Path, sorted(glob.glob(text))))  # noqa: PTH110, PTH207


def _inputs(text: str, problems: list[str]) -> list[Input]:
    if readers.is_address(text):
        shown = readers.without_password(text)
        return [Input(Path(shown), shown, True, text)]
    paths = _expand(text)
    found = [(file, False) for path in paths if path.is_dir() for file in _walk(path, problems)]
    found += [(path, True) for path in paths if path.is_file()]
    if not found:
        problem = NO_FILES if paths else "there is no such file or folder. Check the path."
        if not paths and looks_like_an_address(text):
            problem = "that form of address is not read. Write it as postgresql://USER@HOST:PORT/DATABASE."
        problems.append(f"{readers.without_password(text)}: {problem}")
    return [Input(path.resolve(), str(path), is_named) for path, is_named in found]


def discover(given: Iterable[PathLike]) -> tuple[list[Input], list[str]]:
    """The inputs in order, and a message for each path that gives none."""
    inputs: dict[Path, Input] = {}
    problems: list[str] = []
    for path in given:
        for found in _inputs(os.fspath(path), problems):
            inputs.setdefault(found.path, found)
    read_with_others = {other for f in inputs.values() if not f.address for other in readers.companions(f.path)}
    return [found for path, found in inputs.items() if path not in read_with_others], problems


def folders_among(given: Iterable[PathLike]) -> list[Path]:
    texts = (text for path in given if not readers.is_address(text := os.fspath(path)))
    return [path.resolve() for text in texts for path in _expand(text) if path.is_dir()]
