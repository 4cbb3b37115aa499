"""What became of each input and each source in one run."""

from dataclasses import dataclass, field
from pathlib import Path

from ..store.manifest import Source
from .missing_options import MissingOptions


@dataclass
class Landed:
    """`reread` are those of `replaced` whose content is the same. `moved` has each old path with its source.

    `changed` are those of `upgraded` whose samples changed, with their number before and now. `unchanged` are inputs as
    they were given. The lists after it hold messages that start with a file. `folder_files` are the `soilbatch.toml`
    files that were used, and `unanswered` the files that need a person's answer. `unread` has the path of each file
    that gave no source, and is no output of soilbatch.
    """

    added: list[Source] = field(default_factory=list)
    replaced: list[Source] = field(default_factory=list)
    reread: list[Source] = field(default_factory=list)
    upgraded: list[Source] = field(default_factory=list)
    removed: list[Source] = field(default_factory=list)
    gone: list[Source] = field(default_factory=list)
    moved: list[tuple[str, Source]] = field(default_factory=list)
    changed: list[tuple[Source, int, int]] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    not_read_again: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    folder_files: list[Path] = field(default_factory=list)
    missing_options: list[MissingOptions] = field(default_factory=list)
    unanswered: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
