"""The `soilbatch` command. Nothing heavy is imported until a command runs, so that `--help` is quick."""

import atexit
import ctypes
import gc
import io
import os
import sys
import warnings
from pathlib import Path

from ..schema.errors import SoilbatchError, UsageError
from ..schema.wording import first_line
from . import commands  # noqa: F401
from .app import app
from .terminal import tell

DEBUG = "SOILBATCH_DEBUG"
_JEMALLOC_OPTIONS = "narenas:1,oversize_threshold:0,dirty_decay_ms:10000,muzzy_decay_ms:0"
# By their numbers in malloc.h: M_TRIM_THRESHOLD, M_MMAP_THRESHOLD and M_ARENA_MAX.
_GLIBC_OPTIONS = {-1: 256 * 2**20, -3: 32 * 2**20, -8: 1}


def _tune_allocator() -> None:
    """On Linux, makes each allocator keep freed memory in one pool. polars and DuckDB each have their own jemalloc.

    A run keeps freeing and allocating large blocks, and the kernel would zero every page that it hands out again.
    """
    if sys.platform != "linux" or not Path("/sys/kernel/mm/transparent_hugepage/enabled").exists():
        return
    os.environ.setdefault("POLARS_THP", "1")
    for library in ("_RJEM", "DUCKDB_JE"):
        os.environ.setdefault(f"{library}_MALLOC_CONF", _JEMALLOC_OPTIONS)
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        for option, value in _GLIBC_OPTIONS.items():
            mallopt(option, value)


def main() -> None:
    """Sets the process up, and runs the command."""
    _tune_allocator()
    # Imports make many objects and no garbage. Collecting at the default rate takes a tenth of a small run's time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    run_command()


def run_command() -> None:
    """Runs the command in `sys.argv`. Exits with 1 if an input or the store could not be used, and 2 on wrong usage."""
    warnings.showwarning = lambda message, *_, **__: tell(f"Note: {message}")
    try:
        app(prog_name="soilbatch")
    except SoilbatchError as error:
        tell(f"Error: {error}")
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except OSError as error:
        # The pipe was closed by a reader such as `head`.
        if isinstance(error, BrokenPipeError) or "Broken pipe" in str(error):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        else:
            tell(f"Error: {error}")
            sys.exit(1)
    except Exception as error:
        if os.environ.get(DEBUG):
            raise
        detail = first_line(f"{type(error).__name__}: {error}")
        tell(
            f"Error: soilbatch has a fault of its own ({detail}). A store's earlier results are whole. "
            f"Run the inputs one by one to find the file, and report it with what {DEBUG}=1 prints."
        )
        sys.exit(1)
