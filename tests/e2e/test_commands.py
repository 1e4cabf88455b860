"""The command line: help, wrong calls, the report, `check` and `emit`."""
import os
import re
import subprocess

from support import HEAT, PROGRAM, ROOT, ProgramTest

T = 0.08243739689  # tests/reference/blow_up.py


class Calls(ProgramTest):
    def commands(self):
        return re.findall(r"^  ([a-z]+) ", self.mmpde("--help").stdout, re.M)

    def test_every_command_and_option_is_in_the_help_the_manual_page_and_the_docs(self):
        self.assertLessEqual({"run", "check", "emit", "build", "sweep", "bisect", "resume"},
                             set(self.commands()))
        manual = (ROOT / "docs/mmpde.1").read_text().replace("\\-", "-")
        page = (ROOT / "docs/commands.md").read_text()
        for command in self.commands():
            text = self.mmpde(command, "--help").stdout
            self.assertTrue(text.startswith(f"usage: mmpde {command} "))
            self.assertEqual(text, self.mmpde("help", command).stdout)
            for word in [command, *re.findall(r"--[a-z]+", text)]:
                self.assertIn(word, manual)
                self.assertIn(word, page)

    def test_every_setting_is_in_the_manual_page_the_docs_and_the_completion(self):
        self.write("heat.mm", HEAT)
        listed = self.mmpde("run", "heat.mm", "-s", "zzzzzzzz=1", exit=2).stderr
        settings = re.findall(r"\w+", listed.partition("the settings are")[2])
        self.assertIn("tol", settings)
        for name in ("docs/mmpde.1", "docs/commands.md", "compiler/cli/completion.bash"):
            for setting in settings:
                self.assertRegex((ROOT / name).read_text(), rf"\b{setting}\b", name)

    def test_version(self):
        self.assertRegex(self.mmpde("--version").stdout, r"^mmpde \d+\.\d+\.\d+\n$")

    def test_wrong_calls_say_what_was_meant_and_touch_nothing(self):
        self.write("heat.mm", HEAT)
        for call, hint in {
            "": "a command is missing",
            "rnu heat.mm": "did you mean 'run'",
            "heat.mm": "did you mean 'run heat.mm'",
            "run": "needs a problem file",
            "run heat.mm other.mm": "one word too many",
            "run heat.mm --jsno": "did you mean '--json'",
            "run heat.mm -json": "did you mean '--json'",
            "run heat.mm --tol=1e-9": "-s NAME=VALUE",
            "run heat.mm --json=yes": "takes no value",
            "run heat.mm -o": "needs a value",
            "run heat.mm p=3": "needs its own -p",
            "run heat.mm -p p": "NAME=VALUE",
            "run heat.mm -p p=two": "takes a number",
            "run heat.mm -p p=1e999": "takes a number",
            "run heat.mm -p p=2:5:7": "'sweep'",
            "run heat.mm -p nothing=1": "nothing",
            "run heat.mm -s tolerance=1e-9": "did you mean 'tol'",
            "run heat.mm -s tol=-1": "'tol' takes",
            "run heat.mm --jit gcc": "tcc or cc",
            "run heat.mm --shard 1/2": "does not take --shard",
            "emit heat.mm -o heat.mm": "name of an input",
            "build heat.mm -o heat.mm": "name of an input",
            "sweep heat.mm": "needs values",
            "sweep heat.mm -p p=2:5": "FROM:TO:COUNT",
            "sweep heat.mm -p p=2,": "FROM:TO:COUNT",
            "sweep heat.mm -p p=-1:1:3:log": "FROM:TO:COUNT",
            "sweep heat.mm -p p=2:3:99999 -p A=1:2:99999": "at most",
            "sweep heat.mm -p q=2,3": "'q' is not a parameter",
            "sweep heat.mm -p p=2,3 --shard 0/2": "from 1 to N",
            "sweep heat.mm -p p=2,3 --shard 3/2": "from 1 to N",
            "sweep heat.mm -p p=2,3 -j 0": "whole number",
            "sweep heat.mm -p p=2,3 -o table.csv": "> table.csv",
            "bisect heat.mm -p A=4": "needs a range",
            "bisect heat.mm -p A=4:4": "two different numbers",
            "bisect heat.mm -p A=4:5 -p p=2:3": "one parameter",
        }.items():
            with self.subTest(call):
                result = self.mmpde(*call.split(), exit=2)
                self.assertIn(hint, result.stderr)
                self.assertEqual(result.stdout, "")
        self.assertEqual(os.listdir(self.folder), ["heat.mm"])
        self.assertEqual((self.folder / "heat.mm").read_text(), HEAT)

    def test_options_may_stand_anywhere_in_any_form(self):
        self.write("-heat.mm", HEAT)
        result = self.mmpde("--json", "-pp=9", "check", "--param=p=5/2", "-p", "A=1d1", "--", "-heat.mm")
        self.assertEqual(vars(result.parameters), {"p": 2.5, "A": 10})

    def test_a_missing_file_is_a_mistake(self):
        self.assertIn("absent.mm", self.mmpde("run", "absent.mm", exit=1).stderr)

    def test_the_report_prints_only_the_digits_of_T_that_its_bar_supports(self):
        self.write("heat.mm", HEAT)
        for tol in ("1e-3", "1e-6"):
            result = self.mmpde("run", "heat.mm", "-s", f"tol={tol}")
            self.assertEqual(result.stderr, "")
            self.assertLess(len(result.stdout.splitlines()), 12)
            time, bar = re.search(r"T +(\S+) \+/- (\S+)", result.stdout).groups()
            last_digit = 10.0 ** -len(time.partition(".")[2])
            self.assertLessEqual(abs(float(time) - T), float(bar))
            self.assertTrue(0.99 * last_digit <= float(bar) <= 20 * last_digit, result.stdout)

    def test_check_shows_what_a_run_would_use_and_writes_nothing(self):
        self.write("heat.mm", HEAT)
        text = self.mmpde("check", "heat.mm", "-s", "method=differences").stdout
        for line in ("scaling  x ~ 1/2", "monitor  ", "sundman  ", "method   differences"):
            self.assertIn(line, text)
        self.assertEqual(os.listdir(self.folder), ["heat.mm"])

    def test_emitted_c_compiles_without_warnings(self):
        self.write("heat.mm", HEAT)
        self.mmpde("emit", "heat.mm", "-o", "heat.c")
        self.assertEqual((self.folder / "heat.c").read_text(), self.mmpde("emit", "heat.mm").stdout)
        subprocess.run(["cc", "-Wall", "-Werror", "-fsyntax-only", "heat.c"], cwd=self.folder, check=True)

    def test_completion(self):
        self.write("heat.mm", HEAT)
        script = ('source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
                  '_mmpde "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"')
        for words, wanted in ((["sw"], "sweep"), (["run", "he"], "heat.mm"),
                              (["sweep", "--sh"], "--shard"), (["run", "heat.mm", "-p", ""], "p= A="),
                              (["run", "-s", "method", "=", "go"], "godunov")):
            done = subprocess.run(["bash", "-c", script, "-", ROOT / "compiler/cli/completion.bash",
                                   PROGRAM, *words], cwd=self.folder, capture_output=True, text=True)
            self.assertEqual(done.stdout.strip(), wanted)
