"""What the user said of an allocator. It is kept in the project's folder for the next run."""

import argparse
import json
import os
import re
import shlex
from dataclasses import asdict, dataclass, field
from pathlib import Path

from project import SetupError

CALLS = ["init", "add", "reserve", "alloc", "calloc", "realloc", "free", "check"]
PROMISES = {
    "merges": ("BP_PROMISES_MERGING", "with all freed, it grants again what it granted before"),
    "fits": ("BP_PROMISES_FIT", "it refuses a range only if there is no place"),
    "double-free": ("BP_PROMISES_DOUBLE_FREE", "it ignores a second free of a block, or aborts"),
    "any-arena": ("BP_PROMISES_ANY_ARENA", "its memory may have any address, size and contents"),
}
CXX_SUFFIXES = {".cc", ".cpp", ".cxx", ".c++", ".C", ".hh", ".hpp", ".hxx"}
LINKED_SUFFIXES = {".a", ".o"}
SYSTEM_HEADERS = Path("/usr/include")
FILE_NAME = "settings.json"
VERSION = 1
PATH_LISTS = ["sources", "headers", "folders"]


@dataclass
class Settings:
    sources: list[Path]
    headers: list[Path] = field(default_factory=list)
    folders: list[Path] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    state: list[str] = field(default_factory=list)
    pieces: dict[str, str] = field(default_factory=dict)  # by call; none for an adapter
    failed: str | None = None
    promises: list[str] = field(default_factory=list)
    bits: int | None = None
    align: int | None = None
    max_align: int | None = None
    min_size: int | None = None
    max_size: int | None = None
    arena_size: int | None = None

    @property
    def name(self) -> str:
        files = sorted(self.sources + self.headers, key=lambda path: path.stem == "adapter")
        return re.sub(r"\W+", "_", files[0].stem, flags=re.ASCII)[:40]

    @property
    def is_cxx(self) -> bool:
        return any(path.suffix in CXX_SUFFIXES for path in self.sources + self.headers)

    def as_json(self, folder: Path) -> str:
        paths = {key: [os.path.relpath(path, folder) for path in getattr(self, key)]
                 for key in PATH_LISTS}
        return json.dumps({"version": VERSION} | asdict(self) | paths, indent=2) + "\n"


def read_settings(folder: Path) -> Settings:
    path = folder / FILE_NAME
    try:
        stored = json.loads(path.read_bytes())
        if not isinstance(stored, dict) or stored.pop("version", None) != VERSION:
            raise ValueError(f"expected an object whose version is {VERSION}")
        for key in PATH_LISTS:
            stored[key] = [(folder / name).resolve() for name in stored.get(key, [])]
        settings = Settings(**stored)
        texts = [*settings.flags, *settings.state, *settings.pieces.values(), settings.failed or ""]
        numbers = [settings.bits, settings.align, settings.max_align, settings.min_size,
                   settings.max_size, settings.arena_size]
        if not (all(isinstance(text, str) for text in texts) and set(settings.pieces) <= set(CALLS)
                and all(isinstance(number, int | None) for number in numbers)
                and set(settings.promises) <= set(PROMISES)):
            raise ValueError("a value is of the wrong kind, or names no call or promise")
    except json.JSONDecodeError as error:
        raise SetupError(f"{path}:{error.lineno}: {error.msg}") from None
    except (ValueError, TypeError, AttributeError) as error:
        raise SetupError(f"{path}: {error}") from None
    return checked(settings)


def find_header(name: str, folders: list[Path]) -> Path:
    for folder in folders:
        if (folder / name).is_file():
            return (folder / name).resolve()
    raise SetupError(f"--include: there is no file {name!r} here, beside a source or under -I")


def with_whole_paths(flags: list[str]) -> list[str]:
    """They are typed in this folder, but used in the project's."""
    def whole(word: str) -> str:
        found = re.fullmatch(r"(-i(?:nclude|macros|system|quote|dirafter)|-[IL]|(?!-))(.+)", word)
        is_path = found and os.path.exists(found[2])
        return f"{found[1]}{Path(found[2]).resolve()}" if found and is_path else word
    return list(map(whole, flags))


def settings_from(arguments: argparse.Namespace) -> Settings:
    sources = [Path(name).resolve() for name in arguments.sources]
    folders = [Path.cwd(), *(source.parent for source in sources), *arguments.folders,
               SYSTEM_HEADERS]
    pieces = {call: getattr(arguments, call) for call in CALLS
              if getattr(arguments, call) is not None}
    headers = [find_header(name, folders) for name in arguments.include]
    if pieces and not headers and not arguments.state:
        headers = [header for source in sources for suffix in (".h", ".hpp")
                   if (header := source.with_suffix(suffix)).is_file()]
    try:
        flags = [word for text in arguments.cflags for word in shlex.split(text)]
    except ValueError as error:
        raise SetupError(f"--cflags: {error}") from None
    return checked(Settings(
        [source for source in dict.fromkeys(sources) if source not in headers], headers,
        arguments.folders, [f"-D{name}" for name in arguments.defines] + with_whole_paths(flags),
        arguments.state, pieces, arguments.failed, arguments.promise, arguments.bits,
        arguments.align, arguments.max_align, arguments.min_size, arguments.max_size,
        arguments.arena_size))


def checked(settings: Settings) -> Settings:
    if not settings.sources + settings.headers:
        raise SetupError("name the allocator's source files, or its header with --include")
    for path in settings.sources + settings.headers:
        if not path.is_file():
            raise SetupError(f"{path}: no such file")
    for path in settings.sources:
        if path.suffix not in {".c", ".S", ".s"} | CXX_SUFFIXES | LINKED_SUFFIXES or (
                path.suffix.startswith(".h")):
            raise SetupError(f"{path} is no C or C++ source, object or static library. Give a "
                             "header to --include, and build Rust with --crate-type=staticlib")
    for call, piece in settings.pieces.items():
        if not piece.strip("; \t\r\n"):
            raise SetupError(f"--{call} is empty")
    if "alloc" not in settings.pieces and (settings.pieces or not hand_written_adapter(settings)):
        raise SetupError("say how to allocate, as in --alloc 'my_alloc(size)', or name an adapter "
                         "that ends in BP_HARNESS")
    if not settings.pieces and any([settings.promises, settings.state, settings.headers,
                                    settings.failed, settings.align, settings.max_align,
                                    settings.min_size, settings.max_size, settings.arena_size]):
        raise SetupError("an adapter says all that there is to say of its allocator; beside it, "
                         "only -I, -D, --cflags and --bits describe one")
    return settings


def hand_written_adapter(settings: Settings) -> Path | None:
    return next((path for path in settings.sources if path.suffix not in LINKED_SUFFIXES
                 and b"BP_HARNESS" in path.read_bytes()), None)
