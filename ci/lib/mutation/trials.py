"""Tries to catch one mutant: by fuzzing from nothing, by replay, and by the kernel's own tests."""

import re
from dataclasses import dataclass
from pathlib import Path

from fuzzing.engines import QUICK_ASAN, libfuzzer_options
from fuzzing.targets import Target, built
from mutation.linux_suite import LinuxSuite
from mutation.mutants import Mutant
from mutation.process import Ending, run_limited
from mutation.subjects import Subject
from mutation.workshop import Workshop
from project import SetupError

REPLAY_SECONDS = 120
ENVIRONMENT = {
    "BOOTPROOF_SHRINK": "0", "BOOTPROOF_NO_KNOWN": "0", "BOOTPROOF_KEEP_GOING": "0",
    "BOOTPROOF_HANG_MS": "500", "BOOTPROOF_FINDINGS": ".",
    "ASAN_OPTIONS": f"{QUICK_ASAN}:symbolize=0:detect_leaks=0",
    "UBSAN_OPTIONS": "symbolize=0",
}


@dataclass(frozen=True)
class Outcome:
    invariant: str  # empty if nothing was found
    seconds: float


def invariant_of(ending: Ending) -> str:
    if "ERROR: AddressSanitizer" in ending.output or "runtime error:" in ending.output:
        return "sanitizer"
    if match := re.search(r"^FINDING ([^:]+):", ending.output, re.MULTILINE):
        return match[1]
    if "libFuzzer: timeout" in ending.output or "libFuzzer: out-of-memory" in ending.output:
        return "hang"
    if "libFuzzer: deadly signal" in ending.output:
        return "crash"
    if ending.status and not ending.was_killed:
        raise SetupError(f"a program failed with no finding:\n{ending.output[-2000:]}")
    return ""


class Worker:
    def __init__(self, subject: Subject, folder: Path, tree: Path | None, seed: int):
        self.subject = subject
        self.workshop = Workshop(subject, folder)
        self.folder = folder
        self.tree = tree
        self.seed = seed
        self.suite: LinuxSuite | None = None

    def run_fuzzer(self, program: Path, target: Target, seconds: float) -> Ending:
        command = [str(program), *libfuzzer_options(target), "-timeout=2", f"-seed={self.seed + 1}",
                   "-print_funcs=0", "-verbosity=0", "-artifact_prefix=found-"]
        return run_limited(command, seconds, self.folder, ENVIRONMENT)

    def run_replay(self, program: Path) -> Ending:
        return run_limited([str(program), "replay", *map(str, self.subject.corpus)],
                           REPLAY_SECONDS, self.folder, ENVIRONMENT)

    def check_unchanged(self, target: Target, seconds: float) -> None:
        """If the code as it stands gave a finding, every mutant would count as caught."""
        fuzzer = built(self.subject.cmake_folder, f"{target.name}_libfuzzer")
        endings = [self.run_fuzzer(fuzzer, target, seconds)]
        if target.allocator:
            replay = built(self.subject.cmake_folder, f"{target.name}_replay")
            endings.insert(0, self.run_replay(replay))
        for ending in endings:
            if invariant_of(ending):
                raise SetupError(f"{target.name} fails with no bug:\n{ending.output[-2000:]}")

    def attack(self, mutant: Mutant, seconds: float, replays: bool) -> tuple[Outcome, str]:
        """The fuzzer's outcome, and the invariant that replay breaks. Targets share the time."""
        targets = self.subject.targets_for(mutant)
        fuzzed, replayed = Outcome("", seconds), ""
        for target in targets:
            kinds = ["libfuzzer"] * (not fuzzed.invariant)
            kinds += ["replay"] * (replays and not replayed and bool(target.allocator))
            if kinds:
                self.workshop.build(mutant, target, kinds)
            if "replay" in kinds:
                replayed = invariant_of(self.run_replay(self.folder / f"{target.name}_replay"))
            if "libfuzzer" in kinds:
                ending = self.run_fuzzer(self.folder / f"{target.name}_libfuzzer", target,
                                         seconds / len(targets))
                if invariant := invariant_of(ending):
                    fuzzed = Outcome(invariant, ending.seconds * len(targets))
        return fuzzed, replayed

    def own_suite(self) -> LinuxSuite:
        assert self.tree
        self.suite = self.suite or LinuxSuite(self.tree, self.folder / "suite")
        return self.suite
