"""Puts entries into the text of a `soilbatch.toml`, and keeps the comments and the order of all that is there."""

import re
from collections.abc import Mapping, MutableMapping
from typing import Any

import tomlkit

from ..layouts.plan_parsing import PartKind
from ..layouts.plan_text import Written, part_lines, toml_comment, toml_value

Entries = list[tuple[PartKind, Written]]


def _update(old: MutableMapping[str, Any], new: Mapping[str, Any]) -> None:
    """Changes only the values that differ, so that the comments beside the others stay."""
    for key in [key for key in old if key not in new]:
        del old[key]
    for key, value in new.items():
        own = old.get(key)
        if isinstance(own, tomlkit.items.Table) and isinstance(value, dict):
            _update(own, value)
        elif isinstance(own, tomlkit.items.AoT) and len(own) <= len(value):
            for table, entries in zip(own, value, strict=False):
                _update(table, entries)
            own.extend(map(tomlkit.item, value[len(own) :]))
        elif own != value:
            old[key] = tomlkit.value(toml_value(value))


def _comments(text: str) -> list[str]:
    """The comments of a TOML text. A `#` inside a string starts none."""
    pieces = re.finditer(r'"""(?s:.*?)"""|\'\'\'(?s:.*?)\'\'\'|"(?:\\.|[^"\\])*"|\'[^\']*\'|(#.*)', text)
    return [piece[1].rstrip() for piece in pieces if piece[1]]


def with_entries(
    text: str, entries: Entries, replaced: list[tuple[PartKind, int]], options: Written, title: str
) -> str:
    """The text with new `entries` in place of the `replaced` ones, which are given by their kind and number.

    `options` are top-level keys, or tables such as `columns`. Entries that are added get `title` as their comment.
    """
    document, added, left = tomlkit.parse(text.replace("\r\n", "\n")), Entries(), list(replaced)
    for key, value in options.items():
        if isinstance(value, dict) and key in document:
            document[key].update(value)
        else:
            document[key] = value
    if "project" in options:
        document.pop("project_per_file", None)
    for kind, written in entries:
        if old := next((old for old in left if old[0] == kind), None):
            left.remove(old)
            _update(document[kind][old[1] - 1], written)
        else:
            added.append((kind, written))
    for kind, number in sorted(left, reverse=True):
        del document[kind][number - 1]
    new = tomlkit.dumps(document).rstrip("\n")
    kept = set(_comments(new))
    blocks = [new, "\n".join(comment for comment in _comments(text) if comment not in kept)]
    blocks += ["\n".join([*toml_comment(title), *part_lines(kind, written)]) for kind, written in added]
    return ("\n\n".join(filter(None, blocks)) + "\n").replace("\n", "\r\n" if "\r\n" in text else "\n")
