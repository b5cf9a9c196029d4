"""The one syntax tree, against clingo's."""

import random

import pytest
from clingo import ast

from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.parser import parse, parse_unchecked
from dap_asp.language.syntax.recovery import recovered
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import one_line, tokenize
from dap_asp.language.syntax.tree import Kind, Role
from tests.conftest import EXAMPLES

ODD = """
p(X) :- X=1.
-p(1;2,3;) ; not q | r : s, t; u :- not not -v(_), 1 < X <= 3 == Y, w : ; #false.
1 <= { a(X) : b(X), not c; not d } = N :- not 2 #sum+ { X,Y : p(X,Y); : q; 1 } , N <> 0x1F.
#count { X : a(X) : b(X); : c : } 2 :- .
p((), (a,), (a,b,), (a;b,c), f(), @g, @h(X;Y), |X;-Y|, ~X**2**-Y, 1..2+3*4\\5^6?7&8, #inf, "%") :- q(X,Y).
:~ a(X), not b. [X@2,f(X)]
#maximise { W@P,X : p(X,W,P); 1 }.
#show f(X) : p(X).
#show -p/1 + 1.
#external e(X) : p(X). [true]
#heuristic a(X) : b(X). [X@1,sign]
#project a(X) : b(X).
#edge (X,Y; Y,X) : e(X,Y).
&diff(T) { X-Y : p(X,Y); a::[1,Z] } <= -Z*2 :- not &sum { 1 } > T, q(T,Z).
a(X) :- %* b(Y). %* nested *% c(Z). *% d(X). % e(W)
"""


def statements():
    texts = [ODD, *(path.read_text(encoding="utf-8") for path in sorted(EXAMPLES.rglob("*.lp")))]
    texts = [text for text in texts if "#hide" not in text]  # These are in another dialect.
    for text in texts:
        scanner = Scanner(SourceFile("", "", text)).scan()
        yield from (text[start:end] for start, end in zip(scanner.starts, scanner.ends, strict=True))


def tree_of(text):
    return parse(SourceFile("", "", text), 0, len(text))


def clingos_nodes(text):
    found = []

    def visit(node):
        found.append(node)
        for key in node.child_keys:
            child = getattr(node, key)
            for one in [child] if isinstance(child, ast.AST) else child or ():
                visit(one)

    ast.parse_string(text, visit)
    return found


def test_terms_and_their_spans_are_those_that_clingo_reads():
    checked = 0
    for text in statements():
        if not text.isascii() or not (tree := tree_of(text)).rules:
            continue
        file, nodes = SourceFile("", "", text), clingos_nodes(text)
        variables = (one.location.begin for one in nodes if one.ast_type == ast.ASTType.Variable)
        terms = [term for rule in tree.rules for outer in rule.all_terms() for term in outer.walk()]
        assert {one.span.start for one in terms if one.kind is Kind.VARIABLE} == {
            file.offset(one.line, one.column) for one in variables
        }, text
        for atom in (atom for rule in tree.rules for atom in rule.atoms()):
            assert tree.text_of(atom.span).startswith(atom.name), text
        for term in (one for rule in tree.rules for one in rule.all_terms() if one.kind is not Kind.THEORY):
            if ";" not in (written := tree.text_of(term.span)) and term.kind in (Kind.FUNCTION, Kind.BINARY):
                assert clingos_nodes(f"p({written}).")[1] == clingos_nodes(f"p({term}).")[1], text
                checked += 1
    assert checked > 200


def test_what_clingo_accepts_after_random_edits_has_a_tree():
    chance, accepted = random.Random(1), 0
    words = [[token.text for token in tokenize(text)] for text in ODD.strip().splitlines()]
    for _ in range(3000):
        edited = list(chance.choice(words))
        place = chance.randrange(len(edited))
        edited[place : place + chance.randrange(3)] = chance.sample(chance.choice(words), chance.randrange(2))
        text = " ".join(edited)
        try:
            ast.parse_string(text, lambda _: None, logger=lambda *_: None)
        except RuntimeError:
            continue
        if len(Scanner(SourceFile("", "", text)).scan().starts) == 1:
            accepted += 1
            assert parse_unchecked(text), text
    assert accepted > 200


def test_the_parts_of_a_rule_know_their_text():
    tree = tree_of("1 { a(X) : b(X) } < N :- not c(N), #sum { W,Y : d(Y,W) } >= (N+1)*2.")
    (rule,) = tree.rules
    total = rule.body[1]
    assert [tree.text_of(one.span) for one in (*rule.head.guards, rule.body[0], *total.elements, total.right.term)] == [
        "1",
        "< N",
        "not c(N)",
        "W,Y : d(Y,W)",
        "(N+1)*2",
    ]
    assert tree.text_of(rule.head.braces) == "{ a(X) : b(X) }"


@pytest.mark.parametrize("text", ["#show -p/2.", "#defined - p / 2 .", "#project -p/2."])
def test_a_directive_names_a_signature(text):
    assert tree_of(text).directive.signature == Signature("-p", 2)


def test_each_element_of_an_objective_is_a_rule():
    rules = tree_of("#maximize { 1@2,a : a; W : b(W) }.").rules
    assert [(one.role, ",".join(map(str, one.terms))) for one in rules] == [(Role.WEAK, "-1,2,a"), (Role.WEAK, "-W,0")]


def test_a_half_typed_file_keeps_its_other_statements():
    text = 'a("open).\nb(é).\nc(X) :- d(X),\n    e(\nf(Y) :-\n    g(Y).\nh.'
    scanner = Scanner(SourceFile("", "", text)).scan()
    assert scanner.unreadable == {0, 1}
    assert scanner.facts[3] == "h"
    assert recovered(text[scanner.starts[2] : scanner.ends[2]])[1].text == "f(Y) :-\n    g(Y)."


def test_block_comments_nest():
    assert one_line('a("%*") :- %* x %* y *% z *% b.') == 'a("%*") :- b.'
