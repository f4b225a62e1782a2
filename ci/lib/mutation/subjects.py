"""The two bodies of code that bugs are seeded into: alloc/, and a tree's mm/memblock.c."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from fuzzing.linux.known import fixed_copy, read_source
from fuzzing.targets import (CMAKE_FOLDER, CORPUS, LINUX, OWN_TARGETS, Target, build_targets,
                             linux_version)
from mutation.mutants import Changes, Mutant, mutants_of
from project import ROOT, output_of

# The harness does not call these. Their fuzzer is among the tests, and has no corpus to replay.
FIRMWARE = Target("firmware", 1, ())
FIRMWARE_FILES = ("firmware/", "text/", "loader/header.c")


def digest(*parts: str | bytes) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@dataclass(frozen=True)
class Subject:
    title: str
    sample_size: int
    cmake_folder: Path
    root: Path  # what the build compiles from, which is copied for each worker
    sources: dict[str, str]  # by their path under root
    targets: list[Target]
    corpus: list[Path]
    original: str = ""  # if given, only its own lines are changed, and not those of our fixes

    def mutants(self, changes: Changes) -> list[Mutant]:
        own = {mutant.name for mutant in mutants_of("", self.original, changes)}
        return [mutant for file, text in self.sources.items()
                for mutant in mutants_of(file, text, changes) if not own or mutant.name in own]

    def targets_for(self, mutant: Mutant) -> list[Target]:
        """Shared code, such as the address arithmetic, is tried in both allocators."""
        if mutant.file.startswith(FIRMWARE_FILES):
            return [FIRMWARE]
        allocators = [target for target in self.targets if target != FIRMWARE]
        own = "memblock" if mutant.file.startswith(("regions", "loader/")) else (
            Path(mutant.file).stem)
        return [target for target in allocators if own.startswith(target.name)] or allocators


def own_subject(cmake_folder: Path) -> Subject:
    targets = [target for target in OWN_TARGETS if target.name in ("memblock", "bootmem")]
    targets.append(FIRMWARE)
    output_of(["cmake", "-S", str(ROOT), "-B", str(cmake_folder), "-G", "Unix Makefiles",
               "-DCMAKE_C_COMPILER=clang", "-DBOOTPROOF_PARTIAL=ON", "-DBOOTPROOF_TESTS=ON"])
    build(cmake_folder, targets, None)
    root = ROOT / "alloc"
    sources = {str(path.relative_to(root)): path.read_text()
               for path in sorted(root.rglob("*.[ch]"))}
    return Subject("alloc/", 200, cmake_folder, root, sources, targets, [CORPUS])


def linux_subject(cmake_folder: Path, tree: Path) -> Subject:
    """With the known bugs fixed, as they would else pass for the seeded one."""
    build(cmake_folder, [LINUX], fixed_copy(tree, cmake_folder / "fixed", CMAKE_FOLDER).copy)
    root = cmake_folder / "fuzz/linux/linux-tree"
    sources = {"mm/memblock.c": (root / "mm/memblock.c").read_text(errors="replace")}
    corpus = [path for path in (CORPUS / "linux", CORPUS / "inputs/memblock") if path.is_dir()]
    return Subject(f"mm/memblock.c of Linux {linux_version(tree)}", 100, cmake_folder,
                   root, sources, [LINUX], corpus, read_source(tree))


def build(cmake_folder: Path, targets: list[Target], tree: Path | None) -> None:
    names = [f"{target.name}_libfuzzer" for target in targets]
    names += [f"{target.name}_replay" for target in targets if target.allocator]
    build_targets(cmake_folder, names, tree)
