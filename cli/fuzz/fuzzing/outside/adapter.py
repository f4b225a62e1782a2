"""Writes adapter.c, and reads back what a finding's program needs of it."""

import re
from dataclasses import dataclass, field

from fuzzing.outside.build import Build
from fuzzing.outside.pieces import Piece, is_of_ranges, opening, result_of, state_of
from fuzzing.outside.settings import PROMISES
from project import SetupError

BEGIN = "/* The allocator's calls. Each finding's program gets a copy, from here on. */"
END = "/* The end of the allocator's calls. */"
SIGNATURES = {
    "start": "void call_start(void)",
    "init": "int call_init(void *arena, size_t arena_size)",
    "add": "void call_add(void *arena, size_t arena_size)",
    "reserve": "int call_reserve(void *arena, size_t arena_size)",
    "alloc": "void *call_alloc(size_t size, size_t align, uintptr_t limit)",
    "calloc": "void *call_calloc(size_t count, size_t size)",
    "realloc": "void *call_realloc(void *block, size_t old_size, size_t size, size_t align)",
    "free": "void call_free(void *block, size_t size, size_t align)",
    "check": "int call_check(size_t live_blocks, size_t live_bytes)",
}
OF_MEMORY = {"base": "uintptr_t base = (uintptr_t)arena;", "size": "size_t size = arena_size;",
             "limit": "uintptr_t limit = (uintptr_t)arena + arena_size;"}
BREAK = """\
static char *lowest_break, *current_break, *highest_break;

{linkage}void *{name}(intptr_t more){never_throws}
{{
    if (more > highest_break - current_break || more < lowest_break - current_break)
        return (void *)-1;
    current_break += more;
    return current_break - more;
}}"""


@dataclass
class Limits:
    """The numbers of struct bp_calls, in its order."""

    arena_size: int = 0
    max_arena_size: int = 0
    min_size: int = 0
    max_size: int = 0
    min_align: int = 1
    max_align: int = 0
    range_bits: int = 0
    promises: str = ""
    takes_limit: bool = False
    realloc_takes_null: bool = False
    realloc_takes_align: bool = False


