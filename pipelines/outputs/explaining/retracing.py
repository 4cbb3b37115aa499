"""Recomputes some samples from `raw/`, to get what the results do not keep: their cells, trials and rule steps."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

from ....schema.errors import SoilbatchError
from ....schema.fields import WHEREABOUTS
from ....schema.origins import row_of, slice_of
from ....transforms import compute
from ....transforms.water_content import reduce_trials
from ...layouts.layout import ROW
from ...layouts.values.cells import as_text
from ...runs.classification.classify import steps_of
from ...runs.planning import plan
from ...runs.run import check_raw
from ...samples.assembly import Assembled, assemble
from ...samples.batch import Batch
from ...store.folder import Store
from ...store.manifest import Manifest

# A sample's project and id.
Key = tuple[str, str]

# A sample's sheet shows these in its heading, and not among the inputs.
_NOT_INPUTS = {None, *WHEREABOUTS, "description", "stratum_description"}


class Cell(NamedTuple):
    header: str
    field: str | None
    text: str


class InputRow(NamedTuple):
    file: str
    sheet: str | None
    row: int
    cells: list[Cell]


@dataclass
class Trace:
    trials: pl.DataFrame
    rows: list[InputRow] = field(default_factory=list)
    steps: dict[str, list[str]] = field(default_factory=dict)


def _holds_any(batch: Batch, samples: pl.DataFrame) -> bool:
    """Whether the first row of one of the samples is in the batch."""
    files = set(samples["source_file"])
    return any(
        raw_slice.load(batch.folder, [])[ROW]
        .is_in(samples.filter(source_file=raw_slice.source_name)["source_row"].implode())
        .any()
        for raw_slice in batch.slices
        if raw_slice.source_name in files
    )


def _origins(assembled: Assembled, numbers: pl.Series) -> pl.DataFrame:
    """The slice and row of every input of these samples, in input order."""
    records = assembled.records
    frames = (assembled.written, records.points, records.masses, records.hydrometer, records.trials, records.shrinkage)
    limits = records.samples.select("sample", origin="limits_origin")
    is_wanted = pl.col("sample").is_in(numbers.implode())
    origins = pl.concat(frame.filter(is_wanted).select("sample", "origin") for frame in (*frames, limits))
    origin = pl.col("origin")
    return origins.drop_nulls().unique().sort("origin").select("sample", slice=slice_of(origin), row=row_of(origin))


def _input_rows(batch: Batch, assembled: Assembled, numbers: pl.Series) -> dict[int, list[InputRow]]:
    found = defaultdict(list)
    for origins in _origins(assembled, numbers).partition_by("slice"):
        raw_slice, raw = batch.slices[origins["slice"][0]], assembled.raws[origins["slice"][0]]
        raw = raw[raw[ROW].search_sorted(origins["row"])]
        columns = [column for column in raw_slice.layout.columns if column.field not in _NOT_INPUTS]
        texts = [as_text(raw[column.name]).to_list() for column in columns]
        for number, row, *written in zip(origins["sample"], origins["row"], *texts, strict=True):
            cells = [
                Cell(column.name, column.field, text) for column, text in zip(columns, written, strict=True) if text
            ]
            found[number].append(InputRow(raw_slice.source_name, raw_slice.layout.sheet, row, cells))
    return found


def _retrace_batch(batch: Batch, samples: pl.DataFrame) -> dict[Key, Trace]:
    assembled, key = assemble(batch), ["project", "sample_id"]
    records = assembled.records
    keys = records.samples.select("sample", pl.col(key).cast(pl.String)).join(samples, on=key, how="semi")
    if keys.is_empty():
        return {}
    is_wanted = pl.col("sample").is_in(keys["sample"].implode())
    trials = reduce_trials(records.trials.filter(is_wanted))[0]
    trials = trials.select(
        "sample", "kind", pl.col("blows", "penetration_mm", "cone_reference_mm", "water").fill_nan(None)
    )
    own_trials = trials.partition_by("sample", as_dict=True, include_key=False)
    no_trials = trials.drop("sample").clear()
    rows = _input_rows(batch, assembled, keys["sample"])
    traces = {number: Trace(own_trials.get((number,), no_trials), rows[number]) for number in keys["sample"]}
    parameters = compute(records, batch.rules).samples.filter(is_wanted)
    for number, system, step in steps_of(parameters, batch.rules).select("sample", "system", "step").iter_rows():
        traces[number].steps.setdefault(system, []).append(step)
    return {(project, sample_id): traces[number] for number, project, sample_id in keys.iter_rows()}


def retrace(store: Store, manifest: Manifest, samples: pl.DataFrame) -> dict[Key, Trace]:
    """The trace of each row of `samples`, by its project and id. Only the batches that hold them are recomputed."""
    check_raw(store, manifest, thorough=False)
    traces: dict[Key, Trace] = {}
    for batch in plan(store.folder, manifest):
        if _holds_any(batch, samples):
            traces |= _retrace_batch(batch, samples)
        if len(traces) == samples.height:
            return traces
    raise SoilbatchError(
        f"The results are from another version. Renew them with `soilbatch run --store {store.shown}`."
    )
