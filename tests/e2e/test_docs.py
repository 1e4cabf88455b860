"""The docs' commands print what they are said to, and their links lead somewhere."""
import os
import re
import subprocess
import unittest

from support import BUILD, ROOT, ProgramTest

NUMBER = r"(\d+\.\d+)"


def pattern_of(shown):
    """`...` is any text, or on a line of its own any lines; decimals are captured."""
    def line_pattern(line):
        parts = re.split(NUMBER, line)
        return NUMBER.join(re.escape(part).replace(r"\.\.\.", ".*") for part in parts[::2]) + "\n"
    return "".join("(?:.*\n)*?" if line == "..." else line_pattern(line)
                   for line in shown.splitlines())


def prose_of(page):
    return re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))


def anchors_of(page):
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"(?m)^#+ (.*)", prose_of(page))]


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


class Pages(unittest.TestCase):
    def test_links_and_figures_lead_somewhere(self):
        links = [(page, link) for page in (*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md"))
                 for link in re.findall(r'(?:\]\(|src=")([\w./#-]+)[)"]', prose_of(page))]
        self.assertGreater(len(links), 100)
        broken = []
        for page, link in links:
            name, _, anchor = link.partition("#")
            target = page.parent / (name or page.name)
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.name}: {link}")
        self.assertEqual(broken, [])

    def test_the_readme_lists_every_page_and_the_gallery_every_problem(self):
        for page, pattern in (("README.md", "docs/*.md"), ("docs/gallery.md", "problems/*.mm")):
            text = prose_of(ROOT / page)
            self.assertEqual([path for path in ROOT.glob(pattern)
                              if f"{path.relative_to(ROOT)})" not in text], [])
