"""Imports run one way, and the digest of the code covers all that results depend on."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import soilbatch.schema
from soilbatch.pipelines.runs.digests import engine_files
from support import ROOT

ORDER = [
    *("schema", "transforms", "sql", "dashboards"),
    *(
        f"pipelines.{stage}"
        for stage in ("layouts", "readers", "store", "samples", "runs", "outputs", "editor", "library")
    ),
    "cli",
]


def module_name(path):
    return ".".join(("soilbatch", *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__")


def import_graph():
    """Imports inside functions count too."""
    paths = {module_name(path): path for folder in ORDER for path in (ROOT / folder.split(".")[0]).rglob("*.py")}
    graph = {name: set() for name in paths}
    for name, path in paths.items():
        package = name if path.name == "__init__.py" else name.rpartition(".")[0]
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), package)
                imported = (f"{base}.{alias.name}" for alias in node.names)
                graph[name] |= {module if module in paths else base for module in imported} & paths.keys()
    return graph


def stage(module):
    return next(place for place, name in enumerate(ORDER) if f"{module}.".startswith(f"soilbatch.{name}."))


def test_a_stage_imports_only_those_before_it():
    imports = [(module, other) for module, others in import_graph().items() for other in others]
    assert len(imports) > 100
    assert [(module, other) for module, other in imports if stage(other) > stage(module)] == []


def test_nothing_imports_in_a_circle():
    graph = import_graph()
    assert set(TopologicalSorter(graph).static_order()) == graph.keys()


def test_the_digest_covers_every_file_that_results_depend_on():
    folders = ("schema", "transforms", "sql", "pipelines")
    sources = (path for folder in folders for path in (ROOT / folder).rglob("*.*") if "__pycache__" not in path.parts)
    installed = Path(soilbatch.schema.__file__).parents[1]
    covered = {path.relative_to(installed) for path in engine_files()}
    assert {path.relative_to(ROOT) for path in sources} - covered == set()
