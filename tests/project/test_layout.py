"""The promise stands apart from its scaffolding, and the manual's lists are whole."""

import re
import shutil
import unittest

from scripts import ROOT, InScratch

FOR_CALLERS = {"memblock_caller.h", "bootmem_caller.h", "arithmetic_lemmas.h"}


def promise_of(root):
    acsl = root / "spec/acsl"
    return [path for path in sorted(acsl.rglob("*.[ch]"))
            if acsl / "lemmas" not in path.parents and path.name not in FOR_CALLERS]


def scaffolding_in_promise(root):
    """Frama-C can read each public header alone, so it uses nothing that it does not include."""
    pattern = r"#include .*(?:lemmas|_caller)|\blemma \w+ *[{:]|\bvoid lemma_\w+"
    return [f"{path.name}: {found}"
            for path in [*promise_of(root), *root.glob("alloc/include/bootproof/*.h")]
            for found in re.findall(pattern, path.read_text())]


class Specification(InScratch):
    def test_the_promise_uses_no_lemma(self):
        self.assertEqual(scaffolding_in_promise(ROOT), [])

    def test_a_lemma_in_the_promise_would_show(self):
        shutil.copytree(ROOT / "spec", self.here / "spec")
        (self.here / "spec/acsl/loader/new.h").write_text(
            '#include "../lemmas/loader/steps.h"\n//@ lemma easy: 1 < 2;\n')
        self.assertEqual(len(scaffolding_in_promise(self.here)), 2)

    def test_the_manual_gives_its_length_to_within_a_twentieth(self):
        stated = re.search(r"about ([\d,]+) lines of terms", (ROOT / "docs/proofs.md").read_text())
        lines = sum(path.read_text().count("\n") for path in promise_of(ROOT))
        self.assertAlmostEqual(int(stated[1].replace(",", "")), lines, delta=lines / 20)

    def test_kept_is_the_one_word_for_unchanged(self):
        names = {name for path in ROOT.glob("spec/acsl/**/*.h")
                 for name in re.findall(r"predicate (\w+)\{", path.read_text())}
        self.assertIn("set_kept", names)
        self.assertEqual({name for name in names if re.search("same|fixed|unchanged", name)},
                         {"records_same"})  # which the manual gave to callers


class Manual(unittest.TestCase):
    def test_every_call_is_in_the_index_and_can_warn(self):
        headers = "".join(path.read_text() for part in ["alloc", "fdt"]
                          for path in ROOT.glob(f"{part}/include/bootproof/*.h"))
        calls = re.findall(r"^(BP_MUST_CHECK )?(?:enum|struct) \w+\s(bp_\w+)\(", headers, re.M)
        of_text = re.findall(r"^(?:const char \*|size_t )(bp_\w+)\(", headers, re.M)
        self.assertEqual({name for _, name in calls} | set(of_text),
                         set(re.findall(r"`(bp_\w+)`", (ROOT / "docs/api.md").read_text())))
        self.assertEqual([name for mark, name in calls if not mark], [])

    def test_every_operation_is_in_the_list(self):
        table = (ROOT / "fuzz/trace/operations.h").read_text()
        names = re.findall(r'^ROW\(.*?"(.*?)"', table, re.M)
        self.assertIn("alloc", names)
        listed = re.findall(r"`([\w-]+)[ `]", (ROOT / "docs/traces.md").read_text())
        self.assertEqual(set(names) - set(listed), set())


if __name__ == "__main__":
    unittest.main()
