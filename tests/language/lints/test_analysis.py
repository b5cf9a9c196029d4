"""What the analysis tells about a loaded program, and what it allows for in text that it does not take apart."""

import pickle

import pytest

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.comments import comment_above
from dap_asp.language.analysis.domains import Position
from dap_asp.language.lints import all_findings_of, findings_of
from dap_asp.language.loading import load
from dap_asp.language.syntax.signatures import Signature
from tests.language.lints.linting import analysis_of, options_for

MANY_FACTS = "".join(f'edge({number},"a,({number}").\n' for number in range(3000))


def loaded(text, **more):
    return load(options_for(text, **more))


def test_a_finding_is_a_plain_value_that_knows_its_statement():
    program = pickle.loads(pickle.dumps(loaded("n(1..9).\nbox(X-1/3) :- n(X).\n")))
    (finding,) = pickle.loads(pickle.dumps(findings_of(program)))
    file, start, end, text = finding.statement
    assert program.files[file].text[start:end] == text == "box(X-1/3) :- n(X)."
    assert finding.fixes[0].applied_to(text) == "box((X-1)/3) :- n(X)."
    assert (finding.place.line, finding.place.column, finding.place.end_column) == (2, 5, 10)


def test_only_the_wider_call_has_suspicions():
    program = loaded("n(1). p(X+0) :- n(X).")
    assert findings_of(program) == []
    assert [one.code for one in all_findings_of(program)] == ["adding-zero"]


def test_a_heuristic_is_reported_by_the_options_of_the_launch():
    text = "{a}. #heuristic a. [1,true]"
    assert [one.code for one in findings_of(loaded(text))] == ["ignored-heuristic"]
    assert findings_of(loaded(text, clingo_args=["--heu=domain"])) == []


def test_a_theory_atom_keeps_its_place():
    program = loaded("n(1).\n&diff { X-0 } <= 3 :- n(X), busy(X).", theory="clingo-dl")
    assert [(one.code, one.place.column) for one in findings_of(program)] == [("undefined-predicate", 29)]


@pytest.mark.parametrize("rare", ["edge(1,2,3)", "edge", "rare(f(1,2))", "-edge(1,2)"])
def test_one_fact_among_thousands_defines_its_predicate(rare):
    middle = MANY_FACTS.index("edge(1501,")
    assert findings_of(loaded(f"{MANY_FACTS[:middle]}{rare}.\n{MANY_FACTS[middle:]}ok :- {rare}.")) == []
    assert len(findings_of(loaded(f"{MANY_FACTS}ok :- {rare}."))) == 1


def test_only_a_sample_of_many_facts_is_parsed_and_it_proves_no_absence():
    program = loaded(MANY_FACTS + "edge(x,y).\nok :- edge(x,y).")
    assert len(Analysis.of(program).statements) < 10
    assert all_findings_of(program) == []


def test_rules_beyond_the_limit_may_define_anything_that_they_name():
    program = loaded("ok :- a2500.\n" + "".join(f"a{number + 1} :- a{number}.\n" for number in range(2500)) + "a0.")
    assert findings_of(program) == []


def test_kinds_join_the_positions_that_share_a_variable():
    analysis = analysis_of('node(a;b). e(a,b,3). l(b,"x").\nok :- e(X,Y,_), node(X), node(Y).\nno :- l(X,_), node(X).')
    kinds, node = analysis.kinds(), Position(Signature("node", 1), 0)
    assert sorted(map(str, kinds.at(node).positions)) == [
        "argument 1 of e/3",
        "argument 1 of l/2",
        "argument 2 of e/3",
        "node/1",
    ]
    assert kinds.at(node).constants == {"a": 2, "b": 3}
    assert kinds.at(Position(Signature("e", 3), 2)).numbers == {3: 1}
    assert kinds.at(Position(Signature("l", 2), 1)).strings == {'"x"': 1}
    assert len(analysis.kinds(without=analysis.statements[-1]).at(node).positions) == 3
    assert analysis.kinds(without=analysis.statements[1]).at(node).constants == {"a": 1, "b": 2}


def test_variables_of_two_elements_are_different():
    kinds = analysis_of("a(1). b(x). :- #count { X : a(X); X : b(X) } > 5.").kinds()
    assert kinds.at(Position(Signature("a", 1), 0)) is not kinds.at(Position(Signature("b", 1), 0))


@pytest.mark.parametrize(
    ("above", "words"),
    [
        ("% One.\n%   Two.\n", "One.\n  Two."),
        ("% Far.\n\n%%%%%%\n%% Near.\n%%%%%%\n", "Near."),
        ("%* One.\n   Two. *%\n", "One.\nTwo."),
        ("q. % About q.\n", ""),
        ("% About q.\nq. ", ""),
    ],
)
def test_the_comment_above_a_statement(above, words):
    assert comment_above(f"{above}p.", len(above)) == words


def test_facts_with_very_many_names_are_still_found():
    facts = "".join(f"a{number}.\n" for number in range(3000))
    assert [one.message[:21] for one in findings_of(loaded(f"{facts}ok :- a2999, other."))] == ["Nothing defines other"]
