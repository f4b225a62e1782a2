"""Tries a few plain calls before any fuzzing, so that nothing about the allocator is a guess."""

import os
import resource
import signal
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from fuzzing.engines import OUTSIDE_ENVIRONMENT
from fuzzing.outside.adapter import Calls, Limits
from fuzzing.outside.templates import template
from project import SetupError, printable

KIB, MIB, GIB = 1 << 10, 1 << 20, 1 << 30
PAGE = 4 * KIB
USUAL_ARENAS = [64 * KIB, MIB, 16 * MIB, 64 * MIB]
# As in fuzz/check/state/checker.h and plain_rules.h. The large ones are by bits.
ARENA_BASE, RANGE_BASE = 0x60000000, 0x4000000
LARGE_BASES = {64: 0x300000000000, 32: 0x80000000}
LARGE_ARENAS = {64: [8 * GIB, 4 * GIB, 16 * MIB], 32: [GIB, 16 * MIB]}
# A large arena is left out if a few calls on it touch more than this, or take longer.
MOST_PAGES_TOUCHED = 2048
MOST_SECONDS = 1
WALL_SECONDS = 60


@dataclass
class Outcome:
    status: int
    errors: str
    page_faults: int
    notes: dict[str, list[int]] = field(default_factory=dict)
    last_call: str = "init"

    @property
    def blocks(self) -> list[int]:
        return self.notes.get("block", [])

    def is_inside(self, base: int, size: int) -> bool:
        return bool(self.blocks) and base <= self.blocks[0] < base + size


def try_arena(program: Path, base: int, size: int, large_block: int = 0) -> Outcome:
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_minflt
    command = ["prlimit", f"--cpu={MOST_SECONDS}", "--core=0", "timeout", "-sKILL",
               str(WALL_SECONDS), str(program), str(base), str(size), str(large_block)]
    done = subprocess.run(command, cwd=program.parent, stdin=subprocess.DEVNULL,
                          capture_output=True, env=os.environ | OUTSIDE_ENVIRONMENT)
    outcome = Outcome(done.returncode, printable(done.stderr),
                      resource.getrusage(resource.RUSAGE_CHILDREN).ru_minflt - before)
    for words in map(str.split, printable(done.stdout).splitlines()):
        if len(words) == 3 and words[0] == "bootproof":
            outcome.notes.setdefault(words[1], []).append(int(words[2]))
            if words[1].startswith("in-"):
                outcome.last_call = words[1].removeprefix("in-")
    return outcome


