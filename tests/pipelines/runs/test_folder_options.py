"""`soilbatch.toml` gives its options to every file under its folder."""

import json

import openpyxl
import polars as pl
import pytest

import soilbatch
from support import command, write

TABLE = "Sample,Tiefe,Gravel,Fines,LL,PL\n{},3,0,80,40,20"
OPTIONS = 'project = "North"\n[columns]\nTiefe = { field = "depth_m", unit = "ft" }'


def places(store):
    with soilbatch.connect(store) as database:
        return database.execute("SELECT sample_id, project, round(depth_m, 2) FROM samples ORDER BY 1").fetchall()


@pytest.fixture
def lab(tmp_path):
    write(tmp_path, "lab/a.csv", TABLE.format("A"))
    return tmp_path / "lab"


@pytest.fixture
def run(lab, tmp_path):
    return lambda inputs=lab, **options: soilbatch.run(inputs, tmp_path / "store", dashboard=False, **options)


def test_the_nearest_file_wins_key_by_key_and_the_command_line_over_all(lab, run, tmp_path):
    write(lab, "soilbatch.toml", OPTIONS)
    write(lab, "south/soilbatch.toml", 'project = "South"')
    inner = write(lab, "south/b.csv", TABLE.format("B"))
    assert len(run().folder_files) == 2
    assert places(tmp_path / "store") == [("A", "North", 0.91), ("B", "South", 0.91)]
    run(inner, project="Given", columns={"Tiefe": "depth_m"})
    assert places(tmp_path / "store") == [("A", "North", 0.91), ("B", "Given", 3)]


def test_a_change_to_the_file_reads_its_folder_again(lab, run, tmp_path):
    file = write(lab, "soilbatch.toml", OPTIONS)
    run()
    assert run().unchanged
    write(lab, "soilbatch.toml", OPTIONS.replace("ft", "cm"))
    run(None)
    assert places(tmp_path / "store") == [("A", "North", 0.03)]
    file.unlink()
    run()
    assert places(tmp_path / "store") == [("A", "", None)]


@pytest.mark.parametrize(
    "line",
    [
        'query = "SELECT 1"',
        'mapping = "../other.toml"',
        "project_per_file = 1",
        'encoding = "no such"',
        'fractions = "metric"',
        "project North",
        'columns = { Tiefe = "no_field" }',
        "[[table]]\nfiles = 3",
    ],
)
def test_a_fault_is_named_with_its_line_and_nothing_is_read(lab, line):
    write(lab, "soilbatch.toml", f"# One\n# Two\n{line}")
    with pytest.raises(soilbatch.InputError, match=r"soilbatch\.toml.*line 3"):
        soilbatch.classify(lab)


def test_about_reaches_the_sources_and_the_exports(lab, run, tmp_path):
    write(lab, "soilbatch.toml", '[about]\ntitle = "Ring road"\nlicence = "CC BY 4.0"')
    run()
    with soilbatch.connect(tmp_path / "store") as database:
        assert database.execute("SELECT title, licence FROM sources").fetchall() == [("Ring road", "CC BY 4.0")]
    for ending in ("xlsx", "parquet"):
        soilbatch.export(tmp_path / f"out.{ending}", tmp_path / "store")
    assert "CC BY 4.0" in [
        cell for row in openpyxl.load_workbook(tmp_path / "out.xlsx")["about"].values for cell in row
    ]
    assert "CC BY 4.0" in json.dumps(pl.read_parquet_metadata(tmp_path / "out.parquet"))


def test_a_new_file_like_one_with_options_gets_the_lines_to_save(lab, run, tmp_path):
    run(project="North", columns={"Tiefe": "depth_m:ft"})
    write(lab, "b.csv", TABLE.format("B"))
    said, *lines = run().options_to_save[0].splitlines()
    assert "b.csv" in said and "a.csv" in said
    write(lab, "soilbatch.toml", "\n".join(lines))
    assert not run().options_to_save
    assert places(tmp_path / "store") == [("A", "North", 0.91), ("B", "North", 0.91)]


def test_a_run_prints_its_first_errors_and_points_a_question_to_the_page(lab, tmp_path):
    write(lab, "b.csv", "Sample,LL,PL\nB,4l,20\nC,41,20")
    write(lab, "c.csv", "Sample,LL,wL,PL\nD,40,60,20")
    done = command("run", "lab", "--no-dashboard", cwd=tmp_path)
    assert "b.csv, row 2, column 'LL': '4l'" in done.stdout
    assert "--open" in done.stderr and "--map" in done.stderr
