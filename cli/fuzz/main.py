"""Where launch.c starts `bootproof fuzz`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.append(str(Path(__file__).resolve().parents[2] / "fuzz/subjects/linux/memblock/probe"))
    from fuzzing.command import main
    from project import run_main

    run_main("bootproof fuzz", lambda: main(is_for_checkout=False))
