"""The fuzz targets: their seeds, and how they are built."""

import fcntl
import hashlib
import os
import re
import shutil
import subprocess
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from project import BUILD, IS_CHECKOUT, ROOT, SetupError, can_write, output_of

CORPUS = ROOT / "corpus"
CMAKE_FOLDER = BUILD / "fuzz-programs"
OLDEST_LINUX = [5, 15]


@dataclass(frozen=True)
class Target:
    name: str
    share: int  # of the time
    seeds: tuple[str, ...]  # patterns under corpus/
    stored: str | None = None  # where --merge keeps its inputs
    allocator: str | None = None  # of the traces that seed it; None if its input is text
    needs: str | None = None  # of ci/packages.txt
    is_outside: bool = False  # it was named on the command line

    @property
    def max_length(self) -> int:
        return 1024 if self.allocator else 4096

    def seed_files(self) -> list[Path]:
        return sorted(path for pattern in self.seeds for path in CORPUS.glob(pattern))


def allocator_target(name: str, share: int, allocator: str) -> Target:
    return Target(name, share, (f"inputs/{name}/*",), f"inputs/{name}", allocator)


OWN_TARGETS = [
    allocator_target("memblock", 8, "memblock"),
    allocator_target("bootmem", 6, "bootmem"),
    allocator_target("lockstep", 4, "both"),
    Target("trace", 1, ("traces/**/*.trace",)),
    Target("log", 1, ("logs/*.txt",), needs="libjansson-dev"),
]
LINUX = Target("linux", 1, ("linux/inputs/*", "inputs/memblock/*"), "linux/inputs", "memblock")
# Linux's other allocators, each with its source.
OTHER_LINUX = {Target(name, 1, (), allocator="memblock"): source for name, source in [
    ("genalloc", "lib/genalloc.c"),
    ("rheap", "arch/powerpc/lib/rheap.c"),
    ("hyp", "arch/arm64/kvm/hyp/nvhe/page_alloc.c"),
    ("octeon", "arch/mips/cavium-octeon/executive/cvmx-bootmem.c"),
]}


def cores() -> int:
    return len(os.sched_getaffinity(0))


@contextmanager
def exclusive(folder: Path, wait: bool) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = (folder / ".lock").open("w")
    except OSError as error:
        raise SetupError(f"cannot write to {folder}: {error.strerror}") from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            raise SetupError(f"another run is using {folder}; give this one an --out") from None
        yield


@contextmanager
def workspace(folder: Path) -> Iterator[None]:
    """Claims an output folder. Its parts get overwritten, so it must be new, empty or ours."""
    if folder.exists() and not (folder / ".lock").exists():
        if not folder.is_dir() or any(folder.iterdir()):
            raise SetupError(f"{folder} holds other files; give --out a new folder")
    with exclusive(folder, wait=False):
        yield


def linux_version(tree: Path) -> str:
    makefile = tree / "Makefile"
    text = makefile.read_text(errors="replace") if makefile.is_file() else ""
    parts = re.findall(r"^(?:VERSION|PATCHLEVEL|SUBLEVEL) = (\d+)$", text, re.MULTILINE)
    return ".".join(parts) or "of unknown version"


def require_linux(tree: Path) -> None:
    for file in ("mm/memblock.c", "include/linux/memblock.h"):
        if not (tree / file).is_file():
            raise SetupError(f"{tree} is not a Linux tree: it has no {file}")
    version = linux_version(tree)
    if version[0].isdigit() and list(map(int, version.split("."))) < OLDEST_LINUX:
        raise SetupError(f"{tree} is Linux {version}, but the oldest that this can build is "
                         + ".".join(map(str, OLDEST_LINUX)))


def cmake_folder_or(folder: Path) -> Path:
    """A checkout's runs share one."""
    return CMAKE_FOLDER if IS_CHECKOUT and can_write(CMAKE_FOLDER) else folder / "cmake"


def build_targets(folder: Path, names: Iterable[str], linux: Path | None) -> None:
    if linux:
        require_linux(linux)
    output_of(["cmake", "-S", str(ROOT), "-B", str(folder), "-G", "Unix Makefiles",
               "-DCMAKE_C_COMPILER=clang", "-DBOOTPROOF_PARTIAL=ON",
               f"-DBOOTPROOF_LINUX={linux or ''}"])
    output_of(["cmake", "--build", str(folder), "-j", str(cores()), "--target", *names])


def built(folder: Path, name: str) -> Path:
    return next(path for path in folder.rglob(name) if path.is_file())


class Built(Protocol):
    def path(self, target: Target, kind: str) -> Path:
        """Of the replay program, or an engine's."""


class Programs:
    """Builds the programs of one run, and copies them, so that another run may rebuild."""

    def __init__(self, targets: list[Target], engines: list[str], linux: Path | None, folder: Path,
                 cmake_folder: Path | None = None):
        self.folder = folder
        self.cmake_folder = cmake_folder or cmake_folder_or(folder)
        names = [f"{target.name}_{engine}" for target in targets for engine in engines]
        names += [f"{target.name}_replay" for target in targets if target.allocator]
        folder.mkdir(parents=True, exist_ok=True)
        with exclusive(self.cmake_folder, wait=True):
            build_targets(self.cmake_folder, names, linux)
            for name in names:
                (folder / name).unlink(missing_ok=True)
                shutil.copy(built(self.cmake_folder, name), folder)

    def path(self, target: Target, kind: str) -> Path:
        return self.folder / f"{target.name}_{kind}"


def store(content: bytes, folder: Path) -> None:
    """Saves an input under the name that libFuzzer would give it."""
    (folder / hashlib.sha1(content).hexdigest()).write_bytes(content)


def encoded(trace: Path, replay: Path, cache: Path) -> bytes:
    """A trace as a fuzzer input. Inputs never change their meaning, so it is encoded once."""
    cached = cache / "encoded" / hashlib.sha1(trace.read_bytes()).hexdigest()
    if not cached.exists():
        cached.parent.mkdir(exist_ok=True)
        cached.write_bytes(subprocess.run([replay, "encode", trace], capture_output=True,
                                          env={"ASAN_OPTIONS": "detect_leaks=0"}).stdout)
    return cached.read_bytes()


def stored_seeds(target: Target, programs: Programs) -> list[bytes]:
    """A target's stored inputs, and the traces for its allocator."""
    seeds = [path.read_bytes() for path in target.seed_files()]
    header = re.compile(rf"^allocator {target.allocator}\b".encode(), re.MULTILINE)
    with exclusive(programs.cmake_folder, wait=True):
        seeds += [encoded(trace, programs.path(target, "replay"), programs.cmake_folder)
                  for trace in sorted(CORPUS.rglob("*.trace"))
                  if target.allocator and header.search(trace.read_bytes())]
    return [seed[:target.max_length] for seed in seeds if seed]
