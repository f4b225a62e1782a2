"""Chooses what to fuzz, and gives the exit status."""

import argparse
import json
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from fuzzing.arguments import parse_arguments
from fuzzing.campaign import fuzz_targets, rescue_discoveries
from fuzzing.engines import ENGINES, usable_engines
from fuzzing.linux.patches import print_patches
from fuzzing.linux.session import fuzz_memblock
from fuzzing.merge import merge
from fuzzing.outside.session import fuzz_outside
from fuzzing.outside.settings import FILE_NAME, read_settings, settings_from
from fuzzing.targets import (CORPUS, LINUX, OTHER_LINUX, OWN_TARGETS, Programs, Target,
                             linux_version, require_linux, workspace)
from project import BUILD, SetupError, build_folder, lacking

Result = dict[str, Any]


def chosen_targets(arguments: argparse.Namespace) -> list[Target]:
    if arguments.linux:
        require_linux(arguments.linux)
    others = [target for target in OTHER_LINUX if target.name == arguments.target]
    for target in others:
        if not (arguments.linux / OTHER_LINUX[target]).is_file():
            raise SetupError(f"{arguments.linux} has no {OTHER_LINUX[target]}")
    targets = (others or [LINUX]) if arguments.linux else [
        target for target in OWN_TARGETS if arguments.target in (None, target.name)]
    if arguments.merge is not None and not (targets := [t for t in targets if t.stored]):
        raise SetupError(f"{arguments.target} stores no inputs, so there is nothing to merge")
    return targets


def run_targets(arguments: argparse.Namespace, targets: list[Target], engines: list[str],
                out: Path) -> Result:
    of_linux = f" from Linux {linux_version(arguments.linux)}" if arguments.linux else ""
    print(f"Building {', '.join(target.name for target in targets)}{of_linux}", flush=True)
    if targets == [LINUX]:
        return fuzz_memblock(arguments, engines, out)
    programs = Programs(targets, engines, arguments.linux, out / "programs")
    if arguments.merge is None:
        return fuzz_targets(arguments, targets, engines, programs, out)
    return {"findings": [target.name for target in targets if not merge(
        target, programs, [out / "corpus" / target.name, *arguments.merge],
        CORPUS / str(target.stored))]}


def fuzz_ours_or_linux(arguments: argparse.Namespace, engines: list[str], out: Path,
                       is_for_checkout: bool) -> Result:
    """In a checkout it installs what it lacks, and what it cannot have is exit 2."""
    targets = chosen_targets(arguments)
    if arguments.linux and out.is_relative_to(arguments.linux) and not (
            is_for_checkout and BUILD.is_relative_to(arguments.linux)):
        raise SetupError("--out must lie outside the Linux tree")
    needs = {name: ENGINES[name].NEEDS for name in engines if is_for_checkout}
    needs |= {target.name: target.needs for target in targets if target.needs}
    if not is_for_checkout:
        engines = usable_engines(engines, None)
    with workspace(out):
        rescue_discoveries(out)
        fixes = {name: fix for name, package in needs.items() if (fix := lacking(package))}
        engines = [name for name in engines if name not in fixes]
        targets = [target for target in targets if target.name not in fixes]
        result = run_targets(arguments, targets, engines, out) if engines and targets else {}
    if fixes:
        trouble = f"{' and '.join(fixes)} NOT RUN: {lacking(*(needs[name] for name in fixes))}"
        if not result.get("findings"):
            raise SetupError(trouble)
        print(trouble)
    return result


def default_folder(arguments: argparse.Namespace, is_for_checkout: bool) -> Path:
    if is_for_checkout:
        return build_folder("fuzzing")
    if not arguments.linux:
        raise SetupError("name an allocator's files, a project with --out, or --linux; see --help")
    if Path.cwd().is_relative_to(arguments.linux):  # nothing is written into the tree
        return Path(tempfile.mkdtemp(prefix="fuzz-linux-"))
    return Path("fuzz-linux")


def fuzz(arguments: argparse.Namespace, is_for_checkout: bool) -> Result:
    engines = [arguments.engine] if arguments.engine else list(ENGINES)
    if arguments.merge is not None:
        engines = ["libfuzzer"]
    if arguments.names_allocator:
        settings = settings_from(arguments)
        out = arguments.out or Path(f"fuzz-{settings.name}")
        return fuzz_outside(settings, arguments, engines, out.resolve())
    out = (arguments.out or default_folder(arguments, is_for_checkout)).resolve()
    if not arguments.linux and (out / FILE_NAME).is_file():
        return fuzz_outside(read_settings(out), arguments, engines, out)
    if not arguments.linux and not is_for_checkout:
        raise SetupError(f"{out} has no {FILE_NAME}; name an allocator's files, or see --help")
    return fuzz_ours_or_linux(arguments, engines, out, is_for_checkout)


def main(is_for_checkout: bool) -> int:
    arguments = parse_arguments(is_for_checkout)
    if arguments.fixes is not None:
        return print_patches(arguments.linux, arguments.fixes or None)
    with redirect_stdout(sys.stderr if arguments.json else sys.stdout):
        result = fuzz(arguments, is_for_checkout)
    if arguments.json:
        print(json.dumps({"version": 1} | result, indent=2))
    return 1 if result.get("findings") else 2 if result.get("interrupted") else 0
