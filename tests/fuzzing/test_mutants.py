"""The parts of ci/mutate that need no compiler."""

import unittest

from mutation import misdeeds, proofs, report
from mutation.mutants import mutants_of, shuffled
from mutation.reasons import Reasons, read_reasons
from mutation.study import Result
from mutation.trials import Outcome
from project import SetupError
from support import ROOT, InScratch

SOURCE = """
#define LESS(a, b) \\
    ((a) < (b))
struct pair { int a, b; };
static int table[2] = {1 + 1};
/*@ requires a < b; */
static int example(struct pair *p, int a)
{
    int *low = &p->a; // a + 1
    /*@ assert a <= 1; */
    puts("a < b;");
    for_each_item(p)
        a = a > 1 ? round_up(a, 2) : min_t(int, a, 3);
    switch (a) {
    case 1:
        break;
    }
again:
    if (a == 1 && !p)
        goto again;
    return a - *low;
}
"""


class Generator(unittest.TestCase):
    def test_only_code_in_function_bodies_changes(self):
        mutants = mutants_of("f.c", SOURCE)
        self.assertEqual({mutant.function for mutant in mutants}, {"example"})
        self.assertCountEqual([(mutant.line, mutant.old, mutant.new) for mutant in mutants], [
            (11, 'puts("a < b;");', ";"),
            (13, ">", ">="), (13, "round_up", "round_down"), (13, "min_t", "max_t"),
            (13, "a = a > 1 ? round_up(a, 2) : min_t(int, a, 3);", ";"),
            (16, "break;", ";"),
            (19, "==", "!="), (19, "&&", "||"), (20, "goto again;", ";"), (21, "-", "+")])

    def test_a_dropped_statement_keeps_the_line_numbers(self):
        source = "void f(void) {\n g(1,\n   2);\n}\n"
        [mutant] = mutants_of("f.c", source)
        self.assertEqual(mutant.apply(source), "void f(void) {\n ;\n\n}\n")

    def test_a_returned_compound_literal_is_no_block(self):
        source = "struct s f(int n) { if (n) return (struct s){.n = 1}; for (; n; ) g(); }"
        self.assertEqual([mutant.old for mutant in mutants_of("f.c", source)], ["g();"])

    def test_names_and_order_outlive_other_edits(self):
        def names(source, seed=1):
            return [mutant.name for mutant in shuffled(mutants_of("f.c", source), seed)]

        before = names(SOURCE)
        after = names(SOURCE.replace("again:", "a++;\nagain:"))
        self.assertEqual(len(set(after)), len(before) + 2)
        self.assertEqual([name for name in after if name in before], before)
        self.assertNotEqual(names(SOURCE, seed=2), before)


class Misdeeds(unittest.TestCase):
    def test_each_kind(self):
        source = ("int other;\nenum bp_status f(struct bp_regions *s, int32_t nid)\n"
                  "{ if (g(s, h(nid), nid)) return BP_FULL; return k(1U); }")
        bodies = {(mutant.kind, mutant.apply(source).splitlines()[-1])
                  for mutant in mutants_of("f.c", source, misdeeds.misdeeds)}
        refusals = [f" if (nid >= 0) return {status};" for status in ["BP_FULL", "BP_INVALID"]]
        body = source.splitlines()[-1]
        self.assertEqual(bodies, {
            *(("early refusal", body.replace(after, after + refusal))
              for refusal in refusals for after in ["{", "BP_FULL;"]),
            ("write on failure",
             body.replace(" BP_FULL", " s->regions[s->capacity - 1].flags = 0, BP_FULL")),
            ("constant", body.replace("BP_FULL", "BP_NOMEM")),
            ("constant", body.replace("1U", "2U")),
            ("argument", body.replace("h(nid)", "0")),
            ("argument", body.replace(", nid)", ", 0)"))})

    def test_a_fault_that_proves_is_an_objection(self):
        mutant = mutants_of("f.c", SOURCE)[0]
        for fuzzed, replayed, goal, objects in [
                ("state", "", "", True), ("", "state", "", True),
                ("state", "", "f_ensures", False), ("", "", "", False)]:
            results = [Result(mutant, Outcome(fuzzed, 1), replayed, None)]
            self.assertEqual(bool(proofs.objections(results, {mutant.name: goal})), objects)


class Verdict(InScratch):
    def objections(self, fuzzed="", replayed="", own_suite=False, has_reason=False):
        mutant = mutants_of("f.c", SOURCE)[0]
        reasons = Reasons({}, {mutant.name: "why"} if has_reason else {}, {})
        result = Result(mutant, Outcome(fuzzed, 1), replayed, own_suite)
        return "".join(report.objections([result], reasons))

    def test_a_survivor_needs_a_reason_and_a_catch_refutes_one(self):
        self.assertEqual(self.objections(fuzzed="state"), "")
        self.assertEqual(self.objections(has_reason=True), "")
        self.assertIn("no reason", self.objections())
        self.assertIn("no reason", self.objections(replayed="state"))
        for catch in [{"fuzzed": "state"}, {"replayed": "state"}, {"own_suite": True}]:
            self.assertIn("was caught", self.objections(has_reason=True, **catch))

    def test_reasons_read_however_they_are_saved(self):
        path = self.here / "reasons.txt"
        for encoding in ["utf-8", "utf-8-sig", "utf-16"]:
            path.write_bytes("# note\r\n\r\nEquivalent\tf.1  It is so. \r\n".encode(encoding))
            self.assertEqual(read_reasons(path), Reasons({}, {"f.1": "It is so."}, {}))
        for text in ["\nequivalent f.1", "unreached f why\nunreached f why", "\nharmless f.1 why"]:
            path.write_text(text)
            self.assertRaisesRegex(SetupError, "reasons.txt:2: ", read_reasons, path)

    def test_the_recorded_reasons_are_well_formed(self):
        for path in (ROOT / "ci/mutation").glob("*.txt"):
            self.assertTrue(read_reasons(path).equivalent, path)


if __name__ == "__main__":
    unittest.main()
