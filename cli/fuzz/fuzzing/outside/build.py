"""Compiles the allocator once for each program, and links it."""

import os
import re
import subprocess
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from fuzzing.outside.folder import Folder
from fuzzing.outside.settings import CXX_SUFFIXES, LINKED_SUFFIXES, SYSTEM_HEADERS, Settings
from fuzzing.targets import Target, cores
from project import ROOT, SetupError, printable

# Of undefined behaviour, only what an allocator's author would agree is a bug.
SANITIZERS = ("-fsanitize=address,signed-integer-overflow,shift-exponent,integer-divide-by-zero,"
              "builtin,unreachable")
CHECKED = ["-g", "-O1", "-fno-strict-aliasing", SANITIZERS, "-fno-sanitize-recover=all"]
# The relocated counters lie in a file, so they outlive a crash.
COUNTED = ["-fprofile-instr-generate", "-fcoverage-mapping", "-mllvm",
           "-runtime-counter-relocation"]
INSTRUMENTS = {"replay": [*COUNTED, "-DBOOTPROOF_REPLAY"], "afl": ["-fsanitize=fuzzer"],
               "libfuzzer": ["-fsanitize=fuzzer", "-fno-sanitize-coverage=trace-cmp"]}
LIBRARIES = ["-lpthread", "-ldl", "-lm"]

HARNESS_INCLUDES = ["alloc/include", "fuzz/include", "fuzz", "spec"]
HARNESS_FLAGS = ["-std=c11", "-D_DEFAULT_SOURCE", "-D_FILE_OFFSET_BITS=64", "-fforce-enable-int128"]
BOUNDS = "fuzz/subjects/plain/link/bounds.c"

# An allocator that defines these would else serve the fuzzer and the C library too.
LIBC_NAMES = {"malloc", "free", "calloc", "realloc", "reallocarray", "memalign", "aligned_alloc",
              "posix_memalign", "valloc", "pvalloc", "cfree", "malloc_usable_size", "mallopt",
              "malloc_trim", "malloc_stats", "mallinfo", "strdup", "sbrk", "brk", "main"}
BREAKS = {"sbrk", "_sbrk"}

Result = TypeVar("Result")


def at_once(jobs: Iterable[Callable[[], Result]]) -> list[Result]:
    with ThreadPoolExecutor(cores()) as pool:
        return [future.result() for future in [pool.submit(job) for job in jobs]]


def harness_files() -> list[Path]:
    """Its sources and headers."""
    patterns = ["alloc/**", "spec/model", "fuzz/subjects", "fuzz/subjects/library",
                "fuzz/subjects/plain",
                *(f"fuzz/{part}/**" for part in ("include", "trace", "check", "generate", "drive"))]
    return sorted(path for pattern in patterns for path in ROOT.glob(f"{pattern}/*.[ch]"))


