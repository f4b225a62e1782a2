"""Linux 6.1, whose source Debian 12 ships and Debian 13 does not."""

import unittest

from support import linux_tree
from test_linux_versions import OnTrees


class Older(OnTrees):
    def test_it_runs_and_our_fixes_end_its_known_bugs(self):
        self.assert_runs(linux_tree("6.1"), declined=6)


if __name__ == "__main__":
    unittest.main()
