"""The project's folder. A file in it is replaced only while it is as we wrote it."""

import hashlib
import json
import os
import re
from contextlib import suppress
from pathlib import Path

from fuzzing.outside.settings import SYSTEM_HEADERS

RECORD = ".written.json"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Folder:
    def __init__(self, path: Path):
        self.path = path
        self.build = path / "build"
        self.build.mkdir(exist_ok=True)
        self.written: dict[str, str] = {}
        with suppress(OSError, ValueError, TypeError):  # then all counts as edited
            self.written = dict(json.loads((path / RECORD).read_text()))

    def write(self, name: str, text: str | bytes, is_program: bool = False) -> Path:
        content = os.fsencode(text)
        path = self.path / name
        if path.exists() and digest(path.read_bytes()) not in (self.written.get(name),
                                                               digest(content)):
            news = ""
            if self.written.get(name) != digest(content):
                news = f"; what this run would write is in {name}.new"
                self.write(f"{name}.new", content)
            print(f"Keeping {name}, which you have edited{news}", flush=True)
            return path
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
        if is_program:
            path.chmod(0o755)
        self.written[name] = digest(content)
        (self.path / RECORD).write_text(json.dumps(self.written, indent=1, sort_keys=True) + "\n")
        return path

    def relative(self, path: Path) -> str:
        """Never one that a command would take for an option."""
        name = os.path.relpath(path, self.path)
        return name if name.startswith("../") else f"./{name}"

    def include_line(self, header: Path) -> str:
        """C cannot quote every name, so a strange one is reached by a link."""
        if header.is_relative_to(SYSTEM_HEADERS):
            return f"#include <{header.relative_to(SYSTEM_HEADERS)}>"
        name = os.path.relpath(header, self.path)
        if not re.fullmatch(r"[\w ./+-]+", name, re.ASCII):
            name = f"header-{digest(os.fsencode(name))[:8]}.h"
            if not (self.path / name).is_symlink():
                (self.path / name).symlink_to(self.relative(header))
        return f'#include "{name}"'