@dataclass
class Calls:
    """The pieces, each under the name that it has in struct bp_calls."""

    build: Build
    pieces: dict[str, Piece]
    # For a piece that gives a number: the test of success, or "" if it says nothing of that.
    tests: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.is_ranges = is_of_ranges(self.build.settings.pieces)
        self.uses_break = False
        if "init" in self.pieces and not self.pieces["init"].uses & {"arena", "base"}:
            self.pieces["start"] = self.pieces.pop("init")
        if self.build.breaks and "init" not in self.pieces:
            self.uses_break = True
            self.pieces["init"] = self.pieces.pop("start", Piece("(void)0"))
        self.check()

    def check(self) -> None:
        pieces, settings = self.pieces, self.build.settings
        if "add" in pieces and not pieces["add"].uses & {"arena", "base"}:
            raise SetupError("--add must use arena, for real memory, or base, for a range")
        if "start" in pieces and pieces["start"].uses:
            raise SetupError("--init uses a size, so it must use arena or base too")
        for call in {"calloc", "realloc"} & set(pieces) if self.is_ranges else ():
            raise SetupError(f"--{call} needs real memory: use arena in place of base")
        if not self.is_ranges and ("reserve" in pieces or "fits" in settings.promises):
            raise SetupError("--reserve and --promise fits are for range allocators, whose --add "
                             "or --init uses base")
        for call in {"free", "realloc"} & set(pieces):
            if not pieces[call].uses & {"block", "base"}:
                raise SetupError(f"--{call} must use block")
        for call in {"alloc", "calloc", "realloc"} & set(pieces):
            if pieces[call].gives not in ("pointer", "number") and (
                    call == "realloc" or "block" not in pieces[call].uses):
                raise SetupError(f"--{call} must give a pointer or an address"
                                 + ", or store one in block" * (call != "realloc"))

    def body_of_request(self, call: str) -> list[str]:
        piece, settings = self.pieces[call], self.build.settings
        has_out = "block" in piece.uses and call != "realloc"
        block = f"{'uintptr_t ' if self.is_ranges else 'void *'}block = 0;"
        cast = "(void *)" if piece.gives == "pointer" else "(void *)(uintptr_t)"
        if not settings.failed or piece.gives == "nothing":
            return ([block, f"{piece.text};", "return (void *)block;"] if has_out else
                    [f"return {cast}({piece.text});"])
        lines = [block] * has_out + [result_of(piece.text, settings.is_cxx)]
        if not has_out and re.search(r"\bblock\b", settings.failed):
            lines.append("block = (void *)result;" if call == "realloc" else
                         "__typeof__(result) block = result;")
        return [*lines, f"if ({settings.failed})", "    return NULL;",
                f"return {'(void *)block' if has_out else f'{cast}result'};"]

    def body_of(self, call: str) -> list[str]:
        piece = self.pieces[call]
        if call in ("alloc", "calloc", "realloc"):
            return self.body_of_request(call)
        derived = OF_MEMORY if call != "free" else {
            "base": "uintptr_t base = (uintptr_t)block;", "old_size": "size_t old_size = size;"}
        lines = [line for name, line in derived.items() if name in piece.uses]
        if call == "free" and self.is_ranges:
            lines = [line.replace("(uintptr_t)block", "block") for line in lines]
            lines.insert(0, "uintptr_t block = (uintptr_t)address;")
        if call == "init" and self.uses_break:
            lines += ["lowest_break = current_break = (char *)arena;",
                      "highest_break = current_break + arena_size;"]
        if SIGNATURES[call].startswith("void"):
            return [*lines, f"{piece.text};"]
        test = {"truth": " != 0", "pointer": " != NULL", "number": self.tests.get(call)}.get(
            piece.gives, "")
        if test is None:  # the trial is to show what it gives
            return [*lines, f'bootproof_note("{call}", (long long)({piece.text}));', "return 1;"]
        return lines + ([f"return ({piece.text}){test};"] if test else
                        [f"{piece.text};", "return 1;"])

    def section(self) -> str:
        is_cxx = self.build.settings.is_cxx
        parts = ["\n".join(opening(self.build)).strip(), "\n".join(state_of(self.build))]
        parts += ["#undef main"] * ("main" in self.build.renamed)
        for name in self.build.breaks[:1] if self.uses_break else ():
            parts.append(BREAK.format(name=name, linkage='extern "C" ' * is_cxx,
                                      never_throws=" noexcept" * is_cxx))
        for call, signature in SIGNATURES.items():
            if call in self.pieces:
                if call == "free" and self.is_ranges:
                    signature = signature.replace("block", "address")
                parts.append("\n".join([f"static {signature}", "{",
                                        *(f"    {line}" for line in self.body_of(call)), "}"]))
        return "\n\n".join(filter(None, parts))

    def adapter(self, limits: Limits) -> str:
        name = self.build.settings.name
        limits.promises = " | ".join(PROMISES[promise][0]
                                     for promise in self.build.settings.promises)
        fields = [f'.name = "{name}"', *(f".{call} = call_{call}" for call in SIGNATURES
                                         if call in self.pieces)]
        for key, value in vars(limits).items():
            if value:
                shown = ("true" if value is True else value if isinstance(value, str) else
                         str(value) if value < 256 else hex(value))
                fields.append(f".{key} = {shown}")
        return "\n".join([
            "/* Puts the allocator under bootproof. Edit it as you like: a later run uses it as it",
            " * stands. <bootproof/calls.h> describes each field, and the way to check more. */",
            "", BEGIN, self.section(), END, "", "#include <bootproof/calls.h>", "",
            "static const struct bp_calls bootproof_calls = {",
            *(f"    {line}," for line in fields), "};", "",
            "BP_HARNESS(*bp_subject_for(&bootproof_calls))", ""])


class Written:
    """An adapter as it stands, which the user may have edited or written."""

    def __init__(self, text: str):
        self.text = text = text.replace("\r\n", "\n")
        self.section = text.partition(BEGIN)[2].partition(END)[0].strip() if END in text else ""

    def has(self, name: str) -> bool:
        return bool(re.search(rf"\.{name}\s*=\s*(?!0\b|NULL|false)\S", self.text.split(END)[-1]))

    def number(self, name: str) -> int:
        found = re.search(rf"\.{name}\s*=\s*(0x[\da-fA-F]+|[1-9]\d*)", self.text.split(END)[-1])
        return int(found[1], 0) if found else 0
