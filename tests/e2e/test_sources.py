"""Each problem file that expects a number says where it comes from; see CONTRIBUTING.md."""
import ast
import re
import unittest
from decimal import Decimal

from support import ROOT

KINDS = re.compile(r"(closed form|mmpde's own output|(?P<script>tests/reference/\w+\.py)"
                   r"|[A-Z][\w ,-]+ \((19|20)\d\d\))( \(.*\))?")
LONG = 5  # digits: a closed form that needs as many is written as a formula


def numbers_in(expectation):
    """As they are written, but for exit statuses, counts and indices."""
    text = re.sub(r"(exit|len\([\w.]+\)) [=!]= \d+|exit in \(.*?\)|\[\d+\]", "_", expectation)
    return [ast.get_source_segment(text, node) for node in ast.walk(ast.parse(text))
            if isinstance(node, ast.Constant) and type(node.value) in (int, float)]


def rounds_to(stated, number):
    return abs(Decimal(stated) - Decimal(number)).scaleb(-Decimal(number).as_tuple().exponent) <= .5


def fault_of(text):
    numbers = [number for line in re.findall(r"(?m)^#: expect (.*)", text)
               for number in numbers_in(line)]
    sources = [source for line in re.findall(r"(?m)^# Source: (.*?)\.?$", text)
               for source in line.split("; ")]
    if numbers and not sources:
        return "it needs a line such as '# Source: closed form.'"
    stated = re.findall(r"-p \w+=([\d.e-]+)", text)
    for source in sources:
        kind = KINDS.fullmatch(source)
        if not kind or (kind["script"] and not (ROOT / kind["script"]).exists()):
            return f"'{source}' is no source"
        if kind["script"]:
            stated += re.findall(r'\w="(\d[\d.e-]*)"', (ROOT / kind["script"]).read_text("utf-8"))
    if all(source.startswith(("closed form", "tests/")) for source in sources):
        for number in numbers:
            if (len(Decimal(number).as_tuple().digits) >= LONG
                    and not any(rounds_to(value, number) for value in stated)):
                return f"no script that it names states {number}"
    return None


class Sources(unittest.TestCase):
    def test_every_expected_number_has_a_source(self):
        cases = [*ROOT.glob("problems/**/*.mm"), *ROOT.glob("tests/cases/**/*.mm")]
        self.assertGreater(len(cases), 100)
        self.maxDiff = None
        self.assertEqual([f"{case.relative_to(ROOT)}: {fault}" for case in cases
                          if (fault := fault_of(case.read_text("utf-8")))], [])

    def test_what_counts_as_a_source(self):
        for source, wanted, fault in (("tests/reference/blow_up.py", "0.0824374", None),
                                      ("tests/reference/blow_up.py", "0.0824379", "states"),
                                      ("tests/reference/absent.py", "1", "no source"),
                                      ("closed form (by scaling)", "log(2)", None),
                                      ("closed form", "0.693147", "states"),
                                      ("Chen (1996); mmpde's own output", "0.693147", None),
                                      ("Chen", "1", "no source")):
            found = fault_of(f"# Source: {source}.\n#: run\n#: expect near(t, {wanted}, 1e-6)\n")
            self.assertTrue(fault in (found or "") if fault else found is None, (source, found))
        self.assertIn("needs a line", fault_of("#: run\n#: expect t < 1\n"))
        self.assertIsNone(fault_of("#: run\n#: expect exit == 3 and 'line 5' in warnings[0]\n"))
