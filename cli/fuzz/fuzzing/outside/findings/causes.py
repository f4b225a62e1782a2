"""Tells findings apart. Those whose plainest calls need the same are taken for one bug."""

from dataclasses import dataclass, field
from pathlib import Path

from fuzzing.outside.findings.coverage import Reach

# As in fuzz/check/state/needs.c, the rarest first: in words, and whether it is an extreme argument.
NEEDS = {
    "double-free": ("a block that is freed twice", False),
    "wrap": ("a product that wraps in calloc", True),
    "zero": ("a size of 0", True),
    "null": ("realloc of NULL", True),
    "huge-align": ("an alignment above 4 KiB", True),
    "huge-size": ("a size above all of its memory", True),
    "large": ("a large heap, or high addresses", True),
    "ragged": ("an arena at an odd address, or of an odd size", False),
    "calloc": ("calloc", False),
    "realloc": ("realloc", False),
    "limit": ("a limit", False),
    "reserve": ("a reservation", False),
    "over-align": ("a raised alignment", False),
}
PLAIN = "plain"
# Any other invariant is one more way in which the same damage shows.
APART = {"recovery": "merges", "completeness": "fits"}


@dataclass
class Bug:
    cause: str
    headline: str
    calls: list[str]
    program: Path | None
    trace: Path | None
    seconds: float = 0
    invariant: str = ""
    needs: list[str] = field(default_factory=list)
    reaches: list[Reach] = field(default_factory=list)  # of its program

    def explains(self, other: "Bug") -> bool:
        """The other needs all that this does, and it goes wrong alike, or takes the same way
        through each function that both enter. An extreme size that fails in the first call is its
        own bug, though."""
        if other.cause in APART.values() or self.cause not in (PLAIN, *other.needs) or (
                is_extreme(other.cause) and other.cause != "huge-align" and len(other.calls) <= 2):
            return False
        ours, theirs = ({function: lines for reach in bug.reaches
                         for function, lines in reach.by_function().items()}
                        for bug in (self, other))
        shared = ours.keys() & theirs.keys()
        return self.symptom() == other.symptom() or (
            bool(shared) and all(ours[each] <= theirs[each] for each in shared))

    def symptom(self) -> str:
        """Where it crashes, or else the invariant."""
        return self.headline.rpartition(", in ")[2] if self.invariant == "crash" else self.invariant


def cause_of(invariant: str, needs: list[str]) -> str:
    return APART.get(invariant) or (needs[0] if needs else PLAIN)


def is_extreme(cause: str) -> bool:
    return cause in NEEDS and NEEDS[cause][1]


def words_for(cause: str) -> str:
    return NEEDS[cause][0] if cause in NEEDS else ""
