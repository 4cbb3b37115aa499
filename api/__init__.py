"""Batch soil classification by IS 1498, USCS and AASHTO."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .pipelines.audit import audit
    from .pipelines.explain import explain
    from .pipelines.export import export
    from .pipelines.library import classify, classify_tables, run
    from .pipelines.query import connect
    from .pipelines.run import remove
    from .schema.errors import InputError, SoilbatchError, StoreError, UsageError

__all__ = [
    "InputError",
    "SoilbatchError",
    "StoreError",
    "UsageError",
    "audit",
    "classify",
    "classify_tables",
    "connect",
    "explain",
    "export",
    "remove",
    "run",
]

_MODULES = {"classify": "library", "classify_tables": "library", "run": "library", "connect": "query", "remove": "run"}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `soilbatch --help` does not wait for polars.
    if name == "dashboards":
        return import_module(".dashboards", __name__)
    if name not in __all__:
        raise AttributeError(f"module 'soilbatch' has no attribute {name!r}")
    module = ".schema.errors" if name.endswith("Error") else f".pipelines.{_MODULES.get(name, name)}"
    return getattr(import_module(module, __name__), name)


def __dir__() -> list[str]:
    return __all__
