"""One run on a tree's memblock. It fuzzes a copy in which the known bugs are fixed, so that they
can neither end the run nor hide another."""

import argparse
import re
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fuzzing.campaign import Campaign, plan_for
from fuzzing.engines import Engine
from fuzzing.findings import Findings
from fuzzing.linux.cases import OF_KNOWN_BUGS, Case, NoCase, case_of
from fuzzing.linux.fixes import Fix
from fuzzing.linux.known import HEADER, SOURCE, Fixed, fixed_copy, read_source
from fuzzing.linux.self_check import UNKNOWN, check_plain_calls
from fuzzing.linux.suite import (FOLDER, TESTS, copy_suite, difference, read_tests, verdict_on,
                                 with_case)
from fuzzing.merge import merge
from fuzzing.targets import CORPUS, LINUX, Programs, cmake_folder_or, stored_seeds
from project import SetupError, printable


def fails(replay: Path, path: Path) -> bool:
    return subprocess.run([replay, "replay", path], capture_output=True).returncode == 1


def replayer(tree: Path, folder: Path, cmake_folder: Path) -> Path:
    return Programs([LINUX], [], tree, folder, cmake_folder).path(LINUX, "replay")


def revision_of(tree: Path, revision: str, copy: Path) -> Path:
    for file in (SOURCE, HEADER):
        try:
            done = subprocess.run(["git", "-C", tree, "show", "--end-of-options",
                                   f"{revision}:./{file}"], capture_output=True)
        except FileNotFoundError:
            raise SetupError("--base needs git") from None
        if done.returncode or not revision:
            raise SetupError(f"--base: git finds no {file} at {revision!r} in {tree}\n"
                             + printable(done.stderr).strip())
        (copy / file).parent.mkdir(parents=True, exist_ok=True)
        (copy / file).write_bytes(done.stdout)
    return copy


class NewFindings(Findings):
    """Those that the base revision does not show, if there is one."""

    def __init__(self, programs: Programs, out: Path, base: Path | None):
        super().__init__(programs, out, no_known=False)
        self.base = base
        self.known: tuple[Fix, Path] | None = None  # the bug sought, and a program without it
        self.causes: dict[Path, Fix] = {}

    def environment(self) -> dict[str, str]:
        return super().environment() | {"BOOTPROOF_BASE": str(self.base or "")}

    def examine(self, engine: Engine, suspect: Path) -> bool:
        """The harness asks the base itself, but it cannot after a crash."""
        return not (self.base and fails(self.base, suspect)) and super().examine(engine, suspect)

    def save(self, kind: str, suffix: str, content: bytes, report: str, seconds: float) -> None:
        fix = None
        if self.known and suffix == ".trace" and subprocess.run(
                [self.known[1], "replay", "-"], input=content, capture_output=True).returncode == 0:
            fix = self.known[0]
            kind = f"linux-{fix.bugs[0]}"
            report = report.replace("\n", f"\n  known bug: {fix.title}\n", 1)
        super().save(kind, suffix, content, report, seconds)
        if fix:
            self.causes[self.saved[kind][0]] = fix


