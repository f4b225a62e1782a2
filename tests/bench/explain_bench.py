"""Times bootproof explain on long logs. Usage: explain_bench.py BOOTPROOF

Exits 1 if an answer is wrong or a target is missed."""

import gzip
import json
import random
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

BOOT = Path(__file__).resolve().parents[2] / "corpus/boots/x86_64-6.12-2g/dmesg.txt"
BASE, TOP = 1 << 30, 1 << 40
MB = 1000 * 1000
STAMP = "[    0.000000] "
HEAD = f"{STAMP}  node   0: [mem {BASE:#018x}-{TOP - 1:#018x}]\n"
TAIL = (f"{STAMP}Memory: 1K/{(TOP - BASE) >> 10}K available (1K kernel code, 1K rwdata, "
        "1K rodata, 0K init, 1K bss, 9000000K reserved)\n")


def event(name, address, size):
    return f"{STAMP}{name}: [{address:#018x}-{address + size - 1:#018x}] helper+0xe8/0x17c\n"


def allocation(size, align, address):
    return (f"{STAMP}memblock_alloc_try_nid: {size} bytes align={align:#x} nid=-1 from={0:#018x} "
            f"max_addr={0:#018x} caller_{size % 100}+0x9c/0x294\n"
            + event("memblock_reserve", address, size))


def unmergeable(count):
    """Each block leaves a gap that is large enough for the next, but wrongly aligned."""
    blocks = (allocation(24, 64, TOP - 64 * i) for i in range(1, count + 1))
    return HEAD + "".join(blocks) + TAIL


def mixed(count):
    """Any size and alignment; a third of the blocks are freed, and the next request refills the
    hole. Gaps hold no multiple of 64 bytes, so that the right answers are easy to know."""
    dice, lines, live, floor = random.Random(1), [], [], TOP
    for _ in range(count):
        if live and dice.random() < 1 / 3:
            size, align, address = dice.choice(live)
            lines.append(event("memblock_phys_free", address, size))
        else:
            size = dice.randrange(1, 1 << dice.randrange(4, 15))
            slots = floor - (size + 63) // 64 * 64
            align = 1 << dice.randrange(6, (slots & -slots).bit_length())
            address = floor = slots
            live.append((size, align, address))
        lines.append(allocation(size, align, address))
    return HEAD + "".join(lines) + TAIL


def bootmem(count):
    lines = [f"bootmem::init_bootmem_core nid=0 start=0 map=0 end={2 * count:x} mapsize=1\n",
             f"bootmem::__free nid=0 start=100 end={2 * count:x}\n"]
    for page in range(0x100, 0x100 + count):
        lines.append("bootmem::alloc_bootmem_core nid=0 size=18 [1 pages] align=1000 goal=0 limit=0"
                     f"\nbootmem::__reserve nid=0 start={page:x} end={page + 1:x} flags=1\n")
    return "".join(lines)


def padded(size):
    """A real boot, followed by its own later lines over and over."""
    log = BOOT.read_text()
    later = log[log.index("devtmpfs: initialized"):].splitlines(keepends=True)
    filler = "".join(line for line in later if "Freeing" not in line)
    return log + filler * (size // len(filler))


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(program, name, log, requests, target, packed=False):
    with tempfile.NamedTemporaryFile() as file:
        file.write(gzip.compress(log.encode(), 6) if packed else log.encode())
        file.flush()
        seconds = []
        for _ in range(3):
            start = cpu_seconds()
            done = subprocess.run([program, "explain", file.name, "--json"], capture_output=True)
            seconds.append(cpu_seconds() - start)
    median = statistics.median(seconds)
    right = done.returncode == 0 and json.loads(done.stdout)["placements"]["matched"] == requests
    verdict = "WRONG ANSWER" if not right else "MISSED" if median > target else "ok"
    goal = f"under {target} s"
    print(f"{name:34}{len(log) / MB:6.0f} MB{median:7.2f} s  {goal:11}{verdict}", flush=True)
    return verdict == "ok"


def main():
    program = sys.argv[1]
    print("bootproof explain, CPU time, median of 3 runs")
    results = [
        measure(program, "a real boot, then ordinary lines", padded(100 * MB), 47, 3),
        measure(program, "the same, packed by gzip", padded(100 * MB), 47, 3, packed=True),
        measure(program, "100,000 blocks that never merge", unmergeable(100_000), 100_000, 5),
        measure(program, "100,000 mixed blocks, with frees", mixed(100_000), 100_000, 5),
        measure(program, "100,000 blocks from bootmem", bootmem(100_000), 100_000, 5),
        measure(program, "400,000 blocks that never merge", unmergeable(400_000), 400_000, 3),
        measure(program, "400,000 mixed blocks, with frees", mixed(400_000), 400_000, 3),
    ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
