"""A specification: what a user requires of each sample."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Requirement:
    """One row of a specification.

    `quantity` is the user's text for the sieve `size_mm` or the `column` of `samples`.
    """

    quantity: str
    column: str | None
    size_mm: float | None
    low: float | None
    high: float | None
    one_of: tuple[str, ...]
    none_of: tuple[str, ...]

    @property
    def range_in_words(self) -> str:
        """The range as text, such as `at most 35`. Empty if there is no minimum and no maximum."""
        if self.low is not None and self.high is not None:
            return f"{self.low:g}" if self.low == self.high else f"{self.low:g} to {self.high:g}"
        if self.low is not None:
            return f"at least {self.low:g}"
        return "" if self.high is None else f"at most {self.high:g}"

    @property
    def in_words(self) -> str:
        lists = (
            f"{words} {', '.join(classes)}"
            for words, classes in (("one of", self.one_of), ("none of", self.none_of))
            if classes
        )
        return " and ".join(filter(None, (self.range_in_words, *lists)))


@dataclass(frozen=True)
class Specification:
    """A named list of requirements. `remarks` are the file's lines that start with `#`, such as its source."""

    name: str
    requirements: list[Requirement]
    remarks: list[str]

    @property
    def envelope(self) -> list[tuple[float, float, float]]:
        """The size, minimum passing and maximum passing of each sieve, from fine to coarse."""
        sieves = ((one.size_mm, one.low or 0, 100 if one.high is None else one.high) for one in self.requirements)
        return sorted((size, low, high) for size, low, high in sieves if size)
