"""Scripts see what they see under clingo, and can make any symbol."""

import pytest

from dap_asp import DebuggerError
from tests import oracle
from tests.conftest import assert_mentions


def script(code):
    return f"#script (python)\nfrom clingo import *\n{code}\n#end.\n"


def test_files_and_modules_are_found_in_the_working_directory_and_read_anew(debug, write):
    write("BASE = 4", "tariff.py")
    write("3", "extra.txt")
    code = "import tariff\ndef fee(): return Number(tariff.BASE + int(open('extra.txt').read()))"
    debugger = debug(script(code) + "fee(@fee()).", allow_scripts=True)
    assert debugger.proposal().true == ["fee(7)"]
    write("BASE = 400", "tariff.py")
    debugger.restart()
    assert debugger.proposal().true == ["fee(403)"]


def test_symbols_that_cannot_be_written_are_stepped_filtered_and_explained(debug):
    code = "def names(): return [Function('Upper'), Function('Two words', [Number(1)], False), Function('lower')]"
    debugger = debug(script(code) + "p(@names()).\n{ q(X) } :- p(X).\nr(X) :- q(X), gone(X).", allow_scripts=True)
    debugger.command("next 3")
    assert debugger.evaluate("p(X), X != lower") == "X=Upper; X=-Two words(1)"
    assert len(debugger.instances(1, "X != lower")) == 2
    debugger.command("step with q(Upper)")
    assert "q(Upper)" in oracle.finish(debugger).true
    assert_mentions(debugger.command("whynot r(lower)"), "gone/1")


def test_a_name_that_would_be_misread_is_refused(debug):
    with pytest.raises(DebuggerError, match=r"program\.lp:1: .*'a,b' cannot be told"):
        debug(script("def f(): return Function('a,b')") + "p(@f()).", allow_scripts=True)
