"""A refusal lists all that is open, and every cure that a question or a remark offers works."""

import re
import shlex
from itertools import product

import pytest

from soilbatch.pipelines.layouts.assignments import field_name
from soilbatch.pipelines.readers import read_file
from soilbatch.schema.errors import InputError
from soilbatch.schema.options import ReadOptions

OPEN = {
    "rivals": "Sample,LL,wL // A,40,41",
    "rivals of one name": "Sample,LL,ll // A,40,41",
    "three rivals": "Sample,LL,wL,Liquid limit // A,40,41,42",
    "scale": "Sample,LL,Moisture // A,40,0.25",
    "sieve columns": "Sample,10,40 // A,100,100",
    "sieve columns of masses": "Sample,Mass retained (g), // ,10,40 // A,100,100",
    "sieve rows": "Sieve,% passing // 10,100 // 40,100",
    "quantity": "Sample,No. 4,No. 40,No. 200 // A,0,40,65",
    "accumulation in columns": "Sample,% retained, // ,4.75,0.075 // A,10,40",
    "accumulation in rows": "Sieve,% retained // No. 4,10 // No. 200,40",
    "samples": "Mix,Rep,Sieve,% passing // A,1,#4,90 // A,1,#200,9 // B,2,#4,80 // B,2,#200,8",
    "scheme": "Sample,Sand,Silt,Clay,LL,PL // A,30,40,30,40,20",
    "cut": "Sample,Gravel (>2mm),Sand,Silt,Clay // A,10,30,40,20",
    "layers": "ID,SAND1,CLAY1,SAND2,CLAY2 // 1,40,20,35,30",
    "three at once": "Sample,LL,wL,Moisture,Sand,Silt,Clay // A,40,41,0.25,30,40,30",
}


def as_options(text):
    """The options that the words of a message give, as a shell would split them."""
    words, options = shlex.split(text), {"columns": {}}
    for flag, value in zip(words[::2], words[1::2], strict=True):
        if flag == "--map":
            options["columns"].update([value.rsplit("=", 1)])
        else:
            options[flag.removeprefix("--")] = value
    return options


def refusal(read, text):
    with pytest.raises(InputError) as raised:
        read(text)
    return raised.value


@pytest.mark.parametrize("name", OPEN)
def test_any_one_choice_for_each_question_reads_the_table(name, read):
    error = refusal(read, OPEN[name])
    assert error.questions
    assert all(question.choices for question in error.questions)
    for choices in product(*(question.choices for question in error.questions)):
        assert all(str(choice) in str(error) for choice in choices)
        table = read(OPEN[name], **as_options(" ".join(str(c).removesuffix(c.when) for c in choices)))
        assert ("liquid_limit" in table) == ("LL" in OPEN[name])
        read_as = {column.name: field_name(column) for column in table.layout.columns}
        for column, answer in (pair for choice in choices for pair in choice.columns.items() if pair[0] in read_as):
            assert read_as[column] == answer.partition(":")[0]


def test_one_refusal_asks_all_and_shows_the_table_so_far(save):
    content = read_file(save(OPEN["three at once"]), ReadOptions())
    assert [question.column for question in content.refusal.questions] == ["wL", "Moisture", None]
    assert "3 things are open" in str(content.refusal)
    assert content.sheets[0].tables[0].layout.column("liquid_limit").name == "LL"


@pytest.mark.parametrize(
    ("text", "column", "field"),
    [
        ("Sample,LL,Cu // A,40,55", "Cu", "cu"),
        ("Sample,LL,2019 // A,40,55", "2019", "passing_2mm"),
        ("Sample,LL,N60 // A,40,12", "N60", "passing_2mm"),
        ("Sample,LL,Compaction, // ,,MDD,Moisture // A,40,1.8,14", "Moisture", "water_content_pct"),
        ("Sample,LL,Class // A,40,CL", "Class", "recorded_is1498"),
        ("LL,Actual,Predicted // 40,CL,CL // 60,CH,MH", "Actual", "recorded_uscs"),
        ("LL,Water content A,Water content B // 40,20,22", "Water content B", "water_content_pct"),
    ],
)
def test_the_option_in_a_remark_or_a_note_works(text, column, field, read):
    first = read(text)
    advice = " ".join([*(c.remark for c in first.layout.columns if c.name == column), first.notes])
    option = re.search(r'--map ("[^"]*"|\S*[^\s.,])', advice)[0].replace("<size>", "2")
    again = read(text, **as_options(option))
    assert {c.name: field_name(c) for c in again.layout.columns}[column] == field
