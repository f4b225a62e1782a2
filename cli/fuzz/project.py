"""What every script needs to know about the checkout, or about its installed copy."""

import io
import os
import re
import signal
import stat
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Callable, NoReturn, TextIO

ROOT = Path(__file__).resolve().parents[2]
IS_CHECKOUT = (ROOT / "ci").is_dir()
BUILD = Path(os.environ.get("BOOTPROOF_BUILD") or ROOT / "build").resolve()
POLL_SECONDS = 0.2

was_interrupted = False  # only the main thread gets the exception; the others can look here


class SetupError(Exception):
    """Bad input or a broken tool: exit 2, as against a finding."""


def printable(text: bytes) -> str:
    return re.sub(r"[^\n\t -~]", "?", text.decode(errors="replace"))


def run_unless_interrupted(command: list[str], **options: Any) -> subprocess.CompletedProcess[str]:
    """As subprocess.run, but in any thread an interruption kills the tool. Not for one that
    must clean up, as make must, or that saves work after an interruption."""
    with subprocess.Popen(command, **options) as child:
        try:
            while not was_interrupted:
                with suppress(subprocess.TimeoutExpired):
                    streams = child.communicate(timeout=POLL_SECONDS)
                    return subprocess.CompletedProcess(command, child.returncode, *streams)
        finally:
            child.kill()
    raise KeyboardInterrupt


def output_of(command: list[str], folder: Path = ROOT, environment: dict[str, str] | None = None,
              run: Callable[..., subprocess.CompletedProcess[str]] = subprocess.run) -> str:
    """Both streams of a tool that must succeed."""
    try:
        done = run(command, cwd=folder, env=environment, text=True, stdout=subprocess.PIPE,
                   stderr=subprocess.STDOUT)
    except FileNotFoundError as error:
        raise SetupError(f"{error.filename} is missing") from error
    if done.returncode != 0:
        raise SetupError(f"{command[0]} failed:\n{done.stdout[-4000:]}")
    return done.stdout


def can_write(folder: Path) -> bool:
    """Makes it if need be."""
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder.is_dir() and os.access(folder, os.W_OK)


def build_folder(name: str = "") -> Path:
    if not can_write(BUILD / name):
        raise SetupError(f"cannot write to {BUILD / name}; set BOOTPROOF_BUILD to a folder that "
                         "you can write")
    return BUILD / name


def lacking(*packages: str) -> str:
    """Nothing, if these of ci/packages.txt are here or can be installed; else what to do."""
    done = subprocess.run([ROOT / "ci/install", *packages], stderr=subprocess.PIPE, text=True)
    if done.returncode:
        return done.stderr.splitlines()[-1].partition(": ")[2]
    print(done.stderr, end="", file=sys.stderr)
    return ""


@cache
def llvm_tool(name: str) -> str:
    """Beside the clang in use. One that is first on PATH may not match."""
    resources = output_of(["clang", "-print-resource-dir"]).strip()
    return os.path.normpath(f"{resources}/../../../bin/{name}")


def interrupt(number: int, _: object) -> None:
    """A hang-up is like Ctrl-C, so that work is saved. Its terminal takes no more output."""
    global was_interrupted
    was_interrupted = True
    if number != signal.SIGINT:
        signal.signal(number, signal.SIG_IGN)  # a shell passes on the one that we already have
    for stream in (sys.stdout, sys.stderr):
        if number == signal.SIGHUP and not stat.S_ISREG(os.fstat(stream.fileno()).st_mode):
            silence(stream)
    raise KeyboardInterrupt


def silence(stream: TextIO) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def run_main(program: str, main: Callable[[], int]) -> NoReturn:
    """Whatever the machine refuses is exit 2 and one line."""
    for number in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, interrupt)
    try:
        if not sys.stdout:
            raise SetupError("cannot write to standard output")
        if isinstance(sys.stdout, io.TextIOWrapper):
            # Held back, argparse's help fails in the flush below; argparse itself hides errors.
            sys.stdout.reconfigure(write_through=False)
        try:
            sys.exit(main())
        finally:
            sys.stdout.flush()
    except SetupError as error:
        trouble = str(error)
    except KeyboardInterrupt:
        trouble = "interrupted"
    except RuntimeError:  # from a lock, if the interruption came while Python was taking it
        if not was_interrupted:
            raise
        trouble = "interrupted"
    except OSError as error:
        trouble = f"{error.filename or 'cannot go on'}: {error.strerror or error}"
        silence(sys.stdout)
    trouble = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", trouble)
    print(f"{program}: {trouble}", file=sys.stderr)
    sys.exit(2)
