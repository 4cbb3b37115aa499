"""What a run did, and what the store now holds."""

from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

import duckdb

from ... import sql
from ...schema.notebook import html_table
from ...schema.options import ReadOptions
from ...schema.results import RUNS, SYSTEMS
from ..store import decisions
from ..store.connection import add_parts
from ..store.folder import Store
from ..store.manifest import Manifest, Run, Source
from . import advice
from .landed import Landed

Counts = dict[str, int]
# In `unclassified`: the rows of a bore log that have no test.
UNTESTED = "untested"


@dataclass
class Summary:
    """`problems` has a message for each input or sheet that could not be read. The counts are of the whole store.

    `classes` counts the samples in each class of each system, the commonest first. `unclassified` counts the samples
    with no USCS symbol by what they lack, and `findings` counts each code under its severity.

    `run` is this run's row of the table `runs`, unless it changed nothing. `moved` has each source's old name with its
    new one, and `gone` the sources that are kept though their files are no longer in the folder. After an upgrade,
    `read_again` are the sources that the new version has read, and `not_read_again` says which files it could not.
    `changed_by_upgrade` has each source whose samples changed with that, and their number before and now.

    `poor_tables` are messages about tables that gave little. `pairable` counts the samples that `pair_by_depth` would
    settle. `repeats` has each new file that mostly repeats an older one: the two, the samples repeated, and all.

    `folder_files` are the `soilbatch.toml` files that were used. `options_to_save` are messages about new files that
    lack the options of an older one, and `where_to_answer` one about the page for the files that need an answer.
    `first_errors` has the first few rows of `findings` that are errors. `unplaced_decisions` has the id that each
    decision was given with, for those that now apply to no sample. `unmatched` are messages about the keys of site
    tables and logs that match no sample, and about the locations that no site table has.
    """

    store: str
    samples: int
    classes: dict[str, Counts]
    unclassified: Counts
    findings: dict[str, Counts]
    verdicts: Counts
    example_id: str | None
    added: list[str]
    replaced: list[str]
    unchanged: list[str]
    skipped: list[str]
    problems: list[str]
    assumed: list[str]
    unknown_columns: dict[str, list[str]]
    dashboard: Path | None = None
    removed: list[str] = field(default_factory=list)
    run: Run | None = None
    rule_options: list[str] = field(default_factory=list)
    moved: list[tuple[str, str]] = field(default_factory=list)
    gone: list[str] = field(default_factory=list)
    read_again: list[str] = field(default_factory=list)
    not_read_again: list[str] = field(default_factory=list)
    poor_tables: list[str] = field(default_factory=list)
    pairable: int = 0
    repeats: list[tuple[str, str, int, int]] = field(default_factory=list)
    changed_by_upgrade: list[tuple[str, int, int]] = field(default_factory=list)
    folder_files: list[str] = field(default_factory=list)
    options_to_save: list[str] = field(default_factory=list)
    where_to_answer: list[str] = field(default_factory=list)
    first_errors: list[dict[str, object]] = field(default_factory=list)
    unplaced_decisions: list[str] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)

    def _repr_html_(self) -> str:
        messages = {
            "Problems": self.problems + self.poor_tables + self.not_read_again + self.options_to_save,
            "Decisions that apply to no sample": self.unplaced_decisions,
            "Sites and logs": self.unmatched,
            "Options of folders": self.folder_files,
            "Gone from the folder, and kept": self.gone,
            "Samples changed after an upgrade": [name for name, *_ in self.changed_by_upgrade],
            "Assumed": self.assumed,
            "Rule options": self.rule_options,
        }
        classes = [
            (SYSTEMS[system], f"{sum(counts.values()):,}", ", ".join(f"{name} {n:,}" for name, n in counts.items()))
            for system, counts in self.classes.items()
        ]
        findings = [(severity, code, n) for severity, codes in self.findings.items() for code, n in codes.items()]
        tables = [
            html_table(f"{self.samples:,} samples in {self.store}", classes, ("system", "classified", "classes")),
            html_table("Findings", findings, ("severity", "code", "count")),
            html_table("This run", [item for item in vars(self.run).items() if item[0] in RUNS] if self.run else []),
            *(html_table(title, zip(lines)) for title, lines in messages.items()),
        ]
        return "".join(tables)


def _counts(database: duckdb.DuckDBPyConnection) -> dict[str, Counts]:
    topics: dict[str, Counts] = {}
    for topic, item, count in database.execute(sql.script("reports/summary")).fetchall():
        topics.setdefault(topic, {})[item] = count
    return topics


