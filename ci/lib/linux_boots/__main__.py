"""Shows each bug of Linux's memblock that we can reach in a boot under QEMU.

Each takes two boots: one that leads to the bug, and a control, which just misses it and must not
show it. The logs are kept in build/linux-boots.
Exit status: 0 no bug shows, 1 some do, 2 bad input or set-up."""

import argparse
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from linux_boots import signs
from linux_boots.machines import (RAM_SIZE, Entry, boot_arm64, boot_x86, debian_arm64_kernel,
                                  debian_x86_kernel)
from project import SetupError, build_folder, run_main

PAGE = 0x1000
SLOTS = 128  # of each first array
RAM, RESERVED, SOFT_RESERVED = 1, 2, 0xefffffff  # memblock reserves only the last
# The memory in which an array can grow while x86 reads the firmware's map.
LOW_START, LOW_END = 0x10000, 0x9f000
# The kernel reads the map upward, so these reservations come before this memory.
FAR_RESERVATIONS, FAR_MEMORY = 0x200000000, 0x300000000
# These come after memory's first move, which joins two reservations, and before its second.
LATE_RESERVATIONS, LATE_COUNT = FAR_MEMORY + (3 * SLOTS + 1) * PAGE, 2


def pages(base: int, count: int, kind: int) -> tuple[Entry, ...]:
    return tuple(Entry(base + 2 * PAGE * index, PAGE, kind) for index in range(count))


@cache
def usual_counts(kernel: Path, low: Entry) -> tuple[int, int]:
    log = boot_x86(kernel, entries=(low,))
    return len(signs.regions(log, "memory")), len(signs.regions(log, "reserved"))


def boot_with_counts(kernel: Path, low: Entry, memory: int, reserved: int) -> str:
    """With one entry in low memory, and enough others to bring the sets to these counts."""
    usual_memory, usual_reserved = usual_counts(kernel, low)
    late = LATE_COUNT if memory > 2 * SLOTS else 0
    return boot_x86(kernel, entries=(
        low, *pages(FAR_RESERVATIONS, reserved - usual_reserved - late, SOFT_RESERVED),
        *pages(LATE_RESERVATIONS, late, SOFT_RESERVED),
        *pages(FAR_MEMORY, memory - usual_memory, RAM)))


def leaving(free_pages: int) -> Entry:
    return Entry(LOW_START, LOW_END - LOW_START - free_pages * PAGE, RESERVED)


@dataclass(frozen=True)
class Route:
    machine: str
    boot: Callable[[Path, bool], str]  # a kernel, and whether this is the control
    sign: Callable[[str], str | None]


ROUTES = {
    "trim-keeps-total": Route("x86", lambda kernel, control: boot_x86(
        kernel, f"memmap=4K${LOW_END:#x}" if control else ""), signs.stale_total),
    "trim-wraps": Route("x86", lambda kernel, control: boot_x86(
        kernel, f"memmap=1K@{0xfffffffffffff400 - control * PAGE:#x}"), signs.wrapped_region),
    "cap-range-wraps": Route("arm64", lambda kernel, control: boot_arm64(
        kernel, RAM_SIZE if control else 2**64 - 1), signs.lost_device_tree),
    "array-in-range-from-zero": Route("x86", lambda kernel, control: boot_with_counts(
        kernel, Entry(4 * LOW_START, PAGE, SOFT_RESERVED), 0, SLOTS - 1 - control),
        signs.array_in_first_mib),
    "arrays-collide": Route("x86", lambda kernel, control: boot_with_counts(
        kernel, leaving(64), 2 * SLOTS + 1, SLOTS - 1 - control), signs.collision),
    "no-slot-for-new-array": Route("x86", lambda kernel, control: boot_with_counts(
        kernel, leaving(2), SLOTS + 1, SLOTS - control), signs.bug_after_move),
    "old-array-leaks": Route("x86", lambda kernel, control: boot_with_counts(
        kernel, leaving(8), 2 * SLOTS + 1, 4 * SLOTS - 1 - control), signs.leak),
}


def show(bug: str, kernel: Path) -> bool:
    route, logs = ROUTES[bug], build_folder("linux-boots")
    log, control = route.boot(kernel, False), route.boot(kernel, True)
    (logs / f"{bug}.txt").write_text(log)
    (logs / f"{bug}-control.txt").write_text(control)
    if not signs.regions(control, "reserved"):
        raise SetupError(f"{logs / bug}-control.txt has no dump of memblock")
    if seen := route.sign(control):
        raise SetupError(f"even in {logs / bug}-control.txt, {seen}")
    version = re.search(r"Linux version (\S+)", log)
    seen = route.sign(log)
    print(f"{bug:25} {version[1] if version else route.machine:22} {seen or 'not shown'}",
          flush=True)
    return bool(seen)


def main() -> int:
    parser = argparse.ArgumentParser(prog="ci/linux-boots", description=__doc__, allow_abbrev=False,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bug", nargs="?", choices=list(ROUTES), metavar="BUG",
                        help=f"show only this one: {', '.join(ROUTES)}")
    parser.add_argument("--x86", type=Path, metavar="FILE",
                        help="a bzImage for x86-64; default: Debian's 6.12")
    parser.add_argument("--arm64", type=Path, metavar="FILE",
                        help="an Image; default: that of Debian's installer")
    arguments = parser.parse_args()
    for kernel in (arguments.x86, arguments.arm64):
        if kernel and not kernel.is_file():
            parser.error(f"{kernel} is not a file")
    shown = [show(bug, (arguments.x86 or debian_x86_kernel()) if ROUTES[bug].machine == "x86"
                  else arguments.arm64 or debian_arm64_kernel())
             for bug in ([arguments.bug] if arguments.bug else ROUTES)]
    return int(any(shown))


if __name__ == "__main__":
    run_main("ci/linux-boots", main)
