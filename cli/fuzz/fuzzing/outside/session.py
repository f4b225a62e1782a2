"""One run on an outside allocator, from its settings to the closing report."""

import argparse
import os
import random
import textwrap
from pathlib import Path
from typing import Any

from fuzzing.campaign import Campaign, plan_for, rescue_discoveries
from fuzzing.counts import read_counts
from fuzzing.engines import usable_engines
from fuzzing.outside.adapter import Calls, Written
from fuzzing.outside.findings.bugs import Bugs, shown
from fuzzing.outside.build import Build
from fuzzing.outside.findings.causes import Bug, is_extreme, words_for
from fuzzing.outside.findings.coverage import Reach, has_llvm
from fuzzing.outside.folder import Folder
from fuzzing.outside.pieces import opening, read_pieces, state_of
from fuzzing.outside.service import write_service_files
from fuzzing.outside.settings import FILE_NAME, PROMISES, Settings, hand_written_adapter
from fuzzing.outside.trial import Trial
from fuzzing.targets import Target, workspace

# With no --seconds, a run ends so long after its latest finding.
GRACE_SECONDS = 4
SEED_COUNT, SEED_SIZE = 16, 200
WIDTH = 100


def write_adapter(build: Build) -> tuple[Path, list[str]]:
    """Gives it, and what is left untried."""
    settings, folder = build.settings, build.folder
    suffix = ".cpp" if settings.is_cxx else ".c"
    pieces = read_pieces(build)
    headers = folder.build / f"headers{suffix}"
    headers.write_bytes(os.fsencode("\n".join([*opening(build), *state_of(build), ""])))
    build.prepare(headers)
    trial = Trial(Calls(build, pieces))
    return folder.write(f"adapter{suffix}", trial.calls.adapter(trial.run())), trial.notes


def unchecked(adapter: Written, settings: Settings) -> list[str]:
    if not adapter.section:
        return []
    is_ranges = adapter.has("range_bits")
    applies = {"fits": is_ranges, "merges": adapter.has("free"), "double-free": adapter.has("free"),
               "any-arena": adapter.has("init") or adapter.has("add") and not is_ranges}
    rows = [f"--promise {name}: {words}" for name, (macro, words) in PROMISES.items()
            if applies[name] and macro not in adapter.text]
    align = adapter.number("min_align")
    if not settings.align and not adapter.has("max_align"):
        rows.append(f"--align N: every block is aligned to more than {align}")
    if is_ranges and align > 1:
        rows.append(f"--align N: it takes ranges that are not multiples of {align}")
    return rows


def print_bugs(title: str, bugs: list[Bug]) -> None:
    if bugs:
        print(f"\n{title}")
    for bug in bugs:
        place = bug.program or bug.trace
        needs = f"needs {words_for(bug.cause)}; " if words_for(bug.cause) else ""
        print(f"  {bug.headline}\n    {needs}{shown(place) if place else ''}")


def print_reach(reaches: list[Reach]) -> None:
    if not reaches:
        print("\nLines are not counted: " + ("install llvm" if not has_llvm() else
                                             "no source of the allocator was compiled here"))
    for reach in reaches:
        print(f"\n{shown(reach.file)}: reached {len(reach.lines(reached=True))} of "
              f"{len(reach.counts)} lines")
        if reach.gaps():
            print(textwrap.fill(f"never reached: {', '.join(reach.gaps())}", WIDTH,
                                initial_indent="  ", subsequent_indent="    ",
                                break_on_hyphens=False))


def fuzz_outside(settings: Settings, arguments: argparse.Namespace, engines: list[str],
                 out: Path) -> dict[str, Any]:
    engines = usable_engines(engines, settings.bits)
    target = Target(settings.name, 1, (), allocator="memblock", is_outside=True)
    with workspace(out):
        rescue_discoveries(out)
        build = Build(settings, Folder(out), engines)
        print(f"Building {target.name} in {shown(out)}", flush=True)
        untried: list[str] = []
        if settings.pieces:
            adapter, untried = write_adapter(build)
        else:
            adapter = hand_written_adapter(settings) or Path()
            (build.folder.build / "headers.c").write_text("")
            build.prepare(build.folder.build / "headers.c")
        build.make_programs(adapter if settings.pieces else None)
        build.folder.write(FILE_NAME, settings.as_json(out))
        write_service_files(build, adapter)

        is_brief = not arguments.seconds and not arguments.runs
        bugs = Bugs(build, adapter, GRACE_SECONDS if is_brief else float("inf"))
        bugs.recheck()
        dice = random.Random(0)
        seeds = [dice.randbytes(SEED_SIZE) for _ in range(SEED_COUNT)]
        campaign = Campaign(plan_for(arguments, {target: seeds}, engines, True, out), build, bugs)
        campaign.run()
        return close(bugs, campaign, target, unchecked(bugs.adapter, settings),
                     untried + bugs.notes)


def close(bugs: Bugs, campaign: Campaign, target: Target, promises: list[str],
          untried: list[str]) -> dict[str, Any]:
    counts = read_counts(campaign.counts_folder(target))
    reaches = bugs.reaches(target)
    print(f"\n{counts.table()}", end="")
    print_reach(reaches)
    for title, rows in [("Not checked, until you promise it:", promises), ("Not tried:", untried)]:
        if rows:
            print(f"\n{title}", *rows, sep="\n  ")
    found = list(bugs.bugs.values())
    found += [Bug("no-success", "a call never succeeds", [], None, path, seconds)
              for path, seconds in bugs.saved.values()]
    print_bugs("Findings:", [bug for bug in found if not is_extreme(bug.cause)])
    print_bugs("Findings that need an extreme argument:",
               [bug for bug in found if is_extreme(bug.cause)])
    if alike := [words_for(cause) for cause in bugs.explained if words_for(cause)]:
        print(f"\nIt also fails with {', and with '.join(alike)}, which looks like the same bug.")
    if found:
        print("\nOne bug can hide another like it, so run this again once it is fixed."
              + " To go on for longer now, give --seconds." * bugs.has_enough())
    print(f"\n{campaign.verdict(len(found))}")
    return campaign.result() | {
        "findings": [{"message": bug.headline, "cause": bug.cause, "extreme": is_extreme(bug.cause),
                      "calls": bug.calls, "program": bug.program and str(bug.program),
                      "trace": bug.trace and str(bug.trace)} for bug in found],
        "coverage": [{"file": str(reach.file), "reached": reach.lines(reached=True),
                      "never_reached": reach.lines(reached=False)} for reach in reaches],
        "not_checked": promises, "not_tried": untried}
