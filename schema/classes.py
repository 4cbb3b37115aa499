"""Matches a class, as a person types it, to its usual spelling."""

import re
from functools import cache
from itertools import permutations

from . import systems

# Ignored when classes are compared: spaces, punctuation, and a group index in brackets.
NOT_SPELLING = r"\(\d*\)|[^a-z0-9]"


def spelling_key(text: str) -> str:
    return re.sub(NOT_SPELLING, "", text.lower())


@cache
def spellings(system: str) -> dict[str, str]:
    """Every class of a system, by its `spelling_key`. Where a system has dual symbols, any two groups make one."""
    declared = systems.ALL[system]
    groups = [group for group in declared.hues if "-" not in group] if declared.has_dual_symbols else []
    return {spelling_key(name): name for name in (*map("-".join, permutations(groups, 2)), *declared.hues)}
