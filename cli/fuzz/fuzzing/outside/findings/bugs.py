"""Turns what the engines find into one C program for each bug, and runs it before reporting."""

import itertools
import os
import re
import shlex
import signal
import subprocess
import time
from pathlib import Path

from fuzzing.counts import Counts
from fuzzing.engines import OUTSIDE_ENVIRONMENT, Engine
from fuzzing.findings import Findings
from fuzzing.outside.adapter import Written
from fuzzing.outside.build import CHECKED, HARNESS_INCLUDES, LIBRARIES, Build
from fuzzing.outside.findings.causes import NEEDS, PLAIN, Bug, cause_of, is_extreme, words_for
from fuzzing.outside.findings.coverage import Reach, counting_in, take_reach
from fuzzing.outside.findings.program import NoProgram, Story, commented, program_for
from fuzzing.outside.settings import CXX_SUFFIXES, hand_written_adapter
from fuzzing.targets import Target
from project import ROOT, SetupError, printable

PROGRAM_SECONDS = 20
HANG_MS = "500"
MOST_REPEATS = 6  # of a bug that cannot be stepped around, before the run gives up
MOST_CALLS_SHOWN = 12


def shown(path: Path) -> str:
    near = os.path.relpath(path)
    return printable(os.fsencode(path if near.startswith("../..") else near))


def story_of(calls: list[str]) -> list[str]:
    if len(calls) <= MOST_CALLS_SHOWN:
        return calls
    half = MOST_CALLS_SHOWN // 2
    return [*calls[:half], f"... {len(calls) - 2 * half} more ...", *calls[-half:]]


def crash_in_words(errors: str, status: int) -> str:
    if own := re.search(r"[^\s:/]+:\d+: .*Assertion .*|panicked at .*(?:\n[^=\n].*)?"
                        r"|[^\s:/]+:\d+:\d+: runtime error: .*", errors):
        return f"stops: {' '.join(own[0].split())}"
    kind = re.search(r"ERROR: AddressSanitizer: ([\w-]+)", errors)
    if not kind:
        return f"ends the program: {signal.strsignal(-status) if status < 0 else f'exit {status}'}"
    access = re.search(r"\b(READ|WRITE) (?:memory access|of size)", errors)
    what = {"ABRT": "aborts", "ILL": "traps"}.get(kind[1]) or (
        f"{access[1].lower()}s memory that is not its own" if access else f"crashes ({kind[1]})")
    frames = re.findall(r"^ +#\d+ \S+ in ([^_\s].*?) /(?:.*/)?(.*?:\d+)", errors, re.MULTILINE)
    return what + "".join(f", in {function} at {place}" for function, place in frames[:1])


