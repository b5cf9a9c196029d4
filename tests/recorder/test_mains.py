"""A script's `main` is run however it is bound, and only if it is."""

import pytest

from tests import oracle

RUN = "c.ground([('base', []), ('more', [])]); c.solve()"
BOUND = {
    "indented": f"if True:\n    def main(c): {RUN}",
    "in a tuple": f"def run(c): {RUN}\nother, main = 1, run",
    "imported under another name": "from driver import (\n    run as main,\n)",
    "imported with everything": "from driver import *",
    "global": f"def set_up():\n    global main\n    def main(c): {RUN}\nset_up()",
    "by its name": f"def run(c): {RUN}\nglobals()['ma' + 'in'] = run",
}
UNBOUND = {
    "in a string": '"""\ndef main(c): pass\n"""',
    "a method": "class A:\n    def main(self): pass",
    "not reached": "if False:\n    def main(c): pass",
    "no function": "main = 3",
    "not imported": "from math import *",
}


def program(script):
    return f"#script (python)\n{script}\n#end.\na.\n#program more.\nb."


@pytest.mark.parametrize("way", BOUND)
def test_a_main_is_run(debug, write, way):
    write(f"def run(c): {RUN}\nmain = run", "driver.py")
    assert oracle.finish(debug(program(BOUND[way]), allow_scripts=True)).true == ["a", "b"]


@pytest.mark.parametrize("way", UNBOUND)
def test_without_a_main_the_base_part_is_grounded(debug, way):
    debugger = debug(program(UNBOUND[way]), allow_scripts=True)
    assert oracle.finish(debugger).true == ["a"]
    assert "main" not in debugger.monitor.text


def test_a_file_that_is_named_and_included_is_read_once(debug, write):
    files = [write('#include "n.lp".\n' + program(BOUND["indented"])), write("#const n = 1. p(n).", "n.lp")]
    debugger = debug(files, allow_scripts=True, consts={"n": 2})
    assert oracle.finish(debugger).true == ["a", "b", "p(2)"]
    assert "replay" not in debugger.monitor.text
