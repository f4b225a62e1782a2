"""Builds a mutant by repeating CMake's own commands for the few objects that it touches."""

import json
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fuzzing.targets import Target, built
from mutation.mutants import Mutant
from mutation.subjects import Subject, digest
from project import SetupError, output_of


@dataclass(frozen=True)
class Unit:
    source: Path
    flags: tuple[str, ...]
    object_name: str  # within its program's folder
    inputs: frozenset[Path]


def object_name(path: str) -> str:
    return path.partition(".dir/")[2]


@cache
def units_of(cmake_folder: Path, program: str) -> list[Unit]:
    units = []
    for entry in json.loads((cmake_folder / "compile_commands.json").read_text()):
        *command, _, output, _, source = shlex.split(entry["command"])
        if output.startswith(f"CMakeFiles/{program}.dir/"):
            object_file = Path(entry["directory"]) / output
            depends = Path(f"{object_file}.d").read_text().replace("\\\n", " ")
            inputs = frozenset((Path(entry["directory"]) / path).resolve()
                               for path in shlex.split(depends)[1:])
            units.append(Unit(Path(source), tuple(command[1:]), object_name(output), inputs))
    return units


class Workshop:
    """One worker's copy of the code."""

    def __init__(self, subject: Subject, folder: Path):
        self.subject = subject
        self.folder = folder
        self.copy = folder / "code"
        self.unchanged: dict[Path, str | None] = {}
        shutil.rmtree(self.copy, ignore_errors=True)
        shutil.copytree(subject.root, self.copy)

    def write(self, mutant: Mutant | None) -> None:
        for file, text in self.subject.sources.items():
            is_mutated = mutant is not None and mutant.file == file
            (self.copy / file).write_text(mutant.apply(text) if mutant and is_mutated else text)

    def touched(self, mutant: Mutant, target: Target) -> list[Unit]:
        return [unit for unit in units_of(self.subject.cmake_folder, f"{target.name}_libfuzzer")
                if (self.subject.root / mutant.file).resolve() in unit.inputs]

    def compile(self, unit: Unit, output: Path, plain: bool) -> bool:
        flags = [flag for flag in unit.flags
                 if not flag.lower().startswith("-w") and not (plain and "sanitize" in flag)]
        command = [word.replace(str(self.subject.root), str(self.copy))
                   for word in ("clang", *flags, str(unit.source))]
        command += ["-Wsystem-headers", "-Werror=implicit-function-declaration",
                    "-g0", "-c", "-o", str(output)]
        return subprocess.run(command, capture_output=True).returncode == 0

    def plain_code(self, unit: Unit) -> str | None:
        output = self.folder / "plain.o"
        return digest(output.read_bytes()) if self.compile(unit, output, plain=True) else None

    def screen(self, mutant: Mutant) -> str:
        """Why a mutant is no bug at all, or an empty string."""
        for unit in self.touched(mutant, self.subject.targets_for(mutant)[0]):
            if unit.source not in self.unchanged:
                self.write(None)
                self.unchanged[unit.source] = self.plain_code(unit)
            if not self.unchanged[unit.source]:
                raise SetupError(f"{unit.source} does not compile in a copy")
            self.write(mutant)
            code = self.plain_code(unit)
            if code != self.unchanged[unit.source]:
                return "" if code else "invalid"
        return "identical"

    def build(self, mutant: Mutant, target: Target, kinds: list[str]) -> None:
        """Makes TARGET_KIND programs. A fuzzer's objects serve the replay program too."""
        self.write(mutant)
        objects = {}
        for unit in self.touched(mutant, target):
            output = self.folder / Path(unit.object_name).name
            if not self.compile(unit, output, plain=False):
                raise SetupError(f"{mutant} does not compile with sanitizers")
            objects[unit.object_name] = str(output)
        for kind in kinds:
            self.link(f"{target.name}_{kind}", objects)

    def link(self, program: str, objects: dict[str, str]) -> None:
        folder = built(self.subject.cmake_folder, program).parent
        command = shlex.split((folder / f"CMakeFiles/{program}.dir/link.txt").read_text())
        command = [objects.get(object_name(word), word) for word in command]
        command[command.index("-o") + 1] = str(self.folder / program)
        output_of([*command, "-fuse-ld=lld", "-Wl,--strip-debug,--threads=1"], folder)
