"""The ways in which every goal can be proved although the code is wrong."""

import re
from collections.abc import Iterator

from .inventory import Inventory, Item
from .survey import body_of

# The one clause that is not checked where it is required. proofs/trusted.md says why.
TRUSTED_CLAUSE = "trusted_hook"
TRUSTED_TEXT = rf"requires {TRUSTED_CLAUSE}: mb->map == \null || mb->map == &bp_trusted_map_hook;"

ON_FAITH = re.compile(r"\b(?:axiom|admit|inductive|__asm__)\s[^\n]*|\bterminates\s(?!\\true;)[^;]*")
DEFINITION = re.compile(r"/\*@\s+(?:predicate|logic) ([^=;]*?)\s=\s(.*?);\s*\*/", re.S)
POINTER_ARITHMETIC = re.compile(r"[+\[&]|-(?!>)")


def taken_on_faith(inventory: Inventory) -> Iterator[str]:
    for unit, found in inventory.surveys.items():
        yield from (f"{unit}: {text}" for text in ON_FAITH.findall(found["program"]))
        program = " ".join(found["program"].split())
        if re.search(rf"{TRUSTED_CLAUSE}\b", program.replace(TRUSTED_TEXT, "")):
            yield f"{unit}: a clause other than the hook's is named {TRUSTED_CLAUSE}"


def unproved_callees(inventory: Inventory) -> Iterator[str]:
    """A caller must see the very contract that was proved."""
    for item in inventory.items:
        here = inventory.surveys[item.unit]
        for name in item.calls:
            homes = [found for found in inventory.surveys.values() if name in found["defined"]]
            if not homes and name not in inventory.trusted:
                yield f"{item.file}: {item.name} calls {name}, which has no body and is not trusted"
            elif homes and name not in here["defined"] and not any(
                    set(here["clauses"][name]) <= set(home["clauses"].get(name, []))
                    and preconditions(home["clauses"][name]) <= set(here["clauses"][name])
                    for home in homes):
                yield f"{item.file}: {item.name} sees another contract of {name} than its body does"


def preconditions(clauses: list[str]) -> set[str]:
    return {clause for clause in clauses if clause.startswith("precondition")}


def two_meanings(inventory: Inventory) -> Iterator[str]:
    first: dict[str, tuple[str, str]] = {}
    for unit, found in inventory.surveys.items():
        for signature, meaning in DEFINITION.findall(found["program"]):
            other_unit, other_meaning = first.setdefault(signature, (unit, meaning))
            if meaning != other_meaning:
                yield f"{unit}: {' '.join(signature.split())} means something else in {other_unit}"


def circles(inventory: Inventory) -> Iterator[str]:
    """WP checks termination within a file, so calls that go round two files would be circular."""
    for start in inventory.items:
        reached: list[Item] = []
        pending = [item for item in inventory.callees(start) if item.unit != start.unit]
        while pending:
            item = pending.pop()
            if not any(item is other for other in reached):
                reached.append(item)
                pending += inventory.callees(item)
        if any(item is start for item in reached):
            yield f"{start.file}: {start.name} calls itself through another file"


def unchecked_pointers(inventory: Inventory) -> Iterator[str]:
    """WP cannot check pointer values in a function that loads a function pointer."""
    for item in inventory.items:
        if item.calls_a_pointer and POINTER_ARITHMETIC.search(
                body_of(item.name, inventory.surveys[item.unit]["program"])):
            yield f"{item.file}: {item.name} calls a pointer, so it may do no arithmetic"


def loopholes(inventory: Inventory) -> list[str]:
    checks = (taken_on_faith, unproved_callees, two_meanings, circles, unchecked_pointers)
    return list(dict.fromkeys(found for check in checks for found in check(inventory)))
