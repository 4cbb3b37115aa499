"""A `[[table]]` says where a table is. Whatever soilbatch works out by itself can be written as one and read back."""

import openpyxl
import pytest
from generated_forms import FORMS, SEVERAL

from soilbatch.pipelines.layouts import grid
from soilbatch.pipelines.layouts.plan_text import plan_text
from soilbatch.pipelines.readers import read_file
from soilbatch.pipelines.runs.options import split_options
from soilbatch.schema.errors import SoilbatchError
from soilbatch.schema.options import ReadOptions

SHEET = "Job,R-7 // Bag,Upper,Lower,Drop // a,41,22,3 // Aim,50,25,0 // b,34,20,6 // Mid,38,21,4"
TABLE = '[[table]]\nheader = "A2:D2"\ncolumns = { A = "sample_id", Upper = "liquid_limit", C = "plastic_limit" }\n'
SHAPES = {
    "titled": "Borehole: BH-4 // Sample,Depth (ft),LL,PL // A,5,40,20 // B,10,50,25",
    "across": "Sample,A,B // Liquid limit,40,50 // Plastic limit,20,25",
    "across, with methods": "Property,Method,A,B // Liquid limit,IS 2720-5,40,50 // Plastic limit,IS 2720-5,20,25",
    "sizes down": "Size (mm),A,B // 4.75,100,90 // 0.425,60,50 // 0.075,30,20",
    "one row for each result": "Sample,Test,Result // A,Liquid limit,40 // A,Plastic limit,20 // B,Liquid limit,50",
    "two header rows": "Sample,Atterberg limits,,Passing (%), // ,LL,PL,4.75 mm,0.075 mm // A,40,20,100,60",
    "grouped by borehole": "Depth (m),LL,PL // Borehole BH1 // 1,40,20 // Borehole BH2 // 2,50,25",
} | {name: text for name, (text, _) in (FORMS | SEVERAL).items()}


@pytest.fixture
def mapping(tmp_path):
    def mapping(text):
        (tmp_path / "mapping.toml").write_text(text, encoding="utf-8")
        return tmp_path / "mapping.toml"

    return mapping


def test_last_skip_cells_and_units(read, mapping):
    plan = TABLE.replace(" }", ', D = { field = "depth_m", unit = "ft" } }')
    table = read(SHEET, mapping=mapping(plan + 'last = 5\nskip = [4]\ncells = { location_id = "B1" }'))
    assert table == {
        "sample_id": ["a", "b"],
        "liquid_limit": [41, 34],
        "plastic_limit": [22, 20],
        "depth_m": pytest.approx([0.9144, 1.8288]),
        "location_id": ["R-7", "R-7"],
    }


def test_across_counts_columns(read, mapping):
    plan = '[[table]]\nheader = "A1:A3"\nrecords = "across"\nlast = "D"\nskip = ["C"]\n'
    plan += 'columns = { 1 = "sample_id", Upper = "liquid_limit" }'
    table = read("Bag,a,Aim,b,Mid // Upper,41,50,34,38 // PL,22,25,20,21", mapping=mapping(plan))
    assert table == {"sample_id": ["a", "b"], "liquid_limit": [41, 34], "plastic_limit": [22, 20]}


def test_the_command_line_wins_over_the_table_and_the_table_over_the_columns(read, mapping):
    path = mapping('[columns]\nUpper = "fines_pct"\nDrop = "gravel_pct"\n' + TABLE)
    assert set(read(SHEET, mapping=path)) == {"sample_id", "liquid_limit", "plastic_limit", "gravel_pct"}
    assert "plastic_limit" not in read(SHEET, mapping=path, columns={"Lower": "ignore"})


@pytest.mark.parametrize(
    ("scope", "applies"),
    [
        ('files = "LAB*.csv"', True),
        ('files = "other.csv"', False),
        ('expect = { A2 = "bag", B2 = "Upper" }', True),
        ('expect = { A2 = "Bag", B2 = "LL" }', False),
    ],
)
def test_a_table_applies_to_its_own_files_and_texts(scope, applies, save, mapping):
    content = read_file(save(SHEET), split_options({"mapping": mapping(TABLE + scope)})[0])
    assert bool(content.tables) == applies


@pytest.mark.parametrize(
    ("plan", "said"),
    [
        ('header = "A2-D2"', "`header`.*A2-D2"),
        ('header = "K40:M40"', "`header` is K40:M40.*blank"),
        ('header = "A2:D2"\nrecords = "up"', "`records`.*up"),
        ('header = "A2:D2"\nlast = 1', "`last`.*1"),
        ('header = "A2:D2"\nskip = "four"', "`skip`.*four"),
        ('header = "A2:D2"\nfirst = 3', "first"),
        ('header = "A2:D2"\ncolumns = { Q = "liquid_limit" }', "`columns` names 'Q'.*A2:D2"),
        ('header = "A2:D2"\ncolumns = { B = "liquid" }', "liquid"),
        ('header = "A2:D2"\ncells = { project = "Z99" }', "project = Z99 lies outside"),
        ("last = 4", "`header`"),
    ],
)
def test_a_bad_table_names_its_key_and_cell(plan, said, read, mapping):
    with pytest.raises(SoilbatchError, match=said):
        read(SHEET, mapping=mapping(f"[[table]]\n{plan}"))


@pytest.mark.parametrize("header", ["K40:M40", "nowhere"])
def test_the_other_sheets_go_on_past_a_bad_table(header, mapping, tmp_path):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Mapped")):
        sheet.append(["Sample", "LL"])
        sheet.append(["A", 40])
    book.save(tmp_path / "lab.xlsx")
    options = split_options({"mapping": mapping(f'[[table]]\nsheets = "Mapped"\nheader = "{header}"')})[0]
    content = read_file(tmp_path / "lab.xlsx", options)
    assert [table.layout.sheet for table in content.tables] == ["Sheet"]
    assert len(content.problems) == 1
    assert "'Mapped'" in content.problems[0]
    assert header in content.problems[0]


def test_a_long_mapped_table_is_read_in_chunks(save, mapping, monkeypatch):
    monkeypatch.setattr(grid, "CHUNK_CELLS", 1)
    rows = " // ".join(f"s{number},41,22,3" for number in range(3, 3001))
    options = split_options({"mapping": mapping(TABLE + "last = 2900\nskip = [7, 2500]")})[0]
    content = read_file(save(f"Job,R-7 // Bag,Upper,Lower,Drop // {rows}", "lab.xlsx"), options)
    chunks = list(content.tables[0].chunks)
    assert len(chunks) == 3
    assert [name for chunk in chunks for name in chunk["Bag"]] == [
        f"s{n}" for n in range(3, 2901) if n not in (7, 2500)
    ]
    assert [row for _, row, _ in content.rest] == [1, 2, 7, 2500, *range(2901, 3001)]


@pytest.mark.parametrize("shape", SHAPES)
def test_a_plan_that_is_written_and_read_back_gives_the_same_values(shape, save, tables_of, mapping):
    path = save(SHAPES[shape], "lab.xlsx")
    [sheet] = read_file(path, ReadOptions()).sheets
    written = mapping(plan_text(sheet.plan, sheet.name))
    assert read_file(path, split_options({"mapping": written})[0]).sheets[0].plan.is_given
    assert sorted(map(sorted, map(dict.items, tables_of(path, mapping=written)))) == sorted(
        map(sorted, map(dict.items, tables_of(path)))
    )
