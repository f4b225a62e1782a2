"""Has clang read the user's pieces of C: which values each uses, and what it gives."""

import json
import os
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from fuzzing.outside.build import Build
from project import SetupError, printable

PROBE = "bootproof_probe_"
MEMORY = "void *arena, size_t arena_size, uintptr_t base, size_t size, uintptr_t limit"
VALUES = {
    "init": MEMORY,
    "add": MEMORY,
    "reserve": "uintptr_t base, size_t size, uintptr_t limit",
    "alloc": "size_t size, size_t align, uintptr_t limit, BLOCK block",
    "calloc": "size_t count, size_t size, BLOCK block",
    "realloc": "BLOCK block, size_t old_size, size_t size, size_t align",
    "free": "BLOCK block, uintptr_t base, size_t size, size_t old_size, size_t align",
    "check": "size_t live_blocks, size_t live_bytes",
}
TRUTHS = {"==", "!=", "<", "<=", ">", ">=", "&&", "||", "!"}
INTEGER_BITS = {"char": 8, "short": 16, "int": 32, "long long": 64}

Node = dict[str, Any]


@dataclass
class Piece:
    text: str  # one expression
    gives: str = "nothing"  # or "truth", "pointer", "number" or "other"
    most: int | None = None  # of a number that it gives
    uses: set[str] = field(default_factory=set)
    narrows: dict[str, int] = field(default_factory=dict)  # values, each to at most this


def as_expression(text: str) -> str:
    text = text.strip().rstrip("; \t")
    text += "\n" if "//" in text else ""
    return f"({{ {text}; }})" if ";" in text or re.match(r"(if|for|while|do)\b|\{", text) else text


def is_of_ranges(pieces: dict[str, str]) -> bool:
    return any(re.search(r"(?<![\w.>])base\b(?! *=[^=])", pieces.get(call, ""))
               for call in ("init", "add"))


def result_of(text: str, is_cxx: bool) -> str:
    return f"{'auto' if is_cxx else '__auto_type'} result = ({text});"


def opening(build: Build) -> list[str]:
    """What comes before the calls, in every file that makes them."""
    return ["#include <stddef.h>", "#include <stdint.h>", "",
            *map(build.folder.include_line, build.settings.headers)]


def state_of(build: Build) -> list[str]:
    return [text.strip() + ("" if text.strip().endswith((";", "}")) or "#" in text else ";")
            for text in build.settings.state]


def probe_source(build: Build, as_number: str) -> str:
    """Each piece has its flag for a file name, and so has a slip in it."""
    settings = build.settings
    block = "uintptr_t" if is_of_ranges(settings.pieces) else "void *"
    lines = [*opening(build), '#pragma clang diagnostic error "-Wimplicit-function-declaration"']
    for text in state_of(build):
        lines += ['#line 1 "--state"', text]
    for call, text in settings.pieces.items():
        lines += [f'#line 1 "--{call}"',
                  f"void {PROBE}{call}({VALUES[call].replace('BLOCK', block)}) {{ "
                  f"{'(long long)' * (call == as_number)}({{",
                  f'#line 1 "--{call}"', f"{as_expression(text)}", "; }); }"]
    if settings.failed:
        lines += [f"void failed_{PROBE}({VALUES['alloc'].replace('BLOCK', block)}) {{",
                  result_of(as_expression(settings.pieces["alloc"]), settings.is_cxx), "if (",
                  '#line 1 "--failed"', settings.failed, ") {} }"]
    return "\n".join(lines) + "\n"


def walk(node: Node) -> Iterator[Node]:
    yield node
    for child in node.get("inner", []):
        yield from walk(child)


def bare(node: Node) -> Node:
    while node["kind"] in ("ImplicitCastExpr", "ParenExpr", "ExprWithCleanups", "StmtExpr",
                           "CompoundStmt") and node.get("inner"):
        node = node["inner"][-1]
    return node


