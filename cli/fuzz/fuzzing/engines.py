"""One engine at work on one target."""

import os
import random
import re
import shutil
import signal
import subprocess
from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from fuzzing.targets import OWN_TARGETS, Target
from project import SetupError

# The harness reports a hang in an allocator long before this. It is for the text readers.
INPUT_SECONDS = 10
# One input frees far less than this, and a small quarantine spares many page faults.
QUICK_ASAN = "quarantine_size_mb=8:malloc_context_size=0:allocator_release_to_os_interval_ms=-1"
OUTSIDE_SECONDS = 2  # for one input
# An outside allocator may ask malloc for anything, and its variables are reset with no freeing.
OUTSIDE_ENVIRONMENT = {"ASAN_OPTIONS": "detect_leaks=0:allocator_may_return_null=1",
                       "LLVM_PROFILE_FILE": os.devnull, "RUST_BACKTRACE": "0"}
GRACE_SECONDS = 2
# Runs a command, and ends its process group once standard input closes, as it does when we die.
# SIGINT lets AFL++ free its shared memory. libFuzzer can deadlock on it, so SIGKILL follows.
GUARD = f"""exec 3<&0 </dev/null
{{ trap '' INT; read -r _ <&3; kill -INT 0; sleep {GRACE_SECONDS}; kill -KILL 0; }} &
exec "$@" 3<&-"""


@dataclass(frozen=True)
class Job:
    target: Target
    program: Path
    seeds: Path
    folder: Path
    processes: int
    seed: int
    runs: int | None
    seconds: float
    environment: dict[str, str]
    counts: Path  # the folder in which each process leaves its counts of calls


@dataclass(frozen=True)
class Progress:
    runs: int = 0
    edges: int = 0


def input_seconds(target: Target) -> int:
    return OUTSIDE_SECONDS if target.is_outside else INPUT_SECONDS


def libfuzzer_options(target: Target) -> list[str]:
    quiet = ["-close_fd_mask=3", "-malloc_limit_mb=2000000000", "-print_funcs=0"]
    # With the many edges of our allocators, weighing the inputs would take a fifth of the time.
    unweighed = ["-entropic=0"] * (target in OWN_TARGETS and bool(target.allocator))
    return [f"-max_len={target.max_length}", "-len_control=0",
            f"-timeout={input_seconds(target)}", *quiet * target.is_outside, *unweighed]


class Engine(ABC):
    NEEDS: str  # of ci/packages.txt

    def __init__(self, job: Job):
        self.job = job
        self.log = job.folder / "log.txt"
        self.children: list[subprocess.Popen[bytes]] = []
        job.folder.mkdir(parents=True)

    def spawn(self, command: list[str], environment: dict[str, str]) -> None:
        """In a process group of its own, so that stop reaches it all; it also ends if we die."""
        command = ["sh", "-c", GUARD, "guard", *command]
        environment = environment | {"BOOTPROOF_COUNTS": str(self.job.counts)}
        if self.job.target.is_outside:  # the report comes later, from the finding's program
            environment["ASAN_OPTIONS"] += f":symbolize=0:{OUTSIDE_ENVIRONMENT['ASAN_OPTIONS']}"
        with self.log.open("ab") as log:
            self.children.append(subprocess.Popen(
                command, cwd=self.job.folder, stdin=subprocess.PIPE, stdout=log, stderr=log,
                env=self.job.environment | environment, start_new_session=True))

    def has_ended(self) -> bool:
        """With a number of runs, each process does its share; otherwise one's end ends all."""
        ended = [child.poll() is not None for child in self.children]
        return all(ended) if self.job.runs else any(ended)

    def stop(self) -> None:
        for child in self.children:
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGINT)
        for child in self.children:
            with suppress(subprocess.TimeoutExpired):
                child.wait(INPUT_SECONDS)
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)
            child.communicate()  # waits, and closes the guard's pipe

    def log_text(self) -> str:
        return self.log.read_text(errors="replace")

    @abstractmethod
    def start(self) -> None: ...

    @abstractmethod
    def progress(self) -> Progress: ...

    @abstractmethod
    def suspects(self) -> list[Path]:
        """The inputs that crashed or took too long."""

    @staticmethod
    @abstractmethod
    def discoveries(folder: Path) -> list[Path]:
        """The inputs that reached something new, in a job's folder."""


class LibFuzzer(Engine):
    NEEDS = "sanitizers"

    def start(self) -> None:
        job = self.job
        (job.folder / "new").mkdir()
        # To libFuzzer, a seed of 0 asks for a random one.
        command = [str(job.program), *libfuzzer_options(job.target), f"-seed={job.seed + 1}",
                   "-print_final_stats=1", "-reload=0", "new", str(job.seeds)]
        if job.runs:
            command.append(f"-runs={job.runs}")
        if job.processes > 1:
            command += [f"-fork={job.processes}", "-ignore_timeouts=0", "-ignore_ooms=0"]
        self.spawn(command, {"TMPDIR": str(job.folder), "ASAN_OPTIONS": QUICK_ASAN})

    def progress(self) -> Progress:
        text = self.log_text()
        runs = re.findall(r"^(?:#|stat::number_of_executed_units: *)(\d+)", text, re.MULTILINE)
        edges = re.findall(r" cov: (\d+)", text)
        return Progress(max(map(int, runs), default=0), max(map(int, edges), default=0))

    def suspects(self) -> list[Path]:
        return [path for kind in ("crash", "timeout", "oom", "leak")
                for path in sorted(self.job.folder.glob(f"{kind}-*"))]

    @staticmethod
    def discoveries(folder: Path) -> list[Path]:
        return sorted(folder.glob("new/*"))


