"""The tutorial shows what its program prints, and that agrees with theory."""

import re
import unittest

from programs import ROOT, Case


class Tutorial(Case):
    def test_the_page_has_the_real_output(self):
        printed = self.call("tutorial").stdout + self.draw("tutorial.py")
        shown = re.findall(r"```text\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.S)
        self.assertCountEqual("".join(shown).splitlines(),
                              re.sub(r"wrote .*\n", "", printed).splitlines())
        pairs = re.findall(r"([\d.]+) \((?:fluid )?theory ([\d.]+)\)", printed)
        self.assertEqual(len(pairs), 6)
        for found, theory in pairs:
            self.assertAlmostEqual(float(found) / float(theory), 1, delta=0.04)


unittest.main()
