"""Ditto marks, stray quotes and files that were cut short."""

import pytest

from soilbatch.pipelines.readers import delimited
from soilbatch.pipelines.readers.csv_records import split_records


@pytest.mark.parametrize(
    "lines",
    [
        ['A,",30,20', 'B,",40,20'],
        ['",x,30,20', '",y,40,20'],
        ['A,30,20,"', '",40,20,x'],
        ['A,",",20', 'B,",40,"'],
        ['A,"soft,30,20', "B,firm,35,20", "C,stiff", 'D,gravel to 2",40,20'],
        ['A,30,20,"soft', 'B,40,20,gravel to 2"'],
        ['A,"soft,30', 'B,2",40,20'],
    ],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_quotes_that_enclose_no_cell_are_text(lines, newline):
    assert split_records(newline.join(lines), ",", 4) == [line.split(",") for line in lines]


@pytest.mark.parametrize(
    "record",
    [
        ["A", "30", "20", "Brown clay\nstiff, moist, fissured, with roots"],
        ["1", "1.5", "Clay\nstiff", "40"],
        ["Sample", "Passing, %\n4.75", "Passing, %\n2.0", "Passing, %\n0.075"],
        ["A", "Sieved on\n4,10,40,200", "30", "20"],
        ["A", "\nClay\n", "30", "20"],
        ["A", ",", "30", "20"],
    ],
)
def test_a_true_quoted_cell_stays_whole(record):
    text = ",".join(f'"{cell}"' if {",", "\n"} & set(cell) else cell for cell in record)
    assert split_records(text, ",", 4) == [record]


def test_a_quoted_cell_beside_a_ditto_mark():
    assert split_records('A,","soft, ""blue""",""', ",", 4) == [["A", '"', 'soft, "blue"', ""]]


@pytest.mark.parametrize("rows", ['B,",North,41 // C,",North,42', 'B,",",41 // C,",",42'])
def test_ditto_marks_lose_no_row_and_move_no_value(rows, read):
    table = read(f"Sample,Borehole,District,LL // A,BH1,North,40 // {rows} // ")
    assert table == {"sample_id": ["A", "B", "C"], "location_id": ["BH1"] * 3, "liquid_limit": [40, 41, 42]}


@pytest.mark.parametrize(
    ("rows", "set_aside"),
    [
        ("A,25,60,Pune // B,25,6", {3: "broken_row"}),
        ('"A","25","60","Pune" // "B","25","6', {3: "broken_row"}),
        ("A,25,60,Pune // B,25,60 // ", {}),
        ("A,25,60 // B,25,60", {}),
        ("A,25,60,Pune // B,25,60,", {}),
    ],
)
def test_a_last_row_is_cut_short_if_it_alone_lacks_cells_and_a_line_end(rows, set_aside, read):
    assert read(f"Sample,PL,LL,District // {rows}").set_aside == set_aside


@pytest.mark.parametrize("few_bytes", [0, 5000], ids=["by polars", "by Python"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_small_and_large_texts_give_the_same_grid(few_bytes, newline, monkeypatch):
    monkeypatch.setattr(delimited, "_FEW_BYTES", few_bytes)
    text = newline.join(["Title", "Sample,LL,PL", "A, 30 ,", "", "é,40", "007,,20", ""])
    assert delimited.read_delimited([text.encode()], first_row=1).head.select("1", "2", "3", "_row").rows() == [
        ("Title", None, None, 1),
        ("Sample", "LL", "PL", 2),
        ("A", " 30 ", None, 3),
        ("é", "40", None, 5),
        ("007", None, "20", 6),
    ]
