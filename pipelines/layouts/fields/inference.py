"""Decides which field each column holds, and so what kind of table it is. It asks where it would have to guess."""

from collections.abc import Callable, Iterable
from itertools import chain

from ....schema.fields import FIELDS, FRACTIONS, KEYS, OVERSIZE, ROW_FIELDS, SAMPLE_FIELDS
from ....schema.options import ReadOptions
from ..headers.meanings import ANY_CLASS, ANY_GRADING
from ..reshapes import Shaped
from ..table import Table
from . import (
    bench_columns,
    duplicate_columns,
    fraction_parts,
    fraction_schemes,
    ground_columns,
    ground_tables,
    missing_tests,
    named_columns,
    other_tests,
    percentages,
    recorded_classes,
    shares,
    sieve_columns,
    sieve_stack,
    sieved_mass,
    terse_headers,
    unread_columns,
    value_checks,
)
from .draft import Draft, Surroundings
from .grouped_keys import find_dittos, find_group_keys
from .table_kinds import table_kind


def _release_unused(draft: Draft) -> None:
    """Releases the fields that this kind of table has no use for, such as blows in a summary."""
    is_summary = draft.kind == "samples"
    takes = {*KEYS, *SAMPLE_FIELDS, *ROW_FIELDS[draft.kind], ANY_CLASS}
    sieves = draft.sieve_columns if is_summary else []
    draft.unused = [c for c in draft.of(*FIELDS, ANY_GRADING) if c.field not in takes and c.name not in sieves]
    if not draft.of(*FRACTIONS):
        draft.unused += [c for c in draft.of(*OVERSIZE) if not sieves or draft.matches[c.name].is_weak]
    if is_summary:
        draft.unused += [c for c in draft.of(*ROW_FIELDS["samples"]) if not bench_columns.is_for_a_test(draft, c)]
    for column in draft.unused:
        draft.release(column)


def _name_columns(draft: Draft) -> None:
    """Gives each column the field of its header or mapping, as far as its values and its group confirm it."""
    named_columns.claim_columns(draft)
    named_columns.claim_translated_headers(draft)
    if draft.head.is_empty():
        draft.refusal = "it has a header and no rows."
        return
    value_checks.find_decimal_mark(draft)
    named_columns.release_wrong_types(draft)
    other_tests.release_other_tests(draft)
    shares.claim_share_columns(draft)
    sieve_columns.find_sieve_columns(draft)
    shares.claim_share_rows(draft)
    terse_headers.read_by_values(draft)
    fraction_parts.claim_parts(draft)


def _infer_kind(draft: Draft) -> None:
    """Decides from the fields whether a row is a sample or a reading, and so which of the fields count."""
    draft.kind = table_kind(draft)
    _release_unused(draft)


def _give_each_field_one_column(draft: Draft) -> None:
    """Finds the size of each sieve column, and leaves one column for each field, sieve and recorded class."""
    sieve_stack.resolve_sieve_columns(draft)
    duplicate_columns.resolve_duplicates(draft)
    recorded_classes.assign_classes(draft)


def _check_is_complete(draft: Draft) -> None:
    """Checks that the table holds a test, and that no unmatched column would change its results."""
    missing_tests.check_has_tests(draft)
    if draft.refusal:
        return
    value_checks.check_samples_are_named(draft)
    unread_columns.ask_about_unread_columns(draft)


def _infer_grading(draft: Draft) -> None:
    """Finds the sieves' sizes, the scale of the percentages, what the sieves' values are, and their total mass."""
    sieve_stack.resolve_sieve_rows(draft)
    percentages.scale_fractions(draft)
    fraction_parts.ask_about_scale(draft)
    sieve_stack.release_redundant_retained(draft)
    sieve_stack.detect_cumulative_retained(draft)
    sieved_mass.find_sieved_mass(draft)


def _infer_summary_values(draft: Draft) -> None:
    """Decides whether Cu and Cc are the grading's coefficients, and at which sizes the fractions are cut."""
    value_checks.check_coefficients(draft)
    missing_tests.check_has_tests(draft)
    fraction_schemes.choose_fraction_scheme(draft)


def _infer_other_columns(draft: Draft) -> None:
    """Finds classes under any header, grouped keys, positions, and the columns that keep their own names."""
    recorded_classes.find_classes_by_values(draft)
    value_checks.find_descriptions(draft)
    value_checks.assign_depth_unit(draft)
    find_group_keys(draft)
    find_dittos(draft)
    unread_columns.find_unread_limits(draft)
    ground_columns.claim_ground_columns(draft)
    value_checks.keep_extras(draft)


_FIRST_STEPS = (_name_columns, _infer_kind, _give_each_field_one_column)
_STEPS_FOR_TESTS = (_check_is_complete, _infer_grading, _infer_summary_values, _infer_other_columns)


def _run_steps(steps: Iterable[Callable[[Draft], None]], draft: Draft) -> Draft:
    for step in steps:
        if not draft.refusal:
            step(draft)
    return draft


def infer_table(
    shaped: Shaped, options: ReadOptions, sheet: str | None, surroundings: Surroundings | None = None
) -> Table:
    """The table with the layout that its headers and first rows show, and with any questions or refusal."""
    head = next(shaped.chunks)
    draft = Draft(shaped.by_sample(head), {}, shaped.headers, options, sheet, surroundings or Surroundings())
    draft = _run_steps(_FIRST_STEPS, draft)
    if not draft.refusal:
        draft = ground_tables.as_ground_table(draft) or _run_steps(_STEPS_FOR_TESTS, draft)
    for column in draft.of(ANY_CLASS, ANY_GRADING):
        draft.change(column, field="passing_pct" if column.size_mm else None)
    if shaped.note:
        draft.assume(shaped.note)
    # Nothing is worth asking about a table that holds no test.
    questions = () if draft.refusal else tuple({str(question): question for question in draft.questions}.values())
    return Table(draft.layout(), chain([head], shaped.chunks), questions, draft.refusal, draft.total_entry)
