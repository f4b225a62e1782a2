"""Turns a trace, with its results, into a C program that shows the bug without the harness."""

import re
from dataclasses import dataclass

from fuzzing.outside.adapter import Written
from fuzzing.outside.templates import template

PAGE = 0x1000
LARGE_BASE = 0x80000000
HANG_SECONDS = 2
USUAL_ALIGN = 0x40  # what a hand-written adapter is asked for when a trace says 0
NAMED_VALUES = re.compile(r"(?<![\w.>])(arena_size|old_size|size|align|block|base|limit|count)\b")
USUAL_CALLS = {"add": "add(base, size)", "reserve": "reserve(base, size)", "free": "free(block)",
               "alloc": "alloc(size, align)", "realloc": "realloc(block, size)"}


class NoProgram(Exception):
    """The trace has a call that only the harness can judge."""


@dataclass
class Step:
    op: str
    numbers: list[int]
    limit: int
    result: str | None  # None for the one that failed


@dataclass
class Block:
    name: str
    size: int
    align: int


def steps_in(trace: str) -> list[Step]:
    rows = [line.partition(" => ") for line in trace.splitlines()[2:] if not line.startswith("#")]
    steps = []
    for index, (call, _, result) in enumerate(rows):
        op, *words = call.split()
        limits = [int(word.partition("=")[2], 0) for word in words if word.startswith("limit=")]
        numbers = [word for word in words if not word.startswith("limit=")]
        if op not in (*USUAL_CALLS, "calloc") or len(numbers) != 2:
            raise NoProgram
        if result or index == len(rows) - 1:
            steps.append(Step(op, [int(word, 0) for word in numbers], sum(limits), result or None))
    return steps


def number(value: int) -> str:
    return str(value) if value < PAGE else hex(value)


def quoted(text: str) -> str:
    plain = re.sub(r"[^ -~]", "?", " ".join(text.split()))
    return '"' + re.sub(r'["\\]|\?(?=\?)', r"\\\g<0>", plain) + '"'


def commented(text: str) -> str:
    return re.sub(r"\*(?=/)|/(?=\*)|\?(?=\?)|\\$", r"\g<0> ", re.sub(r"[^ -~]", "?", text))


class Story:
    """The lines of main."""

    def __init__(self, adapter: Written, pieces: dict[str, str]):
        self.adapter = adapter
        self.pieces = pieces or USUAL_CALLS
        self.is_own = bool(adapter.section) and not (adapter.has("init") or adapter.has("add"))
        self.is_real = (not adapter.has("range_bits") if adapter.section
                        else adapter.has("arena_size"))
        self.min_align = adapter.number("min_align") or adapter.number("granularity") or 1
        self.lines: list[str] = []
        self.calls: list[str] = []  # as a person would write them
        self.arenas: list[tuple[int, int]] = []
        self.live: dict[int, Block] = {}
        self.made: list[Block] = []
        self.freed: Block | None = None

    def say(self, call: str, name: str = "", **values: int | str) -> str:
        shown = {key: value if isinstance(value, str) else number(value)
                 for key, value in values.items()}
        text = NAMED_VALUES.sub(lambda found: shown.get(found[0], found[0]),
                                self.pieces.get(call, "set up the heap").strip("; \n"))
        self.calls.append(f"{name} = {text}" if name else text)
        return quoted(text)

    def add_line(self, line: str, may_stop: bool = False) -> None:
        may_stop = may_stop and bool(self.adapter.section)
        self.lines += ["may_stop(1);", line, "may_stop(0);"] if may_stop else [line]

    def give_memory(self, step: Step) -> None:
        base, size = step.numbers
        call = step.op
        if call == "add":
            if self.is_own or step.result not in (None, "ok"):
                return
            call = "init" if not self.arenas and self.adapter.has("init") else "add"
            self.arenas.append((base, size))
        said = self.say(call, base=base, size=size, arena_size=size, limit=base + size)
        self.add_line(f"do_{call}({said}, {base:#x}, {size:#x});",
                      self.is_real and size != self.adapter.number("arena_size"))

    def request(self, step: Step) -> None:
        first, second = step.numbers
        name = f"block{len(self.made) + 1}"
        block = Block(name, second, self.min_align)
        old = self.live.get(first) if step.op == "realloc" else None
        if step.op == "alloc":
            if not second and not self.adapter.section:
                second = min(USUAL_ALIGN, self.adapter.number("max_align") or USUAL_ALIGN)
            block = Block(name, first, max(second, self.min_align))
            limit = step.limit or max((sum(arena) for arena in self.arenas), default=0)
            limit = limit if self.adapter.has("takes_limit") else step.limit
            said = self.say("alloc", name, size=first, align=block.align, limit=limit)
            no_limit = "UINTPTR_MAX" if self.adapter.section else "0"
            rest = f"{number(first)}, {number(block.align)}, {number(limit) if limit else no_limit}"
        elif step.op == "calloc":
            block.size = first * second
            said = self.say("calloc", name, count=first, size=second)
            rest = f"{number(first)}, {number(second)}, {block.align}"
        else:
            if old and (self.adapter.has("realloc_takes_align") or not self.adapter.section):
                block.align = old.align
            said = self.say("realloc", name, block=old.name if old else "NULL", size=second,
                            old_size=old.size if old else 0, align=block.align)
            rest = f"{old.name if old else 'NULL'}, {number(second)}, {number(block.align)}"
        self.add_line(f'struct piece *{name} = do_{step.op}("{name}", {said}, {rest});',
                      block.size == 0 or (step.op == "realloc" and not old))
        self.made.append(block)
        if step.result and step.result.startswith("0x"):
            self.live.pop(first if old else -1, None)
            self.live[int(step.result, 0) * (1 if block.size else -1)] = block
        elif old:  # it stays, but a fixed allocator may move it
            self.live[first] = Block(name, old.size, old.align)

    def free(self, step: Step, freed_before: Block | None) -> None:
        base, size = step.numbers
        self.freed = block = self.live.pop(base if size or base in self.live and -base not in
                                           self.live else -base, None)
        if block:
            said = self.say("free", block=block.name, base=block.name, size=block.size,
                            old_size=block.size, align=block.align)
            self.add_line(f"do_free({said}, {block.name}, {number(block.align)});")
        elif freed_before and self.adapter.section:
            self.lines[-1] = self.lines[-1].replace("do_free", "do_free_twice", 1)
            self.calls.append(self.calls[-1])
        else:
            raise NoProgram

    def tell(self, steps: list[Step], invariant: str) -> None:
        for step in steps:
            freed_before, self.freed = self.freed, None
            if step.op in ("add", "reserve"):
                self.give_memory(step)
            elif step.op == "free":
                self.free(step, freed_before)
            else:
                self.request(step)
        if invariant == "completeness" and self.made:
            self.lines.append(f'BUG_IF(!{self.made[-1].name}->at, '
                              '"%s fails, though there is a place", last_call);')
        if invariant == "recovery":
            self.demand_recovery()

    def demand_recovery(self) -> None:
        last = self.made[-1]
        for earlier in reversed(self.made[:-1]):
            if (earlier.size, earlier.align) == (last.size, last.align):
                at = next(index for index, line in enumerate(self.lines)
                          if line.startswith(f"struct piece *{earlier.name} "))
                self.lines.insert(at + 1, f"granted |= {earlier.name}->at != NULL;")
        self.lines.insert(0, "int granted = 0;")
        self.lines.append(f'BUG_IF(granted && !{last.name}->at, "with all freed, %s fails, though '
                          'it succeeded before", last_call);')


