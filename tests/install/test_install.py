"""Uses an installed bootproof, and its package, from outside the checkout."""

import re
import shutil
import unittest

from outside import BUILD, ROOT, Outside

ADDRESSES = {"bootmem": "0x5000\n", "memblock": "0xff000\n"}


class Install(Outside):
    def build_consumer(self, option):
        self.call("cmake", "-S", "consumer", "-B", "out", option)
        self.call("cmake", "--build", "out", "-j2")
        for allocator, address in ADDRESSES.items():
            self.assertEqual(self.call(f"out/use_{allocator}"), address)

    def compile_and_run(self, allocator, *arguments):
        self.call("cc", f"consumer/use_{allocator}.c", *arguments, "-o", "use")
        self.assertEqual(self.call("./use"), ADDRESSES[allocator])

    def use_command(self, prefix):
        shutil.copy(ROOT / "corpus/boots/x86_64-6.12-2g/dmesg.txt", self.here)
        command = prefix / "bin/bootproof"
        self.assertIn("2021736", self.call(command, "explain", "dmesg.txt", "--json"))
        for address, status in [("0xff000", 0), ("0xfe000", 1)]:
            (self.here / "a.trace").write_text("bootproof-trace 1\nallocator memblock\n"
                                               f"add 0 0x100000\nalloc 0x1000 0 => {address}\n")
            self.call(command, "replay", "a.trace", status=status)

    def test_find_package_from_c_and_cxx(self):
        self.build_consumer(f"-DCMAKE_PREFIX_PATH={self.install()}")
        self.call("out/from_cxx")

    def test_pkg_config(self):
        search = str(next(self.install().rglob("pkgconfig")))
        for package in ["bootproof", "bootproof-harness"]:
            flags = self.call("pkg-config", "--cflags", "--libs", package, PKG_CONFIG_PATH=search)
            self.compile_and_run("memblock", *flags.split())

    def test_everything_names_one_version(self):
        prefix = self.install()
        version = self.call(prefix / "bin/bootproof", "--version").split()[1]
        logged = re.findall(r"^## (\S+)", (ROOT / "CHANGELOG.md").read_text(), re.M)
        self.assertEqual(logged[0], version)
        package = next(prefix.rglob("bootproof.pc"))
        self.assertEqual(self.call("pkg-config", "--modversion", package), f"{version}\n")
        (self.here / "version.c").write_text("BP_VERSION_MAJOR BP_VERSION_MINOR BP_VERSION_PATCH")
        for header in [*prefix.glob("include/bootproof/*.h"), *prefix.glob("share/*/vendor/*/*.h")]:
            words = self.call("cc", "-E", "-P", f"-I{prefix}/include", "-include", header,
                              "version.c").split()
            self.assertEqual(".".join(words[-3:]), version, header)

    def test_deb(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.here)
        package = next(self.here.glob("bootproof_*.deb"))
        self.assertIn("libjansson4", self.call("dpkg-deb", "--field", package, "Depends"))
        self.call("dpkg-deb", "--extract", package, "root")
        self.build_consumer(f"-DCMAKE_PREFIX_PATH={self.here}/root/usr")
        self.use_command(self.here / "root/usr")
        said = self.call(self.here / "root/usr/bin/bootproof", "fuzz",
                         "root/usr/share/doc/bootproof/examples/tiny-heap/tiny_heap.c",
                         "-DZERO_SIZE", "--init", "tiny_init(arena, arena_size)", "--alloc",
                         "tiny_alloc(size)", "--free", "tiny_free(block)", "--engine", "libfuzzer",
                         "--runs", 200, "--seed", 1, status=1)
        self.assertIn("program: fuzz-tiny_heap/findings/zero.c", said)

    def test_command_and_its_man_page(self):
        prefix = self.install()
        self.use_command(prefix)
        page = (prefix / "share/man/man1/bootproof.1").read_text().replace("\\-", "-")
        for command in ["explain", "replay", "shrink", "encode"]:
            usage = self.call(prefix / "bin/bootproof", command, "--help")
            for word in [command, *re.findall(r"--[a-z-]+", usage)]:
                self.assertIn(word, page)


if __name__ == "__main__":
    unittest.main()
