"""What the tests share."""

import io
import os
import subprocess
import sys
import tempfile
import warnings
from contextlib import chdir
from pathlib import Path
from unittest import mock

import polars as pl
import pytest

import soilbatch
from soilbatch.cli import run_command

ROOT = Path(__file__).resolve().parents[1]
DEMO = ROOT / "data" / "demo"
REAL = ROOT.parent / "shared" / "real"
COMMAND = [sys.executable, "-m", "soilbatch.cli"]

needs_real_files = pytest.mark.skipif(not REAL.is_dir(), reason="the public files are not at ../shared/real")


class Results:
    """One run: `results["S1"]` is that sample's row, and `results.codes("S1")` the codes of its findings."""

    def __init__(self, inputs, **options):
        self.samples, self.findings, self.summary = soilbatch.classify_tables(inputs, **options)
        self.ids = self.samples["sample_id"].to_list()

    def __getitem__(self, sample_id):
        return self.samples.row(by_predicate=pl.col("sample_id") == sample_id, named=True)

    def codes(self, sample_id):
        return set(self.findings.filter(pl.col("sample_id").eq_missing(sample_id))["code"])

    def finding(self, sample_id, code):
        return self.findings.filter(pl.col("sample_id").eq_missing(sample_id), code=code).row(0, named=True)


def write(folder, name, text):
    """Lines lose their indentation, so that a table can stand in a test's code."""
    path = Path(folder, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(line.lstrip(" ") + "\n" for line in text.strip("\n ").splitlines()), encoding="utf-8")
    return path


def classify_text(*tables, **options):
    """Each table is the text of one CSV file. A run takes about a second, so give one run many samples."""
    with tempfile.TemporaryDirectory() as folder:
        return Results([write(folder, f"table-{n}.csv", text) for n, text in enumerate(tables, 1)], **options)


def command(*arguments, cwd=None):
    """Runs a command in this process, since starting another takes longer than most commands do."""
    line = ["soilbatch", *map(str, arguments)]
    stdin, stdout, stderr = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True) for _ in range(3))
    with (
        mock.patch.multiple(sys, argv=line, stdin=stdin, stdout=stdout, stderr=stderr),
        chdir(cwd or Path.cwd()),
        warnings.catch_warnings(),
        pytest.raises(SystemExit) as ended,
    ):
        warnings.simplefilter("default", UserWarning)
        run_command()
    printed = (stream.buffer.getvalue().decode().replace("\r\n", "\n") for stream in (stdout, stderr))
    return subprocess.CompletedProcess(line, ended.value.code, *printed)


def command_in_new_process(*arguments, cwd=None):
    """Runs a command as a user does, with polars on all its threads."""
    line, environment = [*COMMAND, *map(str, arguments)], dict(os.environ)
    environment.pop("POLARS_MAX_THREADS", None)
    done = subprocess.run(line, capture_output=True, encoding="utf-8", cwd=cwd, env=environment, timeout=300)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def from_csv(text):
    return pl.read_csv(io.StringIO(text), infer_schema=False)
