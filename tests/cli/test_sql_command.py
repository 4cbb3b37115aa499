"""`soilbatch sql` from a pipe, and at its prompt in a terminal."""

import os
import select
import subprocess
import sys

import polars as pl
import pytest

from soilbatch.cli.fitting import fitted
from soilbatch.cli.terminal import table
from support import COMMAND, command, from_csv


def test_a_query_is_read_from_standard_input():
    done = subprocess.run([*COMMAND, "sql", "--format", "csv"], input=b"SELECT 'a;b' AS text;", capture_output=True)
    assert done.stdout.splitlines() == [b"text", b"a;b"]


def test_describe_shows_what_each_column_means(demo_store):
    described = from_csv(command("sql", "DESCRIBE samples", "--store", demo_store, "--format", "csv").stdout)
    assert described.filter(column_name="fines_pct")["comment"].item() == "Fines, under 0.075 mm (%)"


def test_a_wide_result_is_fitted_and_one_row_is_turned():
    wide = pl.DataFrame({"empty": [None, None], "text": ["x" * 200, "y"]} | {f"column_{n}": [n, n] for n in range(30)})
    shown = fitted(wide, 60)
    assert shown.columns == ["text", "column_0", "column_1", "column_2"]
    assert max(map(len, table(shown).splitlines())) <= 60
    assert fitted(wide.head(1), 60).rows()[-1] == ("column_29", "29")


class Terminal:
    def __init__(self, arguments, environment):
        import pty

        self.screen, own_end = pty.openpty()
        ends = dict.fromkeys(("stdin", "stdout", "stderr"), own_end)
        self.process = subprocess.Popen([*COMMAND, *map(str, arguments)], env=os.environ | environment, **ends)
        os.close(own_end)

    def type(self, keys, until):
        os.write(self.screen, keys.encode())
        seen = ""
        while until not in seen:
            assert select.select([self.screen], [], [], 60)[0], seen
            seen += os.read(self.screen, 4096).decode(errors="replace")


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
def test_the_prompt_completes_remembers_and_outlives_an_error(demo_store, tmp_path):
    environment = {"XDG_STATE_HOME": str(tmp_path), "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
    terminal = Terminal(["sql", "--store", demo_store], environment)
    try:
        terminal.type("", until="soilbatch>")
        terminal.type("SELECT nothing FROM samples;\r", until="Error")
        terminal.type("SELECT min(1000 + 234) FROM engineering_u\t", until="se")
        terminal.type("\r", until="...")
        terminal.type(";\r", until="1234")
        terminal.type("quit\r", until="quit")
        assert terminal.process.wait(60) == 0
    finally:
        terminal.process.kill()
    assert "FROM engineering_use" in (tmp_path / "soilbatch" / "sql_history").read_text()
