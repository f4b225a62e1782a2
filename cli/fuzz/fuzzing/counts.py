"""Adds up the counts of calls that the processes of a target have left in a folder."""

from dataclasses import dataclass
from pathlib import Path

COLUMNS = ["made", "succeeded", "refused", "declined", "known"]
NO_SUCCESS = "FINDING no-success: no "


@dataclass(frozen=True)
class Counts:
    rows: dict[str, list[int]]  # by operation
    never_succeeded: list[str]

    def table(self) -> str:
        names = sorted(self.rows, key=lambda name: name == "all")
        rows = [(name, list(map(str, self.rows[name]))) for name in names]
        return "".join(f"{name:13}{''.join(f' {cell:>11}' for cell in cells)}\n"
                       for name, cells in [("calls", COLUMNS), *rows])

    def findings(self) -> str:
        return "".join(f"{NO_SUCCESS}{name} succeeded\n" for name in self.never_succeeded)


def read_counts(folder: Path) -> Counts:
    """A process judges whether it has run for long enough. Another's success overrules it."""
    rows: dict[str, list[int]] = {}
    accused = set()
    for path in sorted(folder.glob("*.counts")):
        for line in path.read_text().splitlines()[1:]:
            name, *cells = line.removeprefix(NO_SUCCESS).split()
            if line.startswith(NO_SUCCESS):
                accused.add(name)
            else:
                before = rows.get(name, [0] * len(COLUMNS))
                rows[name] = [old + int(cell) for old, cell in zip(before, cells)]
    succeeded = COLUMNS.index("succeeded")
    return Counts(rows, sorted(name for name in accused if not rows[name][succeeded]))
