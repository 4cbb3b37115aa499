"""Tables of samples with their answers beside them."""

import csv
from functools import cached_property

import pytest

from support import classify_text


def is_answer(got, wanted):
    """`null` is no value, `1.5~0.1` is a number with its tolerance, and a list is joined with `;`."""
    if got is None or wanted == "null":
        return got is None and wanted == "null"
    if isinstance(got, bool):
        return str(got).lower() == wanted
    if isinstance(got, list):
        return ";".join(got) == wanted
    if isinstance(got, str):
        return got == wanted
    value, _, tolerance = wanted.partition("~")
    return got == pytest.approx(float(value), abs=float(tolerance or 1e-6))


def _cells(text):
    return next(csv.reader([text.strip()]), [])


class Answered:
    """Each line of a table is `inputs | answers`. An empty answer is not checked. All the tables share one run.

    The answer column `codes` holds all the sample's finding codes, or `null`.
    """

    def __init__(self, *tables, **options):
        self.options, self.inputs, self.answers = options, [], {}
        for table in tables:
            lines = [line.partition("|") for line in table.strip().splitlines()]
            self.inputs.append("\n".join(given.strip() for given, _, _ in lines))
            columns = _cells(lines[0][2])
            for given, _, answers in lines[1:]:
                cells = _cells(answers)
                assert len(cells) <= len(columns), given
                if wanted := {column: cell for column, cell in zip(columns, cells, strict=False) if cell}:
                    self.answers.setdefault(_cells(given)[0], {}).update(wanted)

    @cached_property
    def results(self):
        return classify_text(*self.inputs, **self.options)

    @property
    def each(self):
        return pytest.mark.parametrize("sample", self.answers)

    def check(self, sample):
        got = self.results[sample] | {"codes": sorted(self.results.codes(sample)) or None}
        wrong = {
            name: (got[name], want) for name, want in self.answers[sample].items() if not is_answer(got[name], want)
        }
        assert not wrong, f"(got, wanted): {wrong}"
