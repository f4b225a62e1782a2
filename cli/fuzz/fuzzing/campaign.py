"""Shares the budget among engines and targets, and watches them."""

import argparse
import itertools
import random
import shutil
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fuzzing.counts import COLUMNS, read_counts
from fuzzing.engines import ENGINES, Engine, Job, Progress
from fuzzing.findings import Findings
from fuzzing.targets import Built, Programs, Target, cores, store, stored_seeds
from project import SetupError

USUAL_SECONDS = 60
PROGRESS_SECONDS = 10
MOST_RESTARTS = 200  # of a turn that is bounded by runs
START_SECONDS = 60
KEPT = "discoveries-kept"


def keep_discoveries(job_folder: Path, out: Path) -> list[bytes]:
    """Copies them out of out/work/ENGINE-TARGET/ATTEMPT, which the next run deletes."""
    engine, _, target = job_folder.parent.name.partition("-")
    discovered = [path.read_bytes() for path in ENGINES[engine].discoveries(job_folder)]
    (out / "corpus" / target).mkdir(parents=True, exist_ok=True)
    for content in discovered:
        store(content, out / "corpus" / target)
    (job_folder / KEPT).touch()
    return discovered


def rescue_discoveries(out: Path) -> None:
    """Those of a run that was killed."""
    for engine in ENGINES:
        for job_folder in out.glob(f"work/{engine}-*/[0-9]*"):
            if not (job_folder / KEPT).exists():
                keep_discoveries(job_folder, out)


@dataclass(frozen=True)
class Plan:
    targets: list[Target]
    engines: list[str]
    seconds: float
    runs: int | None
    processes: int
    seed: int
    stored: dict[Target, list[bytes]]  # seeds from corpus/
    use_earlier: bool  # start also from what earlier runs discovered
    keep_going: bool
    out: Path


def plan_for(arguments: argparse.Namespace, stored: dict[Target, list[bytes]], engines: list[str],
             keep_going: bool, out: Path) -> Plan:
    return Plan(targets=list(stored), engines=engines, runs=arguments.runs,
                seconds=float("inf") if arguments.runs else arguments.seconds or USUAL_SECONDS,
                processes=arguments.jobs, stored={} if arguments.empty_corpus else stored,
                seed=random.getrandbits(30) if arguments.seed is None else arguments.seed,
                use_earlier=not arguments.empty_corpus and arguments.seed is None,
                keep_going=keep_going, out=out)


