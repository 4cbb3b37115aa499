"""Progress reporting: a callback that takes one line of text."""

from collections.abc import Callable
from typing import Self

Progress = Callable[[str], None]


def quiet(_: str) -> None:
    pass


class Step(str):
    """A message that also says how much of the work is done, so that a terminal can draw a bar."""

    done: int
    total: int

    def __new__(cls, message: str, done: int = 0, total: int = 0) -> Self:
        step = super().__new__(cls, message)
        step.done, step.total = done, total
        return step
