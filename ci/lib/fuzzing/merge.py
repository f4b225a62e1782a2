"""Merges inputs into the stored corpus, and keeps the fewest that cover as much."""

import shutil
import tempfile
from pathlib import Path

from fuzzing.engines import libfuzzer_options
from fuzzing.targets import CORPUS, Programs, Target
from project import SetupError, output_of


def merge(target: Target, programs: Programs, sources: list[Path], stored: Path) -> str:
    stored.mkdir(parents=True, exist_ok=True)
    before = list(stored.iterdir())
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / "kept").mkdir()
        output_of([str(programs.path(target, "libfuzzer")), *libfuzzer_options(target),
                   "-set_cover_merge=1", "kept", *map(str, [stored, *sources])], scratch)
        # libFuzzer drops an input that fails, and that one matters most.
        if any(scratch.glob("crash-*")) or any(scratch.glob("*.trace")):
            raise SetupError(f"an input of {target.name} fails, so nothing was merged; "
                             f"run {programs.path(target, 'replay')} replay on the folders")
        kept = {path.name: path for path in (scratch / "kept").iterdir()}
        for path in kept.values():
            shutil.copy(path, stored)
        for path in before:
            if kept and path.name not in kept:
                path.unlink()
    return f"{target.name}: {len(before)} inputs before, {len(kept)} now, in {stored}"


def merge_all(targets: list[Target], programs: Programs, out: Path, folders: list[Path]) -> None:
    for target in targets:
        if target.stored:
            earlier = out / "corpus" / target.name
            earlier.mkdir(parents=True, exist_ok=True)
            print(merge(target, programs, [earlier, *folders], CORPUS / target.stored), flush=True)