@dataclass
class Campaign:
    plan: Plan
    programs: Built
    findings: Findings
    total_runs: int = 0
    was_interrupted: bool = False
    began: float = field(default_factory=time.monotonic)
    halt: threading.Event = field(default_factory=threading.Event)
    lock: threading.Lock = field(default_factory=threading.Lock)

    def run(self) -> None:
        plan = self.plan
        budget = f"{plan.runs:,} runs each" if plan.runs else f"{plan.seconds:.0f} s"
        print(f"Fuzzing with {' and '.join(plan.engines)} for {budget}, seed {plan.seed}",
              flush=True)
        shutil.rmtree(plan.out / "work", ignore_errors=True)
        side_by_side = cores() >= plan.processes * len(plan.engines)
        lanes = [[engine] for engine in plan.engines] if side_by_side else [plan.engines]
        with ThreadPoolExecutor(len(lanes)) as pool:
            try:
                for lane in [pool.submit(self.run_lane, engines) for engines in lanes]:
                    lane.result()
            except KeyboardInterrupt:
                print("Interrupted")
                self.was_interrupted = True
            finally:
                self.halt.set()
        self.findings.finish()

    def verdict(self, count: int) -> str:
        return (f"{count or 'No'} finding{'s' * (count > 1)} in {self.total_runs:,} runs of "
                f"{', '.join(target.name for target in self.plan.targets)}")

    def result(self) -> dict[str, Any]:
        """For --json."""
        counts = {target.name: {name: dict(zip(COLUMNS, row)) for name, row in
                                read_counts(self.counts_folder(target)).rows.items()}
                  for target in self.plan.targets}
        return {"findings": [{"cause": kind, "trace": str(path)}
                             for kind, (path, _) in self.findings.saved.items()],
                "runs": self.total_runs, "seed": self.plan.seed, "counts": counts,
                "interrupted": self.was_interrupted}

    def close(self) -> dict[str, Any]:
        for target in self.plan.targets:
            if (counts := read_counts(self.counts_folder(target))).rows:
                print(f"\n{target.name}\n{counts.table()}")
        for path, seconds in self.findings.saved.values():
            print(f"Found after {seconds:3.0f} s: {path}")
        print(self.verdict(len(self.findings.saved)))
        return self.result()

    def counts_folder(self, target: Target) -> Path:
        return self.plan.out / "work" / f"counts-{target.name}"

    def run_lane(self, engines: list[str]) -> None:
        turns = list(itertools.product(engines, self.plan.targets))
        shares_left = sum(target.share for _, target in turns)
        try:
            for engine, target in turns:
                now = time.monotonic()
                seconds_left = self.began + self.plan.seconds - now
                self.take_turn(engine, target, now + seconds_left * target.share / shares_left)
                shares_left -= target.share
        except BaseException:
            self.halt.set()
            raise

    def take_turn(self, name: str, target: Target, deadline: float) -> None:
        """Runs an engine on a target, and with keep_going, again after each crash."""
        if self.halt.is_set():
            return
        folder = self.plan.out / "work" / f"{name}-{target.name}"
        seeds = folder / "seeds"
        earlier = self.plan.out / "corpus" / target.name
        seeds.mkdir(parents=True)
        earlier.mkdir(parents=True, exist_ok=True)
        for content in self.plan.stored.get(target) or [b"\0"]:  # AFL++ cannot start from nothing
            store(content, seeds)
        if self.plan.use_earlier:
            with self.lock:
                shutil.copytree(earlier, seeds, dirs_exist_ok=True)

        done = Progress()
        for attempt in itertools.count():
            job = Job(target, self.programs.path(target, name), seeds, folder / str(attempt),
                      self.plan.processes, self.plan.seed + attempt * self.plan.processes,
                      self.plan.runs and self.plan.runs - done.runs, deadline - time.monotonic(),
                      self.findings.environment(), self.counts_folder(target))
            engine = ENGINES[name](job)
            crashed = self.watch(name, engine, deadline, done.runs)
            last = engine.progress()
            done = Progress(done.runs + last.runs, max(done.edges, last.edges))
            with self.lock:
                discovered = keep_discoveries(job.folder, self.plan.out)
            is_spent = self.plan.runs and (done.runs >= self.plan.runs or attempt == MOST_RESTARTS)
            if not crashed or is_spent or self.halt.is_set() or time.monotonic() > deadline:
                self.report(name, target, done, "in all")
                return
            for content in discovered:
                store(content, seeds)
            failing = {path.read_bytes() for path in engine.suspects()}
            for path in seeds.iterdir():
                if path.read_bytes() in failing:
                    path.unlink()
            store(bytes([attempt % 2]), seeds)  # it needs one, and the last may have failed

    def watch(self, name: str, engine: Engine, deadline: float, runs_before: int) -> bool:
        """Gives whether the engine ended by itself, on an input that it suspects."""
        target = engine.job.target
        started = reported = time.monotonic()
        try:
            engine.start()
            while not (ended := engine.has_ended()) and not self.halt.wait(0.1):
                now = time.monotonic()
                self.findings.collect(target, settled_seconds=0.5)
                if self.findings.has_enough():
                    self.halt.set()
                # However short its turn, an engine gets as far as running something.
                if now >= deadline and (engine.progress().edges or now > started + START_SECONDS):
                    break
                if now >= reported + PROGRESS_SECONDS:
                    reported = now
                    so_far = engine.progress()
                    self.report(name, target, Progress(runs_before + so_far.runs, so_far.edges),
                                "so far")
        finally:
            engine.stop()

        progress, suspects = engine.progress(), engine.suspects()
        with self.lock:
            self.total_runs += progress.runs
        self.findings.collect(target, settled_seconds=0)
        if (counts := read_counts(engine.job.counts)).never_succeeded:
            self.findings.add_counts(target, counts)
            self.halt.set()
            return False
        found = [self.findings.examine(engine, path) for path in suspects]
        if (any(found) and not self.plan.keep_going) or self.findings.has_enough():
            self.halt.set()
        broke = ended and (not self.plan.runs or any(c.returncode for c in engine.children)
                           and not self.findings.no_known)
        if not suspects and not self.halt.is_set() and (broke or not progress.runs):
            tail = "\n".join(engine.log_text().splitlines()[-15:])
            raise SetupError(f"{name} could not fuzz {target.name}; {engine.log} ends:\n{tail}")
        return ended and bool(suspects)

    def report(self, name: str, target: Target, progress: Progress, extent: str) -> None:
        with self.lock:
            print(f"[{time.monotonic() - self.began:4.0f} s] {name:9} {target.name:8} "
                  f"{progress.runs:11,} runs {extent}, {progress.edges:,} edges", flush=True)


def fuzz_targets(arguments: argparse.Namespace, targets: list[Target], engines: list[str],
                 programs: Programs, out: Path) -> dict[str, Any]:
    stored = {target: [] if arguments.empty_corpus else stored_seeds(target, programs)
              for target in targets}
    campaign = Campaign(plan_for(arguments, stored, engines, arguments.no_known, out), programs,
                        Findings(programs, out, arguments.no_known))
    campaign.run()
    return campaign.close()
