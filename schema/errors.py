"""The errors that a user is meant to see. Each message says where, what was found, and what to do."""

import json
import shlex
import subprocess
import sys
from dataclasses import dataclass, field
from typing import Self


def quoted(word: str) -> str:
    """The word quoted for the user's shell."""
    return subprocess.list2cmdline([word]) if sys.platform == "win32" else shlex.quote(word)


def map_option(column: str, field: str) -> str:
    """The `--map` option that assigns a field to a column, ready to paste."""
    assignment = f"{column}={field}"
    is_plain = all(character.isalnum() or character in "_=:." for character in assignment)
    return f"--map {assignment if is_plain else json.dumps(assignment, ensure_ascii=False)}"


@dataclass(frozen=True)
class Choice:
    """One answer to a question.

    `columns` gives each column a field as `--map` takes it, such as `depth_m:ft`. `options` are other reading options,
    such as `{"fractions": "usda"}`. `when` is printed after them, and says when to choose this answer.
    """

    columns: dict[str, str] = field(default_factory=dict)
    when: str = ""
    options: dict[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        maps = [map_option(column, name) for column, name in self.columns.items()]
        options = [f"--{name.replace('_', '-')} {value}" for name, value in self.options.items()]
        return " ".join([*maps, *options, self.when]).strip()


@dataclass(frozen=True)
class Question:
    """A question about one column, or about a whole table. Any one of the choices answers it."""

    column: str | None
    message: str
    choices: tuple[Choice, ...] = ()

    def __str__(self) -> str:
        joint = ", or " if any(choice.when for choice in self.choices) else " or "
        return f"{self.message} Give {joint.join(map(str, self.choices))}." if self.choices else self.message


class SoilbatchError(Exception):
    """An error that the user can correct. It is shown without a traceback."""


class UsageError(SoilbatchError):
    """An option or argument is wrong."""


class InputError(SoilbatchError):
    """A file cannot be read, or cannot be read without guessing."""

    questions: tuple[Question, ...] = ()

    @classmethod
    def asking(cls, questions: list[Question]) -> Self:
        """One error that lists all the questions."""
        numbered = "".join(f"\n  {number}. {question}" for number, question in enumerate(questions, 1))
        error = cls(str(questions[0]) if len(questions) == 1 else f"{len(questions)} things are open:{numbered}")
        error.questions = tuple(questions)
        return error

    def within(self, place: str) -> Self:
        """This error, with the name of a file or sheet put before its message."""
        self.args = (f"{place}: {self}",)
        return self


class NotLabDataError(InputError):
    """A file holds no soil tests that we can recognise."""


class OwnOutputError(NotLabDataError):
    """A file is an export or a review list that soilbatch wrote."""


class EmptySheetError(NotLabDataError):
    """A sheet has no cell."""


class HiddenSheetError(NotLabDataError):
    """A sheet is hidden, and was not asked for."""


class BlankFormError(NotLabDataError):
    """A sheet is a form that was not filled in."""


class UnreadTestsError(NotLabDataError):
    """A sheet gives no table, though it seems to hold a test."""


class StoreError(SoilbatchError):
    """A store is missing, busy, damaged or too new."""
