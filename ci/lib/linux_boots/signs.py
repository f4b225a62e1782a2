"""How each bug shows in a log. Each function says what it sees, or gives None."""

import re

RANGE = r"\[(0x[0-9a-f]+)-(0x[0-9a-f]+)\]"
DOUBLED = rf"is doubled to \d+ at {RANGE}"
NO_ROOM = r"[^\n]*Failed to double reserved"
BUG = "PANIC: early exception 0x06"  # an invalid opcode
FIRST_MIB = 0x100000
DEVICE_TREE = 0x48000000  # where QEMU loads it


def numbers(pattern: str, log: str) -> list[int]:
    match = re.search(pattern, log)
    return [int(number, 16) for number in match.groups()] if match else []


def regions(log: str, name: str) -> list[range]:
    """Of one set, in the first dump."""
    dump = re.search(rf" {name}\.cnt .*\n((?: {name}\[.*\n)*)", log)
    return [range(int(first, 16), int(last, 16) + 1)
            for first, last in re.findall(RANGE, dump[1] if dump else "")]


def is_reserved(log: str, address: int) -> bool:
    return any(address in region for region in regions(log, "reserved"))


def stale_total(log: str) -> str | None:
    total = sum(region.stop - region.start for region in regions(log, "memory"))
    for stated in numbers(r"memory size = (0x\w+)", log):
        if stated != total:
            return f"the total is {stated:#x}, but the regions sum to {total:#x}"
    return None


def wrapped_region(log: str) -> str | None:
    for region in regions(log, "memory")[1:]:
        if region.start == 0:
            return f"memory has a region [0, {region.stop:#x}){', then a BUG' * (BUG in log)}"
    return None


def lost_device_tree(log: str) -> str | None:
    if not is_reserved(log, DEVICE_TREE):
        return f"the device tree at {DEVICE_TREE:#x} is not reserved"
    return None


def array_in_first_mib(log: str) -> str | None:
    array = numbers(rf"reserve: \[0x0+-0x0+fffff\].*\n.*reserved {DOUBLED}", log)
    if array and array[0] < FIRST_MIB:
        return f"reserving the first MiB moves the array to {array[0]:#x}"
    return None


def collision(log: str) -> str | None:
    arrays = numbers(rf"memory {DOUBLED}\n.*_free: .*\n.*reserved {DOUBLED}", log)
    if arrays and max(arrays[0], arrays[2]) <= min(arrays[1], arrays[3]):
        return "the reserved array at {2:#x} lies in the memory array at {0:#x}".format(*arrays)
    return None


def bug_after_move(log: str) -> str | None:
    if re.search(rf"memory {DOUBLED}\n.*reserve.*\n{NO_ROOM}(?s:.*){BUG}", log):
        return "a BUG follows the move of the memory array"
    return None


def leak(log: str) -> str | None:
    old = numbers(rf"memory is doubled.*\n.*_free: {RANGE}.*\n{NO_ROOM}", log)
    if old and is_reserved(log, old[0]):
        return f"the old array at {old[0]:#x} stays reserved"
    return None
