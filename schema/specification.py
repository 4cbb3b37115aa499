"""A specification: what a user requires of each sample."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Requirement:
    """`quantity` is as the user wrote it. It is the sieve `size_mm`, or else the `column` of `samples`."""

    quantity: str
    column: str | None
    size_mm: float | None
    low: float | None
    high: float | None
    one_of: tuple[str, ...]
    none_of: tuple[str, ...]

    @property
    def range_in_words(self) -> str:
        """Blank where it sets no minimum and no maximum."""
        if self.low is not None and self.high is not None:
            return f"{self.low:g}" if self.low == self.high else f"{self.low:g} to {self.high:g}"
        return (
            f"at least {self.low:g}"
            if self.low is not None
            else f"at most {self.high:g}"
            if self.high is not None
            else ""
        )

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
    """`remarks` are its lines that start with `#`, such as its source."""

    name: str
    requirements: list[Requirement]
    remarks: list[str]

    @property
    def envelope(self) -> list[tuple[float, float, float]]:
        """The size, the least and the most passing of each sieve, from fine to coarse."""
        sieves = ((one.size_mm, one.low or 0, 100 if one.high is None else one.high) for one in self.requirements)
        return sorted((size, low, high) for size, low, high in sieves if size)
