"""What every script needs to know about the checkout."""

import subprocess
import sys
from pathlib import Path
from typing import Callable, NoReturn

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"


class SetupError(Exception):
    """Bad input or a broken tool: exit 2, as against a finding."""


def output_of(command: list[str], folder: Path = ROOT,
              environment: dict[str, str] | None = None) -> str:
    """Both streams of a tool that must succeed."""
    try:
        done = subprocess.run(command, cwd=folder, env=environment, text=True, check=False,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    except FileNotFoundError as error:
        raise SetupError(f"{error.filename} is missing") from error
    if done.returncode != 0:
        raise SetupError(f"{command[0]} failed:\n{done.stdout[-4000:]}")
    return done.stdout


def run_main(program: str, main: Callable[[], int]) -> NoReturn:
    try:
        sys.exit(main())
    except SetupError as error:
        print(f"{program}: {error}", file=sys.stderr)
        sys.exit(2)
