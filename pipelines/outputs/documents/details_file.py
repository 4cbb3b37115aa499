"""Reads and checks the file of `report --details`."""

import base64
import tomllib
from collections import Counter
from dataclasses import fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ....dashboards.labels import label
from ....dashboards.printing.report_details import Details
from ....schema.classes import spelling_key
from ....schema.errors import UsageError
from ....schema.results import SAMPLES, SYSTEMS
from ...store.folder import PathLike, user_path

_PICTURES = {b"\x89PNG\r\n\x1a\n": "png", b"\xff\xd8\xff": "jpeg"}
_MOST_LOGO_BYTES = 5_000_000


def _logo(path: Path) -> str:
    """A PNG or JPEG file as a data URL."""
    try:
        with path.open("rb") as file:
            picture = file.read(_MOST_LOGO_BYTES + 1)
    except OSError as error:
        raise ValueError(
            f"the logo {path} cannot be read: {error.strerror}. Its path starts at that file's folder"
        ) from None
    kind = next((kind for start, kind in _PICTURES.items() if picture.startswith(start)), None)
    if kind is None or len(picture) > _MOST_LOGO_BYTES:
        raise ValueError(f"the logo {path} must be a PNG or JPEG picture of up to 5 MB")
    return f"data:image/{kind};base64,{base64.b64encode(picture).decode()}"


def _names(written: Any, key: str, known: dict[str, str]) -> list[str]:
    """Checks the names under one key of the file, and returns what `known` maps each to. Letter case is ignored."""
    names = [written] if isinstance(written, str) else written
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise ValueError(f'`{key}` must be a list of names, as in {key} = ["a", "b"]')
    for name in (name for name in names if name.lower() not in known):
        near = [known[one] for one in get_close_matches(name.lower(), known, 4, 0.3)]
        raise ValueError(f"`{key}` names {name!r}, which is not known. The nearest are: {', '.join(near) or 'none'}")
    return list(dict.fromkeys(known[name.lower()] for name in names))


def _column_names(columns: list[str]) -> dict[str, str]:
    """Each column by its lower-case name, and by any unique ending of it, as `mdd` for `Proctor MDD (g/cc)`."""
    words = {name: name.partition("(")[0].lower().split() for name in columns}
    endings = [(" ".join(parts[start:]), name) for name, parts in words.items() for start in range(len(parts))]
    counts = Counter(ending for ending, _ in endings)
    return {ending: name for ending, name in endings if counts[ending] == 1} | {name.lower(): name for name in columns}


def _details(given: dict[str, Any], folder: Path, columns: list[str]) -> Details:
    keys = [part.name for part in fields(Details)]
    if unknown := given.keys() - keys:
        raise ValueError(f"it has the key {min(unknown)!r}, and may hold only {', '.join(keys)}")
    titles = {way: name for name, title in SYSTEMS.items() for way in (name, title.lower(), spelling_key(title))}
    systems = _names(given.pop("systems", []), "systems", titles)
    further = _names(given.pop("columns", []), "columns", _column_names(columns))
    if nested := [key for key, value in given.items() if isinstance(value, list | dict)]:
        raise ValueError(f"`{nested[0]}` must be text in quotes")
    texts = {key: str(value) for key, value in given.items()}
    if texts.get("depth_unit", "m") not in ("m", "ft"):
        raise ValueError('`depth_unit` must be "m" or "ft"')
    if texts.get("logo"):
        texts["logo"] = _logo(folder / texts["logo"])
    return Details(**texts, systems=tuple(systems), columns={n: label(n) if n in SAMPLES else n for n in further})


def read_details(given: PathLike, columns: list[str]) -> Details:
    """Reads a details file. `columns` are the columns of `samples`, which the file may name."""
    path = user_path(given)
    try:
        return _details(tomllib.loads(path.read_text(encoding="utf-8-sig")), path.parent, columns)
    except OSError as error:
        raise UsageError(f"The details {given} cannot be read: {error.strerror}. Check the path.") from None
    except ValueError as error:
        raise UsageError(f"{given}: {error}.") from None
