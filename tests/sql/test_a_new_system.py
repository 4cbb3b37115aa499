"""A system is a folder: a copy of the package with one more folder classifies, reports and draws by it."""

import os
import shutil
import subprocess
import sys

from support import ROOT, from_csv, write

FOLDER = {
    "system.toml": """
        title = "Frost"
        order = 9
        class_column = "frost_class"
        functions = { frost_class = [] }
        groups = [["blue", "F0", "F1", "F2"]]
        limits = { fines_pct = [3], pi = [12] }
    """,
    "conditions.sql": "SELECT fines_pct > 3 AS fines_over_3, pi > 12 AS pi_over_12 FROM soils;",
    "classes.sql": """
        SELECT *, CASE
            WHEN NOT fines_over_3 THEN 'F0'
            WHEN fines_over_3 AND pi_over_12 THEN 'F1'
            WHEN fines_over_3 AND NOT pi_over_12 THEN 'F2'
        END AS frost_class
        FROM conditions;
    """,
}
SAMPLES = "sample_id,fines_pct,liquid_limit,plasticity_index\nA,2.5,,\nB,60,40,20\nC,60,40,12\nD,60,,"


def test_adding_a_folder_adds_a_system(tmp_path):
    package = shutil.copytree(ROOT / "api", tmp_path / "code/soilbatch")
    for name in ("cli", "dashboards", "pipelines", "schema", "sql", "transforms"):
        shutil.copytree(ROOT / name, package / name)
    for name, text in FOLDER.items():
        write(package / "sql/systems/frost", name, text)

    def command(*arguments):
        # Without the site's start-up files, the installed package cannot take the copy's place.
        search = os.pathsep.join([str(package.parent), *(path for path in sys.path if path.endswith("site-packages"))])
        line = [sys.executable, "-S", "-m", "soilbatch.cli", *arguments]
        done = subprocess.run(line, cwd=tmp_path, env=os.environ | {"PYTHONPATH": search}, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode()

    assert "Frost" in command("run", write(tmp_path, "lab.csv", SAMPLES))
    query = "SELECT frost_class, frost_candidates, frost_is_borderline FROM samples ORDER BY sample_id"
    assert from_csv(command("sql", query, "--format", "csv")).rows() == [
        ("F0", None, "true"),
        ("F1", None, "false"),
        ("F2", None, "true"),
        (None, "F1;F2", None),
    ]
    command("dashboard", "--system", "frost", "--chart", "groups", "-o", "groups.svg")
    assert ">F2<" in (tmp_path / "groups.svg").read_text("utf-8")
    command("report", "-o", "report.html")
    assert "Frost" in (tmp_path / "report.html").read_text("utf-8")
    assert "FUNCTION frost_class(" in command("rules", "--dialect", "postgresql")
