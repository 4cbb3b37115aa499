"""Compresses tables for the page. Each column becomes its distinct values and a deflated array of indices into them."""

import base64
import json
import zlib
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ...schema.precision import PRECISION
from ..survey import Survey


def _deflated(data: bytes, level: int) -> str:
    return base64.b64encode(zlib.compress(data, level)).decode()


def pack_json(value: object) -> str:
    return _deflated(json.dumps(value, separators=(",", ":")).encode(), 4)


def _narrowed(numbers: pl.Series) -> NDArray[Any]:
    values = numbers.to_numpy()
    return values.astype(np.min_scalar_type(values.max(initial=0)).newbyteorder("<"))


def _pack_numbers(values: NDArray[Any]) -> dict[str, Any]:
    """Deflates integers. All their low bytes come first, then all the next bytes, which compresses better."""
    planes = values.view(np.uint8).reshape(-1, values.itemsize).T
    return {"width": values.itemsize, "bytes": _deflated(planes.tobytes(), 1)}


def _index_among(values: pl.Series) -> pl.Expr:
    """The index of each row's value among the sorted `values`. A null comes after them all."""
    column = pl.col(values.name)
    if values.dtype == pl.String:
        index = column.cast(pl.Enum(values)).to_physical().cast(pl.UInt32)
    else:
        index = pl.when(column.is_not_null()).then(pl.lit(values).search_sorted(column))
    return index.fill_null(len(values)).alias(values.name)


def pack_cube(survey: Survey) -> dict[str, Any]:
    """Packs the counts of samples, with the rows sorted so that they compress better."""
    indices = survey.cube.select(map(_index_among, survey.labels.values()))
    codes = {column.name: _narrowed(column) for column in indices}
    order = np.lexsort(list(codes.values())[::-1])
    return {
        "samples": _pack_numbers(_narrowed(survey.cube["samples"])[order]),
        "dimensions": {
            name: {"labels": pack_json([*values, None]), **_pack_numbers(codes[name][order])}
            for name, values in survey.labels.items()
        },
    }


def _pack_column(column: pl.Series) -> dict[str, Any]:
    """Packs one column. Measured numbers become text with a laboratory's precision, and lists are joined by commas."""
    kind = "plain"
    if isinstance(column.dtype, pl.List):
        kind = "numbers" if column.dtype.inner.is_numeric() else "plain"
        column = column.cast(pl.List(pl.String)).list.join(", ")
    values = column.drop_nulls().unique().sort()
    labels = values.to_list()
    if kind == "plain" and column.name in PRECISION:
        kind, labels = "number", [PRECISION[column.name].text(value) for value in labels]
    codes = _narrowed(column.to_frame().select(_index_among(values)).to_series())
    return {"kind": kind, "labels": pack_json([*labels, None]), **_pack_numbers(codes)}


def pack_rows(rows: pl.DataFrame) -> dict[str, Any]:
    """Packs the listed samples. `number` is left out, since it is the row's index."""
    return {column.name: _pack_column(column) for column in rows.drop("number")}
