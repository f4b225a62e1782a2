"""The files of c/. A line that ends in "//if NAME" is kept only when NAME holds."""

import re
from pathlib import Path

FOLDER = Path(__file__).parent / "c"


def template(name: str, holding: set[str]) -> str:
    lines = [re.fullmatch(r"(.*?)(?: //if (\S+))?", line)
             for line in (FOLDER / name).read_text().splitlines()]
    return "".join(f"{line[1]}\n" for line in lines if line and line[2] in {None, *holding})
