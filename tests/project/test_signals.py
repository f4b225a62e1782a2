"""A run that is stopped ends, keeps its work, and leaves no process behind.

Frama-C can loop for ever on Ctrl-C, and libFuzzer can deadlock. That is rare, so here the tools
are made deaf to it.
"""

import os
import shutil
import signal
import subprocess
import time
import unittest
from contextlib import suppress
from pathlib import Path

from scripts import ROOT, InScratch

FUZZ = ["--out", "out", "--engine", "libfuzzer", "--empty-corpus", "--seed", "1"]
PATIENCE = 120  # seconds, for what takes at most five; it only turns a hang into a failure


class Signals(InScratch):
    def setUp(self):
        super().setUp()
        self.log = self.here / "log"

    def processes(self):
        """The command of each process that works in the scratch folder, by its id."""
        commands = {}
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):  # it has ended, or is not ours
                if (folder / "cwd").readlink().is_relative_to(self.here.resolve()):
                    commands[int(folder.name)] = (folder / "cmdline").read_text().split("\0")
        return commands

    def engines(self):
        return [pid for pid, words in self.processes().items() if words[0].endswith("_libfuzzer")]

    def send(self, number, pids):
        for pid in pids:
            with suppress(ProcessLookupError):
                os.kill(pid, number)

    def start(self, is_under_way, *command):
        with self.log.open("w") as log:
            child = subprocess.Popen(["env", "--default-signal", *command], cwd=self.here,
                                     stdout=log, stderr=log, start_new_session=True)
        self.addCleanup(lambda: self.send(signal.SIGKILL, self.processes()))
        while not is_under_way():
            self.assertIsNone(child.poll(), self.log.read_text())
            time.sleep(0.1)
        return child

    def ending(self, child):
        """Its status, once all that it started has ended too."""
        deadline = time.monotonic() + PATIENCE
        while left := self.processes():
            self.assertLess(time.monotonic(), deadline, left)
            time.sleep(0.1)
        return child.wait()

    def stop_proof(self, number, *command):
        self.add_tool("frama-c", '[ "$1" != --version ] || exec "$REAL" "$1"\n'
                                 "trap '' INT TERM; mktemp >new; mv new started; exec sleep inf")
        started = self.here / "started"
        child = self.start(started.exists, ROOT / "proofs/prover", "sh", "-c",
                           'REAL=$(command -v frama-c) PATH=$PWD/bin:$PATH exec "$@"', "-",
                           *command)
        os.killpg(child.pid, number)
        status = self.ending(child)
        self.assertFalse(Path(started.read_text().strip()).exists(), "a temporary file is left")
        started.unlink()
        return status

    def test_a_stopped_proof(self):
        for folder in ["alloc", "spec", "proofs"]:
            shutil.copytree(ROOT / folder, self.here / folder)
        for number in [signal.SIGINT, signal.SIGTERM]:
            status = self.stop_proof(number, ROOT / "ci/prove", "--no-cache", "--tree", self.here)
            self.assertEqual((status, self.log.read_text()), (2, "ci/prove: interrupted\n"))

    def test_a_stopped_proof_of_a_caller(self):
        self.add_tool("pkg-config", "true")
        for number in [signal.SIGINT, signal.SIGTERM]:
            status = self.stop_proof(number, ROOT / "examples/verified-boot/prove")
            self.assertEqual(status, -number)

    def test_ctrl_c_that_breaks_a_lock(self):
        program = ("import project, signal, threading\n"
                   "def main():\n"
                   "    try: signal.raise_signal(signal.%s)\n"
                   "    finally: threading.Lock().release()\n"
                   "project.run_main('script', main)")
        for name, status, ending in [("SIGINT", 2, "script: interrupted\n"),
                                     ("SIGCONT", 1, "release unlocked lock\n")]:
            output = self.call("env", "--default-signal", "python3", "-Bc", program % name,
                               status=status, PYTHONPATH=str(ROOT / "cli/fuzz"))
            self.assertTrue(output.endswith(ending), output)

    def test_what_a_stopped_run_discovered_is_kept(self):
        def discoveries():
            return list(self.here.glob("out/work/*/0/new/*"))

        options = [*FUZZ, "--target", "trace"]
        for number, expected in [(signal.SIGHUP, 2), (signal.SIGKILL, -signal.SIGKILL)]:
            child = self.start(discoveries, ROOT / "ci/fuzz", *options, "--seconds", "3600")
            os.killpg(child.pid, number)
            self.assertEqual(self.ending(child), expected)
            discovered = {path.read_bytes() for path in discoveries()}
            self.ci("fuzz", *options, "--runs", 1, status=0)
            self.assertLessEqual(discovered,
                                 {path.read_bytes() for path in self.here.glob("out/corpus/*/*")})
            shutil.rmtree(self.here / "out")

    def test_a_killed_run_takes_its_engine_and_the_engines_jobs_along(self):
        child = self.start(lambda: len(self.engines()) >= 3, ROOT / "ci/fuzz", *FUZZ,
                           "--target", "trace", "--jobs", "2", "--seconds", "3600")
        self.send(signal.SIGSTOP, self.engines())
        child.kill()
        self.assertEqual(self.ending(child), -signal.SIGKILL)

    def test_a_target_that_is_run_directly(self):
        """It is two processes: a watcher, and its child that fuzzes."""
        def is_watching():
            return "INITED" in self.log.read_text() and any(
                ") S " in Path(f"/proc/{pid}/stat").read_text() and os.getsid(pid) == pid
                for pid in self.engines())

        self.ci("fuzz", *FUZZ, "--target", "bootmem", "--runs", 1, status=0)
        interrupted = 72  # libFuzzer's status
        for number, expected in [(signal.SIGINT, interrupted), (signal.SIGKILL, -signal.SIGKILL)]:
            watcher = self.start(is_watching, "out/programs/bootmem_libfuzzer", "-seed=1")
            self.send(signal.SIGSTOP, set(self.engines()) - {watcher.pid})
            watcher.send_signal(number)
            self.assertEqual(self.ending(watcher), expected, self.log.read_text())
            self.assertEqual(list(self.here.glob("*.trace")), [])


if __name__ == "__main__":
    unittest.main()
