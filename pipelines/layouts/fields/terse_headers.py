"""Reads the columns whose headers say too little, such as `Cg` or `P`, where the values bear them out."""

from functools import cache
from itertools import product

from ....schema import vocabulary
from ....schema.fields import FRACTIONS, GRADING_FIELDS, LIMITS
from ....schema.units import FACTORS
from ....schema.vocabulary import cell_texts
from ..caching import cache_by_text
from ..headers.meanings import Match, key, unit_of, without_unit
from ..headers.phrases import meanings_in
from ..headers.sieve_names import DISTINCTIVE_SIZES, plain
from ..layout import Column
from .draft import Draft, is_about_100, nearly_all

# The sets of fractions that make a whole.
_WHOLES = (
    ("gravel_pct", "sand_pct", "silt_pct", "clay_pct"),
    ("gravel_pct", "sand_pct", "fines_pct"),
    ("sand_pct", "silt_pct", "clay_pct"),
)


@cache
def _terse_keys(field: str) -> set[str]:
    return set(map(key, vocabulary.table("terse_headers").get(field, ())))


@cache_by_text
def terse_match(name: str, field: str) -> Match | None:
    """The match for a header that is a short name of this field, or None. A unit alone, such as `mm`, may be one."""
    words, unit = (name, unit_of(name)) if unit_of(name) and field == "size_mm" else without_unit(plain(name))
    return Match(field, unit) if key(words) in _terse_keys(field) else None


def _unread_as(draft: Draft, field: str, unit: str) -> list[Column]:
    """The unread columns whose header may be short for a field that has this unit."""
    found = ((column, terse_match(column.name, field)) for column in draft.unmatched())
    return [column for column, match in found if match and match.unit in (None, *FACTORS[unit])]


def _candidates(draft: Draft, field: str, unit: str) -> list[Column]:
    return draft.of(field)[:1] or _unread_as(draft, field, unit)


def _claim_columns(draft: Draft, columns: dict[str, Column], evidence: str) -> None:
    unread = {field: column for field, column in columns.items() if column.field is None}
    for field, column in unread.items():
        draft.claim(column.name, terse_match(column.name, field) or Match(field))
    read_as = ", ".join(f"{column.name!r} as {field}" for field, column in unread.items())
    draft.assume(f"{evidence}, so these columns are read: {read_as}.")


def _sum_to_100(draft: Draft, columns: tuple[Column, ...]) -> bool:
    return len(set(columns)) == len(columns) and nearly_all(is_about_100(draft.total(columns)))


def _complete_a_whole(draft: Draft, columns: tuple[Column, ...]) -> bool:
    """Whether the unmatched columns are needed to make 100. If the others make it alone, a `G` of 2.0 is a density."""
    named = tuple(column for column in columns if column.field)
    return named != columns and _sum_to_100(draft, columns) and not (named and _sum_to_100(draft, named))


def _find_fractions(draft: Draft) -> None:
    """Claims short headers such as `G`, `S` and `F` as fractions, if exactly one set of them sums to 100."""
    for fields in _WHOLES:
        sets = list(product(*(_candidates(draft, field, "%") for field in fields)))
        wholes = [columns for columns in sets if _complete_a_whole(draft, columns)]
        if len(wholes) == 1:
            _claim_columns(draft, dict(zip(fields, wholes[0], strict=True)), "The fractions sum to 100")
            return


def _find_all_fines(draft: Draft) -> None:
    """Reads a lone `Clay` or `Silt` as all the fines, if it makes 100 with the gravel and sand."""
    fine, coarse = draft.of("silt_pct", "clay_pct", "fines_pct"), draft.of("gravel_pct", "sand_pct")
    if len(fine) != 1 or len(coarse) != 2 or fine[0].field == "fines_pct" or fine[0].name in draft.certain:
        return
    if _sum_to_100(draft, (*coarse, *fine)):
        draft.change(fine[0], field="fines_pct")
        draft.assume(f"{fine[0].name!r} sums to 100 with the gravel and sand, so it is read as all the fines.")


