"""What each rule costs the grounder."""

import io
import sys

from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.cli import progress
from dap_asp.language.loading import load
from dap_asp.session.debugger.debugger import Debugger
from dap_asp.values.options import Options
from tests.conftest import Transcript, assert_mentions

ENDLESS = "ok(1..3).\nn(0).\nn(X+1) :- n(X).\nlater(X) :- n(X)."


def test_instances_are_counted_also_where_clingo_keeps_only_results(debug):
    text = "n(1..5).\nsome :- n(X), n(Y), X < Y.\n{ p(X) } :- n(X).\n:- #count { X : p(X) } > 2.\n:~ p(X), X > 3. [1,X]"
    debugger = debug(text + "\nr(1).\nr(Y) :- r(X), n(Y), Y = X+1.")
    counts = {cost.place.line: cost.instances for cost in debugger.profile().rules}
    assert counts == {1: 5, 2: 10, 3: 5, 4: 1, 5: 2, 7: 4}
    assert_mentions(debugger.command("profile 2"), "for 27 instances", "4 more rules")


def test_an_endless_rule_is_told_from_a_large_one(write):
    large = "n(1..2000).\n:- n(A), n(B), n(C), n(D), A*B = -C*D*C."
    for text, line, words in ((ENDLESS, 3, "may never end"), (large, 2, "too many instances")):
        profile = Debugger(Transcript()).runs.profile(Options([write(text)], ground_timeout=3))
        assert [(cost.place.line, words in cost.remark) for cost in profile.unfinished] == [(line, True)]
        assert profile.unreached == (text is ENDLESS)


def test_a_slow_rule_is_found_for_the_progress_report(write):
    options, monitor = Options([write(ENDLESS)]), Transcript()
    grounder = Grounder(load(options), options, monitor)
    assert grounder.source.place(grounder._slow_rule(0.5)).line == 3


def test_progress_reaches_a_pipe_ever_more_rarely(monkeypatch):
    monitor, now = progress.TerminalMonitor(), [0]
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    for now[0] in range(60):
        monitor.progress("Grounding" if now[0] < 30 else f"Solving: {now[0]} answer sets")
    assert sys.stderr.getvalue().splitlines() == [
        "Grounding (5 s)",
        "Grounding (11 s)",
        "Grounding (23 s)",
        "Solving: 30 answer sets (30 s)",
    ]


def test_a_rule_with_too_many_instances_to_count_does_not_end_the_profile(write):
    text = "n(1..300).\nsome(X) :- n(X), n(Y), n(Z).\nlater(X) :- some(X), X < 3."
    profile = Debugger(Transcript()).runs.profile(Options([write(text)]))
    assert {cost.place.line: cost.instances for cost in profile.rules} == {1: 300, 2: None, 3: 2}
