"""Debian's arm64 kernel, booted on a tree that the library wrote."""

import re
import subprocess
import unittest
from pathlib import Path

from oracle import OK
from support import TreeTest, compile_tree, run

MACHINE = ["qemu-system-aarch64", "-machine", "virt", "-cpu", "cortex-a57", "-m", "512",
           "-nodefaults", "-nic", "none", "-display", "none"]
POOLS = """
/ { reserved-memory { #address-cells = <2>; #size-cells = <2>; ranges;
    top@5ff00000 { reg = <0 0x5ff00000 0 0x100000>; };
    cma { compatible = "shared-dma-pool"; reusable; linux,cma-default; size = <0 0x2000000>; };
}; };
"""


class Linux(TreeTest):
    def early_log(self, blob):
        """With -dtb, QEMU would put its own memory nodes back. So a few instructions start it."""
        kernel = max(Path("/usr/lib/debian-installer/images").glob("*/arm64/text/*/arm64/linux"))
        (self.here / "tree").write_bytes(blob)
        # movz x0, #0x4800, lsl #16; movz x4, #0x4020, lsl #16; br x4
        (self.here / "start").write_bytes(bytes.fromhex("0000a9d2 0404a8d2 80001fd6"))
        loads = [f"file={kernel},addr=0x40200000", "file=tree,addr=0x48000000",
                 "file=start,addr=0x47000000,cpu-num=0"]
        command = [*MACHINE, "-serial", "stdio", "-no-reboot",
                   *(word for load in loads for word in ["-device", f"loader,force-raw=on,{load}"])]
        log = ""
        with subprocess.Popen(["timeout", "300", *command], cwd=self.here, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True,
                              errors="replace") as qemu:
            for line in qemu.stdout:
                log += line
                if "Unable to mount root fs" in line:
                    break
            qemu.terminate()
        return log

    def test_it_boots_and_keeps_what_was_reserved(self):
        run(*MACHINE, "-machine", "dumpdtb=qemu.dtb", cwd=self.here)
        source = run("dtc", "-q", "-O", "dts", self.here / "qemu.dtb").decode() + POOLS + \
            '/ { chosen { bootargs = "earlycon memblock=debug"; }; };'
        answer = self.dump(compile_tree(source), options="t")
        self.assertEqual(answer["write_status"], OK)
        log = self.early_log(answer["copy"])

        def logged(pattern):
            return sorted({(int(low, 16), int(high, 16) + 1)
                           for low, high in re.findall(pattern, log)})

        self.assertIn("Unable to mount root fs", log)
        self.assertEqual(logged(r"node +0: \[mem (\w+)-(\w+)\]"), [
            (0x40000000, 0x53000000), (0x53000000, 0x53100000), (0x53100000, 0x54000000),
            (0x54200000, 0x60000000)])
        self.assertRegex(log, r"memory\[\w+\]\s+\[0x0*53000000-.* flags: 0x4")
        reserved = logged(r" reserved\[\w+\]\s+\[(\w+)-(\w+)\]")
        self.assertLessEqual({(0x51000000, 0x51300000), (0x52000000, 0x52001000)}, set(reserved))
        self.assertIn(f"created CMA memory pool at {answer['placed'][0].base:#018x}", log)
        self.assertNotIn("OVERLAP", log)


if __name__ == "__main__":
    unittest.main()