def _find_fines_content(draft: Draft) -> None:
    """Reads `FC` as the fines content, in a table that has limits and no other grading."""
    if not draft.of(*LIMITS) or draft.of(*FRACTIONS, *GRADING_FIELDS) or draft.sieve_columns:
        return
    for column in draft.unmatched():
        is_named = key(without_unit(plain(column.name))[0]) in cell_texts("fines_beside_limits")
        if is_named and nearly_all(draft.numbers(column).is_between(0, 100)):
            _claim_columns(draft, {"fines_pct": column}, "The limits stand beside it")


def _holds_sizes(draft: Draft, column: Column) -> bool:
    """Whether a column such as `D` holds sizes and not depths: some are of sieves, or all of a sedimentation."""
    sizes = draft.numbers(column)
    if column.field or not DISTINCTIVE_SIZES.isdisjoint(sizes):
        return True
    return bool(sizes.count() and (unit_of(column.name) or sizes.is_between(0, 0.1, closed="none").all()))


def _is_a_curve(draft: Draft, sizes: Column, passing: Column) -> bool:
    """Whether the percentages fall with the sizes, from near 100."""
    size, percent, sample = draft.numbers(sizes), draft.numbers(passing), draft.sample_numbers()
    slopes = (size.diff() * percent.diff()).filter(sample == sample.shift(1)).drop_nulls()
    is_percent = (percent >= 90).any() and not (percent > 100.5).any()
    return bool(_holds_sizes(draft, sizes) and is_percent and (slopes > 0).sum() > 1 and nearly_all(slopes >= 0))


def _find_curve(draft: Draft) -> None:
    pairs = product(_candidates(draft, "size_mm", "mm"), _candidates(draft, "passing_pct", "%"))
    if len(curves := [pair for pair in pairs if _is_a_curve(draft, *pair)]) == 1:
        _claim_columns(
            draft, {"size_mm": curves[0][0], "passing_pct": curves[0][1]}, "The percentages fall with the sizes"
        )


def _names_sieves(draft: Draft, column: Column) -> bool:
    """Whether a column of sizes lists inches, or names such as `No. 4`."""
    is_mostly_words = draft.numbers(column).count() < draft.cells(column).count() / 2
    return column.name not in draft.mapped and (column.unit == "in" or is_mostly_words)


def _find_openings(draft: Draft) -> None:
    """Finds the column of sizes beside a grading. A second column that only names the sieves becomes `sieve`."""
    sizes = [column for column in draft.of("size_mm") if not _names_sieves(draft, column)]
    openings = [column for column in _unread_as(draft, "size_mm", "mm") if _holds_sizes(draft, column)]
    if not sizes and len(openings) != 1:
        return
    for column in (column for column in draft.of("size_mm") if column not in sizes):
        draft.change(column, field="sieve", unit=None)
    if not sizes:
        _claim_columns(draft, {"size_mm": openings[0]}, "Sizes stand beside the grading")


def _release_bare_masses(draft: Draft) -> None:
    """Releases a bare `Weight` unless it is beside sieves. Beside a `Diameter` it may be any specimen's."""
    quantities, sizes = draft.of(*GRADING_FIELDS), draft.of("size_mm", "sieve")
    bare = [column for column in quantities if draft.matches[column.name].is_weak]
    if bare and (bare != quantities or not any(_are_sieves(draft, column) for column in sizes)):
        for column in bare:
            del draft.matches[column.name]
            draft.release(column)


def _are_sieves(draft: Draft, column: Column) -> bool:
    is_said = column.field == "sieve" or {"sieve", "particle"} & meanings_in(plain(column.name))
    return bool(is_said or column.name in draft.mapped) or not DISTINCTIVE_SIZES.isdisjoint(draft.numbers(column))


def read_by_values(draft: Draft) -> None:
    _find_fractions(draft)
    _find_all_fines(draft)
    _find_fines_content(draft)
    _release_bare_masses(draft)
    if not draft.sieve_columns:
        (_find_openings if draft.of(*GRADING_FIELDS) else _find_curve)(draft)
