"""The tutorial's commands print what it says they do, and the docs' figures are there."""
import os
import re
import subprocess

from support import BUILD, ROOT, ProgramTest

NUMBER = r"(\d+\.\d+)"


def pattern_of(shown):
    """`...` is any text, or on a line of its own any lines; decimals are captured."""
    def line_pattern(line):
        parts = re.split(NUMBER, line)
        return NUMBER.join(re.escape(part).replace(r"\.\.\.", ".*") for part in parts[::2]) + "\n"
    return "".join("(?:.*\n)*?" if line == "..." else line_pattern(line)
                   for line in shown.splitlines())


class Tutorial(ProgramTest):
    def test_its_commands(self):
        text = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
        self.write("reactor.mm", re.search(r"```mm\n(.*?)```", text, re.S)[1])
        session = "".join(re.findall(r"```console\n(.*?)```", text, re.S))
        steps = [step.split("\n", 1) for step in re.split(r"(?m)^\$ ", session)[1:]]
        self.assertGreater(len(steps), 10)
        for command, shown in steps:
            done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=self.folder,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                                  env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"},
                                  timeout=120)
            context = f"$ {command}\n{done.stdout}"
            self.assertEqual(done.returncode, int("error:" in shown), context)
            found = re.fullmatch(pattern_of(shown), done.stdout)
            self.assertTrue(found, context)
            for printed, wanted in zip(found.groups(), re.findall(NUMBER, shown)):
                last_place = 10.0**-len(wanted.split(".")[1])
                self.assertAlmostEqual(float(printed), float(wanted), delta=2*last_place, msg=context)

    def test_the_readme_example(self):
        text = (ROOT / "README.md").read_text(encoding="utf-8")
        self.write("heat.mm", re.search(r"```mm\n(.*?)```", text, re.S)[1])
        shown = re.search(r"mmpde run heat.mm\n(.*?)```", text, re.S)[1].splitlines()
        printed = self.mmpde("run", "heat.mm").stdout.splitlines()
        self.assertEqual(printed[0], shown[0])
        self.assertEqual([line.split()[0] for line in printed], [line.split()[0] for line in shown])

    def test_the_docs_have_their_figures(self):
        links = [link for page in (ROOT / "docs").glob("*.md")
                 for link in re.findall(r"figures/[\w-]+\.svg", page.read_text(encoding="utf-8"))]
        self.assertGreater(len(links), 20)
        self.assertEqual([link for link in links if not (ROOT / "docs" / link).is_file()], [])
