"""Judges the recorded classes against the computed ones. Records that are alike are judged once."""

import polars as pl

from ....schema.systems import ALL, TEXTURES, WITH_CONDITIONS, WITH_RECORDS
from .search import possible, search
from .steps import Shared, Steps, distinct, in_order, true_at

AUDIT = pl.Schema(
    {"sample": pl.UInt32} | dict.fromkeys(("system", "recorded", "computed", "verdict", "cause"), pl.Categorical())
)
# A list of classes travels as one text, which is cheap to copy and to compare.
_SEPARATOR = ";"
_LISTS = ("parts", "candidates", "within_1", "within_3", "by_clay")
_SHARES = "^usda_(sand|silt|clay)_(pct|min|max)$"

_system, _computed = pl.col("system"), pl.col("computed")


def _packed(classes: pl.Expr) -> pl.Expr:
    return classes.list.join(_SEPARATOR).cast(pl.Categorical)


_PARTS_PACKED = (_packed(pl.col("parts")), pl.exclude("parts"))


def _once_each(steps: Steps, step: str, records: pl.DataFrame) -> Shared:
    """Runs a step once for each distinct record."""

    def answer(new: pl.DataFrame) -> pl.DataFrame:
        lists = (pl.col(name).str.split(_SEPARATOR) for name in _LISTS if name in new.columns)
        return steps.run(step, soils=new.with_columns(lists))

    kinds = distinct(records)
    return Shared(in_order(steps.once(step, kinds.table.cast({pl.Categorical: pl.String}), answer)), kinds.places)


def read_records(steps: Steps, parameters: pl.DataFrame) -> pl.DataFrame:
    """A row for each recorded class, with its parts. The meaning that a mapping file gives it is read in its place."""
    written = pl.concat(
        parameters.select(
            row=pl.row_index(),
            system=pl.lit(system, pl.Categorical),
            recorded=pl.col(f"recorded_{system}").cast(pl.Categorical),
            text=pl.coalesce(f"recorded_{system}_meaning", f"recorded_{system}").cast(pl.Categorical),
        ).drop_nulls()
        for system in (system.name for system in WITH_RECORDS)
    )
    if written.is_empty():
        return written
    read = _once_each(steps, "read", written.select("system", "text"))
    return written.drop("text").hstack(read.spread(*_PARTS_PACKED))


def organic_records(records: pl.DataFrame, samples: int) -> list[pl.Series]:
    """For each sample: `is_recorded_organic` and `is_recorded_peat`."""
    return [
        true_at(records.filter(name)["row"] if records.height else records["row"], samples).alias(name)
        for name in ("is_recorded_organic", "is_recorded_peat")
    ]


def _with_computed(records: pl.DataFrame, soils: pl.DataFrame, classes: dict[str, Shared]) -> pl.DataFrame:
    """Adds each record's `computed` class, and its `candidates`: that class, or else those that are possible."""
    of_system = []
    for (system,), own in records.group_by("system", maintain_order=True):
        column = ALL[system].class_column
        candidates = computed = soils[column].gather(own["row"]).cast(pl.Categorical)
        if system in classes and possible(column) in classes[system].table.columns:
            found = Shared(classes[system].table, classes[system].places.gather(own["row"]))
            candidates = computed.fill_null(found.spread(_packed(pl.col(possible(column)))).to_series())
        of_system.append(own.with_columns(computed=computed, candidates=candidates))
    return pl.concat(of_system)


def _within_reach(steps: Steps, records: pl.DataFrame, soils: pl.DataFrame) -> pl.DataFrame:
    """`records` with the classes that a move of 1 gives and, for a recorded dual, those that a move of 3 gives."""
    misfits = records.filter(pl.col("parts").is_not_null(), ~pl.col("fits"))
    asked = pl.concat([misfits.select("row", reach=1), misfits.filter("is_dual").select("row", reach=3)]).unique()
    if asked.is_empty():
        return records
    found, of_system = search(steps, soils, asked["row"], asked["reach"]), []
    for system in WITH_CONDITIONS:
        both = pl.concat_list(map(possible, dict.fromkeys((system.class_column, system.group_column))))
        of_system.append(found[system.name].spread(_packed(both).alias(system.name)))
    reached = pl.concat(of_system, how="horizontal")
    of_own_system = pl.coalesce(pl.when(_system == system).then(system) for system in reached.columns)
    for reach in (1, 3):
        records = (
            records.join(asked.hstack(reached).filter(reach=reach).drop("reach"), "row", "left")
            .with_columns(of_own_system.alias(f"within_{reach}"))
            .drop(reached.columns)
        )
    return records


def _texture_reach(steps: Steps, records: pl.DataFrame, soils: pl.DataFrame) -> pl.DataFrame:
    """As `_within_reach`, for recorded textures."""
    if records.is_empty():
        return records
    shares = distinct(soils.select(_SHARES)[records["row"]].with_columns(records["is_dual"]))
    reached = Shared(steps.for_each("texture_moves", shares.table), shares.places).spread(_packed(pl.all()))
    return records.hstack(reached).with_columns(pl.coalesce("candidates", "textures")).drop("textures")


def _judge(steps: Steps, departures: pl.DataFrame, soils: pl.DataFrame) -> pl.DataFrame:
    """Adds the verdict and cause of the records that do not simply agree."""
    departures = pl.concat(
        [
            pl.DataFrame(schema=dict.fromkeys(_LISTS, pl.Categorical)),
            _within_reach(steps, departures.filter(_system != TEXTURES.name), soils),
            _texture_reach(steps, departures.filter(_system == TEXTURES.name), soils),
        ],
        how="diagonal",
    )
    codes = pl.struct(pl.col(f"{system.name}_code").alias(system.name) for system in WITH_CONDITIONS)
    tested = soils.select("has_organic_test", "has_peat_flag")[departures["row"]]
    cases = departures.select(
        "system",
        "computed",
        *_LISTS,
        doubts_organic=pl.col("is_recorded_organic") & ~tested["has_organic_test"],
        doubts_peat=pl.col("is_recorded_peat") & ~tested["has_peat_flag"],
    ).hstack(soils.select(codes=codes)[departures["row"]])
    return departures.hstack(_once_each(steps, "judge", cases).spread())


def audit(steps: Steps, records: pl.DataFrame, soils: pl.DataFrame, classes: dict[str, Shared]) -> pl.DataFrame:
    """The verdict on each of `read_records`, in order of sample. `soils` has the computed classes."""
    if records.is_empty():
        return AUDIT.to_frame()
    records = _with_computed(records, soils, classes)
    paired = _once_each(steps, "pair", records.select("system", "parts", "computed", "candidates"))
    records = records.with_columns(paired.spread(*_PARTS_PACKED))
    judged, departures = records.drop_nulls("verdict"), records.filter(pl.col("verdict").is_null())
    if not departures.is_empty():
        judged = pl.concat([judged, _judge(steps, departures.drop("verdict", "cause"), soils)], how="diagonal")
    place = pl.col("row").cast(pl.Int64) * len(ALL) + _system.cast(pl.Enum(sorted(ALL))).to_physical()
    return judged.with_columns(sample=soils["sample"].gather(judged["row"])).sort(place).select(AUDIT.names())
