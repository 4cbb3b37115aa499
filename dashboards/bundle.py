"""The Vega libraries as one script. Making it takes seconds, so a copy is kept in the user's cache folder."""

import hashlib
import os
import uuid
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import altair as alt
import vl_convert

# Such as "v6_4": the version that altair writes for, as vl-convert names it.
VEGA_LITE = "_".join(alt.SCHEMA_VERSION.split(".")[:2])


def _cache_path() -> Path:
    folder = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    return Path(folder, "soilbatch", f"vega-{VEGA_LITE}-{version('vl-convert-python')}.js")


def _checksum_line(script: bytes) -> bytes:
    return b"// " + hashlib.sha256(script).hexdigest().encode()


def _write_cache(script: bytes) -> None:
    path = _cache_path()
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        unfinished.write_bytes(_checksum_line(script) + b"\n" + script)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def vega_script() -> str:
    """The script that defines `vegaEmbed`. It is built again if the cached copy is damaged or cannot be read."""
    with suppress(OSError, RuntimeError):
        checksum, _, kept = _cache_path().read_bytes().partition(b"\n")
        if checksum == _checksum_line(kept):
            return kept.decode()
    # The function around the bundle keeps its short names out of the page's.
    bundle = vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;", vl_version=VEGA_LITE)
    script = f"(() => {{{bundle}\n}})();"
    with suppress(OSError, RuntimeError):
        _write_cache(script.encode())
    return script