def _names(manifest: Manifest) -> dict[str, str]:
    return dict(zip((source.path for source in manifest.sources), manifest.source_names(), strict=True))


def _move(old: str, new: str) -> tuple[str, str]:
    """An old and a new path, without the folders that they share."""
    shared = next((f"{folder}/" for folder in PurePosixPath(old).parents if new.startswith(f"{folder}/")), "")
    return old.removeprefix(shared), new.removeprefix(shared)


def _from_working_folder(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def _has_no_ids(source: Source) -> bool:
    return any(table.layout.has_tests and not table.layout.id_columns() for table in source.tables)


def _advise(summary: Summary, database: duckdb.DuckDBPyConnection, manifest: Manifest, read: dict[str, Source]) -> None:
    """Adds advice to the summary. Each query runs only where the counts show that it may find something."""
    warnings, lacks = summary.findings["warning"], summary.unclassified
    has_faults = summary.findings["error"] or "row_set_aside" in summary.findings["note"]
    has_repeats = "repeated_record" in warnings or "conflicting_records" in warnings
    database.execute(sql.script("store/source_rows"))
    if read and (has_faults or any(";" in tests or tests == UNTESTED for tests in lacks)):
        summary.poor_tables = advice.poor_tables(database, read)
    if summary.findings["error"]:
        summary.first_errors = advice.first_errors(database, list(read))
    if 0 < len(summary.added) < len(manifest.sources):
        summary.repeats = advice.repeated_files(database, summary.added, "repeated_files") if has_repeats else []
        if any(_has_no_ids(read[name]) for name in summary.added):
            summary.repeats += advice.repeated_files(database, summary.added, "repeated_rows")
    summary.unmatched = advice.unmatched_keys(database, manifest)
    if "atterberg_limits" in lacks and not manifest.rules.pair_by_depth:
        summary.pairable = advice.pairable(database)


def _unplaced_decisions(store: Store, manifest: Manifest) -> list[str]:
    return decisions.unplaced(decisions.placed(store, manifest))["sample_id"].to_list() if manifest.decisions else []


def summarise(store: Store, manifest: Manifest, landed: Landed, options: ReadOptions, previous: Manifest) -> Summary:
    names, old_names = _names(manifest), _names(previous)
    read = {names[source.path]: source for source in (*landed.added, *landed.replaced, *landed.upgraded)}
    unknown = {name: advice.unexplained_columns(source) for name, source in read.items()}
    with sql.open_database() as database:
        add_parts(database, store, manifest, "samples", "findings", "audit", "row_ranges", "sites", "logged_strata")
        topics = _counts(database)
        example = database.table("samples").select("sample_id").limit(1).fetchall()
        summary = Summary(
            store=store.shown,
            samples=topics.get("samples", {}).get("all", 0),
            classes={system: topics.get(system, {}) for system in SYSTEMS},
            unclassified=topics.get("unclassified", {}),
            findings={severity: topics.get(severity, {}) for severity in ("error", "warning", "note")},
            verdicts=topics.get("verdict", {}),
            example_id=example[0][0] if example else None,
            added=[names[source.path] for source in landed.added],
            replaced=[names[source.path] for source in landed.replaced],
            unchanged=landed.unchanged,
            skipped=landed.skipped,
            problems=landed.problems,
            assumed=landed.notes + advice.assumptions(read) + advice.unmatched_maps(read, options),
            unknown_columns={name: columns for name, columns in unknown.items() if columns},
            removed=[old_names.get(source.path, PurePosixPath(source.path).name) for source in landed.removed],
            run=manifest.history[-1] if len(manifest.history) > len(previous.history) else None,
            rule_options=manifest.rules.non_default(),
            moved=[_move(old, source.path) for old, source in landed.moved],
            gone=[names[source.path] for source in landed.gone if source.path in names],
            read_again=[names[source.path] for source in landed.upgraded],
            not_read_again=landed.not_read_again,
            folder_files=list(map(_from_working_folder, landed.folder_files)),
            options_to_save=advice.options_to_save(landed.missing_options, names),
            where_to_answer=advice.where_to_answer(landed.unanswered),
            unplaced_decisions=_unplaced_decisions(store, manifest),
            changed_by_upgrade=[(names[source.path], before, now) for source, before, now in landed.changed],
        )
        _advise(summary, database, manifest, read)
    return summary
