"""One-token bugs for C source. Only function bodies change, not comments, ACSL or directives."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from c_source import Definition, Token, closing, functions

OPERATOR_PAIRS = {
    "comparison": [("<", "<="), (">", ">="), ("==", "!=")],
    "arithmetic": [("+", "-"), ("+=", "-="), ("++", "--")],
    "logic": [("&&", "||")],
}
# Words in the name of a called function or macro, such as the "up" of round_up.
WORD_PAIRS = {
    "min/max": [("min", "max"), ("lower", "higher")],
    "rounding": [("up", "down"), ("UP", "DOWN")],
}
CONTROL = {"if", "for", "while", "switch"}

Change = tuple[str, int, int, str]  # its kind, where the old text starts and ends, and the new text


@dataclass(frozen=True)
class Mutant:
    """The name outlives edits to other lines, and quotes none of the source."""

    name: str
    file: str
    line: int
    function: str
    kind: str
    start: int
    end: int
    old: str
    new: str

    def apply(self, source: str) -> str:
        return source[:self.start] + self.new + "\n" * self.old.count("\n") + source[self.end:]

    def __str__(self) -> str:
        old = " ".join(self.old.split())
        change = (f"drop {old}" if self.kind == "dropped statement"
                  else f"{old} to {self.new}" if old else f"insert{self.new}")
        return f"{self.file}:{self.line}: {change}"


def opposite(text: str, pairs: list[tuple[str, str]]) -> str:
    for first, second in pairs:
        if text in (first, second):
            return second if text == first else first
    return text


def swaps(body: list[Token]) -> Iterator[Change]:
    for token, following in zip(body, body[1:]):
        for kind, pairs in OPERATOR_PAIRS.items():
            if (new := opposite(token.text, pairs)) != token.text:
                yield kind, token.start, token.end, new
        for kind, pairs in WORD_PAIRS.items():
            new = "_".join(opposite(word, pairs) for word in token.text.split("_"))
            if new != token.text and following.text == "(":
                yield kind, token.start, token.end, new


def drops(body: list[Token]) -> Iterator[Change]:
    """Assignments, calls and jumps. Declarations and returns stay, or little would compile."""
    index = 0
    while index < len(body) - 1:
        first, second = body[index], body[index + 1]
        if first.text in ("{", "}", ";", "do", "else"):
            index += 1
            continue
        if second.text == ":":
            index += 2
            continue
        if second.text == "(" and first.text != "return":
            after = closing(body, index + 1) + 1
            # A name after the bracket means a loop macro, such as for_each_mem_region(r).
            if first.text in CONTROL or re.match(r"[\w{]", body[after].text):
                index = after
                continue
        last = ":" if first.text == "case" else ";"
        while index < len(body) - 1 and body[index].text != last:
            index = closing(body, index) + 1
        declares = re.fullmatch(r"\w+ [\w*]+", f"{first.text} {second.text}")
        if first.text == "goto" or not (declares or first.text in ("return", "case")):
            yield "dropped statement", first.start, body[min(index, len(body) - 1)].end, ";"
        index += 1


def slips(function: Definition) -> Iterator[Change]:
    yield from swaps(function.body)
    yield from drops(function.body)


Changes = Callable[[Definition], Iterator[Change]]


def mutants_of(file: str, source: str, changes: Changes = slips) -> list[Mutant]:
    found = []
    seen: Counter[str] = Counter()
    for definition in functions(source):
        function = definition.name
        for kind, start, end, new in changes(definition):
            line = source[source.rfind("\n", 0, start) + 1:].partition("\n")[0]
            identity = " ".join([function, "".join(line.split()), kind, new])
            seen[identity] += 1
            digest = hashlib.sha256(f"{identity} {seen[identity]}".encode()).hexdigest()[:6]
            found.append(Mutant(f"{function}.{digest}", file, source.count("\n", 0, start) + 1,
                                function, kind, start, end, source[start:end], new))
    return found


def shuffled(mutants: list[Mutant], seed: int) -> list[Mutant]:
    """A random order in which no mutant's rank depends on which others exist."""
    return sorted(mutants, key=lambda m: hashlib.sha256(f"{seed} {m.name}".encode()).digest())
