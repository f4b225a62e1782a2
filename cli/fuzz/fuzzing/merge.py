"""Merges inputs into the stored corpus, and keeps the fewest that cover as much."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from fuzzing.engines import libfuzzer_options
from fuzzing.targets import Programs, Target
from project import output_of


def merge(target: Target, programs: Programs, sources: list[Path], stored: Path) -> bool:
    """False, with nothing changed, if an input fails: libFuzzer would drop it in silence."""
    stored.mkdir(parents=True, exist_ok=True)
    folders = [str(folder) for folder in (stored, *sources) if folder.is_dir()]
    replay = subprocess.run([programs.path(target, "replay"), "replay", *folders], text=True,
                            errors="replace", capture_output=True)
    if "FINDING" in replay.stderr:
        print(f"{replay.stderr[:4000]}\n{target.name}: an input fails, so nothing was merged")
        return False

    before = list(stored.iterdir())
    with tempfile.TemporaryDirectory() as scratch:
        output_of([str(programs.path(target, "libfuzzer")), *libfuzzer_options(target),
                   "-set_cover_merge=1", scratch, *folders],
                  Path(scratch), os.environ | {"BOOTPROOF_SHRINK": "0"})
        kept = {Path(shutil.copy(path, stored)) for path in Path(scratch).iterdir()}
    for path in before:
        # A file that a person has named stays.
        if kept and path not in kept and re.fullmatch("[0-9a-f]{40}", path.name):
            path.unlink()
    print(f"{target.name}: {len(before)} inputs before, {len(list(stored.iterdir()))} now, "
          f"in {stored}", flush=True)
    return True
