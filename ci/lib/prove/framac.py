"""Runs Frama-C, and keeps its answers by the content of what it read."""

import hashlib
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from project import ROOT, output_of

INCLUDES = ["-Ialloc/include", "-Ialloc", "-Ispec"]
KERNEL_OPTIONS = [
    "-machdep", "x86_64", "-c11", "-no-unicode", "-cpp-extra-args=" + " ".join(INCLUDES),
    "-warn-unsigned-overflow", "-warn-unsigned-downcast", "-warn-signed-downcast",
    # WP cannot state \valid_function. The `calls` clause proves more: which function it is.
    "-rte-no-pointer-call",
]


@dataclass
class FramaC:
    tree: Path  # holds alloc/, spec/ and proofs/
    scratch: Path
    cache: Path | None

    def __post_init__(self) -> None:
        if self.cache:
            (self.cache / "goals").mkdir(parents=True, exist_ok=True)
        # Why3 splits commands at spaces, so it gets a link rather than the checkout's path.
        (self.scratch / "solve").symlink_to(ROOT / "proofs/solve")
        drivers = Path(output_of(["why3", "--print-datadir"]).strip()) / "drivers"
        driver = (ROOT / "proofs/solve.drv").read_text().replace('import "', f'import "{drivers}/')
        (self.scratch / "solve.drv").write_text(driver)
        (self.scratch / "why3.conf").write_text(
            '[main]\nmagic = 14\nmemlimit = 4000\n\n[prover]\nname = "Solve"\nversion = "1"\n'
            f'driver = "{self.scratch}/solve.drv"\ncommand = "{self.scratch}/solve %t %f"\n')

    def run(self, file: str, options: list[str], rounds: str = "", failed: str = "") -> str:
        """rounds and failed are for proofs/solve."""
        environment = os.environ | {
            "PWD": str(self.tree),
            "OCAMLRUNPARAM": "s=8M,o=400",  # a larger heap saves a fifth of the time
            "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1",  # huge pages save the solvers a third
            "WHY3CONFIG": str(self.scratch / "why3.conf"),
            "BOOTPROOF_ROUNDS": rounds,
            "BOOTPROOF_FAILED": failed,
            "BOOTPROOF_CACHE": str(self.cache / "goals") if self.cache else "",
            "BOOTPROOF_WINS": str(self.scratch / "wins"),
        }
        return output_of(["frama-c", *KERNEL_OPTIONS, file, *options], self.tree, environment)

    def remembered(self, file: str, question: list[str], answer: Callable[[], Any]) -> Any:
        """The answer, from the cache if the file, its headers and these scripts are unchanged."""
        if not self.cache:
            return answer()
        rule = output_of(["gcc", "-MM", "-D__FRAMAC__", *INCLUDES, file], self.tree)
        sources = [self.tree / name for name in rule.replace("\\\n", " ").split()[1:]]
        scripts = [*Path(__file__).parent.glob("*.py"), *ROOT.glob("proofs/solve*")]
        digest = hashlib.sha256(json.dumps([file, question]).encode())
        for path in sources + sorted(scripts):
            digest.update(path.read_bytes())
        entry = self.cache / f"{digest.hexdigest()}.json"
        if not entry.exists():
            partial = entry.with_suffix(f".{os.getpid()}")
            partial.write_text(json.dumps(answer()))
            partial.replace(entry)
        return json.loads(entry.read_text())

    def wins(self) -> list[str]:
        """One "SOLVER SECONDS" for each goal that a solver proved in this run."""
        path = self.scratch / "wins"
        return path.read_text().splitlines() if path.exists() else []
