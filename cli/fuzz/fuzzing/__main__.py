"""Where ci/fuzz starts: the same command, which may also fuzz the project's own targets."""

from fuzzing.command import main
from project import run_main

run_main("ci/fuzz", lambda: main(is_for_checkout=True))