class Bugs(Findings):
    def __init__(self, build: Build, adapter: Path, grace_seconds: float):
        super().__init__(build, build.folder.path, no_known=False)
        self.build = build
        self.adapter = Written(os.fsdecode(adapter.read_bytes()))
        self.included = None if self.adapter.section else hand_written_adapter(build.settings)
        self.adapter_path = adapter
        self.grace_seconds = grace_seconds
        self.bugs: dict[str, Bug] = {}
        self.spared: list[str] = []
        self.notes: list[str] = []
        self.repeats = 0
        self.explained: dict[str, Bug] = {}  # causes, each by the bug that it is taken for
        self.last_reaches: list[Reach] = []

    def environment(self) -> dict[str, str]:
        return super().environment() | OUTSIDE_ENVIRONMENT | {
            "BOOTPROOF_SPARE": " ".join(self.spared), "BOOTPROOF_HANG_MS": os.environ.get(
                "BOOTPROOF_HANG_MS", HANG_MS)}

    def reaches(self, target: Target) -> list[Reach]:
        """Of all inputs, the failing ones too."""
        replay, project = self.build.path(target, "replay"), self.build.folder.path
        inputs = [*project.glob("work/*/seeds"), project / "corpus" / target.name]
        subprocess.run([replay, "replay", *inputs], cwd=replay.parent, capture_output=True,
                       env=self.environment() | counting_in("all")
                       | {"ASAN_OPTIONS": OUTSIDE_ENVIRONMENT["ASAN_OPTIONS"] + ":symbolize=0"})
        return [reach for reach in take_reach(replay, "all", project)
                if reach.file != self.included]

    def has_enough(self) -> bool:
        latest = max((bug.seconds for bug in self.bugs.values()), default=float("inf"))
        return not self.lock.locked() and (
            self.repeats >= MOST_REPEATS
            or time.monotonic() - self.began > latest + self.grace_seconds)

    def add_counts(self, target: Target, counts: Counts) -> None:
        if self.included:
            super().add_counts(target, counts)
        else:
            raise SetupError(f"--{counts.never_succeeded[0]} never succeeds:\n{counts.table()}")

    def verdict_of(self, source: Path) -> str:
        """What the program says is wrong, or nothing if it passes."""
        program = self.build.standalone(source, self.included)
        options = OUTSIDE_ENVIRONMENT["ASAN_OPTIONS"] + ":handle_abort=1:handle_sigill=1"
        environment = self.environment() | counting_in("one") | {"ASAN_OPTIONS": options}
        done = subprocess.run(["timeout", str(PROGRAM_SECONDS), program], capture_output=True,
                              stdin=subprocess.DEVNULL, cwd=program.parent, env=environment)
        self.last_reaches = take_reach(program, "one", self.build.folder.path)
        output, errors = printable(done.stdout), printable(done.stderr)
        if said := re.search(r"BUG: (.*)", output):
            return said[1]
        if done.returncode == 0 or "cannot map the arena" in errors:
            return ""
        calls = [line for line in output.splitlines() if "(" in line] or ["the set-up"]
        return f"{calls[-1]} {crash_in_words(errors, done.returncode)}"

    def build_line(self, name: str) -> str:
        build = self.build
        flags = [*CHECKED, *build.flags(), "-I.", *(
            f"-I{ROOT}/{folder}" for folder in HARNESS_INCLUDES[:2] if self.included)]
        files = [build.folder.relative(path) for path in build.settings.sources
                 if path != self.included]
        if name.endswith(".cpp"):  # its C sources stay C
            files = [word for file in files
                     for word in (["-xc", file, "-xnone"] if file.endswith(".c") else [file])]
        return shlex.join(["clang++" if build.settings.is_cxx else "clang", "-w", *flags, name,
                           *files, *LIBRARIES])

    def recheck(self) -> None:
        """The programs of earlier runs."""
        for path in sorted(self.folder.glob("*.c*")):
            if path.suffix not in (".c", ".cpp"):
                continue
            try:
                verdict = self.verdict_of(path)
            except SetupError:
                print(f"{shown(path)} no longer builds", flush=True)
                continue
            cause = re.sub(r"-\d+$", "", path.stem)
            trace = path.with_suffix(".trace")
            if not verdict:
                print(f"Fixed: {shown(path)} now passes", flush=True)
            elif cause not in self.bugs:
                self.report(Bug(cause, verdict, [], path, trace if trace.exists() else None,
                                reaches=self.last_reaches))

    def examine(self, engine: Engine, suspect: Path) -> bool:
        with self.lock:
            began = time.monotonic()
            if not self.bugs:
                print(f"[{began - self.began:4.0f} s] an input fails; shrinking it", flush=True)
            done = subprocess.run(
                [self.build.path(engine.job.target, "replay"), "shrink", "--any", suspect],
                env=engine.job.environment | counting_in("all"),
                cwd=self.build.folder.build, capture_output=True, stdin=subprocess.DEVNULL)
            trace = printable(done.stdout)
            found = re.findall(r"^FINDING ([^:]+): (.*)", printable(done.stderr), re.MULTILINE)
            if done.returncode != 1 or not found:
                self.note("an input failed in the fuzzer, but not alone. Does the allocator keep "
                          "state outside its variables and its arena?", suspect)
                return False
            invariant, message = found[-1]
            needs = trace.rpartition("# needs:")[2].split()
            cause = cause_of(invariant, needs)
            is_new = cause not in self.bugs | self.explained
            last_call = re.findall(r"^[a-z][\w-]*", trace, re.MULTILINE)[-1]
            if invariant == "hang" and cause == "large" and last_call == "add":
                self.notes.append("large ranges: adding one takes it too long")
                self.spare(cause)
            elif is_new:
                self.weigh(self.write_up(cause, invariant, message, trace), invariant, needs)
            elif not self.spare(cause) and not (cause != PLAIN and self.spare("large")):
                self.repeats += MOST_REPEATS // 2 if invariant == "hang" else 1
            return True

    def note(self, text: str, suspect: Path) -> None:
        if suspect.parent.name != "hangs" and not suspect.name.startswith(("timeout", "oom")):
            print(f"Note: {text}\n  input: {shown(suspect)}", flush=True)
            self.repeats += 1

    def spare(self, cause: str) -> bool:
        is_new = cause in (*NEEDS, "merges") and cause not in self.spared
        self.spared += [cause] * is_new
        return is_new

    def write_up(self, cause: str, invariant: str, message: str, trace: str) -> Bug:
        folder = self.build.folder
        stems = itertools.chain([cause], (f"{cause}-{count}" for count in itertools.count(2)))
        stem = next(stem for stem in stems if not any(self.folder.glob(f"{stem}.c*")))
        bare_trace = re.sub(r" => .*", "", trace)
        bug = Bug(cause, f"{invariant}: {message}", bare_trace.splitlines()[2:-1], None,
                  folder.write(f"findings/{stem}.trace", bare_trace))
        story = Story(self.adapter, self.build.settings.pieces)
        suffix = ".cpp" if self.adapter_path.suffix in CXX_SUFFIXES else ".c"
        try:
            text = program_for(trace, invariant, story, folder.include_line(self.adapter_path))
            draft = folder.build / f"finding{suffix}"
            draft.write_bytes(os.fsencode(text))
            verdict = self.verdict_of(draft)
        except (NoProgram, SetupError):
            verdict = ""
        if verdict:
            name = f"findings/{stem}{suffix}"
            heading = [f"{verdict}.", "", *(f"    {call}" for call in story_of(story.calls)), "",
                       "This program fails while that is so. In the folder above this one, run:",
                       f"    {self.build_line(name)} && ./a.out"]
            comment = "\n".join(f" * {commented(line)}".rstrip() for line in heading)
            bug.headline, bug.calls, bug.reaches = verdict, story.calls, self.last_reaches
            bug.program = folder.write(name, f"/*{comment[2:]}\n */\n{text}")
        bug.seconds = time.monotonic() - self.began
        return bug

    def weigh(self, new: Bug, invariant: str, needs: list[str]) -> None:
        new.invariant, new.needs = invariant, needs
        for old in list(self.bugs.values()):
            if old.explains(new):
                self.take_for(new, old)
                return
            if new.explains(old):
                print(f"\nThe finding that needs {words_for(old.cause)} has a plainer form:")
                self.take_for(self.bugs.pop(old.cause), new)
        self.report(new)

    def take_for(self, bug: Bug, plainer: Bug) -> None:
        self.explained[bug.cause] = plainer
        self.spare(bug.cause)
        for path in filter(None, [bug.program, bug.trace]):
            path.unlink()

    def report(self, bug: Bug) -> None:
        self.bugs[bug.cause] = bug
        self.spare(bug.cause)
        lines = [f"\nFINDING: {bug.headline}",
                 *(f"    {printable(os.fsencode(call))}" for call in story_of(bug.calls))]
        if is_extreme(bug.cause):
            lines.append(f"  It needs an extreme argument: {words_for(bug.cause)}.")
        if bug.program:
            lines.append(f"program: {shown(bug.program)}")
        elif bug.trace:
            lines += ["  No program of bare calls shows it, so only the harness can.",
                      f"trace: {shown(bug.trace)}"]
        print(*lines, "", sep="\n", flush=True)
