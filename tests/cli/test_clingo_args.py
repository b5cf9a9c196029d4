"""clingo's command line, taken as it is."""

import json
import re
import subprocess
import sys

import pytest

from dap_asp import DebuggerError
from dap_asp.values import clingo_args
from tests.cli.test_command_line import run
from tests.conftest import assert_mentions

PIGEONS = "p(1..30). h(1..29). { in(P,H) : h(H) } 1 :- p(P). :- in(P,H), in(Q,H), P < Q. "
HARD_TO_PROVE = PIGEONS + "#maximize { 1,P : in(P,H) }."


def test_every_option_of_clingo_is_known_and_takes_its_value_as_there():
    text = subprocess.run([sys.executable, "-m", "clingo", "--help=3"], capture_output=True, text=True).stdout
    options = re.findall(r"^  --(\[no-\])?([\w-]+)(\S*)( <)?", text, re.MULTILINE)
    assert len(options) > 80
    for negation, name, rest, spaced in options:
        assert clingo_args.NEEDS_VALUE[name] == (rest.startswith("=") or bool(spaced)), name
        assert not negation or f"no-{name}" in clingo_args.NEEDS_VALUE


def test_files_and_options_come_in_any_order_and_the_heuristic_governs_the_guide(write):
    encoding, data = (
        write("1 { pick(X) : item(X) } 1. #heuristic pick(4). [1,true] #show pick/1."),
        write("item(1..n).", "d.lp"),
    )
    done = run("check", "-W", "none", encoding, "--heu", "Domain", "-cn=5", data, "-t1", "--seed=3", "-s")
    assert (done.stdout, done.stderr) == ("Answer set:\npick(4)\n", "No effect here: --stats\n")


@pytest.mark.parametrize("arguments", [["-"], []])
def test_the_program_can_come_through_standard_input(arguments):
    assert run("check", *arguments, typed="a. b :- a.").stdout == "Answer set:\na b\n"
    assert "(stdin):2:" in run("check", *arguments, typed="a.\nb :- a c.").stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--nonsense"], "--nonsense is unknown"),
        (["--del"], "--del is ambiguous"),
        (["--text"], "--text cannot be used here"),
        (["--supp-models"], "what an answer set is"),
        (["-e", "query"], "--enum-mode=query cannot be used"),
        (["--project=bogus"], "takes auto, show, project or no"),
        (["--rdl"], "an option of a theory"),
        (["--opt-mode=opt,3"], "opt, optN or ignore"),
        (["--heuristic"], "needs a value"),
        (["--heuristic=luck"], "luck"),
        (["--time-limit=soon"], "whole number"),
    ],
)
def test_options_are_refused_by_name(words, cause, debug):
    with pytest.raises(DebuggerError, match=cause):
        debug("a.", clingo_args=words)


def test_warnings_can_be_switched_off(debug):
    assert "does not occur in any rule head" in debug("a :- b.").monitor.text
    assert debug("a :- b.", clingo_args=["-W", "no-atom-undefined"]).warnings() == []


def test_the_time_limit_gives_the_best_answer_so_far_or_no_verdict(write):
    done = run("check", write(HARD_TO_PROVE), "--opt-mode=opt", "--time-limit=2")
    assert done.returncode == 0
    assert_mentions(done.stdout, "in(", "not known to be optimal")
    done = run("check", write(PIGEONS + ":- p(P), not in(P,_)."), "--time-limit=2", "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (2, "error")
    assert "--time-limit" in done.stderr


async def test_f5_after_a_pause_follows_the_best_answer_so_far(client, write):
    await client.launch(write(HARD_TO_PROVE), optimize=True, solveTimeout=1)
    await client.ask("continue", threadId=1)
    await client.event("progressUpdate")
    await client.move("pause")
    assert (await client.move("continue"))["description"].startswith("succeeded")
    assert "not known to be optimal" in client.output
