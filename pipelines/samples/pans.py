"""The rows under a stack of sieves that have a mass and no size: the pan, a sum, the total, or what washed out."""

import re

import polars as pl

from ...schema.fields import RETAINED_FIELDS, STAGE_MASSES, WEIGHED_SIEVE
from ...schema.vocabulary import pattern
from ...transforms.sieve import MERE_SUM
from ...transforms.stages import PAN
from ..layouts.headers.phrases import meanings_in
from ..layouts.headers.sieve_names import plain

# The note on each row that is understood, by its role.
ROLES = {
    "pan": "This last row has a mass and no size, and is taken as the pan.",
    "sum": "This last row is the sum of those above, or the total. It is no pan.",
    "total": "This last row is taken as the dry mass before sieving.",
    "loss": "This last row is taken as the fines that were washed out.",
}
UNCLEAR = (
    "This last row could be the pan, the total or a container. Name it `Pan`, or put the dry mass before sieving in a "
    "column named total_mass_g, or take the row out."
)

_OF_THE_WHOLE = {"mass", "dry", "initial", "total", "sample", "specimen", "soil"}
_OF_ANOTHER_MASS = _OF_THE_WHOLE | {"container", "empty", "wet", "water", "air_dry", "washed", "subsample", "sieve"}
# Sums are written to the nearest gram or so.
_SAME_MASS = 0.005

_size, _mass, _says, _role = (pl.col(name) for name in ("size_mm", "mass", "says", "role"))
_is_sized = _size.fill_nan(None).is_not_null()


def _meaning(label: str) -> str:
    """What the label of a row says that it is.

    `Passing No. 200` and `< 0.075` are the pan, but `No. 2OO` is a mistyped sieve.
    """
    text = plain(label)
    words = meanings_in(text)
    if re.search(pattern("wash_loss"), text):
        return "loss"
    if re.match(rf"[<-] ?\S|{pattern('passing', 'under')}", text) or re.search(pattern("in_the_pan"), text):
        return "pan"
    if words & {"dry", "initial", "total"} and words - {"<symbol>"} <= _OF_THE_WHOLE:
        return "dry total" if "dry" in words else "total"
    if re.search(r"\d", text):
        return "sieve"
    return "other mass" if words & _OF_ANOTHER_MASS else "nothing"


def _is_near(mass: pl.Expr, other: pl.Expr) -> pl.Expr:
    return ((mass - other).abs() <= _SAME_MASS * other).fill_null(False)


def _with_masses(rows: pl.DataFrame) -> pl.DataFrame:
    """Adds each row's `mass`, the `running` sum down to it, the mass `held` on all sieves, and the stated `whole`."""
    field = next((name for name in RETAINED_FIELDS if name in rows.columns), "")
    if field:
        mass = pl.col(field)
    elif set(WEIGHED_SIEVE) <= set(rows.columns):
        mass = pl.col("sieve_and_soil_g") - pl.col("sieve_mass_g")
    else:
        mass = pl.when(pl.col("passing_pct") == 0 if "passing_pct" in rows.columns else pl.lit(False)).then(0.0)
    stated = pl.coalesce(*(name for name in STAGE_MASSES if name in rows.columns), pl.lit(None, pl.Float64))
    running = mass.fill_null(0).cum_max() if field.startswith("cumulative") else mass.fill_null(0).cum_sum()
    return rows.with_columns(
        mass=mass,
        running=running.over("sample"),
        whole=100.0 if field.endswith("_pct") else stated.forward_fill().backward_fill().over("sample"),
        is_single=not field.startswith("cumulative"),
    ).with_columns(held=pl.when(_is_sized).then("running").max().over("sample"))


def _with_roles(rows: pl.DataFrame) -> pl.DataFrame:
    """Adds the `role` of each row under the sieves.

    An unlabelled row that holds more than all the sieves is `unclear`, since it is as likely the total as the pan.
    """
    held, whole, running, is_single = (pl.col(name) for name in ("held", "whole", "running", "is_single"))
    is_under_stack = ~_is_sized & (_is_sized.cum_sum() == _is_sized.sum()) & _is_sized.any()
    is_sum = (_mass > 0) & pl.any_horizontal(_is_near(_mass, other) for other in (running.shift(1), held, whole))
    ends_on_finest_sieve = _size.filter(_is_sized).last() == _size.filter(_size > PAN).min()
    is_like_a_pan = (_says == "pan") | _is_near(running, whole) | ((_says == "nothing") & is_single & (_mass <= held))
    role = (
        pl.when(~is_under_stack | _mass.is_null() | (_says == "sieve")).then(None)
        .when(_says == "loss", is_single).then(pl.lit("loss"))
        .when(is_sum, _says != "pan").then(pl.lit("sum"))
        .when(_says.str.ends_with("total"), whole.is_null(), _mass > MERE_SUM * held).then(pl.lit("total"))
        .when(is_like_a_pan, ends_on_finest_sieve).then(pl.lit("pan"))
        .otherwise(pl.lit("unclear"))
    )  # fmt: skip
    is_second = ~pl.struct("sample", _role).is_first_distinct() & (_role != "sum") & _role.is_not_null()
    return rows.with_columns(role=role.over("sample")).with_columns(
        role=pl.when(is_second).then(pl.lit("unclear")).otherwise(_role)
    )


def _given_constants(rows: pl.DataFrame) -> list[pl.Expr]:
    """The total mass and the washing, as the last rows give them.

    The total may be the sum of the sieves, the pan and what washed out.
    """
    pan, loss, total = (pl.when(_role == role).then(_mass).max() for role in ("pan", "loss", "total"))
    recovered = pl.col("held") + pl.when((_size == PAN).any()).then(0.0).otherwise(pan)
    is_dry = ((_role == "total") & (_says == "dry total")).any()
    given = {
        "total_mass_g": pl.when(is_dry)
        .then(total)
        .when(total.is_null(), pl.col("whole").is_null())
        .then(recovered + loss),
        "dry_or_moist_mass_g": pl.when(~is_dry).then(total),
        "washed": pl.when(loss.is_not_null()).then(1.0),
    }
    return [pl.coalesce(*{name} & {*rows.columns}, value.over("sample")).alias(name) for name, value in given.items()]


def read_last_rows(rows: pl.DataFrame, labels: pl.Series) -> tuple[pl.DataFrame, pl.Series]:
    """A table of sieves with its pans sized and its totals in their fields, and the role of each row that it had.

    `labels` is the text of the sieve and size cells. A role is one of `ROLES`, `unclear`, or null for a sieve.
    """
    labels = labels.set(rows.select(_is_sized).to_series(), None).fill_null("")
    says = labels.replace_strict({label: _meaning(label) for label in labels.unique()})
    marked = _with_roles(_with_masses(rows.with_columns(says=says)))
    completed = marked.with_columns(
        *_given_constants(marked), size_mm=pl.when(_role == "pan").then(PAN).otherwise(_size)
    )
    return completed.filter(~_role.is_in(["sum", "total", "loss"]).fill_null(False)), marked["role"]
