"""Applies the conventions of SSURGO, NASIS and the NCSS lab mart, in any format: peat, and rows to set aside."""

import polars as pl

from ...schema.vocabulary import cell_texts
from ..layouts.content import Content
from ..layouts.layout import SET_ASIDE, Column
from ..layouts.table import Table
from .lookups import column_named, extend

# The lab mart's usual preparation: air-dried, and passed through 2 mm.
_STANDARD_PREPARATION = "S"
PEAT_COLUMN = "lieutex (peat)"


def _text(column: Column) -> pl.Expr:
    return pl.col(column.name).cast(pl.String).str.strip_chars().replace("", None)


def _flag_peat(table: Table) -> None:
    """Adds a peat flag from `lieutex`, the term in lieu of texture.

    A horizon that also has a texture is not flagged.
    """
    terms, texture = column_named(table, "lieutex"), column_named(table, "texcl")
    if terms is None or table.layout.column("peat"):
        return
    each = _text(terms).str.to_lowercase().str.replace_all("[,;]", "/").str.split("/")
    is_peat = each.list.eval(pl.element().str.strip_chars().is_in(cell_texts("peat_in_lieu"))).list.all()
    if texture:
        is_peat &= _text(texture).str.to_lowercase().is_in(cell_texts("no_value")).fill_null(True)
    flag = pl.when(is_peat).then(pl.lit("yes")).alias(PEAT_COLUMN)
    extend(table, [Column(PEAT_COLUMN, "peat")], lambda chunk: chunk.with_columns(flag))


def _reasons_to_set_aside(table: Table) -> list[pl.Expr]:
    reasons: list[pl.Expr] = []
    preparation = column_named(table, "prep_code")
    if preparation and (column_named(table, "labsampnum") or column_named(table, "layer_key")):
        code = _text(preparation)
        message = (
            "The row is of preparation {}, and only S is read: air-dried soil under 2 mm. Drop prep_code to read it."
        )
        reasons.append(pl.when(code.str.to_uppercase() != _STANDARD_PREPARATION).then(pl.format(message, code)))
    if (indicator := column_named(table, "rvindicator")) and column_named(table, "chkey"):
        is_other = _text(indicator).str.to_lowercase().is_in(cell_texts("no"))
        reasons.append(
            pl.when(is_other).then(pl.lit("Its rvindicator says that the row is not the representative one."))
        )
    return reasons


def _set_aside(table: Table) -> None:
    if reasons := _reasons_to_set_aside(table):
        extend(table, [], lambda chunk: chunk.with_columns(pl.coalesce(reasons).alias(SET_ASIDE)))


def apply_conventions(content: Content) -> Content:
    for table in content.tables:
        _flag_peat(table)
        _set_aside(table)
    return content
