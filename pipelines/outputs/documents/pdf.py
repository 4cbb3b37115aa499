"""Prints a page to PDF through a Chromium, Chrome or Edge that is installed."""

import os
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from ....schema.errors import SoilbatchError

_PROGRAMS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "microsoft-edge",
    "chrome",
    "msedge",
)
_ON_WINDOWS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
_ON_MACOS = ("Google Chrome", "Microsoft Edge", "Chromium")
_OPTIONS = (
    "--headless --disable-gpu --no-first-run --no-pdf-header-footer --disable-background-networking "
    "--disable-component-update --disable-sync --disable-extensions"
)
_MOST_SECONDS = 900
_BY_HAND = "Write the report as .html, open it in a browser, and print it to PDF on A4, without headers and footers."


def find_browser() -> str:
    folders = filter(None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")))
    places = (
        *_PROGRAMS,
        *(str(Path(folder, program)) for folder in folders for program in _ON_WINDOWS),
        *(f"/Applications/{name}.app/Contents/MacOS/{name}" for name in _ON_MACOS),
    )
    if browser := next(filter(None, map(shutil.which, places)), None):
        return browser
    raise SoilbatchError(f"A PDF needs Chromium, Chrome or Edge, and none was found. {_BY_HAND}")


def as_pdf(html: str, browser: str) -> bytes:
    with TemporaryDirectory(prefix="soilbatch-", ignore_cleanup_errors=True) as folder:
        page, pdf = Path(folder, "report.html"), Path(folder, "report.pdf")
        page.write_bytes(html.encode(errors="replace"))
        # Chromium refuses to start its sandbox as root, which is the usual user in a container.
        as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        paths = [f"--user-data-dir={Path(folder, 'profile')}", f"--print-to-pdf={pdf}", page.as_uri()]
        try:
            subprocess.run([browser, *_OPTIONS.split(), *as_root, *paths], capture_output=True, timeout=_MOST_SECONDS)
            return pdf.read_bytes()
        except (OSError, subprocess.TimeoutExpired):
            raise SoilbatchError(f"{browser} did not print the report. {_BY_HAND}") from None