def type_of(node: Node) -> str:
    return str(node["type"].get("desugaredQualType", node["type"]["qualType"]))


def largest_of(type_name: str, word_bits: int) -> int | None:
    name = re.sub(r"\b(unsigned|signed|const|volatile) ", "", type_name)
    bits = (INTEGER_BITS | {"long": word_bits}).get(name)
    return (1 << bits - ("unsigned" not in type_name)) - 1 if bits else None


def read_piece(text: str, function: Node, word_bits: int) -> Piece:
    piece = Piece(as_expression(text))
    values = {node["id"]: node["name"] for node in function["inner"]
              if node["kind"] == "ParmVarDecl"}
    for node in walk(function):
        if name := values.get(node.get("referencedDecl", {}).get("id")):
            piece.uses.add(name)
        is_cast = node.get("castKind") == "IntegralCast"
        if is_cast and (most := largest_of(type_of(node), word_bits)):
            name = values.get(bare(node["inner"][0]).get("referencedDecl", {}).get("id"))
            if name and most < (1 << word_bits) - 1:
                piece.narrows[name] = min(most, piece.narrows.get(name, most))
    whole = next(node for node in walk(function) if node.get("kind") == "StmtExpr")
    given = type_of(whole)
    piece.most = largest_of(given, word_bits)
    if given in ("bool", "_Bool") or bare(whole).get("opcode") in TRUTHS:
        piece.gives = "truth"
    elif re.search(r"\*[\w ]*$", given):
        piece.gives = "pointer"
    elif given != "void":
        piece.gives = "number" if piece.most else "other"
    return piece


def probe(build: Build, as_number: str = "") -> subprocess.CompletedProcess[bytes]:
    settings = build.settings
    source = build.folder.build / ("probe.cpp" if settings.is_cxx else "probe.c")
    source.write_bytes(os.fsencode(probe_source(build, as_number)))
    return subprocess.run(
        ["clang", *["-std=gnu++20"] * settings.is_cxx, "-Wno-everything", *build.flags(),
         "-iquote.", "-fsyntax-only", "-ferror-limit=1", "-Xclang", "-ast-dump=json", "-Xclang",
         f"-ast-dump-filter={PROBE}", str(source)], cwd=build.folder.path, capture_output=True)


def read_pieces(build: Build) -> dict[str, Piece]:
    done = probe(build)
    if done.returncode:
        raise SetupError(complaint(printable(done.stderr), build))
    dump = done.stdout.decode(errors="replace")
    functions = [json.JSONDecoder().raw_decode(dump, start.start())[0]
                 for start in re.finditer(r"^\{", dump, re.MULTILINE)]
    named = {function.get("name"): function for function in functions}
    pieces = {call: read_piece(text, named[PROBE + call], build.settings.bits or 64)
              for call, text in build.settings.pieces.items()}
    for call, piece in pieces.items():  # its name does not tell an enum from a class
        if piece.gives == "other" and probe(build, as_number=call).returncode == 0:
            piece.gives = "number"
    return pieces


def complaint(errors: str, build: Build) -> str:
    first = re.search(r"^(.*?):\d+:\d+: (?:fatal )?error: (.*?)(?: \[-W.*)?$", errors, re.MULTILINE)
    if not first or not first[1].startswith("--"):
        return f"the allocator's header does not compile:\n{errors.rstrip()}"
    call = first[1].removeprefix("--")
    text = build.settings.pieces.get(call) or (
        build.settings.failed if call == "failed" else " ".join(build.settings.state))
    advice = ""
    if "function" in first[2] and "decl" in first[2]:
        advice = "\nName its header with --include, or declare it with --state."
    elif "undeclared" in first[2] and call in VALUES:
        names = re.findall(r"(\w+)(?:,|$)", VALUES[call])
        advice = f"\n--{call} may use {', '.join(names)}, and what --state declares."
    return f"{first[1]}: {first[2]}\n    {printable(os.fsencode(text or ''))}{advice}"
