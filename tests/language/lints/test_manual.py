"""Each lint does what its entry in the manual shows. `UPDATE_DOCS=1` rewrites the page."""

import os

import pytest

from dap_asp.language.lints.catalogue import LINTS
from dap_asp.language.lints.manual import examples_of, manual
from tests.conftest import EXAMPLES
from tests.language.lints.linting import everything, fixed, reported

PAGE = EXAMPLES.parent / "docs/lints.md"
HEADING = "## The lints\n\n"
each_lint = pytest.mark.parametrize("lint", LINTS, ids=lambda lint: lint.code)


@each_lint
def test_the_wrong_example_is_found_and_the_right_one_is_not(lint):
    wrong, right = (examples_of(lint)[kind] for kind in ("wrong", "right"))
    assert (lint.code, lint.severity) in [(one.code, one.severity) for one in everything(wrong.text)]
    assert lint.code not in [one.code for one in everything(right.text, clingo_args=right.flags)]
    assert reported(right.text, clingo_args=right.flags) == []


@each_lint
def test_every_fix_gives_a_program_that_parses(lint):
    text = examples_of(lint)["wrong"].text
    for finding in everything(text):
        for number in range(len(finding.fixes)):
            changed = fixed(text, finding, number)
            assert changed != text
            assert "syntax" not in [one.code for one in reported(changed)], changed


def test_each_module_with_a_lint_is_in_the_catalogue_under_its_name():
    folder = EXAMPLES.parent / "dap_asp/language/lints"
    names = [path.stem for path in folder.glob("*/*.py") if "\nLINT = " in path.read_text(encoding="utf-8")]
    assert sorted(name.replace("_", "-") for name in names) == sorted(lint.code for lint in LINTS)


def test_the_page_is_made_from_the_docstrings():
    text = PAGE.read_text(encoding="utf-8")
    made = text.partition(HEADING)[0] + HEADING + manual()
    if os.environ.get("UPDATE_DOCS"):
        PAGE.write_text(text := made, encoding="utf-8")
    assert text == made
