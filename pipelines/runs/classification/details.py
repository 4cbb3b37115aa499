"""Runs each system's details.sql: what follows from a known class, alone or with the sample's values."""

from functools import partial

import polars as pl

from ....schema.systems import WITH_CONDITIONS, System
from ....sql import layers, workings
from .steps import Shared, Steps, in_order


def _split(system: System) -> tuple[list[str], list[str]]:
    """The columns that depend on the class alone, and the others."""
    own = workings.layers_of(system, "details")
    names = [name for layer in own for name in layer if name.startswith(f"{system.name}_")]
    values = {name for inputs in workings.INPUTS.values() for name in inputs}
    of_class = [name for name in names if not layers.needed(own, [name])[1] & values]
    return of_class, [name for name in names if name not in of_class]


def _inputs(system: System, names: list[str], rows: pl.DataFrame) -> list[str]:
    """The columns of `rows` that these details read."""
    return sorted(layers.needed(workings.layers_of(system, "details"), names)[1].intersection(rows.columns))


def _details(steps: Steps, system: System, names: list[str], rows: pl.DataFrame) -> pl.DataFrame:
    """These details for each `row`."""
    own, _ = layers.needed(workings.layers_of(system, "details"), names)
    return steps.query(f"SELECT row, {', '.join(names)} FROM ({layers.as_select(own, 'soils')})", soils=rows)


def _at_both_ends(steps: Steps, system: System, names: list[str], samples: pl.DataFrame) -> pl.DataFrame:
    """The details that read the sample's values.

    Where the fines are only bounded, a detail is given if both ends give the same.
    """
    is_bounded = pl.col("fines_min").ne_missing(pl.col("fines_max"))
    bounded = samples.select(is_bounded & pl.col("has_grading")).to_series().arg_true()
    inputs = _inputs(system, names, samples)

    def details_of(rows: pl.DataFrame) -> pl.DataFrame:
        return in_order(_details(steps, system, names, rows.with_row_index("row")))

    found = details_of(samples.with_columns(fines_pct=pl.when("has_grading").then("fines_min"))[inputs])
    if bounded.is_empty() or "fines_pct" not in inputs:
        return found
    most = details_of(samples.with_columns(fines_pct="fines_max")[inputs][bounded])
    return pl.DataFrame(own.scatter(bounded.filter(own[bounded].ne_missing(most[own.name])), None) for own in found)


def with_details(steps: Steps, samples: pl.DataFrame, classes: dict[str, Shared]) -> pl.DataFrame:
    """The samples, which have their classes, with each system's details."""
    for system in WITH_CONDITIONS:
        (of_class, of_sample), own = _split(system), classes[system.name]
        if of_class:
            kinds = own.table.select(_inputs(system, of_class, own.table))
            answers = steps.once(f"details {system.name}", kinds, partial(_details, steps, system, of_class))
            samples = samples.hstack(Shared(in_order(answers), own.places).spread())
        if of_sample:
            samples = samples.hstack(_at_both_ends(steps, system, of_sample, samples))
    return samples
