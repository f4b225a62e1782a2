"""Draws the sample, and takes it through the trials on all cores."""

import queue
import time
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import TypeVar

from fuzzing.targets import Target, built
from mutation.journal import Journal
from mutation.mutants import Mutant
from mutation.subjects import Subject, digest
from mutation.trials import Outcome, Worker

# Nearly all mutants fall within this. So does the check of the unchanged code.
FIRST_SECONDS = 4
Item = TypeVar("Item")


class OutOfTime(Exception):
    pass


@dataclass(frozen=True)
class Result:
    mutant: Mutant
    fuzzed: Outcome
    replayed: str
    own_suite: bool | None


class Study:
    def __init__(self, subject: Subject, tree: Path | None, out: Path, seed: int, workers: int,
                 deadline: float):
        self.subject = subject
        self.deadline = deadline
        self.journal = Journal(out / "journal")
        self.workers = [Worker(subject, out / f"worker-{index}", tree, seed)
                        for index in range(workers)]
        self.discarded: Counter[str] = Counter()
        self.code = digest(*subject.sources.values())[:16]
        programs = [built(subject.cmake_folder, f"{target.name}_libfuzzer")
                    for target in subject.targets]
        stored = sorted(path for folder in subject.corpus for path in folder.rglob("*"))
        self.harness = digest(str(seed), *(path.read_bytes() for path in (*programs, *stored)
                                           if path.is_file()))[:16]

    def each(self, items: Sequence[Item], seconds: float,
             work: Callable[[Worker, Item], None]) -> None:
        """Does work that may take this long an item, as far as the deadline allows."""
        pending: queue.SimpleQueue[Item] = queue.SimpleQueue()
        for item in items:
            pending.put(item)
        failures: list[BaseException] = []

        def serve(worker: Worker) -> None:
            try:
                while not failures and time.monotonic() + seconds <= self.deadline:
                    work(worker, pending.get_nowait())
            except queue.Empty:
                pass
            except BaseException as failure:
                failures.append(failure)

        with ThreadPoolExecutor(len(self.workers)) as pool:
            try:
                list(pool.map(serve, self.workers))
            except KeyboardInterrupt as interruption:
                failures.append(interruption)
        if failures:
            raise failures[0]
        if not pending.empty():
            raise OutOfTime

    def draw(self, candidates: list[Mutant], size: int) -> list[Mutant]:
        """The first candidates that compile, and to other code than the original's."""
        def screen(worker: Worker, mutant: Mutant) -> None:
            self.journal.put(worker.workshop.screen(mutant), "screen", self.code, mutant.name)

        sample: list[Mutant] = []
        while candidates and (wanted := size - len(sample)):
            batch, candidates = candidates[:wanted], candidates[wanted:]
            self.each([m for m in batch if self.journal.get("screen", self.code, m.name) is None],
                      0, screen)
            verdicts = [self.journal.get("screen", self.code, mutant.name) for mutant in batch]
            self.discarded.update(filter(None, verdicts))
            sample += [mutant for mutant, verdict in zip(batch, verdicts) if not verdict]
        return sample

    def run_own_suite(self, sample: list[Mutant]) -> None:
        def run(worker: Worker, mutant: Mutant) -> None:
            suite = worker.own_suite()
            caught = suite.catches(mutant.apply(self.subject.sources[mutant.file]))
            self.journal.put(suite.checks, "checks", self.code)
            self.journal.put(caught, "suite", self.code, mutant.name)
            print(f"  kernel's tests {'catch' if caught else 'miss '} {mutant}", flush=True)

        self.each([m for m in sample if self.journal.get("suite", self.code, m.name) is None],
                  0, run)

    def check_unchanged(self, seconds: int) -> None:
        """The fuzzer's seed is the mutants' own, and it runs as long as any of them took."""
        def check(worker: Worker, target: Target) -> None:
            worker.check_unchanged(target, seconds)
            self.journal.put(seconds, "unchanged", self.harness, target.name)

        self.each([target for target in self.subject.targets
                   if (self.journal.get("unchanged", self.harness, target.name) or 0) < seconds],
                  seconds, check)

    def fuzzed(self, mutant: Mutant) -> Outcome:
        return Outcome(*(self.journal.get("fuzz", self.harness, mutant.name) or ("", 0)))

    def attack(self, sample: list[Mutant], seconds: int) -> None:
        """Fuzzes each survivor until it has had this long in all."""
        def run(worker: Worker, mutant: Mutant) -> None:
            replays = self.journal.get("replay", self.harness, mutant.name) is None
            spent = self.fuzzed(mutant).seconds
            outcome, replayed = worker.attack(mutant, seconds - spent, replays)
            outcome = Outcome(outcome.invariant, spent + outcome.seconds)
            if replays:
                self.journal.put(replayed, "replay", self.harness, mutant.name)
            self.journal.put(astuple(outcome), "fuzz", self.harness, mutant.name)
            print(f"  {outcome.invariant or 'survives':12} {outcome.seconds:5.1f} s  {mutant}",
                  flush=True)

        self.each([mutant for mutant in sample if not self.fuzzed(mutant).invariant
                   and self.fuzzed(mutant).seconds < seconds], seconds, run)

    def results(self, sample: list[Mutant]) -> list[Result]:
        return [Result(mutant, self.fuzzed(mutant),
                       self.journal.get("replay", self.harness, mutant.name),
                       self.journal.get("suite", self.code, mutant.name)) for mutant in sample]