class Trial:
    def __init__(self, calls: Calls):
        self.calls = calls
        self.settings = settings = calls.build.settings
        self.bits = settings.bits or 64
        self.notes: list[str] = []  # what is not tried, and why
        pieces = calls.pieces
        self.has_memory = "init" in pieces or "add" in pieces
        self.limits = limits = Limits(takes_limit="limit" in pieces["alloc"].uses)
        takes_align = "align" in pieces["alloc"].uses
        limits.min_align = settings.align or (PAGE if calls.is_ranges else self.bits // 8)
        limits.min_size = max(settings.min_size or 0, limits.min_align * calls.is_ranges)
        limits.max_size = self.narrowest(["alloc", "calloc", "realloc"], ["size", "count"],
                                         settings.max_size)
        if "size" not in pieces["alloc"].uses:
            limits.min_size = limits.max_size = settings.max_size or limits.min_size or 1
        if limits.max_size and limits.min_size > limits.max_size:
            raise SetupError("the least size is above the largest; see --min-size and --max-size")
        if takes_align:
            most = self.narrowest(["alloc"], ["align"], settings.max_align) or 1 << self.bits - 1
            limits.max_align = 1 << most.bit_length() - 1
        if realloc := pieces.get("realloc"):
            limits.realloc_takes_align = "align" in realloc.uses
            limits.realloc_takes_null = "old_size" not in realloc.uses and not limits.min_size

    def narrowest(self, calls: list[str], values: list[str], given: int | None = None) -> int:
        """A value that the call itself would cut short is never passed."""
        return min([most for call in calls if call in self.calls.pieces for value in values
                    if (most := self.calls.pieces[call].narrows.get(value))]
                   + ([given] if given else []), default=0)

    def build(self) -> Path:
        calls, limits = self.calls, self.limits
        holding = {*calls.pieces, *["add-first"] * ("add" in calls.pieces
                                                    and "init" not in calls.pieces),
                   *["arena"] * (self.has_memory and not calls.is_ranges)}
        main = template("trial.c.in", holding).replace("GRANULE", f"{limits.min_align}U")
        main = main.replace("LEAST", f"{limits.min_size}U").replace(
            "MOST", f"{limits.max_size or 'SIZE_MAX'}")
        source = calls.build.folder.build / ("trial.cpp" if self.settings.is_cxx else "trial.c")
        source.write_bytes(os.fsencode("static void bootproof_note(const char *, long long);\n"
                                       f"{calls.section()}\n{main}"))
        return calls.build.standalone(source)

    def run(self) -> Limits:
        program = self.build()
        usual = self.find_usual_arena(program)
        self.learn_results(usual)
        if not self.settings.align and not self.calls.is_ranges and not self.limits.max_align:
            self.limits.min_align = min(self.limits.min_align,
                                        *(block & -block for block in usual.blocks))
        if self.has_memory and not self.settings.arena_size:
            self.find_large_arena(program, usual)
        if self.calls.is_ranges:
            self.find_address_bits(program)
        return self.limits

    def most_memory(self) -> int:
        return self.narrowest(["init", "add"], ["arena_size", "size"]) or 1 << self.bits

    def find_usual_arena(self, program: Path) -> Outcome:
        is_ranges = self.calls.is_ranges
        base = RANGE_BASE if is_ranges else ARENA_BASE
        sizes = [self.settings.arena_size] if self.settings.arena_size else sorted(
            {min(size, 1 << self.most_memory().bit_length() - 1)
             for size in USUAL_ARENAS[is_ranges:None if self.has_memory else 1]})
        outcomes = []
        for size in sizes:
            outcomes.append(outcome := try_arena(program, base, size))
            if outcome.is_inside(base, size) or (outcome.blocks and not self.has_memory):
                self.limits.arena_size = size
                return outcome
        first = outcomes[0]
        if first.status:
            advice = ("\nIf it touches the memory that it manages, use arena in place of base."
                      * is_ranges)
            raise SetupError(f"--{first.last_call} crashes or hangs on its first, plain call:\n"
                             + "\n".join(first.errors.splitlines()[:12]) + advice)
        if first.blocks:
            raise SetupError(f"--alloc first gives {first.blocks[0]:#x}, which is not in the "
                             f"{sizes[0]:#x} bytes at {base:#x} that it was given. If that means "
                             "failure, say so with --failed")
        raise SetupError(f"--{first.last_call} fails on its first, plain call"
                         + (f", with {sizes[0]:#x} to {sizes[-1]:#x} bytes of memory"
                            if self.has_memory else "; does it need an --init that uses arena?"))

    def learn_results(self, usual: Outcome) -> None:
        """Whatever a number was on these calls stands for success."""
        if "check-fails" in usual.notes:
            raise SetupError("--check is false after the first, plain allocation")
        for call in ("init", "reserve", "check"):
            value = usual.notes.get(call, [2])[0]
            is_figure = value >= 1 << 63 or (call == "check" and value > 1)
            self.calls.tests[call] = "" if is_figure else " > 0" if value else " == 0"

    def find_large_arena(self, program: Path, usual: Outcome) -> None:
        """A crash there is no reason to leave it out, as that may be the bug."""
        too_large = 0
        for size in LARGE_ARENAS[self.bits]:
            size = min(size, 1 << self.most_memory().bit_length() - 1)
            if size <= self.limits.arena_size:
                return
            if size == too_large:  # half as much would be no better
                continue
            base = size if self.calls.is_ranges else LARGE_BASES[self.bits]
            block = min(size // 2, self.limits.max_size or size)
            outcome = try_arena(program, base, size, block - block % self.limits.min_align)
            was_cut_off = abs(outcome.status) % 128 in (signal.SIGXCPU, signal.SIGKILL)
            touches_much = outcome.page_faults - usual.page_faults > MOST_PAGES_TOUCHED
            if (was_cut_off and outcome.last_call != "alloc") or (
                    touches_much and (was_cut_off or outcome.status == 0)):
                self.notes.append(f"memory of {size // MIB} MiB: it works through too much of it")
                too_large = size // 2
            elif not outcome.blocks and (outcome.status == 0 or self.calls.is_ranges):
                self.notes.append(f"memory of {size // MIB} MiB: it grants nothing from that")
            else:
                self.limits.max_arena_size = size
                return

    def find_address_bits(self, program: Path) -> None:
        most = min(self.narrowest(["init", "add", "reserve", "free"], ["base", "block"])
                   or 1 << self.bits, self.calls.pieces["alloc"].most or 1 << self.bits,
                   (1 << self.bits) - 1)
        if "block" in self.calls.pieces["alloc"].uses:
            most = self.narrowest(["init", "add"], ["base"]) or (1 << self.bits) - 1
        size = self.limits.arena_size
        self.limits.range_bits = (RANGE_BASE + size).bit_length()
        for bits in sorted({min(bits, most.bit_length()) for bits in (64, 47, 32)}, reverse=True):
            base = 3 << bits - 2
            outcome = try_arena(program, base, size)
            if outcome.status == 0 and outcome.is_inside(base, size):
                self.limits.range_bits = bits
                return
            self.notes.append(f"addresses of {bits} bits: it fails on the plainest of them")
