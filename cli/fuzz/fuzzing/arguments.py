"""The command line."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path

from fuzzing.engines import ENGINES
from fuzzing.outside.settings import CALLS, PROMISES
from fuzzing.targets import LINUX, OTHER_LINUX, OWN_TARGETS

MAX_SEED = 2**31 - 1
UNITS = {"": 1, "k": 1 << 10, "m": 1 << 20, "g": 1 << 30}
ABOUT = """\
Fuzzes an allocator, and writes a C program for each bug that it finds.

  {command} tiny_heap.c --include tiny_heap.h --init 'tiny_init(arena, arena_size)' \\
      --alloc 'tiny_alloc(size)' --free 'tiny_free(block)'
  {command} --out fuzz-tiny_heap       go on with that project
  {command} adapter.c allocator.c      use an adapter that you wrote
  {command} --linux TREE --base HEAD   what did my change to Linux's memblock break?
{more}
Exit status: 0 no finding, 1 a finding, 2 bad input or set-up."""
OF_CHECKOUT = "  ci/fuzz                            bootproof's own allocators and readers\n"
CALL_HELP = {
    "init": "sets it up, on arena and arena_size if it takes memory",
    "add": "gives it more: arena and arena_size, or a range of numbers: base, and size or limit",
    "reserve": "withholds a range: base, and size or limit",
    "alloc": "gives a block of size; may use align and limit, and may store its result in block",
    "calloc": "gives count times size bytes of zeros",
    "realloc": "resizes block to size; may use old_size and align",
    "free": "frees block; may use the size and align that it was asked with",
    "check": "must be true after every call; may use live_blocks and live_bytes",
}


def whole_number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isascii() and text.isdigit() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"{text!r} is not a number from {least} to {most}")
        return int(text)
    return parse


def size(text: str) -> int:
    found = re.fullmatch(r"(0x[\da-f]{1,16}|[1-9]\d{0,19}|0)([kmg]?)", text.lower(), re.ASCII)
    if not found or int(found[1], 0) * UNITS[found[2]] >> 64:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size, such as 48, 0x1000 or 64K")
    return int(found[1], 0) * UNITS[found[2]]


def power_of_two(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if size(text).bit_count() != 1 or not least <= size(text) <= most:
            raise argparse.ArgumentTypeError(
                f"{text!r} is not a power of two from {least:#x} to {most:#x}")
        return size(text)
    return parse


def folder(text: str) -> Path:
    if not text or not Path(text).is_dir():
        raise argparse.ArgumentTypeError(f"{text!r} is not a folder")
    return Path(text).resolve()


def add_allocator(parser: argparse.ArgumentParser) -> list[argparse.Action]:
    add = parser.add_argument_group("the allocator").add_argument
    actions = [
        add("sources", nargs="*", metavar="FILE", help="C, C++, or a static library"),
        add("--include", action="append", default=[], metavar="HEADER",
            help="what declares its calls; default: the .h of each source's name"),
        add("-I", dest="folders", action="append", default=[], type=folder, metavar="FOLDER"),
        add("-D", dest="defines", action="append", default=[], metavar="NAME[=VALUE]"),
        add("--cflags", action="append", default=[], metavar="FLAGS",
            help="more for the compiler and the linker, as in --cflags=-std=gnu89"),
        add("--bits", type=int, choices=(32, 64), help="build it for 32-bit x86")]
    add = parser.add_argument_group("its calls, each a piece of C").add_argument
    actions += [add(f"--{call}", metavar="C", help=CALL_HELP[call]) for call in CALLS]
    actions += [
        add("--state", action="append", default=[], metavar="C",
            help="declarations for the calls to share"),
        add("--failed", metavar="C", help="what a failed request looks like, over its result or "
            "block; default: a block of 0 or NULL")]
    add = parser.add_argument_group("what it promises and takes").add_argument
    return actions + [
        add("--promise", action="append", default=[], choices=list(PROMISES), metavar="NAME",
            help="; ".join(f"{name}: {words}" for name, (_, words) in PROMISES.items())),
        add("--align", type=power_of_two(1, 1 << 21), metavar="N",
            help="of every block; ranges are multiples of it, by default of 4096"),
        add("--max-align", type=power_of_two(1, 1 << 63), metavar="N"),
        add("--min-size", type=size, metavar="N", help="1 leaves out size 0 and realloc of NULL"),
        add("--max-size", type=size, metavar="N"),
        add("--arena-size", type=power_of_two(1 << 12, 1 << 26), metavar="N",
            help="try this one only; default: a small one that works, and large ones")]


def add_run(parser: argparse.ArgumentParser, is_for_checkout: bool) -> None:
    group = parser.add_argument_group("the run")
    add, budget = group.add_argument, group.add_mutually_exclusive_group().add_argument
    budget("--seconds", type=whole_number(1, 10**8), metavar="N",
           help="for all engines, after the build; default: 60, or less after a finding")
    budget("--runs", type=whole_number(1, MAX_SEED), metavar="N",
           help="bound the run by N inputs for each engine and target, not by time")
    if is_for_checkout:
        budget("--merge", type=folder, nargs="*", metavar="FOLDER",
               help="do not fuzz: merge what earlier runs discovered, and these folders, into "
               "corpus/, and minimise it")
    add("--engine", choices=list(ENGINES), help="default: both, side by side if there are cores")
    add("--jobs", type=whole_number(1, 1024), default=1, metavar="N",
        help="processes for each engine")
    add("--seed", type=whole_number(0, MAX_SEED), metavar="N",
        help="fix the engines' choices, and leave out what earlier runs discovered")
    add("--empty-corpus", action="store_true", help="start with no inputs at all")
    add("--out", type=Path, metavar="DIR", help="for the project and its findings; default: "
        + ("build/fuzzing" if is_for_checkout else "fuzz-NAME"))
    add("--json", action="store_true", help="print the result as JSON, and all else to stderr")


def parse_arguments(is_for_checkout: bool) -> argparse.Namespace:
    command = "ci/fuzz" if is_for_checkout else "bootproof fuzz"
    parser = argparse.ArgumentParser(
        prog=command, usage="%(prog)s FILE... --alloc C [OPTION...]", allow_abbrev=False,
        description=ABOUT.format(command=command, more=OF_CHECKOUT * is_for_checkout),
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.set_defaults(merge=None)
    of_allocator = add_allocator(parser)
    add_run(parser, is_for_checkout)
    add = parser.add_argument_group("Linux").add_argument
    of_linux = [target.name for target in (LINUX, *OTHER_LINUX)]
    own = [target.name for target in OWN_TARGETS[:None if is_for_checkout else 1]]
    add("--linux", type=folder, metavar="TREE", help="fuzz mm/memblock.c of this kernel tree")
    add("--base", metavar="REVISION", help="report only what this git revision does not show")
    add("--no-known", action="store_true", help="seek and report the known bugs too")
    add("--fixes", nargs="?", const="", metavar="BUG",
        help="do not fuzz: print patches for the known bugs, or for one")
    add("--target", choices=own + of_linux, metavar="NAME",
        help=f"another of its allocators: {', '.join(of_linux[1:])}"
        + f". With no --linux, one of ours: {', '.join(own)}" * is_for_checkout)
    arguments = parser.parse_intermixed_args()
    arguments.names_allocator = any(getattr(arguments, action.dest) not in (None, [])
                                    for action in of_allocator)
    for_memblock = arguments.base is not None or arguments.fixes is not None
    if not arguments.linux and (arguments.no_known or for_memblock or arguments.target in of_linux):
        parser.error("--no-known, --base, --fixes and the targets of Linux need --linux TREE")
    if arguments.linux and arguments.target not in (None, "memblock", *of_linux):
        parser.error(f"Linux has no {arguments.target} target")
    if for_memblock and (arguments.target in of_linux[1:] or arguments.no_known):
        parser.error("--base and --fixes are for memblock, and do not go with --no-known")
    if arguments.names_allocator and (arguments.linux or arguments.target
                                      or arguments.merge is not None):
        parser.error("an allocator of your own does not go with --linux, --target or --merge")
    return arguments
