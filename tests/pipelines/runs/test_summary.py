"""What the summary says about the inputs, and which rows went to which sample."""

import pytest

import soilbatch
from soilbatch.cli.summary import of_run
from soilbatch.pipelines import readers
from soilbatch.pipelines.samples import stacks
from soilbatch.schema.options import Rules
from support import classify_text, write

HEADER = "sample_id,passing_4.75mm,passing_0.075mm,liquid_limit,plastic_limit\n"


@pytest.fixture
def run(tmp_path):
    return lambda inputs, **options: soilbatch.run(inputs, tmp_path / "store", dashboard=False, **options)


def rows(store, query):
    with soilbatch.connect(store) as database:
        return database.execute(query).fetchall()


def test_rule_options_are_worded_as_they_are_typed():
    assert Rules().non_default() == []
    rules = Rules(boundary_tolerance=0.0, blank_limits="np", pair_by_depth=True, split_size=0.425)
    assert (
        " ".join(rules.non_default()) == "--boundary-tolerance 0 --blank-limits np --pair-by-depth --split-size 0.425"
    )


def test_pairing_is_suggested_with_the_number_that_it_then_settles(tmp_path, run):
    table = """
        sample_id,location_id,depth_m,passing_4.75mm,passing_0.075mm,liquid_limit,plastic_limit
        bag 1,BH1,1,100,80,,
        jar 1,BH1,1,,,45,20
        bag 2,BH1,2,100,80,,
        jar 2,BH1,2,,,45,20
        jar 3,BH1,2,,,60,20
        bag 3,BH2,1,100,80,,
    """
    assert "--pair-by-depth would settle 1," in of_run(run(write(tmp_path, "a.csv", table)))
    text = of_run(run(None, pair_by_depth=True))
    assert "Rule options: --pair-by-depth" in text
    assert "3 classes changed, in 1 sample" in text
    assert "would settle" not in text


def test_remove_is_suggested_for_a_file_that_mostly_repeats_an_older_one(tmp_path, run):
    run(write(tmp_path, "v1.csv", HEADER + "A,100,80,45,20\nB,100,80,50,20\nC,100,80,55,20"))
    files = [
        write(tmp_path, "v2.csv", HEADER + "A,100,80,45,20\nB,100,80,70,20\nD,100,80,55,20"),
        write(tmp_path, "water.csv", "sample_id,water_content_pct\nC,20"),
    ]
    summary = run(files)
    assert summary.repeats == [("v2.csv", "v1.csv", 2, 3)]
    assert "soilbatch remove v1.csv" in of_run(summary)


def test_a_table_that_mostly_gives_nothing_is_named_first_with_the_cause(tmp_path, run):
    write(tmp_path, "lab/errors.csv", HEADER + "A,100,80,45,20\nB,100,80,4o,20\nC,100,80,5o,20")
    write(tmp_path, "lab/half.csv", HEADER + "D,100,80,45,20\nE,100,80,4o,20")
    write(tmp_path, "lab/untested.csv", "sample_id,liquid_limit,Zustand\nF,45,1\nG,,2\nH,,3")
    summary = run(tmp_path / "lab")
    errors, untested = summary.poor_tables
    assert errors.startswith("errors.csv: an error in 2 of 3 records, as in row 3, column 'liquid_limit'")
    assert untested.startswith("untested.csv: no test in 2 of 3 records")
    assert "Zustand" in untested
    assert of_run(summary).startswith("Little came of 2 tables")


def test_a_sheet_that_was_not_read_is_a_problem_now_and_a_finding_later(tmp_path, run, monkeypatch):
    def with_a_problem(path, options, read_file=readers.read_file):
        content = read_file(path, options)
        content.problems.append("sheet 'B' is odd.")
        return content

    monkeypatch.setattr(readers, "read_file", with_a_problem)
    file = write(tmp_path, "a.csv", HEADER + "A,100,80,45,20")
    assert run(file).problems == [f"{file}: sheet 'B' is odd."]
    later = run(file)
    assert (later.problems, later.findings["warning"]) == ([], {"not_read": 1})


def test_source_rows_has_readings_repeats_and_rows_set_aside(tmp_path, run):
    write(tmp_path, "lab/a.csv", "sample_id,LL,PL\nA,45,20\nB,50,20\nA,45,20\nTotal,1,1\nB,70,20")
    write(tmp_path, "lab/b.csv", "sample_id,size_mm,passing_pct\nA,4.75,100\nA,2,90\n\nA,0.425,\nA,0.075,60\nC,2,50")
    store = run(tmp_path / "lab").store
    found = rows(store, "SELECT source_file[1] || source_row, sample_id FROM source_rows ORDER BY ALL")
    assert found == [
        *(("a2", "A"), ("a3", "B#1"), ("a4", "A"), ("a5", None), ("a6", "B#2")),
        *(("b2", "A"), ("b3", "A"), ("b5", None), ("b6", "A"), ("b7", "C")),
    ]


def test_like_tables_give_the_same_results_together_as_apart(tmp_path, monkeypatch):
    tables = [
        "sample_id,LL,PL\nA,45,20\nB,4o,20",
        "sample_id,size_mm,passing_pct\nA,4.75,100\nA,0.425,90\nA,0.075,60",
        'sample_id,LL,PL\nA,50,20\nC,"45,5",20.5',
        "sample_id,size_mm,passing_pct\nA,0.075,60\nA,0.425,90\nA,4.75,100\nC,0.075,30",
        "LL,PL\n45,20",
        "sample_id,LL,PL\nD,60,20,extra\nE,60,NP",
        "LL,PL\n55,20",
    ]
    files = [write(tmp_path, f"{number}.csv", table) for number, table in enumerate(tables)]
    together = soilbatch.classify_tables(files)
    monkeypatch.setattr(stacks, "MOST_STACKED_ROWS", 0)
    apart = soilbatch.classify_tables(files)
    assert together[0].rows() == apart[0].rows()
    assert together[1].rows() == apart[1].rows()


def test_a_column_that_is_mapped_to_ignore_is_not_listed_as_not_understood():
    results = classify_text("Sample,LL,PL,USCS,Zzz\nA,40,20,CL,1", columns={"USCS": "ignore"})
    assert results.summary.unknown_columns == {"table-1.csv": ["Zzz"]}
