"""The data files of ci/mutation/: which functions are left out, and why each survivor survives."""

from dataclasses import dataclass
from pathlib import Path

from project import SetupError


@dataclass(frozen=True)
class Reasons:
    unreached: dict[str, str]  # by function
    equivalent: dict[str, str]  # by mutant: no caller can tell it from the original
    allowed: dict[str, str]  # by mutant: a caller can, but it is no bug

    def of(self, mutant: str) -> str | None:
        return self.equivalent.get(mutant) or self.allowed.get(mutant)


def read_reasons(path: Path) -> Reasons:
    tables: dict[str, dict[str, str]] = {"unreached": {}, "equivalent": {}, "allowed": {}}
    data = path.read_bytes()
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    for number, line in enumerate(data.decode(encoding, errors="replace").splitlines(), 1):
        words = line.split(maxsplit=2)
        if not words or words[0].startswith("#"):
            continue
        if len(words) < 3 or words[0].lower() not in tables:
            raise SetupError(f"{path}:{number}: expected one of {', '.join(tables)}, then a name "
                             "and a reason")
        if any(words[1] in table for table in tables.values()):
            raise SetupError(f"{path}:{number}: {words[1]} is listed twice")
        tables[words[0].lower()][words[1]] = words[2].strip()
    return Reasons(**tables)
