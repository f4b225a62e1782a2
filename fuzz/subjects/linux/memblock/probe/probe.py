"""Fits a tree's memblock.c and memblock.h to the shim, by what they hold and do.

It copies them to OUT, leaving out each definition that does not compile, and writes probed.h and
probed_symbols.h there. CMake runs it."""

import argparse
import ctypes
import hashlib
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from definitions import Source

HERE = Path(__file__).resolve().parent
SOURCE, HEADER = "mm/memblock.c", "include/linux/memblock.h"
UNDECLARED = re.compile(r"(?:implicit declaration of|call to undeclared) function '(\w+)'")
PLACE = re.compile(rf"^[^\n:]*({SOURCE}|{HEADER}):(\d+):\d+: ", re.MULTILINE)
PROBE_SECONDS = 10
# What behaviour.c is built with, and what stays if it cannot run.
USUAL_BEHAVIOUR = {"LINUX_MAX_ORDER_IS_INCLUSIVE": "0", "LINUX_NODE_OF_RESERVATION": "MAX_NUMNODES",
                   "LINUX_BLOCKS_RECORD_NODE": "0", "LINUX_ESTIMATE_COUNTS_ONLY_KERN": "0"}


def run(*command: str | Path, seconds: int | None = None) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, text=True, errors="replace", timeout=seconds,
                          env=os.environ | {"LC_ALL": "C"}, capture_output=True)


def read(path: Path) -> str:
    return path.read_text(encoding="latin-1").removeprefix("\xef\xbb\xbf")


def write(folder: Path, files: dict[str, str]) -> None:
    """Leaves alone what is the same, so that nothing is rebuilt for it."""
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists() or read(path) != text:
            path.write_text(text, encoding="latin-1")


def interface_of(header: Source) -> dict[str, str]:
    names = sorted(set(re.findall(r"\b(?:_*memblock|MEMBLOCK)_\w+", header.code)))
    takes_flags = re.search(r"\bmemblock_add_node\s*\([^()]*\bmemblock_flags\b", header.code)
    return {f"LINUX_HAS_{name}": "1" for name in names} | {
        "LINUX_ADD_NODE_TAKES_FLAGS": str(int(bool(takes_flags)))}


class Fitting:
    def __init__(self, tree: Path, scratch: Path, compiler: list[str]):
        self.scratch = scratch
        self.compiler = [compiler[0], f"-idirafter{scratch}", f"-idirafter{scratch}/include",
                         *compiler[1:]]
        self.sources = {name: Source(name, read(tree / name)) for name in (SOURCE, HEADER)}
        self.macros = interface_of(self.sources[HEADER]) | USUAL_BEHAVIOUR
        self.symbols: list[str] = []

    def files(self) -> dict[str, str]:
        return {name: source.for_our_build() for name, source in self.sources.items()} | {
            "probed.h": "".join(f"#define {name} {value}\n" for name, value in self.macros.items()),
            "probed_symbols.h": "".join(f"{symbol}\n" for symbol in self.symbols)}

    def compile(self, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        write(self.scratch, self.files())
        return run(*self.compiler, *arguments)

    def leave_out_what_fails(self) -> None:
        """One error at a time, as the later ones may only follow from it."""
        while True:
            done = self.compile("-Wsystem-headers", "-Werror=implicit-function-declaration", "-c",
                                HERE.parent / "kernel.c", "-o", self.scratch / "kernel.o")
            if done.returncode == 0:
                return
            unknown = {f"{name}(...)": f'LINUX_UNKNOWN_CALL("{name}")'
                       for name in UNDECLARED.findall(done.stderr)}
            if unknown.keys() - self.macros.keys():
                self.macros |= unknown
                continue
            error = re.search(r"^.*error: (.*)", done.stderr, re.MULTILINE)
            place = PLACE.search(done.stderr, error.start()) if error else None
            if not (error and place and self.sources[place[1]].leave_out(int(place[2]), error[1])):
                sys.exit(f"{SOURCE} does not compile:\n{done.stderr[-2000:]}")

    def list_symbols(self, nm: str) -> None:
        words = set(re.findall(r"\w+", " ".join(source.code for source in self.sources.values())))
        c_library = ctypes.CDLL(None)
        for line in run(nm, "-P", self.scratch / "kernel.o").stdout.splitlines():
            name, kind = line.split()[:2]
            if name in words and kind in "bBdD":
                self.symbols.append(f"LINUX_VARIABLE({name})")
            elif name in words and kind == "U" and not hasattr(c_library, name):
                self.symbols.append(f"LINUX_DEFINED_ELSEWHERE({name})")

    def observe_behaviour(self) -> None:
        """A tree that cannot answer is for the self-check to report."""
        program = self.scratch / "behaviour"
        sources = [HERE / "behaviour.c", HERE.parent / "kernel.c", HERE.parent / "machine.c"]
        if self.compile("-w", *sources, "-o", program).returncode == 0:
            try:
                answers = run(program, seconds=PROBE_SECONDS).stdout
            except subprocess.TimeoutExpired:
                return
            self.macros |= dict(re.findall(r"^(LINUX_\w+) (\w+)$", answers, re.MULTILINE))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tree", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("nm")
    parser.add_argument("compiler", nargs=argparse.REMAINDER, help="with its flags")
    arguments = parser.parse_args()

    inputs = [arguments.tree / SOURCE, arguments.tree / HEADER, *HERE.glob("*.py"),
              *HERE.glob("*.c"), *HERE.parent.glob("*.[ch]"), *HERE.parents[1].glob("shim/*.h")]
    digest = hashlib.sha256(repr([arguments.compiler, *map(read, inputs)]).encode()).hexdigest()
    stamp = arguments.out / "probed.sha256"
    if stamp.exists() and read(stamp) == digest:
        return
    with tempfile.TemporaryDirectory() as scratch:
        fitting = Fitting(arguments.tree, Path(scratch), arguments.compiler)
        fitting.leave_out_what_fails()
        fitting.list_symbols(arguments.nm)
        fitting.observe_behaviour()
    stamp.unlink(missing_ok=True)
    write(arguments.out, fitting.files() | {stamp.name: digest})


if __name__ == "__main__":
    main()
