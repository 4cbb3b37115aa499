"""Builds self-contained HTML files, which need no network."""

from dataclasses import dataclass
from datetime import date
from html import escape
from importlib.metadata import version
from importlib.resources import files
from string import Template

from .labels import printable


@dataclass(frozen=True)
class PageInfo:
    """A page's title, its non-default rule options as they are typed, and the condition that chose its samples."""

    title: str
    rules: list[str]
    where: str | None = None

    @property
    def scope(self) -> str:
        return f"Samples where {self.where}" if self.where else "All samples"

    @property
    def options(self) -> str:
        return f"Rule options: {' '.join(self.rules) or 'the defaults'}"

    @property
    def made(self) -> str:
        return f"{date.today().isoformat()}, soilbatch {version('soilbatch')}"


def asset(name: str) -> str:
    """The text of a script, a style sheet or a template, by its path in this folder."""
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def document(
    title: str,
    body: str,
    *scripts: str,
    styles: tuple[str, ...] = ("interactive/page.css",),
    width: str = "device-width",
) -> str:
    return Template(asset("document.html")).substitute(
        title=escape(printable(title)),
        style="".join(map(asset, styles)),
        width=width,
        body=printable(body),
        scripts="\n".join(f"<script>{script}</script>" for script in scripts),
    )
