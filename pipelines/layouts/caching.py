"""The cache for functions whose result depends only on some text. Copies of one form repeat nearly all of theirs."""

from functools import lru_cache

# Several times the distinct texts of a large form, and few enough to bound the memory that an archive needs.
cache_by_text = lru_cache(maxsize=20_000)