class Afl(Engine):
    NEEDS = "afl++"
    ENVIRONMENT = {
        "AFL_NO_UI": "1",
        "AFL_FAST_CAL": "1",
        "AFL_BENCH_UNTIL_CRASH": "1",
        # Take the machine as it is. A crash that a core handler delays is filed as a hang, and
        # hangs are examined too.
        "AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES": "1",
        "AFL_SKIP_CPUFREQ": "1",
        "AFL_NO_AFFINITY": "1",
        # afl-fuzz refuses to start without these.
        "ASAN_OPTIONS": f"{QUICK_ASAN}:abort_on_error=1:symbolize=0:detect_leaks=0",
        "UBSAN_OPTIONS": "abort_on_error=1:halt_on_error=1:symbolize=0",
    }

    def start(self) -> None:
        job = self.job
        self.thin_seeds()
        if self.copy_failing_seed():
            return
        for index in range(job.processes):
            command = ["afl-fuzz", "-i", str(job.seeds), "-o", "out", "-s", str(job.seed + index),
                       "-t", str(input_seconds(job.target) * 1000),
                       "-G", str(job.target.max_length)]
            if job.processes > 1:
                command += ["-S", f"secondary{index}"] if index else ["-M", "main"]
            if job.runs:
                command += ["-E", str(-(-job.runs // job.processes))]
            self.spawn([*command, "--", str(job.program)], self.ENVIRONMENT)

    def thin_seeds(self) -> None:
        """afl-fuzz times each seed before it starts, which must not use up its turn."""
        job = self.job
        affordable = max(20, int(job.runs / 50 if job.runs else job.seconds * 10))
        seeds = sorted(job.seeds.iterdir())
        random.Random(job.seed).shuffle(seeds)
        for path in seeds[affordable:]:
            path.unlink()

    def copy_failing_seed(self) -> bool:
        """afl-fuzz passes over a seed that crashes, so they are all run first."""
        seeds = sorted(self.job.seeds.iterdir())
        while seeds and not self.passes(seeds):
            if len(seeds) == 1:
                (self.job.folder / "failing-seed").write_bytes(seeds[0].read_bytes())
                return True
            half = len(seeds) // 2
            seeds = seeds[half:] if self.passes(seeds[:half]) else seeds[:half]
        return False

    def passes(self, inputs: list[Path]) -> bool:
        # AFL++ would take a name that starts with a digit for a count of runs.
        command = [str(self.job.program), *(f"./{path.name}" for path in inputs)]
        try:
            return subprocess.run(command, cwd=self.job.seeds, capture_output=True,
                                  env=self.job.environment | self.ENVIRONMENT,
                                  timeout=input_seconds(self.job.target) + len(inputs) / 10
                                  ).returncode == 0
        except subprocess.TimeoutExpired:
            return False

    def has_ended(self) -> bool:
        return not self.children or super().has_ended()

    def progress(self) -> Progress:
        runs = edges = 0
        for instance in self.job.folder.glob("out/*"):
            # The queue's names are the freshest in the first minute, then the plot, and the
            # statistics once it has stopped.
            names = " ".join(path.name for path in instance.glob("queue/id*"))
            seen = [Progress(max(map(int, re.findall(r"execs:(\d+)", names)), default=0))]
            with suppress(OSError, ValueError, IndexError):
                row = (instance / "plot_data").read_text().splitlines()[-1].split(",")
                seen.append(Progress(int(row[11]), int(row[12])))
            with suppress(OSError, KeyError):
                stats = dict(re.findall(r"(\w+) +: (\d+)", (instance / "fuzzer_stats").read_text()))
                seen.append(Progress(int(stats["execs_done"]), int(stats["edges_found"])))
            runs += max(progress.runs for progress in seen)
            edges = max(edges, *(progress.edges for progress in seen))
        return Progress(runs, edges)

    def suspects(self) -> list[Path]:
        return [path for pattern in ("failing-seed", "out/*/crashes/id*", "out/*/hangs/id*")
                for path in sorted(self.job.folder.glob(pattern))]

    @staticmethod
    def discoveries(folder: Path) -> list[Path]:
        return [path for path in folder.glob("out/*/queue/id*") if "orig:" not in path.name]


ENGINES: dict[str, type[Engine]] = {"libfuzzer": LibFuzzer, "afl": Afl}


def usable_engines(wanted: list[str], bits: int | None) -> list[str]:
    """Those that this machine has. It says why it leaves one out."""
    def has(library: str) -> bool:
        found = subprocess.run(["clang", "-print-resource-dir"], capture_output=True, text=True)
        return any(Path(found.stdout.strip()).glob(f"lib/*/libclang_rt.{library}*.a"))

    if not shutil.which("clang") or not has("asan"):
        raise SetupError("this needs clang and its sanitizers; on Debian, run: "
                         "apt-get install clang libclang-rt-dev llvm afl++")
    lacks = {"libfuzzer": "" if has("fuzzer") else "this clang lacks it",
             "afl": "Debian's is for 64 bits only" if bits == 32 else
             "" if shutil.which("afl-clang-fast") else "install afl++"}
    notes = [f"{name} is left out: {lacks[name]}" for name in wanted if lacks[name]]
    if len(notes) == len(wanted):
        raise SetupError("; ".join(notes))
    for note in notes:
        print(note)
    return [name for name in wanted if not lacks[name]]
