"""Why one sample has its classes: its cells, the values derived from them, and each decision."""

from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import duckdb
import polars as pl

from ... import sql
from ...schema.errors import SoilbatchError
from ...schema.fields import KEYS, PLACE, ROW_FIELDS
from ...transforms import compute
from ...transforms.water_content import reduce_trials
from ..layouts.cells import as_text
from ..layouts.layout import ROW
from ..runs.classification import measure
from ..runs.planning import plan
from ..runs.run import check_raw
from ..samples import origins
from ..samples.assembly import Assembled, assemble
from ..samples.batch import Batch
from ..store.connection import open_state
from ..store.folder import PathLike, Store
from ..store.manifest import Manifest
from . import wording

# A test's constants are shown on its first row only.
_CONSTANTS = {*ROW_FIELDS["samples"], *ROW_FIELDS["hydrometer"]} - {"elapsed_min", "reading"}


@dataclass
class Explanation:
    """`sample` is its row of `samples`. `values`, `outcomes`, `steps` and `use` are worded for reading.

    `inputs` has the file, sheet, row and `cells` of each raw row. `trials` has the `kind` (cup, cone, pl or natural),
    `blows`, `penetration_mm` and `water` content of each trial.
    """

    title: str
    sample: dict[str, Any]
    inputs: pl.DataFrame
    values: list[dict[str, str]]
    outcomes: dict[str, str]
    steps: dict[str, list[str]]
    findings: pl.DataFrame
    use: dict[str, str]
    curve: pl.DataFrame
    trials: pl.DataFrame


def _find(database: duckdb.DuckDBPyConnection, sample_id: str, project: str | None) -> dict[str, Any]:
    found = sql.fetch(
        database, "SELECT * FROM samples WHERE sample_id = ? AND project = coalesce(?, project)", sample_id, project
    )
    if found.height > 1:
        projects = ", ".join(map(repr, found["project"].head(10)))
        raise SoilbatchError(f"{sample_id!r} is in the projects {projects}. Choose one with --project.")
    if found.is_empty():
        ids = [row[0] for row in database.execute(sql.script("reports/near_ids"), [sample_id]).fetchall()]
        near = [other for other in ids if other.lower().startswith(sample_id.lower())][:5] or get_close_matches(
            sample_id, ids, 5, 0.4
        )
        hint = (
            f"Did you mean {', '.join(map(repr, near))}?"
            if near
            else '`soilbatch sql "SELECT sample_id FROM samples"` lists them.'
        )
        raise SoilbatchError(
            f"There is no sample {sample_id!r}{f' in the project {project!r}' if project else ''}. {hint}"
        )
    return found.row(0, named=True)


def _inputs(batch: Batch, assembled: Assembled, number: int) -> pl.DataFrame:
    records = assembled.records
    frames = (assembled.written, records.points, records.masses, records.hydrometer, records.trials, records.shrinkage)
    used = [frame.filter(sample=number)["origin"] for frame in frames]
    rows = pl.concat([*used, records.samples["limits_origin"][number : number + 1]]).drop_nulls().unique().sort()
    cells, above = [], set[str]()
    for origin in rows:
        raw_slice, row = divmod(origin, 2**32)
        layout, raw = batch.slices[raw_slice].layout, assembled.raws[raw_slice].filter(pl.col(ROW) == row)
        written = [
            (f"{column.name} = {text}", column.field)
            for column in layout.columns
            if column.field not in (None, *KEYS, *PLACE) and (text := as_text(raw[column.name])[0])
        ]
        cells.append(", ".join(cell for cell, field in written if field not in _CONSTANTS or cell not in above))
        above = {cell for cell, _ in written}
    return origins.places(rows, batch.slices).with_columns(cells=pl.Series(cells, dtype=pl.String))


def _steps(batch: Batch, parameters: pl.DataFrame) -> dict[str, list[str]]:
    steps: dict[str, list[str]] = {}
    with sql.open_database() as database:
        measure(database, parameters, batch.rules)
        for system, step in database.execute(sql.script("reports/explain")).fetchall():
            steps.setdefault(system, []).append(step)
    return steps


def _holds(batch: Batch, source_file: str, row: int) -> bool:
    slices = (raw_slice for raw_slice in batch.slices if raw_slice.source_name == source_file)
    return any(row in raw_slice.load(batch.folder, [])[ROW] for raw_slice in slices)


def _retrace(
    store: Store, manifest: Manifest, sample: dict[str, Any]
) -> tuple[pl.DataFrame, dict[str, list[str]], pl.DataFrame]:
    """The inputs, steps and trials. The readings are reduced again from `raw/`, so that each has its cell."""
    check_raw(store, manifest, thorough=False)
    for batch in plan(store.folder, manifest):
        if not _holds(batch, sample["source_file"], sample["source_row"]):
            continue
        assembled = assemble(batch)
        for number in assembled.records.samples.filter(project=sample["project"], sample_id=sample["sample_id"])[
            "sample"
        ]:
            parameters = compute(assembled.records, batch.rules).samples.filter(sample=number)
            trials = reduce_trials(assembled.records.trials.filter(sample=number))[0]
            trials = trials.select("kind", pl.col("blows", "penetration_mm", "water").fill_nan(None))
            return _inputs(batch, assembled, number), _steps(batch, parameters), trials
    raise SoilbatchError(
        f"The results are from another version. Renew them with `soilbatch run --store {store.shown}`."
    )


def explain(sample_id: str, store: PathLike, project: str | None = None) -> Explanation:
    opened = Store(store)
    manifest = opened.read()
    with open_state(opened, manifest) as database:
        sample = _find(database, sample_id, project)
        findings, audit, use, curve = (
            sql.fetch(
                database, f"SELECT * FROM {table} WHERE project = ? AND sample_id = ?", sample["project"], sample_id
            )
            for table in ("findings", "audit", "engineering_use", "curves")
        )
    inputs, steps, trials = _retrace(opened, manifest, sample)
    return Explanation(
        wording.title(sample),
        sample,
        inputs,
        wording.values(sample),
        {system: wording.outcome(system, sample) for system in steps},
        {system: decided + wording.closing_steps(system, sample, audit) for system, decided in steps.items()},
        findings,
        wording.use(use.row(0, named=True)),
        curve,
        trials,
    )
