"""Writes what a fuzzing service needs to build the project with no bootproof installed."""

import gzip
import io
import re
import shlex
import tarfile
from pathlib import Path

from fuzzing.outside.build import BOUNDS, HARNESS_FLAGS, Build, harness_files
from fuzzing.outside.templates import template
from project import ROOT

ONE_PROCESS = "fuzz/subjects/plain/link/one_process.c"


def harness_archive() -> bytes:
    """The same bytes for the same sources, so that it changes in git only when they do."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for path in [*harness_files(), ROOT / BOUNDS, ROOT / ONE_PROCESS]:
            entry = tarfile.TarInfo(str(path.relative_to(ROOT)))
            entry.size = path.stat().st_size
            archive.addfile(entry, io.BytesIO(path.read_bytes()))
    return gzip.compress(packed.getvalue(), compresslevel=6, mtime=0)


def write_service_files(build: Build, adapter: Path) -> None:
    folder = build.folder
    words = {"NAME": [build.settings.name], "BOUNDS": [BOUNDS], "HARNESS_FLAGS": HARNESS_FLAGS,
             "FLAGS": [flag for flag in build.flags() if flag not in build.machine],
             "SOURCES": list(map(folder.relative, dict.fromkeys([adapter, *build.sources]))),
             "LIBRARIES": list(map(folder.relative, build.linked))}
    script = re.sub(r"@([A-Z_]+)@", lambda name: shlex.join(words[name[1]]),
                    template("build.sh.in", set()))
    folder.write("build.sh", script, is_program=True)
    folder.write("harness.tar.gz", harness_archive())
    folder.write(".gitignore", "/build/\n/work/\n/a.out\n")
