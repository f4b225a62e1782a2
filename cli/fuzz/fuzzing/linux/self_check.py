"""Tells a Linux tree that behaves in a way that we do not know from one with a bug."""

import re
import subprocess
from pathlib import Path

from project import ROOT, SetupError, printable

PLAIN_CALLS = ROOT / "fuzz/subjects/linux/memblock/plain-calls.trace"
UNKNOWN = "this tree behaves in a way that we do not know"


def check_plain_calls(replay: Path) -> None:
    done = subprocess.run([replay, "replay", PLAIN_CALLS], capture_output=True)
    if done.returncode == 0:
        return
    report = printable(done.stderr).partition("\ncalls  ")[0].rstrip()
    place = re.search(rf"{PLAIN_CALLS.name}:(\d+)$", report, re.MULTILINE)
    line = PLAIN_CALLS.read_text().splitlines()[int(place[1]) - 1] if place else "# its start"
    raise SetupError(f"{UNKNOWN}, in {line.partition('# ')[2]}. Its interface has changed, or even "
                     f"a plain call is broken:\n{report.replace('FINDING ', '', 1)}")
