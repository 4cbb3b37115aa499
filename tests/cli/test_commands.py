"""The commands as a user meets them: what goes where, and the exit codes."""

import json
import os
import subprocess
import sys

import pytest

from soilbatch.cli import main
from support import COMMAND, command, from_csv, write

LAB = """sample_id,passing_4.75mm,passing_0.425mm,passing_0.075mm,liquid_limit,plastic_limit,recorded_uscs
BH-1/1,100,80,38,34,20,SM
BH-1/2,100,90,80,,,CL
BH-1/3,100,90,80,4x5,20,
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("commands")
    write(folder, "lab.csv", LAB)
    return folder


@pytest.fixture(scope="module")
def first_run(folder):
    return command("run", "lab.csv", "--store", "survey", cwd=folder)


@pytest.fixture
def on_store(folder, first_run):
    return lambda *arguments: command(*arguments, "--store", "survey", cwd=folder)


def test_help_loads_neither_polars_nor_altair():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "run", "--help"], capture_output=True, encoding="utf-8"
    )
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"polars", "altair", "duckdb"}


def test_run_ends_with_a_summary_and_what_to_type_next(folder, first_run):
    assert (first_run.returncode, first_run.stderr) == (0, "")
    for expected in (
        "3 samples in survey",
        "SC 1",
        "1 still needing the Atterberg limits",
        "unreadable_value 1",
        "soilbatch audit --store survey",
    ):
        assert expected in first_run.stdout
    assert (folder / "survey/dashboard.html").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_run_shows_progress_on_a_terminal(folder, tmp_path):
    ours, theirs = os.openpty()
    arguments = [*COMMAND, "run", "lab.csv", "--store", tmp_path, "--no-dashboard"]
    subprocess.run(arguments, cwd=folder, stdout=subprocess.DEVNULL, stderr=theirs, env=os.environ | {"TERM": "xterm"})
    assert b"Classifying part 1 of 1" in os.read(ours, 100_000)


def test_classify_prints_results_and_tells_findings(folder):
    done = command("classify", "lab.csv", "--format", "csv", cwd=folder)
    assert from_csv(done.stdout)["uscs_symbol"].to_list() == ["SC", None, None]
    assert "lab.csv, row 4, column 'liquid_limit': '4x5'" in done.stderr
    assert done.returncode == 0


def test_classify_counts_the_rows_that_it_sets_aside(tmp_path):
    done = command("classify", write(tmp_path, "lab.csv", "sample_id,liquid_limit\nA,40\nAverage,40"))
    assert "Set aside 1 row" in done.stderr


def test_strict_exits_1_on_an_error_finding(folder):
    done = command("classify", "lab.csv", "--format", "json", "--strict", cwd=folder)
    assert json.loads(done.stdout)[1]["missing_tests"] == ["atterberg_limits"]
    assert done.returncode == 1


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [("gone.csv", None, "no such file"), ("empty.csv", "", "empty"), ("shop.csv", "item,price\ntea,2", "--map")],
)
def test_a_bad_file_is_one_message_and_exit_1(tmp_path, name, text, message):
    if text is not None:
        write(tmp_path, name, text)
    done = command("classify", name, cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n") - done.stderr.count("--open")) == (1, "", 1)
    assert name in done.stderr
    assert message in done.stderr


def test_one_unreadable_file_does_not_stop_the_rest(folder, tmp_path):
    done = command("run", "lab.csv", "gone.csv", "--store", tmp_path, "--no-dashboard", cwd=folder)
    assert (done.returncode, "3 samples" in done.stdout, "gone.csv" in done.stderr) == (1, True, True)


@pytest.mark.parametrize(
    "arguments",
    [
        ["classify"],
        ["sql"],
        ["classify", "lab.csv", "--map", "LL"],
        ["classify", "lab.csv", "--map", "LL=liquid"],
        ["classify", "lab.csv", "--boundary-tolerance", "-1"],
    ],
)
def test_wrong_usage_exits_2(folder, arguments):
    assert command(*arguments, cwd=folder).returncode == 2


def test_classify_never_writes_over_its_input(folder):
    assert command("classify", ".", "-o", "lab.csv", cwd=folder).returncode == 1
    assert (folder / "lab.csv").read_text() == LAB


def test_sql_takes_a_query_or_a_file(on_store, tmp_path):
    query = "SELECT sample_id, uscs_candidates FROM samples WHERE status = 'ok'"
    assert on_store("sql", query, "--format", "csv").stdout.splitlines()[1:] == ["BH-1/1,", "BH-1/2,CH;CL;CL-ML;MH;ML"]
    assert "BH-1/2     CH;CL" in on_store("sql", "-f", write(tmp_path, "query.sql", query)).stdout


def test_a_wrong_query_gets_a_message(on_store):
    done = on_store("sql", "SELECT * FROM sample")
    assert (done.returncode, "The tables are samples" in done.stderr) == (1, True)


def test_sql_without_a_store_applies_the_macros_to_any_file(folder):
    query = "SELECT uscs_symbol(0, 62, 38, null, null, liquid_limit::INT, 14) AS symbol FROM 'lab.csv' LIMIT 1"
    assert command("sql", query, "--format", "csv", cwd=folder).stdout == "symbol\nSC\n"
    assert command("sql", query, "-o", "lab.csv", cwd=folder).returncode == 1


def test_text_cannot_drive_the_terminal(on_store):
    assert "\x1b" not in on_store("sql", "SELECT chr(27) || '[2J' AS text").stdout


def test_audit_sums_up_and_writes_the_review_list(on_store, tmp_path):
    done = on_store("audit", "-o", tmp_path / "review.csv")
    assert all(word in done.stdout for word in ("lab.csv", "the A-line", "atterberg_limits"))
    review = from_csv((tmp_path / "review.csv").read_text())
    assert review.select("sample_id", "verdict").rows() == [("BH-1/1", "differs"), ("BH-1/2", "unverifiable")]


def test_explain_gives_each_decision_with_its_numbers(on_store):
    text = on_store("explain", "BH-1/1").stdout
    for expected in (
        "lab.csv, row 2",
        "fines 38 % < 50: coarse-grained",
        "PI 14 above the A-line at 10.2",
        "AASHTO: A-6",
        "CBR",
    ):
        assert expected in text


def test_an_unknown_id_suggests_near_ones(on_store):
    done = on_store("explain", "bh1/1")
    assert (done.returncode, "Did you mean 'BH-1/1'" in done.stderr) == (1, True)


def test_a_missing_store_says_how_to_make_one(tmp_path):
    done = command("audit", "--store", tmp_path / "none")
    assert (done.returncode, "soilbatch run FILE" in done.stderr) == (1, True)
    assert not (tmp_path / "none").exists()


def test_a_fault_of_our_own_is_one_line(monkeypatch, capsys):
    monkeypatch.delenv("SOILBATCH_DEBUG")
    monkeypatch.setattr("soilbatch.cli.app", lambda prog_name: 1 / 0)
    monkeypatch.setattr("soilbatch.cli._tune_allocator", lambda: None)
    with pytest.raises(SystemExit, match="1"):
        main()
    assert "ZeroDivisionError" in capsys.readouterr().err
