"""What a run did, and what the store now holds."""

from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

from ... import sql
from ...schema.options import Reading
from ..layouts.mapping import ALL_SIEVES
from ..store.connection import add_tables
from ..store.folder import Store
from ..store.manifest import Manifest
from .landing import Landed

Counts = dict[str, int]


@dataclass
class Summary:
    """`problems` has a message for each input that could not be read. The counts are of the whole store.

    `classes` counts the samples in each class of each system, the commonest first. `unclassified` counts the samples
    with no USCS symbol by what they lack, and `findings` counts each code under its severity.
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


def _unmatched_maps(landed: Landed, reading: Reading) -> list[str]:
    sources = (*landed.added, *landed.replaced)
    names = [column.name for source in sources for table in source.tables for column in table.layout.columns]
    return [
        f"No column is named {mapped!r}, so its mapping was not used."
        + "".join(f" Did you mean {near!r}?" for near in get_close_matches(mapped, names, 1))
        for mapped in reading.columns
        if names and mapped != ALL_SIEVES and not any(mapped.casefold() in name.casefold() for name in names)
    ]


def summarise(store: Store, manifest: Manifest, landed: Landed, reading: Reading) -> Summary:
    topics: dict[str, Counts] = {}
    with sql.bare_database() as database:
        add_tables(database, store, manifest)
        for topic, item, count in database.execute(sql.script("reports/summary")).fetchall():
            topics.setdefault(topic, {})[item] = count
        example = database.table("samples").select("sample_id").limit(1).fetchall()
    names = dict(zip((source.hash for source in manifest.sources), manifest.source_names(), strict=True))
    assumed: dict[str, list[str]] = {}
    unknown: dict[str, list[str]] = {}
    for source in (source for source in (*landed.added, *landed.replaced) if source.hash in names):
        for layout in (table.layout for table in source.tables):
            for _, message in layout.notes:
                assumed.setdefault(message, []).append(names[source.hash])
            others = [c.name for c in layout.columns if not c.field and (c.kept_as or not c.name.startswith("column "))]
            if others and not layout.is_exchange:
                unknown.setdefault(names[source.hash], []).extend(others)
    notes = [
        f"{files[0]}{f' and {len(set(files)) - 1} more' if len(set(files)) > 1 else ''}: {message}"
        for message, files in assumed.items()
    ]
    return Summary(
        store=store.shown,
        samples=topics.get("samples", {}).get("all", 0),
        classes={system: topics.get(system, {}) for system in ("is1498", "uscs", "aashto", "usda")},
        unclassified=topics.get("unclassified", {}),
        findings={severity: topics.get(severity, {}) for severity in ("error", "warning", "note")},
        verdicts=topics.get("verdict", {}),
        example_id=example[0][0] if example else None,
        added=[names[source.hash] for source in landed.added if source.hash in names],
        replaced=[names[source.hash] for source in landed.replaced],
        unchanged=landed.unchanged,
        skipped=landed.skipped,
        problems=landed.problems,
        assumed=notes + _unmatched_maps(landed, reading),
        unknown_columns=unknown,
    )
