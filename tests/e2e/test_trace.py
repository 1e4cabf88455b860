"""`-s trace=on`: the file, its lines, and that it changes nothing else."""
import resource
from pathlib import Path

from support import HEAT, ProgramTest

TRACE = ("-s", "trace=on")


class Trace(ProgramTest):
    def log(self, folder: str = "problem.out") -> Path:
        return self.folder / folder / "trace.log"

    def events(self, name: str, folder: str = "problem.out") -> list[dict[str, str]]:
        """The pairs of each line of that event."""
        text = self.log(folder).read_text()
        lines = [line.partition(" # ")[0].split() for line in text.splitlines()]
        return [dict(pair.split("=") for pair in words[1:]) for words in lines if words[0] == name]

    def test_it_changes_no_result(self) -> None:
        tables = []
        for words in (TRACE, ()):
            self.solve(HEAT, *words)
            self.assertEqual(self.log().exists(), bool(words))
            tables.append([(self.folder / "problem.out" / name).read_bytes()
                           for name in ("history.csv", "profiles.csv")])
        self.assertEqual(tables[0], tables[1])

    def test_each_pass_is_logged_from_start_to_end(self) -> None:
        result = self.solve(HEAT, *TRACE)
        self.assertEqual([float(line["tol"]) for line in self.events("pass")], [1e-6, 2e-5])
        outcomes = self.events("outcome")
        self.assertEqual([line["status"] for line in outcomes], ["singular"] * 2)
        self.assertEqual(sum(int(line["steps"]) for line in outcomes), result.work.steps)

    def test_a_singularity_is_logged_from_forecast_to_verdict(self) -> None:
        result = self.solve(HEAT, *TRACE)
        made = self.events("forecast")[0]
        self.assertEqual(made["state"], "made")
        self.assertNear(float(made["t"]) + float(made["time_left"]), result.t, 0.1 * result.t)
        states = [line["state"] for line in self.events("singularity") if line["state"] != "deeper"]
        self.assertEqual(states, ["established", "deep", "established", "timed"])
        (comparison,), (verdict,) = self.events("comparison"), self.events("verdict")
        self.assertLess(float(comparison["bound"]), float(comparison["allowed"]))
        self.assertNear(float(verdict["time_error"]) / result.singularity.time_error, 1, 0.01)

    def test_saturation_withdraws_both_forecast_and_singularity(self) -> None:
        self.solve("scalar u\node u_t = u^2 - 1e-10*u^3\ninitial u = 1\n", *TRACE)
        for name in ("forecast", "singularity"):
            self.assertEqual(self.events(name)[-1]["state"], "withdrawn")
        self.assertEqual([line["settled"] for line in self.events("window")[-3:]], ["1", "2", "3"])

    def test_a_stop_is_logged_with_its_line(self) -> None:
        result = self.solve(HEAT + "stop max(u) > 30\n", *TRACE)
        stop = self.events("stop")[0]
        self.assertEqual((stop["line"], float(stop["t"])), ("8", result.t))

    def test_a_resumed_run_adds_to_the_file(self) -> None:
        self.solve(HEAT, *TRACE, "-s", "max_steps=50", exit=3)
        self.mmpde("resume", "problem.out", "-s", "max_steps=1e6")
        self.assertEqual([line["status"] for line in self.events("outcome")],
                         ["failed", "singular", "singular"])

    def test_resume_turns_it_on_and_off(self) -> None:
        self.solve(HEAT, "-s", "max_steps=50", exit=3)
        self.mmpde("resume", "problem.out", *TRACE, "-s", "max_steps=60", exit=3)
        self.mmpde("resume", "problem.out", "-s", "trace=off", "-s", "max_steps=1e6")
        self.assertEqual(self.events("outcome")[-1]["steps"], "60")

    def test_a_built_solver_writes_it(self) -> None:
        self.mmpde("build", self.write("heat.mm", HEAT), "-o", "solver")
        self.mmpde(*TRACE, "-o", "built", program=self.folder / "solver")
        self.assertEqual(len(self.events("pass", "built")), 2)

    def test_commands_of_many_runs_refuse_it(self) -> None:
        self.write("heat.mm", HEAT)
        for command, values in (("sweep", "A=20,30"), ("bisect", "A=1:20")):
            result = self.mmpde(command, "heat.mm", "-p", values, *TRACE, exit=2)
            self.assertIn("trace one with 'run'", result.stderr)

    def test_a_trace_that_cannot_be_written_is_an_error_and_blocks_no_rerun(self) -> None:
        self.write("heat.mm", HEAT)
        result = self.mmpde("run", "heat.mm", *TRACE, exit=1,
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (70, 70)))
        self.assertIn("cannot write 'heat.out/trace.log'", result.stderr)
        self.mmpde("run", "heat.mm")

    def test_a_strangers_file_of_that_name_is_left_alone(self) -> None:
        self.write("problem.out/trace.log", "mine\n")
        self.solve(HEAT, *TRACE, exit=1)
        self.assertEqual(self.log().read_text(), "mine\n")
