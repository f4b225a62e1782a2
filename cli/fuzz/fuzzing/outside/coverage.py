"""Which lines of the allocator no input reached."""

import itertools
import subprocess
from dataclasses import dataclass
from pathlib import Path

from fuzzing.outside.bugs import Bugs
from fuzzing.targets import Target
from project import ROOT, llvm_tool


@dataclass
class Reach:
    file: Path
    reached: list[int]
    missed: list[int]
    runs: list[str]  # of missed lines with no reached one between


def reach_of(bugs: Bugs, target: Target) -> list[Reach] | None:
    """None without LLVM's tools."""
    tools = [llvm_tool(name) for name in ("llvm-profdata", "llvm-cov")]
    if not all(Path(tool).exists() for tool in tools):
        return None
    build, replay = bugs.build.folder.build, bugs.build.path(target, "replay")
    inputs = [path for path in [*bugs.build.folder.path.glob("work/*/seeds"),
                                bugs.build.folder.path / "corpus" / target.name] if path.is_dir()]
    subprocess.run([replay, "replay", *inputs], cwd=build, capture_output=True,
                   env=bugs.counting() | {"ASAN_OPTIONS": "symbolize=0:detect_leaks=0"})
    profiles = list(build.glob(f"*{bugs.profile.name}"))
    subprocess.run([tools[0], "merge", "-o", "coverage.profdata", *profiles], cwd=build,
                   capture_output=True)
    done = subprocess.run([tools[1], "export", "-format=lcov", "-instr-profile=coverage.profdata",
                           replay], cwd=build, capture_output=True)
    for profile in profiles:
        profile.unlink()
    reaches = []
    for record in done.stdout.decode(errors="surrogateescape").split("end_of_record\n")[:-1]:
        name, _, rest = record.removeprefix("SF:").partition("\nFN")
        file = (bugs.build.folder.path / name.partition("\nDA:")[0]).resolve()
        counts = [line[3:].split(",") for line in rest.splitlines() if line.startswith("DA:")]
        is_ours = file == bugs.adapter_path or any(
            file.is_relative_to(ROOT / part / "include") for part in ("alloc", "fuzz"))
        if counts and not is_ours and not file.is_relative_to("/usr/include"):
            groups = [[int(row[0]) for row in rows] for is_missed, rows in
                      itertools.groupby(counts, key=lambda row: row[1] == "0") if is_missed]
            reaches.append(Reach(file, [int(row[0]) for row in counts if row[1] != "0"],
                                 [line for group in groups for line in group],
                                 [f"{group[0]}-{group[-1]}" if group[1:] else str(group[0])
                                  for group in groups]))
    return reaches