@dataclass
class Session:
    arguments: argparse.Namespace
    out: Path

    def __post_init__(self) -> None:
        self.tree: Path = self.arguments.linux
        self.folder = self.out / "programs"
        self.cmake_folder = cmake_folder_or(self.folder)

    def fixed(self, tree: Path, name: str) -> Fixed:
        try:
            return fixed_copy(tree, self.folder / name / "tree", self.cmake_folder)
        except SetupError:  # which the self-check may put better
            check_plain_calls(replayer(tree, self.folder / name, self.cmake_folder))
            raise

    def prepare(self) -> tuple[Fixed, Path | None]:
        """A known bug that the base does not have is left in, as the change has brought it back."""
        fixed = self.fixed(self.tree, "fixed")
        base = None
        if self.arguments.base is not None:
            old = self.fixed(revision_of(self.tree, self.arguments.base, self.folder / "revision"),
                             "base")
            base = replayer(old.copy, self.folder / "base", self.cmake_folder)
            for fix in list(fixed.fixes):
                if not old.present.intersection(fix.bugs):
                    print(f"The base does not have the known bug {fix.title}, but this tree does")
                    fixed.without(fix, fixed.copy)
                    fixed.fixes.remove(fix)
        if fixed.fixes:
            print("Known bugs, fixed in a copy so that they hide nothing:",
                  *(fix.title for fix in fixed.fixes), sep="\n  ", flush=True)
        for trouble in fixed.troubles:
            print(f"Note: {trouble}.\n  That bug cannot be told from a new one, and is reported "
                  "unless --base has it too.", flush=True)
        return fixed, base

    def write_case(self, trace: Path, fix: Fix | None) -> str:
        """Gives the patch's path, once the case has failed in the tree's own suite."""
        text, tests = trace.read_text(), read_tests(self.tree)
        verdict = "this tree has no place for one"
        case: Case | None = OF_KNOWN_BUGS.get(fix.bugs[0]) if fix else None
        try:
            message = re.findall(r"^# linux breaks \S+: (.*)", text, re.MULTILINE)
            header = (self.tree / HEADER).read_text("latin-1")
            case = case or case_of(text, "".join(message), header)
        except NoCase:
            verdict = "it cannot make these calls"
        if case and tests:
            copy = self.out / "suite"
            if not (copy / SOURCE).exists() or read_source(copy) != read_source(self.tree):
                copy_suite(self.tree, copy)
            verdict = verdict_on(case, copy)
        if verdict != "fails" or not case:
            verdict = "it does not see what goes wrong" if verdict == "passes" else verdict
            print(f"No case for {FOLDER} shows {trace.name}: {verdict}")
            return ""
        patch = trace.with_suffix(".patch")
        patch.write_bytes(difference(TESTS, tests, with_case(tests, case)).encode("latin-1"))
        print(f"A case that fails in {FOLDER}, with `make NUMA=1`:\npatch: {patch}")
        return str(patch)

    def seek_known(self, fixed: Fixed, campaign: Campaign, findings: NewFindings) -> None:
        """Each in a copy that has only that one."""
        plan, programs = campaign.plan, findings.programs
        for fix in fixed.fixes:
            print(f"\nSeeking {fix.title}", flush=True)
            findings.known = fix, programs.path(LINUX, "replay")
            findings.programs = Programs(
                [LINUX], plan.engines[:1], fixed.without(fix, self.folder / "one/tree"),
                self.folder / "one", self.cmake_folder)
            turn = Campaign(replace(plan, engines=plan.engines[:1]), findings.programs, findings)
            turn.run()
            campaign.total_runs += turn.total_runs
            if turn.was_interrupted:
                raise KeyboardInterrupt
        findings.known, findings.programs = None, programs

    def run(self, engines: list[str]) -> dict[str, Any]:
        arguments = self.arguments
        fixed, base = self.prepare()
        programs = Programs([LINUX], engines, fixed.copy, self.folder, self.cmake_folder)
        # With a base that passes, a broken plain call is the change's finding.
        check_plain_calls(base or programs.path(LINUX, "replay"))
        if arguments.merge is not None:
            sources = [self.out / "corpus" / LINUX.name, *arguments.merge]
            return {"findings": [] if merge(LINUX, programs, sources, CORPUS / str(LINUX.stored))
                    else [LINUX.name]}
        findings = NewFindings(programs, self.out, base)
        seeds = [] if arguments.empty_corpus else stored_seeds(LINUX, programs)
        plan = plan_for(arguments, {LINUX: seeds}, engines, False, self.out)
        if arguments.no_known:
            plan = replace(plan, seconds=plan.seconds / (len(fixed.fixes) + 1))
        campaign = Campaign(plan, programs, findings)
        if arguments.no_known:
            self.seek_known(fixed, campaign, findings)
            campaign = Campaign(plan, programs, findings, campaign.total_runs)
        campaign.run()
        cases = self.judge(fixed, findings)
        result = campaign.close()
        for row in result["findings"]:
            row["test"] = cases.get(row["trace"]) or None
        return result | {"known": [name for fix in fixed.fixes for name in fix.bugs
                                   if name in fixed.present]}

    def judge(self, fixed: Fixed, findings: NewFindings) -> dict[str, str]:
        traces = [path for path, _ in findings.saved.values() if path.suffix == ".trace"]
        for path in traces:
            if path.name.startswith(f"{LINUX.name}-unknown-"):
                raise SetupError(f"{UNKNOWN}: {path} leads to code that the shim cannot run")
        cases = {str(path): self.write_case(path, findings.causes.get(path)) for path in traces}
        doubtful = [path for path in traces if path not in findings.causes and not cases[str(path)]]
        if doubtful and fixed.fixes:
            replay = replayer(self.tree, self.folder / "unfixed", self.cmake_folder)
            for path in doubtful:
                if not fails(replay, path):
                    print(f"{path.name} fails only with our fixes, which may be to blame")
        return cases


def fuzz_memblock(arguments: argparse.Namespace, engines: list[str], out: Path) -> dict[str, Any]:
    return Session(arguments, out).run(engines)
