"""Bugs in alloc/ that a changed operator never makes, and that a weak contract lets through."""

import re
from collections.abc import Iterator

from c_source import Definition, closing
from mutation.mutants import CONTROL, Change

KINDS = ("early refusal", "write on failure", "constant", "argument")

REFUSALS = {  # by return type
    "bp_status": ["BP_FULL", "BP_INVALID"],
    "bp_result": ["(struct bp_result){BP_NOMEM, 0}", "(struct bp_result){BP_FULL, 0}"],
    "bp_found": ["(struct bp_found){.status = BP_NONE}"],
    "bp_block": ["(struct bp_block){.status = BP_NONE}"],
    "bool": ["false"],
}
# By parameter. These leave bad calls their right status, which any contract would insist on.
GOOD_CALL = {
    "* mb": "!mb->retired", "* bm": "!bm->retired",
    "bp_set which": "which <= BP_PHYSMEM", "int32_t nid": "nid >= 0",
}
WRITES = {  # by parameter; each lies within what the call may write when it succeeds
    "struct bp_memblock * mb": ["mb->mirror_seen = true",
                                "mb->memory.regions[mb->memory.capacity - 1].flags = 0"],
    "struct bp_regions * s": ["s->regions[s->capacity - 1].flags = 0"],
    "struct bp_bootmem * bm": ["bm->node_count && (bm->nodes[0].map[0] |= 1ULL << 63)"],
    "uint64_t * map": ["map && map_words && (map[0] = 0)"],
}
FAILURE = re.compile(r"BP_(NOMEM|BUSY|FULL|INVALID|RETIRED|NONE)|false")
OTHER_CONSTANT = {
    "true": "false", "false": "true", "UINT64_MAX": "(UINT64_MAX - 1)", "BP_NO_NODE": "0",
    "BP_FULL": "BP_NOMEM", "BP_NOMEM": "BP_FULL", "BP_INVALID": "BP_BUSY", "BP_BUSY": "BP_INVALID",
    "BP_MEMORY": "BP_PHYSMEM", "BP_RESERVED": "BP_MEMORY", "BP_PHYSMEM": "BP_RESERVED",
    "BP_NOMAP": "BP_HOTPLUG", "BP_HOTPLUG": "BP_MIRROR", "BP_MIRROR": "BP_NOMAP",
}


def words(function: Definition) -> str:
    return f" {' '.join(token.text for token in function.head)} "


def early_refusals(function: Definition) -> Iterator[Change]:
    """Just before the function's last statement, or else its first."""
    head, body = words(function), function.body
    returns = head.partition(f" {function.name} ")[0].split()
    guard = " && ".join(test for parameter, test in GOOD_CALL.items() if f" {parameter} " in head)
    if function.name.endswith("_release_next"):
        guard = guard.lstrip("!")
    last = max((i for i, token in enumerate(body) if token.text == "return"), default=1)
    for before in sorted({body[0], body[last - 1]}, key=lambda token: token.end):
        for refusal in REFUSALS.get(returns[-1] if returns else "", []):
            if before.text in ("{", "}", ";"):
                yield KINDS[0], before.end, before.end, f" if ({guard or 1}) return {refusal};"


def writes_on_failure(function: Definition) -> Iterator[Change]:
    head, body = words(function), function.body
    writes = [write for parameter, its_writes in WRITES.items() for write in its_writes
              if re.search(rf"[(,] {re.escape(parameter)} ", head)]
    for index, token in enumerate(body):
        if token.text == "return":
            end = next(i for i in range(index, len(body)) if body[i].text == ";")
            if any(FAILURE.fullmatch(word.text) for word in body[index:end]):
                yield from ((KINDS[1], token.end, token.end, f" {write},") for write in writes)


def constants(function: Definition) -> Iterator[Change]:
    for token in function.body:
        if number := re.fullmatch(r"(\d+)(U?)", token.text):
            yield KINDS[2], token.start, token.end, f"{int(number[1]) + 1}{number[2]}"
        elif token.text in OTHER_CONSTANT:
            yield KINDS[2], token.start, token.end, OTHER_CONSTANT[token.text]


def arguments(function: Definition) -> Iterator[Change]:
    """An argument becomes 0. The first is mostly the allocator, and so stays."""
    body = function.body
    for opening in range(2, len(body)):
        callee = body[opening - 1].text
        if body[opening].text != "(" or not callee.isidentifier() or callee in CONTROL:
            continue
        edges, index, end = [], opening + 1, closing(body, opening)
        while index < end:
            edges += [index] * (body[index].text == ",")
            index = closing(body, index) + 1
        for comma, after in zip(edges, [*edges[1:], end]):
            yield KINDS[3], body[comma + 1].start, body[after - 1].end, "0"


def misdeeds(function: Definition) -> Iterator[Change]:
    for kind in (early_refusals, writes_on_failure, constants, arguments):
        yield from kind(function)