def only_used(helpers: str, main: str) -> str:
    """Without the functions that main does not lead to."""
    kept = []
    for part in reversed(helpers.strip().split("\n\n")):
        defined = re.search(r"^static [^=\n]*?(\w+)\(", part, re.MULTILINE)
        if not defined or re.search(rf"\b{defined[1]}\b", main):
            kept.append(part)
            main += part
    return "\n\n".join(reversed(kept))


def program_for(trace: str, invariant: str, story: Story, adapter_line: str) -> str:
    """adapter_line includes a hand-written adapter, through which the calls then go."""
    adapter = story.adapter
    steps = steps_in(trace)
    story.tell(steps, invariant)
    is_large = story.is_own or any(base >= LARGE_BASE for base, _ in story.arenas)
    has_junk = "BP_PROMISES_ANY_ARENA" in adapter.text or not adapter.section
    is_ragged = len(story.arenas) == 1 and any(edge % PAGE for edge in story.arenas[0])
    facts = {"memory": story.is_real, "own": story.is_own, "given": not story.is_own,
             "arena": story.is_real, "junk": story.is_real and has_junk and not is_large,
             "ragged": story.is_real and is_ragged, "large": is_large, "small": not is_large,
             "limit": any(step.limit for step in steps) or adapter.has("takes_limit"),
             "check": adapter.has("check") and all(block.size for block in story.made)}
    holding = {name for name, holds in facts.items() if holds}
    opening = ["call_start();"] * (bool(adapter.section) and adapter.has("start"))
    if invariant == "hang":
        opening += ["signal(SIGALRM, on_alarm);", f"alarm({HANG_SECONDS});"]
    section, head = adapter.section, "int main(void)"
    if not section:
        section = (f"#define BOOTPROOF_REPLAY\n{adapter_line}\n\n"
                   + template("through_adapter.c.in", holding).strip())
        head = "int bp_harness_main(const struct bp_subject *subject, int argc, char **argv)"
        opening += ["const struct bp_setup setup = {0x1000, 0x40, BP_DEFAULT_CAPACITY};",
                    "tested = subject;", "tested->start(&setup);"]
    main = "\n".join([head, "{", *(f"    {line}" for line in opening + story.lines),
                      "    return 0;", "}", ""])
    helpers = only_used(template("program.c.in", holding), main)
    helpers = helpers.replace("PIECES", str(len(steps) + 1)).replace(
        "ARENAS", str(len(story.arenas) + 1))
    return f"{section}\n\n{helpers}\n\n{main}"
