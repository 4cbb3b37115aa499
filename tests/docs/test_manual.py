"""The manual's examples run, its links lead somewhere, and its generated pages are current."""

import re
import runpy
import shlex
import shutil

import pytest

import soilbatch
from soilbatch.schema.fields import FIELDS
from soilbatch.schema.findings import CODES
from soilbatch.schema.results import TABLES
from support import DEMO, ROOT, command, command_in_new_process

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, pages=PAGES):
    return [
        pytest.param(code, id=f"{page.stem}-{place}")
        for page in pages
        for place, code in enumerate(re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL), 1)
    ]


@pytest.fixture
def beside_the_demo(demo_store, tmp_path, monkeypatch):
    shutil.copytree(demo_store, tmp_path / "soilbatch-demo")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("query", blocks("sql"))
def test_each_query_gives_rows_on_the_demo(demo_store, query):
    with soilbatch.connect(demo_store) as database:
        assert database.execute(query).fetchall()


def test_the_macros_recipe_gives_the_classes_of_the_standards():
    query = blocks("sql", [ROOT / "docs/sql.md"])[-1].values[0]
    assert soilbatch.connect().execute(query).fetchall() == [
        ("A", "SC", "Clayey sand", "A-6"),
        ("B", "GW", "Well-graded gravel with sand", "A-1-a"),
    ]


@pytest.mark.parametrize("code", blocks("python"))
def test_each_python_example_runs(beside_the_demo, code):
    exec(code, {})


def test_the_commands_of_the_readme_run(tmp_path):
    shutil.copytree(DEMO, tmp_path / "data/demo")
    lines = re.findall(r"^soilbatch (.*)", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE)
    assert len(lines) > 4
    for line in lines:
        done = command(*shlex.split(line, comments=True), cwd=tmp_path)
        assert done.returncode == 0, done.stderr


def test_the_readme_shows_what_the_demo_prints(tmp_path):
    (shown,) = blocks("text", [ROOT / "README.md"])
    assert shown.values[0] in command_in_new_process("demo", cwd=tmp_path).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_generated_pages_are_current():
    for name, page in runpy.run_path(str(ROOT / "docs/reference.py"))["PAGES"].items():
        assert (ROOT / "docs" / name).read_text("utf-8") == page(), "run `make docs`"


def test_the_columns_page_names_every_field_and_column():
    page = (ROOT / "docs/columns.md").read_text("utf-8")
    names = [*FIELDS, *(name for columns in TABLES.values() for name in columns)]
    assert [name for name in names if f"`{name}`" not in page] == []


def test_the_readme_links_to_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name})" not in readme] == []


def test_each_finding_code_is_raised_somewhere():
    source = "".join(
        path.read_text("utf-8") for folder in ("pipelines", "transforms") for path in (ROOT / folder).rglob("*.py")
    )
    assert [code for code in CODES if f'"{code}"' not in source] == []
