"""The editors' syntax files."""
import json
import re
import shutil
import subprocess
import unittest

from support import ROOT, ProgramTest

GRAMMAR = ROOT / "grammar"
LINE = 'initial u_t = sin(1.5e-3*x2) + table("a#b") + time  # note'


class VsCode(unittest.TestCase):
    def scope_of(self, line, place):
        """TextMate takes the leftmost match, and of those the first rule's."""
        rules = json.loads((GRAMMAR / "vscode/mmpde.tmLanguage.json").read_text())["patterns"]
        start = 0
        while True:
            found = [(match.start(), rank, match.end(), rule["name"])
                     for rank, rule in enumerate(rules)
                     if (match := re.compile(rule["match"]).search(line, start))]
            if not found or min(found)[0] > place:
                return ""
            _, _, start, name = min(found)
            if place < start:
                return name.split(".")[0]

    def test_the_package_names_its_files(self):
        parts = json.loads((GRAMMAR / "vscode/package.json").read_text())["contributes"]
        for name in (parts["languages"][0]["configuration"], parts["grammars"][0]["path"]):
            self.assertIsInstance(json.loads((GRAMMAR / "vscode" / name).read_text()), dict)

    def test_scopes(self):
        scopes = {"initial": "keyword", "_t": "entity", "sin": "support", "e-3": "constant",
                  "2)": "", "#b": "string", "time": "", "note": "comment"}
        for word, scope in scopes.items():
            self.assertEqual(self.scope_of(LINE, LINE.index(word)), scope, word)

    def test_every_statement_of_the_gallery_is_known_to_both(self):
        words = {word for path in (ROOT / "problems").glob("*.mm")
                 for word in re.findall(r"^[a-z]+", path.read_text(), re.M)}
        vim = re.search(r"mmpdeStatement /.*", (GRAMMAR / "vim/syntax/mmpde.vim").read_text())[0]
        self.assertGreater(len(words), 12)
        for word in words:
            self.assertEqual(self.scope_of(word, 0), "keyword", word)
            self.assertIn(word, re.findall(r"\w+", vim))


@unittest.skipUnless(shutil.which("vim"), "Vim is not installed")
class Vim(ProgramTest):
    def ask(self, text, *expressions):
        self.write("a.mm", text)
        self.write("vimrc", f"set nocompatible\nlet &rtp = '{GRAMMAR}/vim,' . $VIMRUNTIME\n"
                            "filetype plugin on\nsyntax on\n")
        subprocess.run(["vim", "-es", "-u", "vimrc", "-i", "NONE", "-n", "a.mm", "-c",
                        f"call writefile([{', '.join(expressions)}], 'answer')", "-c", "qa!"],
                       cwd=self.folder, stdin=subprocess.DEVNULL, timeout=30, check=True)
        return (self.folder / "answer").read_text().splitlines()

    def test_groups(self):
        groups = {"initial": "Statement", "_t": "Derivative", "sin": "Function", "e-3": "Number",
                  "2)": "", "#b": "String", "time": "", "note": "Comment"}
        found = self.ask(LINE + "\n", *(f"synIDattr(synID(1, {LINE.index(word) + 1}, 1), 'name')"
                                        for word in groups))
        self.assertEqual([name.removeprefix("mmpde") for name in found], list(groups.values()))

    def test_objective_c_keeps_its_files(self):
        self.assertEqual(self.ask("#import <Cocoa/Cocoa.h>\n", "&filetype"), ["objcpp"])
