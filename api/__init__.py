"""Batch soil classification by IS 1498, USCS and AASHTO."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .pipelines.library import annotate, classify, classify_tables, explain, remove, run
    from .pipelines.outputs.audit import Audit, audit
    from .pipelines.outputs.changes import changes
    from .pipelines.outputs.check import check
    from .pipelines.outputs.decide import Decided, decide
    from .pipelines.outputs.explain import Explanation, LocationExplanation
    from .pipelines.outputs.export import export
    from .pipelines.outputs.report import Report, report
    from .pipelines.runs.summary import Summary
    from .pipelines.store.connection import connect
    from .schema.errors import InputError, SoilbatchError, StoreError, UsageError

__all__ = [
    "Audit",
    "Decided",
    "Explanation",
    "InputError",
    "LocationExplanation",
    "Report",
    "SoilbatchError",
    "StoreError",
    "Summary",
    "UsageError",
    "annotate",
    "audit",
    "changes",
    "check",
    "classify",
    "classify_tables",
    "connect",
    "decide",
    "explain",
    "export",
    "remove",
    "report",
    "run",
]

# Each name is loaded on first use, so that `soilbatch --help` does not wait for polars.
_MODULES = {
    ".pipelines.library": ("annotate", "classify", "classify_tables", "explain", "remove", "run"),
    ".pipelines.outputs.audit": ("Audit", "audit"),
    ".pipelines.outputs.changes": ("changes",),
    ".pipelines.outputs.check": ("check",),
    ".pipelines.outputs.decide": ("Decided", "decide"),
    ".pipelines.outputs.explain": ("Explanation", "LocationExplanation"),
    ".pipelines.outputs.export": ("export",),
    ".pipelines.outputs.report": ("Report", "report"),
    ".pipelines.runs.summary": ("Summary",),
    ".pipelines.store.connection": ("connect",),
    ".schema.errors": ("InputError", "SoilbatchError", "StoreError", "UsageError"),
}


def __getattr__(name: str) -> Any:
    if name == "dashboards":
        return import_module(".dashboards", __name__)
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(module, __name__), name)
    raise AttributeError(f"module 'soilbatch' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
