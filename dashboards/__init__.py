"""The dashboard's charts, each as an altair chart.

`source` is a store's path, a connection from `soilbatch.connect(store)`, or the table that `soilbatch.classify`
returns, in polars or pandas. `system` (`is1498`, `uscs`, `aashto` or `usda`) sets the colours: by default IS 1498,
or USDA where there are only textures. `where` is a SQL condition on `samples`. A chart for which the samples hold no
data raises SoilbatchError.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import survey
from .survey import Source

if TYPE_CHECKING:
    from .charts.chart_context import Chart

__all__ = [
    "activity",
    "depth",
    "envelopes",
    "findings",
    "grading",
    "groups",
    "incomplete",
    "logs",
    "matrix",
    "plan",
    "plasticity",
    "section",
    "section_by_level",
    "split",
    "texture",
]


def _chart(
    name: str, source: Source, system: str, where: str | None, by: str | None = None, locations: list[str] | None = None
) -> Chart:
    # Imported here, so that importing this package does not load altair.
    from .charts import panels
    from .charts.chart_context import ChartContext

    chosen = survey.read(source, where, by, locations)
    return panels.standalone(name, ChartContext(chosen, system, locations=locations))


def _names(locations: str | Iterable[str] | None) -> list[str] | None:
    named = [locations] if isinstance(locations, str) else () if locations is None else locations
    return [str(name) for name in named] or None


def plasticity(source: Source, *, system: str = "", where: str | None = None) -> Chart:
    """PI against LL, with the system's lines and zones."""
    return _chart("plasticity", source, system, where)


def groups(source: Source, *, system: str = "", where: str | None = None) -> Chart:
    """The number of classified samples in each group, in the standard's order."""
    return _chart("groups", source, system, where)


def incomplete(source: Source, *, system: str = "", where: str | None = None) -> Chart:
    """What the samples with no class have, and which tests would settle them."""
    return _chart("incomplete", source, system, where)


def logs(
    source: Source, locations: str | Iterable[str] | None = None, *, system: str = "", where: str | None = None
) -> Chart:
    """Strata, classes, water content and limits down the depth. By default, of the best-tested locations."""
    return _chart("logs", source, system, where, locations=_names(locations))


def section(
    source: Source, locations: Iterable[str] | None = None, *, system: str = "", where: str | None = None
) -> Chart:
    """The classes by depth along the chainage, or if there is none, along a line through the locations in order."""
    return _chart("section", source, system, where, locations=_names(locations))


def section_by_level(
    source: Source, locations: Iterable[str] | None = None, *, system: str = "", where: str | None = None
) -> Chart:
    """As `section`, but by level, under the line of the ground."""
    return _chart("section_by_level", source, system, where, locations=_names(locations))


def split(source: Source, by: str | None = None, *, system: str = "", where: str | None = None) -> Chart:
    """The share of each group for each value of the column `by`; by default, of `district` or the like."""
    return _chart("split", source, system, where, by)


def depth(source: Source, *, system: str = "", where: str | None = None) -> Chart:
    """The share of each group in each band of depth."""
    return _chart("depth", source, system, where)


def grading(source: Source, *, system: str = "", where: str | None = None) -> Chart:
    """Grading curves on a log axis, with the size bands. It needs a store."""
    return _chart("grading", source, system, where)


def envelopes(source: Source, *, system: str = "", where: str | None = None) -> Chart:
    """The range and the median of each group's grading curves. It needs a store."""
    return _chart("envelopes", source, system, where)


def texture(source: Source, *, system: str = "", where: str | None = None) -> Chart:
    """The USDA triangle with its zones."""
    return _chart("texture", source, system, where)


def activity(source: Source, *, system: str = "", where: str | None = None) -> Chart:
    """PI against the clay fraction."""
    return _chart("activity", source, system, where)


def plan(source: Source, *, system: str = "", where: str | None = None) -> Chart:
    """Each location, in the colour of its shallowest classified sample."""
    return _chart("plan", source, system, where)


def matrix(source: Source, *, system: str = "", where: str | None = None) -> Chart:
    """Recorded classes against computed ones."""
    return _chart("matrix", source, system, where)


def findings(source: Source, *, system: str = "", where: str | None = None) -> Chart:
    """The number of samples with each kind of finding. It needs a store."""
    return _chart("findings", source, system, where)
