"""Which lines of the allocator a program has run."""

import itertools
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from fuzzing.outside.settings import SYSTEM_HEADERS
from project import ROOT, llvm_tool

SUFFIX = ".profraw"


@dataclass
class Reach:
    file: Path
    counts: dict[int, int] = field(default_factory=dict)  # by line
    starts: set[int] = field(default_factory=set)  # of functions

    def lines(self, reached: bool) -> list[int]:
        return [line for line, count in self.counts.items() if bool(count) == reached]

    def gaps(self) -> list[str]:
        groups = [list(lines) for count, lines in itertools.groupby(
            self.counts, key=lambda line: bool(self.counts[line])) if not count]
        return [f"{group[0]}-{group[-1]}" if group[1:] else str(group[0]) for group in groups]

    def by_function(self) -> dict[tuple[Path, int], set[int]]:
        """The reached lines."""
        functions: dict[tuple[Path, int], set[int]] = {}
        for line in self.lines(reached=True):
            start = max((start for start in self.starts if start <= line), default=0)
            functions.setdefault((self.file, start), set()).add(line)
        return functions


def counting_in(name: str) -> dict[str, str]:
    """For a program that runs in its own folder. Runs with one name add up."""
    return {"LLVM_PROFILE_FILE": f"%c%m{name}{SUFFIX}"}


def has_llvm() -> bool:
    return all(Path(llvm_tool(name)).exists() for name in ("llvm-profdata", "llvm-cov"))


def take_reach(program: Path, name: str, project: Path) -> list[Reach]:
    """Uses up the counts of that name. What we wrote into the project is left out."""
    profiles = list(program.parent.glob(f"*{name}{SUFFIX}"))
    report = b""
    if has_llvm():
        subprocess.run([llvm_tool("llvm-profdata"), "merge", "-o", "counts", *profiles],
                       cwd=program.parent, capture_output=True)
        report = subprocess.run([llvm_tool("llvm-cov"), "export", "-format=lcov",
                                 "-instr-profile=counts", program], cwd=program.parent,
                                capture_output=True).stdout
    for path in [*profiles, program.parent / "counts"]:
        path.unlink(missing_ok=True)
    reaches: list[Reach] = []
    for line in report.decode(errors="surrogateescape").splitlines():
        key, _, value = line.partition(":")
        if key == "SF":
            reaches.append(Reach((project / value).resolve()))
        elif key == "FN":
            reaches[-1].starts.add(int(value.split(",")[0]))
        elif key == "DA":
            reaches[-1].counts[int(value.split(",")[0])] = int(value.split(",")[1])
    others = [project, SYSTEM_HEADERS, ROOT / "alloc/include", ROOT / "fuzz/include"]
    return [reach for reach in reaches
            if reach.counts and not any(map(reach.file.is_relative_to, others))]
