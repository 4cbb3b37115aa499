"""The errors that a user is meant to see. Each message says where, what was found, and what to do."""

from typing import Any, Self


class SoilbatchError(Exception):
    """Something that the user can put right."""


class UsageError(SoilbatchError):
    """An option or argument is wrong."""


class InputError(SoilbatchError):
    """A file cannot be read, or cannot be read without guessing."""

    # The layout and first rows of the table, as far as it was understood, for `inspect` to show.
    so_far: tuple[Any, Any] | None = None

    def within(self, place: str) -> Self:
        self.args = (f"{place}: {self}",)
        return self


class NotLabDataError(InputError):
    """A file holds no soil tests that we can recognise."""


class StoreError(SoilbatchError):
    """A store is missing, busy, damaged or too new."""
