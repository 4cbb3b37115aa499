"""Batch soil classification by IS 1498, USCS and AASHTO."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .pipelines.library import annotate, classify, classify_tables, explain, remove, run
    from .pipelines.outputs.documents.report import Report, report
    from .pipelines.outputs.explaining.explain import Explanation, LocationExplanation
    from .pipelines.outputs.exports.export import export
    from .pipelines.outputs.review.audit import Audit, audit
    from .pipelines.outputs.review.changes import changes
    from .pipelines.outputs.review.decide import Decided, decide
    from .pipelines.outputs.specifications.check import check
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
    ".pipelines.outputs.review.audit": ("Audit", "audit"),
    ".pipelines.outputs.review.changes": ("changes",),
    ".pipelines.outputs.specifications.check": ("check",),
    ".pipelines.outputs.review.decide": ("Decided", "decide"),
    ".pipelines.outputs.explaining.explain": ("Explanation", "LocationExplanation"),
    ".pipelines.outputs.exports.export": ("export",),
    ".pipelines.outputs.documents.report": ("Report", "report"),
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
