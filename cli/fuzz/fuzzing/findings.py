"""Turns what an engine found into shrunk traces, one for each kind of finding."""

import hashlib
import os
import re
import subprocess
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from fuzzing.counts import Counts
from fuzzing.engines import INPUT_SECONDS, Engine
from fuzzing.targets import Built, Target
from project import printable

SAVED_AS = {".trace": "trace", ".bin": "input", ".txt": "counts"}


def kind_of(report: str) -> str:
    """The known fault that a report names, or else its invariant and operation."""
    if known := re.search(r"^  known fault: (\S+)", report, re.MULTILINE):
        return known[1]
    invariant = re.search(r"^FINDING ([^:]+):", report, re.MULTILINE)
    operation = re.search(r"^  step [^:]*: (\S+)", report, re.MULTILINE)
    words = [match[1] for match in (invariant, operation) if match]
    return re.sub(r"[^\w-]", "-", "-".join(words)) or "crash"


class Findings:
    def __init__(self, programs: Built, out: Path, no_known: bool):
        self.programs = programs
        self.folder = out / "findings"
        self.unshrunk = out / "work" / "unshrunk"
        self.no_known = no_known
        self.began = time.monotonic()
        self.saved: dict[str, tuple[Path, float]] = {}  # by kind, with the time it took
        self.shrinker = ThreadPoolExecutor(1)
        self.shrinking: dict[Path, Future[bool]] = {}
        self.lock = threading.Lock()

    def environment(self) -> dict[str, str]:
        flag = "1" if self.no_known else "0"
        return os.environ | {"BOOTPROOF_SHRINK": "0", "BOOTPROOF_FINDINGS": str(self.unshrunk),
                             "BOOTPROOF_NO_KNOWN": flag, "BOOTPROOF_KEEP_GOING": flag}

    def has_enough(self) -> bool:
        return False

    def collect(self, target: Target, settled_seconds: float) -> None:
        """Takes up the traces that a target which keeps going has finished writing."""
        for path in sorted(self.unshrunk.glob(f"{target.name}-*.trace")):
            status = path.stat()
            with self.lock:
                if (path in self.shrinking or not status.st_size
                        or time.time() < status.st_mtime + settled_seconds):
                    continue
                seconds = time.monotonic() - self.began
                self.shrinking[path] = self.shrinker.submit(self.shrink, target, path, seconds)

    def finish(self) -> None:
        for job in self.shrinking.values():
            job.result()

    def add_counts(self, target: Target, counts: Counts) -> None:
        """For counts in which an operation never succeeded."""
        self.save(f"{target.name}-no-success", ".txt", counts.table().encode(),
                  counts.findings(), time.monotonic() - self.began)

    def examine(self, engine: Engine, suspect: Path) -> bool:
        """Whether an input that an engine suspects is a finding."""
        target = engine.job.target
        seconds = time.monotonic() - self.began
        if target.allocator and self.shrink(target, suspect, seconds):
            return True
        try:
            rerun = subprocess.run([engine.job.program, suspect], env=self.environment(),
                                   cwd=engine.job.folder, capture_output=True,
                                   timeout=INPUT_SECONDS)
            report = printable(rerun.stderr) if rerun.returncode else ""
        except subprocess.TimeoutExpired:
            report = f"It runs for more than {INPUT_SECONDS} seconds.\n"
        if not report and (suspect.parent.name == "hangs" or suspect.name.startswith("timeout")):
            return False  # the machine stalled, not the target
        report = report or f"It failed in the fuzzer, but does not alone; see {engine.log}\n"
        self.save(f"{target.name}-input", ".bin", suspect.read_bytes(), report, seconds)
        return True

    def shrink(self, target: Target, path: Path, seconds: float) -> bool:
        result = subprocess.run([self.programs.path(target, "replay"), "shrink", path],
                                env=self.environment(), capture_output=True)
        if result.returncode != 1 or not result.stdout:
            return False
        report = printable(result.stderr)
        self.save(f"{target.name}-{kind_of(report)}", ".trace", result.stdout,
                  f"{report}\n{printable(result.stdout)}", seconds)
        return True

    def save(self, kind: str, suffix: str, content: bytes, report: str, seconds: float) -> None:
        with self.lock:
            if kind in self.saved:
                return
            path = self.folder / f"{kind}-{hashlib.sha1(content).hexdigest()[:8]}{suffix}"
            self.folder.mkdir(exist_ok=True)
            path.write_bytes(content)
            self.saved[kind] = (path, seconds)
            print(f"\n{report}\n{SAVED_AS[suffix]}: {path}\n", flush=True)
