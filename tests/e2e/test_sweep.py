"""`sweep` and `bisect`, mostly on y' = c y^p - y, whose blow-up time is known."""
import csv
import math
import os
import signal
import subprocess
from pathlib import Path

import numpy

from support import PROGRAM, ProgramTest

BERNOULLI = "param c = 1, p = 2, A = 2\nscalar y\node y_t = c*y^p - y\ninitial y = A\n"
GRID = ["-p", "p=2:3:3", "-p", "A=0.5,2,3"]
# The case with end = 1e9 never ends.
ENDLESS = """\
param end = 1
scalar y
time to end
ode y_t = cos(20*t)
initial y = 0
set max_steps = 2e9
"""


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


class Sweep(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("y.mm", BERNOULLI)
        self.write("endless.mm", ENDLESS)

    def sweep(self, *words, **options):
        return self.mmpde("sweep", "y.mm", *words, **options)

    def test_rows_are_right_and_in_a_fixed_order(self):
        table = self.sweep(*GRID, "-j", 3).stdout
        self.assertTrue(table.startswith("p,A,status,time,time_error,"))
        rows = rows_of(table)
        self.assertEqual([(row["p"], row["A"]) for row in rows],
                         [(p, A) for p in ("2", "2.5", "3") for A in ("0.5", "2", "3")])
        for row in rows:
            p, A = float(row["p"]), float(row["A"])
            self.assertEqual(row["status"], "singular" if A > 1 else "steady")
            if A > 1:
                self.assertNear(float(row["time"]) * (1 - p) / math.log(1 - A ** (1 - p)), 1, 1e-6)
        again = self.sweep(*GRID, "-j", 1)
        self.assertEqual((again.stdout, again.stderr), (table, ""))
        self.assertEqual(os.listdir(self.folder / "y.sweep"), ["sweep.csv"])
        loaded = numpy.genfromtxt(self.folder / "y.sweep/sweep.csv", delimiter=",", names=True)
        self.assertEqual(loaded["time"][-1], float(rows[-1]["time"]))

    def test_ranges_give_the_values_that_one_would_write(self):
        rows = rows_of(self.sweep("-p", "c=-0.1:0.3:5,1e-3:1e-1:3:log,1/4").stdout)
        self.assertEqual([row["c"] for row in rows], "-0.1 0 0.1 0.2 0.3 0.001 0.01 0.1 0.25".split())

    def test_column_names_are_distinct(self):
        self.write("y.mm", BERNOULLI + "param steps = 1, y_rate = 1\n")
        header = self.sweep("-p", "steps=1,2", "-p", "y_rate=3").stdout.split("\n")[0].split(",")
        self.assertEqual(header[:3], ["steps_", "y_rate", "status"])
        self.assertEqual(len(set(header)), len(header))

    def test_a_failed_case_is_a_row_with_its_reason(self):
        self.write("y.mm", BERNOULLI.replace("y = A", "y = log(A)"))
        result = self.sweep("-p", "A=9,-1,10")
        rows = rows_of(result.stdout)
        self.assertEqual([row["status"] for row in rows], ["singular", "failed", "singular"])
        self.assertIn("y.mm:4", rows[1]["message"])
        self.assertIn("1 of 3 cases failed", result.stderr)

    def start_until_stuck(self, values):
        """Starts a sweep, and waits until it has solved two cases and begun the endless third."""
        process = self.start("sweep", "endless.mm", "-p", f"end={values}", "-j", 1)
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        self.wait_until(lambda: any(path.read_text().count("finished") == 2
                                    for path in self.folder.glob("endless.sweep/*.rows")))
        return process, int(self.wait_until(children.read_text))

    def test_a_case_that_dies_is_a_row(self):
        process, worker = self.start_until_stuck("1,2,1e9,3")
        os.kill(worker, signal.SIGKILL)
        rows = rows_of(process.communicate(timeout=60)[0])
        self.assertEqual([row["status"] for row in rows], ["finished"] * 2 + ["failed", "finished"])
        self.assertIn("Killed", rows[2]["message"])

    def test_an_interrupted_sweep_goes_on_where_it_stopped(self):
        process, worker = self.start_until_stuck("1,2,1e9")
        process.terminate()
        output, errors = process.communicate(timeout=60)
        self.assertEqual((process.returncode, output), (128 + signal.SIGTERM, ""))
        self.assertIn("after 2 of 3 cases", errors)
        self.assertFalse(Path(f"/proc/{worker}").exists())
        again = self.start("sweep", "endless.mm", "-p", "end=1,2,1e9")
        self.assertIn("holds 2 of the 3 cases", again.stderr.readline())

    def test_only_sound_rows_of_the_same_sweep_are_taken_up(self):
        table = self.sweep(*GRID).stdout
        self.sweep(*GRID, "--shard", "1/2")
        self.assertFalse((self.folder / "y.sweep/sweep.csv").exists())
        self.assertEqual(self.sweep(*GRID, "-s", "tol=1e-4").stderr, "")
        self.write("y.mm", BERNOULLI.replace("- y", "- y/2"))
        self.assertEqual(self.sweep(*GRID).stderr, "")
        self.write("y.mm", BERNOULLI)
        journal, = self.folder.glob("y.sweep/*.rows")
        lines = journal.read_text().splitlines()
        lines[1] = lines[1].replace(",", ",1", 1)
        journal.write_text("\n".join(lines)[:-5])
        result = self.sweep(*GRID)
        self.assertIn("holds 2 of the 9 cases", result.stderr)
        self.assertEqual(result.stdout, table)

    def test_a_table_of_the_users_is_not_replaced(self):
        mine = self.write("sweep.csv", "mine")
        self.sweep(*GRID, "-o", ".", exit=1)
        self.assertEqual(mine.read_text(), "mine")

    def test_shards_under_gnu_parallel_make_the_same_table(self):
        table = self.sweep(*GRID, "-o", "whole").stdout
        self.assertIn("lacks 9", self.sweep(*GRID, "--merge", exit=1).stderr)
        shards = subprocess.run(["parallel", "-j2", "--keep-order", "-q", PROGRAM, "sweep", "y.mm",
                                 *GRID, "--shard", "{}/4", ":::", *"1234"], cwd=self.folder,
                                env={**os.environ, "HOME": str(self.folder)},
                                capture_output=True, text=True, check=True).stdout
        header = table.splitlines(keepends=True)[0]
        self.assertEqual(header + shards.replace(header, ""), table)
        self.assertEqual((self.folder / "y.sweep/sweep.csv").read_text(), table)
        self.assertEqual(self.sweep(*GRID, "--merge").stdout, table)

    def test_the_slurm_script_makes_the_same_table(self):
        name = self.write("it's $(a) `b`.mm", BERNOULLI).name
        table = self.mmpde("sweep", name, *GRID, "-s", "tol=1e-4").stdout
        script = self.mmpde("sweep", name, *GRID, "-s", "tol=1e-4", "--slurm", 2, "-o", "a b").stdout
        self.assertIn("#SBATCH --array=1-2\n", script)
        for task in ("2", "1", ""):
            last = subprocess.run(["sh"], input=script, cwd="/", capture_output=True, text=True,
                                  env={**os.environ, "SLURM_ARRAY_TASK_ID": task}, check=True)
        self.assertEqual(last.stdout, table)
        self.assertEqual((self.folder / "a b/sweep.csv").read_text(), table)


class Bisect(ProgramTest):
    def bisect(self, text, *words, exit=0):
        return self.mmpde("bisect", self.write("problem.mm", text), *words, exit=exit)

    def check(self, result, wanted, tol, known_to=0):
        low, high = result.bracket
        self.assertTrue(low - known_to <= wanted <= high + known_to, result.stdout)
        self.assertTrue(low < result.threshold < high <= low + tol * abs(wanted), result.stdout)

    def test_it_finds_the_threshold_to_tol_from_either_side(self):
        self.check(self.bisect(BERNOULLI, "-p", "A=0.1:1", "-p", "c=3"), 1 / 3, 1e-6)
        self.check(self.bisect(BERNOULLI, "-p", "A=1e-9:1e3", "-p", "c=7e4"), 1 / 7e4, 1e-6)
        result = self.bisect(BERNOULLI, "-p", "A=0:-1", "-p", "c=-3", "-s", "tol=1e-8")
        self.check(result, -1 / 3, 1e-8)
        self.assertEqual(result.outcomes, ["singular", "steady"])

    def test_it_says_when_both_ends_behave_alike(self):
        for values in ("2:3", "0.1:0.2"):
            result = self.bisect(BERNOULLI, "-p", f"A={values}", exit=1)
            self.assertIn("both ends behave alike", result.stderr)
            self.assertFalse(hasattr(result, "threshold"))

    def test_a_failure_is_not_an_outcome(self):
        holed = BERNOULLI.replace("y = A", "y = A + 1e-30*log(abs(A - gap) - 0.1)") + "param gap = 2.2\n"
        self.check(self.bisect(holed, "-p", "A=0.2:4.2"), 1, 1e-6)
        result = self.bisect(holed, "-p", "A=0.2:4.2", "-p", "gap=1", exit=3)
        self.assertFalse(hasattr(result, "threshold"))
        self.assertTrue(result.bracket[0] <= 0.9 and result.bracket[1] >= 1.1)
        result = self.bisect(BERNOULLI, "-p", "A=0.5:2", "-s", "max_steps=3", exit=3)
        self.assertIn("no outcome", result.stderr)

    def test_thermal_runaway(self):
        """This threshold and the next are from tests/reference/smooth.py."""
        text = ("param A = 1\ndomain x in [-1, 1]\nfield u\npde u_t = u_xx + A*exp(u)\n"
                "left u = 0\nright u = 0\ninitial u = 0\n")
        self.check(self.bisect(text, "-p", "A=0.878:0.879"), 0.87845768, 1e-6, known_to=1e-8)

    def test_the_critical_length_for_quenching(self):
        text = ("param L = 1\ndomain x in [0, L]\nfield u\npde u_t = u_xx + 1/(1 - u)\n"
                "left u = 0\nright u = 0\ninitial u = 0\n")
        self.check(self.bisect(text, "-p", "L=1.5:1.6", "-s", "tol=1e-4"), 1.53030416, 1e-4)