class Build:
    def __init__(self, settings: Settings, folder: Folder, engines: list[str]):
        self.settings = settings
        self.folder = folder
        self.kinds = ["replay", *engines]
        self.machine = ["-m32"] if settings.bits == 32 else []
        self.renamed: list[str] = []
        self.breaks: list[str] = []  # which it calls for memory, and does not define
        self.sources = [path for path in settings.sources if path.suffix not in LINKED_SUFFIXES]
        self.linked = [path for path in settings.sources if path.suffix in LINKED_SUFFIXES]

    def flags(self) -> list[str]:
        """The allocator's own, for a command that is run in the project's folder."""
        settings, relative = self.settings, self.folder.relative
        beside = dict.fromkeys(path.parent for path in settings.sources + settings.headers
                               if not path.is_relative_to(SYSTEM_HEADERS))
        return [*self.machine, *(f"-I{relative(path)}" for path in settings.folders),
                *(f"-idirafter{relative(path)}" for path in beside), *settings.flags,
                *(f"-D{name}=own_{name}" for name in self.renamed)]

    def compiler(self, kind: str, is_cxx: bool) -> str:
        return ("afl-clang-fast" if kind == "afl" else "clang") + "++" * is_cxx

    def run(self, command: list[str], trouble: str) -> str:
        done = subprocess.run(command, cwd=self.folder.path, capture_output=True,
                              env=os.environ | {"AFL_QUIET": "1", "AFL_DONT_OPTIMIZE": "1"})
        if done.returncode:
            raise SetupError(f"{self.blame(printable(done.stderr)) or trouble}:\n"
                             + "\n".join(printable(done.stderr).splitlines()[:30]))
        return done.stdout.decode(errors="replace")

    def blame(self, errors: str) -> str:
        for name in re.findall(r"undefined (?:reference to `|symbol: )([\w:]+)", errors):
            for call, piece in self.settings.pieces.items():
                if re.search(rf"\b{name}\b", piece):
                    return f"--{call}: no source defines {name}"
        return ""

    def object_of(self, kind: str, name: object) -> str:
        return f"build/{kind}-{name}.o"

    def compile(self, kind: str, source: Path, name: object) -> None:
        is_cxx = source.suffix in CXX_SUFFIXES
        self.run([self.compiler(kind, is_cxx), *CHECKED, *INSTRUMENTS[kind], "-w",
                  *["-std=gnu++20"] * is_cxx, *self.flags(), "-iquote.",
                  *(f"-I{ROOT}/{folder}" for folder in HARNESS_INCLUDES[:2]),
                  "-c", self.folder.relative(source), "-o", self.object_of(kind, name)],
                 f"{source.name} does not compile")

    def compile_for(self, kinds: list[str]) -> list[Callable[[], None]]:
        def job(kind: str, index: int) -> Callable[[], None]:
            return lambda: self.compile(kind, self.sources[index], index)
        return [job(kind, index) for kind in kinds for index in range(len(self.sources))]

    def prepare(self, headers: Path) -> None:
        """Builds the sources for the replay program, and sees which names of libc they touch."""
        at_once([*self.compile_for(["replay"]), lambda: self.compile("replay", headers, "headers")])
        objects = [self.object_of("replay", name)
                   for name in [*range(len(self.sources)), "headers"]]
        rows = [row.split() for row in self.run(["nm", "-P", *objects], "nm fails").splitlines()]
        defined = {row[0] for row in rows if row[1:2] in (["T"], ["W"])}
        self.breaks = sorted({row[0] for row in rows if row[1:2] == ["U"]} & BREAKS - defined)
        if not self.settings.pieces:  # main is the adapter's, and so is the memory
            defined.discard("main")
            self.breaks = []
        if renamed := sorted(defined & LIBC_NAMES | set(self.breaks)):
            self.renamed = renamed
            at_once(self.compile_for(["replay"]))

    def link(self, kind: str, objects: list[str], program: str) -> Path:
        instruments = ["-fprofile-instr-generate" if kind == "replay" else "-fsanitize=fuzzer"]
        # With fixed addresses, a trace can name the blocks of a static array.
        self.run([self.compiler(kind, self.settings.is_cxx), SANITIZERS, *instruments, "-no-pie",
                  *self.machine, *objects, *self.settings.flags, *LIBRARIES, "-o",
                  f"build/{program}"], "the allocator does not link")
        return self.folder.build / program

    def allocator(self, kind: str, leaving_out: Path | None = None) -> list[str]:
        return [*(self.object_of(kind, index) for index, source in enumerate(self.sources)
                  if source != leaving_out), *map(self.folder.relative, self.linked)]

    def standalone(self, source: Path, leaving_out: Path | None = None) -> Path:
        """A program of the allocator and one more file, with none of the harness."""
        self.compile("replay", source, "standalone")
        return self.link("replay", [self.object_of("replay", "standalone"),
                                    *self.allocator("replay", leaving_out)], "standalone")

    def harness(self) -> list[str]:
        """The installed libraries; or, as for 32 bits, objects made from the sources."""
        installed = os.environ.get("BOOTPROOF_LIBRARIES", "").splitlines()
        if installed and not self.machine:
            return installed
        flags = [*HARNESS_FLAGS, *self.machine, "-O1",
                 *(f"-I{ROOT}/{folder}" for folder in HARNESS_INCLUDES)]

        def job(source: Path) -> Callable[[], str]:
            name = "-".join(source.relative_to(ROOT).with_suffix("").parts)
            path = self.folder.build / f"harness{self.settings.bits or ''}-{name}.o"
            if not path.exists() or path.stat().st_mtime < newest:
                return lambda: self.run(["clang", *flags, "-c", str(source), "-o", str(path)],
                                        "the harness does not compile") or str(path)
            return lambda: str(path)
        newest = max(path.stat().st_mtime for path in harness_files())
        return at_once(job(path) for path in harness_files() if path.suffix == ".c")

    def make_programs(self, adapter: Path | None) -> None:
        def bounds(name: str) -> Callable[[], str]:
            return lambda: self.run(["clang", *self.machine, f"-D{name.upper()}", "-c",
                                     str(ROOT / BOUNDS), "-o", f"build/{name}.o"], "clang fails")

        def program(kind: str) -> Callable[[], Path]:
            def make() -> Path:
                if adapter:
                    self.compile(kind, adapter, "adapter")
                return self.link(kind, ["build/first.o",
                                        *[self.object_of(kind, "adapter")] * bool(adapter),
                                        *self.allocator(kind), "build/last.o", *harness],
                                 f"{self.settings.name}_{kind}")
            return make
        harness = self.harness()
        jobs: list[Callable[[], object]] = [bounds("first"), bounds("last")]
        at_once([*jobs, *self.compile_for(self.kinds[1:])])
        at_once(map(program, self.kinds))

    def path(self, target: Target, kind: str) -> Path:
        return self.folder.build / f"{target.name}_{kind}"
