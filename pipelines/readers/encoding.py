"""Decodes text: by the byte-order mark, then as UTF-8, then as Windows-1252 unless it is plainly another script."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ...schema.errors import InputError, NotLabDataError

CHUNK_BYTES = 24_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(CHUNK_BYTES):
            yield chunk


def _first_not_utf8(path: Path) -> bytes | None:
    decoder = codecs.getincrementaldecoder("utf-8")()
    chunk = b""
    try:
        for chunk in _chunks(path):
            if not chunk.isascii() or decoder.getstate()[0]:
                decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return chunk[max(error.start - 50_000, 0) : error.start + 50_000]
    return None


def _is_mostly_utf8(sample: bytes) -> bool:
    """True if most characters beyond ASCII are valid UTF-8, as where one line from an older file was pasted in."""
    text = sample.decode(errors="replace")
    strays = text.count("\ufffd")
    return len(re.findall(r"[^\0-\x7f]", text)) - strays >= 2 * strays


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("soilbatch-stray-bytes", _as_windows_1252)


def detect(path: Path) -> str:
    """The name of the file's encoding. Raises NotLabDataError if it is not text."""
    with path.open("rb") as file:
        start = file.read(4000)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", start)) > len(start) / 50:
        raise NotLabDataError("it is not text, a workbook or Parquet.")
    sample = _first_not_utf8(path)
    if sample is None or _is_mostly_utf8(sample):
        return "utf-8"
    if declared := re.match(rb"\s*<\?xml[^>]*encoding=[\"'](iso-8859-\d|windows-125\d)[\"']", start, re.IGNORECASE):
        with suppress(LookupError):
            return codecs.lookup(declared[1].decode()).name
    # Western languages have an accent here and there. In other scripts, whole words are of high bytes.
    high, in_words = (sum(map(len, re.findall(pattern, sample))) for pattern in (rb"[\x80-\xff]", rb"[\x80-\xff]{3,}"))
    if in_words > max(high / 2, 5):
        import charset_normalizer

        if best := charset_normalizer.from_bytes(sample).best():
            return best.encoding
    return "cp1252"


def as_utf8(path: Path, encoding: str, is_given: bool) -> Iterator[bytes]:
    """The file in chunks of UTF-8, without a byte-order mark."""
    is_detected_utf8 = encoding == "utf-8" and not is_given
    # Five bytes have no letter in Windows-1252, and should not cost a whole file.
    errors = "soilbatch-stray-bytes" if is_detected_utf8 or encoding == "cp1252" else "strict"
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    try:
        for place, chunk in enumerate(_chunks(path)):
            is_ready = is_detected_utf8 and chunk.isascii() and not decoder.getstate()[0]
            data = chunk if is_ready else decoder.decode(chunk, final=len(chunk) < CHUNK_BYTES).encode()
            yield data.removeprefix(codecs.BOM_UTF8) if place == 0 else data
        if rest := decoder.decode(b"", final=True):
            yield rest.encode()
    except UnicodeError:
        raise InputError(f"it is not all {encoding} text. Name its encoding with --encoding, such as cp1252.") from None
