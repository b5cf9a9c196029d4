"""No text makes a feature fail, and every place that is reported lies in the text. `EDITS=5000` tries more."""

import os
import random
from contextlib import suppress

import pytest
from lsprotocol import types

from dap_asp.language.lints import findings_in
from dap_asp.language.lints.catalogue import LINTS
from dap_asp.language.lints.manual import examples_of
from dap_asp.language.syntax.tokens import tokenize, without_comments
from dap_asp.lsp.features.completion import completions
from dap_asp.lsp.features.diagnostics import code_actions, diagnostics
from dap_asp.lsp.features.hovers import hover
from dap_asp.lsp.features.navigation import definitions, references
from dap_asp.lsp.features.outline import outline
from dap_asp.lsp.features.renaming import rename
from dap_asp.values.errors import DebuggerError
from dap_asp.values.findings import Severity
from tests.conftest import EXAMPLES

EDITS = int(os.environ.get("EDITS", 150))
PROGRAMS = [examples_of(lint)["wrong"].text for lint in LINTS]
PIECES = [
    *'()[]{}.,;:|&@#%"\\-_ \n\r\t\0é“😀\ud800\u00a0',
    *("%*", "*%", ":-", ":~", "..", " not ", " v ", "#include ", '"x"', "#script (python)", "#end.", "#theory t {"),
    *("#const ", "#program ", "#show ", "#sum", "/0", "-2147483648/(-1)", "9" * 30, "(1;2;3)", "X", "0x1f", "_'"),
]


def use_everything(editing, text, line, character, name="program.lp"):
    workspace, document, _ = editing.open(text, name)
    position, lines = types.Position(line, character), document.file.text.split("\n")
    for one in diagnostics(workspace, document):
        assert one.message and one.range.start <= one.range.end and one.range.end.line < len(lines)
    for finding in findings_in(workspace.snapshot(document).analysis, list(Severity)):
        for fix in finding.fixes:
            offsets = [offset for one in fix.replacements for offset in (one.start, one.end)]
            assert offsets == sorted(offsets) and offsets[-1] <= len(finding.statement.text)
    code_actions(workspace, document, types.Range(types.Position(0, 0), position))
    assert all(one.name.strip() for one in outline(workspace, document))
    completions(workspace, document, position, True)
    hover(workspace, document, position, True)
    found = references(workspace, document, position, True)
    assert all(one in found for one in definitions(workspace, document, position) if one.uri == document.uri)
    with suppress(DebuggerError):
        rename(workspace, document, position, "renamed")


@pytest.mark.parametrize("name", ["tour.lp", "colouring.lp"])
def test_every_prefix_of_a_program(editing, name):
    text = "\n".join(filter(str.strip, without_comments((EXAMPLES / name).read_text(encoding="utf-8")).split("\n")))
    for end in range(len(text) + 1):
        lines = text[:end].split("\n")
        use_everything(editing, text[:end], len(lines) - 1, len(lines[-1]))


def edited(rng, text):
    for _ in range(rng.randint(1, 4)):
        spans = [token.span for token in tokenize(text)] or [(0, 0)]
        start, end = rng.choice(spans)
        new = rng.choice([rng.choice(PIECES), text[slice(*rng.choice(spans))], ""])
        text = text[:start] + new + text[rng.choice([start, end]) :]
    return text


@pytest.mark.parametrize("name", ["program.lp", "program.dl", "program.hex"])
def test_random_edits(editing, name):
    rng = random.Random(name)
    for _ in range(EDITS if name.endswith(".lp") else EDITS // 4):
        text = edited(rng, "".join(rng.sample(PROGRAMS, 2)))
        use_everything(editing, text, rng.randrange(6), rng.randrange(30), name)


@pytest.mark.parametrize(
    "text",
    [
        "p(-2147483648/(-1)).",
        "p(X,Y) :- 0<X<Y, Y<X, X<2000000000.",
        "a :- not p(" + ",".join(["(1;2;3;4)"] * 30) + ").",
        "p(" * 400 + "1" + ")" * 400 + ".",
        "p(" + "f(" * 240 + "X" + ")" * 240 + ") :- q(X).",
        "p(1" + "+1" * 240 + "). q(1" + "+1" * 400 + ").",
        "p(" + "9" * 5000 + "). q(X) :- p(X), X < " + "9" * 5000 + ".",
        "".join(f"p{number}(X+1) :- p{number + 1}(X).\n" for number in range(300)),
        "#show p/999999999. #defined q/999999999.",
    ],
    ids=lambda text: text[:12],
)
def test_texts_that_are_hard_for_clingo_or_deep(editing, text):
    use_everything(editing, text, 0, 6)
