"""Runs a program under a limit on processor time, which a busy machine hardly distorts."""

import math
import os
import re
import resource
import signal
import subprocess
from dataclasses import dataclass
from pathlib import Path

FIRST_FINDING = re.compile(rb"^FINDING |ERROR: AddressSanitizer|runtime error:")


@dataclass(frozen=True)
class Ending:
    status: int
    seconds: float
    output: str

    @property
    def was_killed(self) -> bool:
        return self.status == -signal.SIGKILL


def run_limited(command: list[str], seconds: float, folder: Path,
                environment: dict[str, str]) -> Ending:
    """Ends the program at its first finding: a replay would go on to report hundreds."""
    limit = math.ceil(seconds)
    lines = []
    with subprocess.Popen(command, cwd=folder, env=os.environ | environment,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, start_new_session=True) as child:
        resource.prlimit(child.pid, resource.RLIMIT_CPU, (limit, limit))
        resource.prlimit(child.pid, resource.RLIMIT_CORE, (0, 0))
        for line in child.stdout or ():
            lines.append(line)
            if FIRST_FINDING.search(line):
                os.killpg(child.pid, signal.SIGKILL)
                break
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    return Ending(child.returncode, usage.ru_utime + usage.ru_stime,
                  b"".join(lines).decode(errors="replace"))
