"""Runs the SQL steps on the parameters of one part."""

from dataclasses import dataclass
from functools import cache

import duckdb
import polars as pl

from ... import sql
from ...schema.options import Rules
from ...schema.results import SYSTEMS
from ...transforms.checks import Check, find, gather
from ...transforms.gradation import align

_HAND_TESTS = ("dry_strength", "dilatancy", "toughness", "particles_visible", "feel")
_AUDIT = pl.Schema(
    {"sample": pl.UInt32} | dict.fromkeys(("system", "recorded", "computed", "verdict", "cause"), pl.String)
)


@dataclass
class Classified:
    samples: pl.DataFrame
    audit: pl.DataFrame
    findings: pl.DataFrame


def _step(database: duckdb.DuckDBPyConnection, name: str) -> None:
    database.execute(sql.script(f"steps/{name}"))


def _in_order(frame: pl.DataFrame) -> pl.DataFrame:
    return frame if frame["sample"].is_sorted() else frame.sort("sample", maintain_order=True)


def _result(database: duckdb.DuckDBPyConnection, name: str) -> pl.DataFrame:
    return _in_order(sql.fetch(database, sql.script(f"steps/{name}")))


def _has_rows(database: duckdb.DuckDBPyConnection, table: str) -> bool:
    return bool(database.table(table).limit(1).fetchall())


@cache
def rules_database() -> duckdb.DuckDBPyConnection:
    """One database for all parts. Each part has its own cursor, and makes only temporary tables."""
    return sql.open_database()


def _lend_parameters(database: duckdb.DuckDBPyConnection, parameters: pl.DataFrame) -> None:
    sql.lend(database, "parameters", parameters.select(pl.exclude(r"^\+.*$", "project", "sample_id", "location_id")))


def _classes(database: duckdb.DuckDBPyConnection) -> pl.DataFrame:
    """A row for each sample, copied from its twin's."""
    answers = _result(database, "classes").with_columns(pl.col(pl.String).cast(pl.Categorical))
    twins = _in_order(sql.fetch(database, "FROM answering"))["twin"]
    rows = pl.zeros(twins.len(), pl.UInt32, eager=True).scatter(
        answers["sample"], pl.int_range(answers.height, dtype=pl.UInt32, eager=True)
    )
    return answers.drop("sample").rechunk()[rows.gather(twins)]


def measure(database: duckdb.DuckDBPyConnection, parameters: pl.DataFrame, rules: Rules) -> None:
    """Make the views `measured`, `ranges` and `conditions`, which the other steps read."""
    _lend_parameters(database, parameters)
    database.execute("SET VARIABLE tolerance = ?::DOUBLE", [rules.boundary_tolerance])
    _step(database, "measure")


def _field_findings(field: pl.DataFrame) -> pl.DataFrame:
    groups = pl.col("field_symbols").list.join(", ")
    return find(
        field,
        Check(
            "field_conflict",
            pl.col("field_symbols_conflict"),
            pl.format("The hand tests fit {}, but the limits give {}. Check both.", groups, "is1498_fines_symbol"),
        ),
        Check(
            "field_conflict",
            pl.col("field_type_conflicts"),
            pl.format(
                "By hand the soil is a {}, which the laboratory's tests do not bear out. Check both.", "field_soil_type"
            ),
        ),
        Check(
            "field_fits_no_group",
            pl.col("fits_no_field_group"),
            pl.lit("The hand tests fit no group of IS 1498 Table 2."),
        ),
    )


def classify(parameters: pl.DataFrame, rules: Rules) -> Classified:
    written = pl.concat(
        parameters.select("sample", system=pl.lit(system), recorded=f"recorded_{system}").drop_nulls()
        for system in SYSTEMS
    )
    audit, findings = _AUDIT.to_frame(), []
    with rules_database().cursor() as database:
        measure(database, parameters, rules)
        _step(database, "twins")
        _step(database, "decide")
        _step(database, "settle")
        if _has_rows(database, "incomplete"):
            _step(database, "incomplete")
        _step(database, "textures")
        if not written.is_empty():
            sql.lend(database, "written", written)
            _step(database, "recorded")
        if _has_rows(database, "to_move"):
            _step(database, "moves")
        if not written.is_empty():
            audit = _result(database, "audit")
        samples = parameters.hstack(_classes(database))
        _lend_parameters(database, parameters.hstack(samples.select("aashto_group", "is1498_group")))
        samples = samples.with_columns(_result(database, "describe"))
        samples = align(samples, _in_order(sql.fetch(database, "FROM textures")))
        if any(parameters[name].count() for name in _HAND_TESTS):
            samples = align(samples, _result(database, "field"))
            findings.append(_field_findings(samples))
    for system in audit["system"].unique():
        samples = align(
            samples, audit.filter(system=system).select("sample", pl.col("verdict").alias(f"{system}_verdict"))
        )
    findings.append(
        find(
            samples,
            Check(
                "assumed_non_plastic",
                pl.col("is_assumed_non_plastic"),
                pl.lit("With under 5 % fines and no limits, the soil is taken as non-plastic."),
            ),
            Check(
                "black_cotton",
                pl.col("may_be_black_cotton"),
                pl.lit(
                    "It may behave as a black cotton soil, even below the A-line. "
                    "Its soaked CBR may be far under Table 5's range."
                ),
            ),
        )
    )
    return Classified(samples, audit, gather(findings))
