import csv
import io
from contextlib import suppress

import polars as pl
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from soilbatch.pipelines.layouts.headers.meanings import match_text
from soilbatch.pipelines.layouts.headers.sieve_names import US_NUMBERS, read_stack
from soilbatch.pipelines.layouts.layout import Column
from soilbatch.pipelines.layouts.values.cells import read_numbers
from soilbatch.pipelines.readers import encoding
from soilbatch.pipelines.readers.csv_records import split_records
from soilbatch.schema.errors import InputError

WORDS = [
    *("Sample", "Depth", "LL", "PL", "Sieve", "Sieve size", "% passing", "% retained", "Gravel (>2mm)", "Sand", "Cu"),
    *("No. 200", "Pan", "4", "10", "200", "0.075", "0.5", "1,5", "NP", "-", "", "", "%", "mm", "A", '"', "_row", "0"),
]
AGS_WORDS = [
    *("GROUP", "HEADING", "UNIT", "DATA", "LLPL", "LOCA", "LOCA_ID", "LLPL_LL", "SAMP_TOP", "**CLSS", "*HOLE_ID"),
    *("*CLSS_LL", "<UNITS>", "<CONT>", "40", "", '"', "sample_id"),
]


def grids(words):
    return st.lists(st.lists(st.sampled_from(words), min_size=1, max_size=5), min_size=1, max_size=6)


@given(st.lists(st.lists(st.text('ab,;"\n', max_size=5), min_size=2, max_size=4), max_size=5), st.sampled_from(",;"))
def test_records_come_back_as_they_were_written(records, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(records)
    assert split_records(text.getvalue(), separator) == records


@settings(max_examples=40)
@given(
    st.lists(st.integers(0, 10**8), min_size=1), st.sampled_from([".", ","]), st.booleans(), st.sampled_from(["", " g"])
)
def test_a_number_comes_back_in_any_notation(hundredths, decimal, is_grouped, unit):
    marks = str.maketrans({".": decimal, ",": ".,".replace(decimal, "") if is_grouped else ""})
    texts = [f"{number / 100:,.2f}".translate(marks) + unit for number in hundredths]
    values = read_numbers(pl.Series(texts), Column("x", "retained_g"), None).values
    assert (values * 100).round().to_list() == hundredths


@settings(max_examples=40)
@given(st.lists(st.text("0123456789.,-+e%< NPinf٣", max_size=8), min_size=1))
def test_a_cell_is_in_range_or_blank_or_has_a_finding(texts):
    cells = read_numbers(pl.Series(texts), Column("x", "fines_pct"), None)
    for index, value in enumerate(cells.values):
        assert value is None or (0 <= value <= 100) != (index in cells.faults["index"])


@given(st.lists(st.sampled_from([*WORDS, "(", ")", "/", "²", "٣", "µ"]) | st.text(max_size=3), max_size=5))
def test_a_sieve_that_a_header_names_has_a_size_that_is_not_negative(words):
    assert all((match.size_mm or 0) >= 0 for match in match_text(" ".join(words)))


@given(st.sets(st.sampled_from([4, 8, 10, 16, 20, 30, 40, 50, 60, 100, 140]), min_size=1))
def test_a_stack_of_us_numbers_is_among_its_readings(numbers):
    stack = [*sorted(numbers), 200]
    neighbours = [(place, place + 1) for place in range(len(numbers))]
    readings = read_stack([None] * len(stack), stack, lambda coarser, finer: finer - coarser, neighbours)
    assert tuple(US_NUMBERS[number] for number in stack) in readings


@settings(max_examples=15)
@given(st.integers(20, 200), st.sampled_from(["utf-8", "utf-16"]))
def test_values_do_not_depend_on_where_chunks_end(read, monkeypatch, size, name):
    monkeypatch.setattr(encoding, "CHUNK_BYTES", size + 100)
    text = "Sample,LL\r\n" + "".join(f'"é,\n{n}",{n + 20}\r\n' for n in range(30))
    assert read(text.encode(name)) == {"sample_id": [f"é,\n{n}" for n in range(30)], "liquid_limit": [*range(20, 50)]}


@settings(max_examples=150)
@given(
    st.binary(max_size=60)
    | grids(WORDS).map(lambda rows: "\n".join(map(";".join, rows)))
    | st.tuples(
        st.sampled_from(["GROUP,LLPL\nHEADING,LOCA_ID,LLPL_LL\n", "**CLSS\n*HOLE_ID,*CLSS_LL\n"]), grids(AGS_WORDS)
    ).map(lambda parts: parts[0] + "\n".join(map(",".join, parts[1])))
)
def test_any_file_gives_values_or_a_message(read, content):
    # A damaged Parquet file raises in its library, and a run words that.
    assume(content[:4] != b"PAR1")
    with suppress(InputError):
        assert read(content)
