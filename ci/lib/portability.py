"""Compiles each allocator alone, freestanding, for five targets, and prints its size and stack use.

Exit 1 if one needs a symbol other than memset, memcpy and memmove, has writable globals, recurses,
or outgrows the ceilings on text and stack at -Os. A figure that only misses our aim is starred.
"""

import argparse
import os
import re
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from project import ROOT, SetupError, output_of, run_main

ALLOWED_SYMBOLS = {"memset", "memcpy", "memmove"}
TEXT_AIM, TEXT_CEILING = 8192, 12288
STACK_AIM, STACK_CEILING = 512, 1024

# The files that one copies to vendor an allocator.
ALLOCATORS = {
    "bootmem": ["address*.c", "bootmem*.c"],
    "memblock": ["address*.c", "regions*.c", "memblock*.c"],
}
TARGETS = {
    "x86-64": "gcc -m64 -mno-red-zone -mgeneral-regs-only",
    "i386": "gcc -m32 -mgeneral-regs-only -mpreferred-stack-boundary=2",
    "AArch64": "clang --target=aarch64-none-elf -mgeneral-regs-only",
    # With the default ABI, clang spells memcpy __aeabi_memcpy.
    "ARMv7-M": "clang --target=thumbv7m-none-eabi -meabi gnu -fomit-frame-pointer",
    "RV32": "clang --target=riscv32-none-elf -march=rv32imac -fomit-frame-pointer",
}
FLAGS = ("-std=c11 -ffreestanding -fno-pic -fno-stack-protector -fno-asynchronous-unwind-tables"
         " -Wall -Wextra -Wconversion -Werror -ffunction-sections -fstack-usage")

Function = tuple[str, str]  # object file and name
Chain = list[tuple[str, int]]  # nested calls, each with its frame size


@dataclass
class Footprint:
    text: int
    chain: Chain
    problems: list[str]

    @property
    def stack(self) -> int:
        return stack_of(self.chain)


def stack_of(chain: Chain) -> int:
    return sum(frame for _, frame in chain)


def frames_and_calls(objects: list[Path]) -> tuple[dict[Function, int], dict[Function, set[str]]]:
    """Frame sizes from the compiler, and calls from the relocations in each function's section."""
    frames = {}
    calls = {}
    for path in objects:
        for line in path.with_suffix(".su").read_text().splitlines():
            place, size, _ = line.split("\t")
            frames[path.name, base_name(place.split(":")[-1])] = int(size)
        listing = output_of(["llvm-objdump", "-r", str(path)])
        for name, rows in re.findall(r"RECORDS FOR \[\.text\.([\w.]+)\]:\n((?:.+\n)*)", listing):
            symbols = re.findall(r"R_\w+ +(?:\.text\.)?([\w.]+)", rows)
            calls[path.name, base_name(name)] = set(map(base_name, symbols))
    return frames, calls


def base_name(symbol: str) -> str:
    """gcc numbers its clones, as in find.isra.0, in symbols but not in .su files."""
    return re.sub(r"\.\d+$", "", symbol)


def deepest_chain(objects: list[Path]) -> Chain | None:
    """None for recursion. The mem* functions and the map hook are the caller's, and not counted."""
    frames, calls = frames_and_calls(objects)

    def deepest(function: Function, path: tuple[Function, ...]) -> Chain:
        if function in path:
            raise RecursionError
        callees = []
        for name in calls.get(function, set()):
            local = (function[0], name)
            callees += [local] if local in frames else [f for f in frames if f[1] == name]
        own = [(function[1], frames[function])]
        chains = [own + deepest(callee, (*path, function)) for callee in callees]
        return max([own, *chains], key=stack_of)

    try:
        return max((deepest(function, ()) for function in frames), key=stack_of)
    except RecursionError:
        return None


def measure(sources: list[Path], compiler: str) -> Footprint:
    with tempfile.TemporaryDirectory() as folder:
        output_of([*compiler.split(), *FLAGS.split(), f"-I{sources[0].parent}/include", "-c",
                   *map(str, sources)], Path(folder))
        objects = sorted(Path(folder).glob("*.o"))
        symbols = re.findall(r" (\w) (\S+)$", output_of(["llvm-nm", *map(str, objects)]), re.M)
        sizes = output_of(["llvm-size", "--totals", *map(str, objects)]).splitlines()[-1].split()
        chain = deepest_chain(objects)
    defined = {name for kind, name in symbols if kind in "TR"}
    missing = {name for kind, name in symbols if kind == "U"} - defined - ALLOWED_SYMBOLS
    problems = [f"needs {name}" for name in sorted(missing)]
    problems += [f"exports {name}" for name in sorted(defined) if not name.startswith("bp_")]
    problems += ["has writable globals"] if int(sizes[1]) + int(sizes[2]) else []
    problems += ["recurses"] if chain is None else []
    return Footprint(int(sizes[0]), chain or [], problems)


def check(sources: list[Path], compiler: str) -> Footprint:
    small = measure(sources, f"{compiler} -Os")
    if small.text >= TEXT_CEILING:
        small.problems.append(f"has {small.text} bytes of text")
    if small.stack >= STACK_CEILING:
        calls = ", ".join(f"{name} {frame}" for name, frame in small.chain)
        small.problems.append(f"uses {small.stack} bytes of stack: {calls}")
    fast = measure(sources, f"{compiler} -O2")
    small.problems += [f"{problem} at -O2" for problem in fast.problems]
    return small


def cell(size: int, aim: int) -> str:
    return f"{size}{'*' if size >= aim else ''} |"


def main() -> int:
    parser = argparse.ArgumentParser(prog="ci/portability", description=__doc__)
    parser.add_argument("--source", type=Path, default=ROOT / "alloc", help="a copy of alloc/")
    folder = parser.parse_args().source.resolve()
    sources = {name: [path for pattern in patterns for path in sorted(folder.glob(pattern))]
               for name, patterns in ALLOCATORS.items()}
    if not all(sources.values()):
        raise SetupError(f"{folder} is not a copy of alloc/")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = {(target, name): pool.submit(check, sources[name], compiler)
                for target, compiler in TARGETS.items() for name in ALLOCATORS}

    print("| Target |", *(f"{name} text | {name} stack |" for name in ALLOCATORS))
    print("|---|" + "--:|--:|" * len(ALLOCATORS))
    for target, compiler in TARGETS.items():
        footprints = [jobs[target, name].result() for name in ALLOCATORS]
        cells = [cell(f.text, TEXT_AIM) + " " + cell(f.stack, STACK_AIM) for f in footprints]
        print(f"| {target}, {compiler.split()[0]} |", *cells)
    problems = [f"{name} on {target} {problem}"
                for (target, name), job in jobs.items() for problem in job.result().problems]
    print(f"\nA star misses the aim: under {TEXT_AIM} bytes of text, and {STACK_AIM} of stack.")
    print(*problems or ["Only memset, memcpy and memmove are needed."], sep="\n")
    return 1 if problems else 0


if __name__ == "__main__":
    run_main("ci/portability", main)
