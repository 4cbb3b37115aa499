"""The commands. Each is one call to the library, and then its output."""

# `--help` lists them in this order.
from . import run, inspect, sql, pages, review, check, changes, export  # noqa: F401, I001
