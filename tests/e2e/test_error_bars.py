"""`time_error` covers the true error of T, above all where its floor of 4 tol would not.

Each known time, and its source, is in the problem's file.
"""
import unittest

from support import ROOT
from support.error_bars import FLOOR, GALLERY, THRESHOLDS, known_time, try_bar

HEAT = ROOT / "problems/semilinear_heat.mm"
NEAR = ROOT / "tests/cases/thresholds"


class Coverage(unittest.TestCase):
    def check(self, problem, tol, *settings):
        trial = try_bar(problem, tol, *settings)
        with self.subTest(problem.stem, tol=tol, settings=settings):
            self.assertEqual(trial.fault, "", trial)
        return trial

    def test_the_gallery_at_loose_tolerances(self):
        problems = list(filter(known_time, GALLERY))
        self.assertGreater(len(problems), 10)
        for problem in problems:
            for tol in (1e-2, 1e-3):
                self.check(problem, tol)

    def test_near_thresholds(self):
        """One pass misses T by more than the floor, so the run must notice and go again."""
        beyond_the_floor = 0
        for problem in THRESHOLDS:
            for tol in (1e-2, 1e-3, 1e-4):
                self.check(problem, tol)
                beyond_the_floor += try_bar(problem, tol, "estimate=off").error > FLOOR * tol
        self.assertGreaterEqual(beyond_the_floor, 4, "these problems no longer test the estimate")

    def test_meshes_too_coarse_for_tol(self):
        """No repeat can help, so the error stays far above the floor and the bar must say so."""
        for problem, tol, *settings in (
                (HEAT, 1e-6, "method=differences", "cells=40"),
                (ROOT / "problems/quenching.mm", 1e-7, "method=differences", "cells=40"),
                (NEAR / "nonlocal.mm", 1e-6, "cells=4", "points=3"),
                (NEAR / "quenching.mm", 1e-6, "method=differences", "cells=200"),
                (NEAR / "leaky_region.mm", 1e-6, "cells=20")):
            trial = self.check(problem, tol, *settings)
            self.assertGreater(trial.error, FLOOR * tol, f"{problem.stem} tests only the floor")
