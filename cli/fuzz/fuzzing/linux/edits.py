"""Changes to one function of a C file in the kernel's style, placed by a pattern."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from c_source import functions

COMMENTS_AT_END = re.compile(r"(?:^[ \t]*/\*(?:(?!\*/).)*\*/\n)*\Z", re.MULTILINE | re.DOTALL)


class Misfit(Exception):
    """The source lacks the place of an edit."""


class Put(Enum):
    ABOVE_FUNCTION = auto()  # and above its comment
    ABOVE_LINE = auto()  # of the match, and above its comment
    UNDER_LINE = auto()
    IN_PLACE = auto()  # of the match


@dataclass(frozen=True)
class Edit:
    function: str
    put: Put
    pattern: str  # must match once in the function's body
    text: str
    optional: bool = False  # not every tree has the function

    def apply(self, source: str) -> str:
        function = next((each for each in functions(source) if each.name == self.function), None)
        if not function:
            if self.optional:
                return source
            raise Misfit(f"it has no function {self.function}")
        start = end = function.start
        if self.put != Put.ABOVE_FUNCTION:
            body = function.body[0].start, function.end
            matches = list(re.compile(self.pattern).finditer(source, *body))
            if len(matches) != 1:
                line = source.count("\n", 0, start) + 1
                raise Misfit(f"{self.function}, at line {line}, has {len(matches)} places that "
                             f"match '{self.pattern}', not one")
            start, end = matches[0].span()
        if self.put == Put.UNDER_LINE:
            start = end = source.index("\n", end) + 1
        elif self.put != Put.IN_PLACE:
            comments = COMMENTS_AT_END.search(source, 0, source.rfind("\n", 0, start) + 1)
            assert comments  # the pattern matches nothing, too
            start = end = comments.start()
        return source[:start] + self.text + source[end:]
