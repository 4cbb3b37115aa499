"""Pieces of text that messages, summaries and pages share."""

from collections.abc import Iterable

_LONGEST_ERROR = 300


def plural(number: int, noun: str) -> str:
    """The number with its noun: `1 row`, `2,000 rows`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def first_few(items: Iterable[str], most: int) -> str:
    """The first `most` items, and a count of the rest: `a, b and 3 more`."""
    listed = list(items)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most:,} more" if len(listed) > most else "")


def first_line(error: object) -> str:
    """The first line of an error's message, cut to a length that can be read."""
    return str(error).strip().partition("\n")[0][:_LONGEST_ERROR]
