"""Runs Frama-C, and keeps its answers by the content of what it read."""

import hashlib
import json
import os
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from project import ROOT, output_of, run_unless_interrupted

INCLUDES = ["-Ialloc/include", "-Ialloc", "-Ispec"]
KERNEL_OPTIONS = [
    "-no-autoload-plugins", "-c11", "-no-unicode", "-cpp-extra-args=" + " ".join(INCLUDES),
    "-warn-unsigned-overflow", "-warn-unsigned-downcast", "-warn-signed-downcast",
    "-warn-invalid-pointer",
]


@dataclass
class FramaC:
    tree: Path  # holds alloc/, spec/ and proofs/
    scratch: Path
    cache: Path | None
    versions: str
    machine: str = "x86_64"

    def __post_init__(self) -> None:
        if self.cache:
            self.goal_cache().mkdir(parents=True, exist_ok=True)
        output_of([str(ROOT / "proofs/configure-why3"), str(self.scratch)])

    def goal_cache(self) -> Path:
        assert self.cache
        solvers = self.versions.encode() + (ROOT / "proofs/solve").read_bytes()
        return self.cache / f"goals-{hashlib.sha256(solvers).hexdigest()[:16]}"

    def run(self, plugins: str, file: str, options: list[str], rounds: str = "",
            failed: str = "") -> str:
        """rounds and failed are for proofs/solve."""
        environment = os.environ | {
            "PWD": str(self.tree),
            "OCAMLRUNPARAM": "s=8M,o=400",  # collect garbage less often
            "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1",  # huge pages save the solvers a third
            "TMPDIR": str(self.scratch),  # a killed Frama-C leaves its files
            "WHY3CONFIG": str(self.scratch / "why3.conf"),
            "BOOTPROOF_ROUNDS": rounds,
            "BOOTPROOF_FAILED": failed,
            "BOOTPROOF_CACHE": str(self.goal_cache()) if self.cache else "",
            "BOOTPROOF_WINS": str(self.scratch / "wins"),
        }
        modules = ",".join(f"frama-c-{plugin}" for plugin in plugins.split())
        # Ctrl-C can send Frama-C into an endless loop.
        return output_of(["frama-c", *KERNEL_OPTIONS, "-load-module", modules,
                          "-machdep", self.machine, file, *options], self.tree, environment,
                         run_unless_interrupted)

    def sources(self, file: str) -> list[Path]:
        """The file and the headers of ours that Frama-C reads for it."""
        rule = output_of(["gcc", "-MM", "-D__FRAMAC__", *INCLUDES, file], self.tree)
        return [self.tree / name for name in rule.replace("\\\n", " ").split()[1:]]

    def remembered(self, file: str, question: list[str], answer: Callable[[], Any]) -> Any:
        """The answer, from the cache if the sources, the tools and these scripts are unchanged."""
        if not self.cache:
            return answer()
        scripts = [*Path(__file__).parent.glob("*.py"), *ROOT.glob("proofs/solve*")]
        digest = hashlib.sha256(json.dumps([file, question, self.versions, self.machine]).encode())
        for path in self.sources(file) + sorted(scripts):
            digest.update(path.read_bytes())
        entry = self.cache / f"{digest.hexdigest()}.json"
        if not entry.exists():
            partial = entry.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
            partial.write_text(json.dumps(answer()))
            partial.replace(entry)
        return json.loads(entry.read_text())

    def wins(self) -> list[str]:
        """One "SOLVER SECONDS" for each goal that a solver proved in this run."""
        path = self.scratch / "wins"
        return path.read_text().splitlines() if path.exists() else []
