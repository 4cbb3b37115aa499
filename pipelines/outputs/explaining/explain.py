"""Explains the classes of a sample or a location: the input cells, the derived values, and each rule applied."""

from dataclasses import dataclass
from difflib import get_close_matches
from html import escape

import duckdb
import polars as pl

from .... import sql
from ....dashboards.labels import as_on_pages
from ....dashboards.printing.paper import in_notebook
from ....dashboards.printing.sheet import SampleSheet, sheet_html
from ....dashboards.printing.summary_table import whole_table
from ....schema.errors import SoilbatchError
from ...store.connection import open_state
from ...store.folder import PathLike, Store
from ...store.manifest import Manifest
from . import wording
from .retracing import Key, retrace

MOST_EXPLAINED = 1_000
_MOST_SUGGESTIONS = 5


@dataclass
class Explanation(SampleSheet):
    """A sample's sheet, with `inputs`: the file, sheet, row and `cells` of each raw row."""

    inputs: pl.DataFrame

    def _repr_html_(self) -> str:
        return in_notebook(sheet_html(self), self.rules.non_default())


@dataclass
class LocationExplanation:
    """The explanation of each sample of one location, from the top down."""

    title: str
    project: str
    location_id: str
    samples: list[Explanation]

    def _repr_html_(self) -> str:
        table = whole_table([each.sample for each in self.samples])
        sheets = "".join(
            f"<details><summary>{escape(each.title)}</summary>{sheet_html(each)}</details>" for each in self.samples
        )
        return in_notebook(f"<h1>{escape(self.title)}</h1>{table}{sheets}", self.samples[0].rules.non_default())


def _rows_by_sample(database: duckdb.DuckDBPyConnection, table: str, keys: pl.DataFrame) -> dict[Key, pl.DataFrame]:
    sql.register(database, "explained", keys)
    rows = sql.fetch(database, f"FROM {table} WHERE sample_id IN (SELECT sample_id FROM explained)")
    found, none = rows.partition_by("project", "sample_id", as_dict=True), rows.clear()
    return {key: found.get(key, none) for key in keys.iter_rows()}


def explanations(
    database: duckdb.DuckDBPyConnection, store: Store, manifest: Manifest, samples: pl.DataFrame, depth_unit: str = "m"
) -> list[Explanation]:
    """An explanation for each row of `samples`, which has the columns of the table `samples`."""
    keys = samples.select("project", "sample_id")
    findings, audit, use, curves = (
        _rows_by_sample(database, table, keys) for table in ("findings", "audit", "engineering_use", "curves")
    )
    indicators = {
        (project, name): words for project, name, words in database.sql(sql.script("reports/expansion")).fetchall()
    }
    traces, explained = retrace(store, manifest, samples), []
    for key, sample in zip(keys.iter_rows(), as_on_pages(samples, depth_unit).iter_rows(named=True), strict=True):
        trace, systems = traces[key], wording.explained_systems(sample)
        reviews = {row["system"]: row for row in audit[key].iter_rows(named=True)}
        closing = {system: wording.closing_steps(system, sample, reviews.get(system)) for system in systems}
        explained.append(
            Explanation(
                title=wording.title(sample),
                sample=sample,
                inputs=wording.inputs(trace.rows),
                readings=wording.readings(trace.rows),
                values=wording.values(sample, indicators[key]),
                outcomes={system: wording.outcome(system, sample, reviews.get(system)) for system in systems},
                steps={system: trace.steps.get(system, []) + closing[system] for system in systems},
                findings=findings[key],
                use=wording.use(use[key].row(0, named=True)),
                curve=curves[key],
                trials=trace.trials,
                rules=manifest.rules,
            )
        )
    return explained


def _not_found(database: duckdb.DuckDBPyConnection, name: str, project: str | None) -> SoilbatchError:
    ranked = database.execute(sql.script("reports/near_ids"), [name]).fetchall()
    near = (
        [other for other, is_same in ranked if is_same]
        or [other for other, _ in ranked if other.lower().startswith(name.lower())]
        or get_close_matches(name, [other for other, _ in ranked], _MOST_SUGGESTIONS, cutoff=0.4)
    )
    hint = '`soilbatch sql "SELECT project, location_id, sample_id FROM samples"` lists them.'
    if name in near:
        hint = "It is in another project: leave out --project to see which."
    elif near:
        hint = f"Did you mean {', '.join(map(repr, near[:_MOST_SUGGESTIONS]))}?"
    within = f" in the project {project!r}" if project else ""
    return SoilbatchError(f"There is no sample or location {name!r}{within}. {hint}")


def _find(database: duckdb.DuckDBPyConnection, column: str, name: str, project: str | None) -> pl.DataFrame:
    """The samples that have `name` in the column, by depth. Raises if they are of several projects, or too many."""
    matching = f"FROM samples WHERE {column} = $1 AND project = coalesce($2, project)"
    counts = dict(
        database.execute(f"SELECT project, count(*) {matching} GROUP BY 1 ORDER BY 1", [name, project]).fetchall()
    )
    if len(counts) > 1:
        projects = ", ".join(map(repr, list(counts)[:10]))
        raise SoilbatchError(f"{name!r} is in the projects {projects}. Choose one with --project.")
    if (count := sum(counts.values())) > MOST_EXPLAINED:
        raise SoilbatchError(
            f"The location {name!r} has {count:,} samples. Name one of them, or use `soilbatch report`."
        )
    return sql.fetch(database, f"{matching} ORDER BY depth_m, sample_id", name, project) if count else pl.DataFrame()


def explain(name: str, store: PathLike, project: str | None = None) -> Explanation | LocationExplanation:
    """Explains the sample with the id `name`, or else the location with that id."""
    opened, name = Store(store), str(name)
    manifest = opened.read()
    with open_state(opened, manifest) as database:
        if not (samples := _find(database, "sample_id", name, project)).is_empty():
            return explanations(database, opened, manifest, samples)[0]
        if (samples := _find(database, "location_id", name, project)).is_empty():
            raise _not_found(database, name, project)
        project = str(samples["project"][0])
        title = f"Location {name}" + (f", project {project}" if project else "")
        return LocationExplanation(title, project, name, explanations(database, opened, manifest, samples))
