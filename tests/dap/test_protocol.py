"""Conversations with the real adapter."""

import re

import pytest

from tests.client import Client, Refused
from tests.conftest import EXAMPLES, assert_mentions

SQUARES = (
    "n(1..5).\nsquare(X,X*X) :- n(X).\n1 { pick(X) : square(X,Y), Y > 10, not no(X) } 1 :- #count { X : n(X) } > 2.\n"
)


async def test_f5_f10_the_panes_and_the_call_stack(client, write):
    stop = await client.launch(write(SQUARES), stopOnEntry=False, breakpoints=[{"line": 2, "condition": "X = 2"}])
    assert (stop["reason"], stop["description"], stop["hitBreakpointIds"]) == ("breakpoint", "in progress", [1])
    assert await client.pane("Next step") == {"instance": "square(2,4) :- n(2).", "X": "2", "square(2,4)": "true"}
    await client.move("next")
    assert [(frame["name"], frame["line"]) for frame in await client.frames()] == [
        ("next: square(3,9) :- n(3).", 2),
        ("step 2: square(2,4) :- n(2).", 2),
        ("jump 1: 6 instances, from n(1).", 1),
    ]
    assert await client.pane("True atoms") == {"n/1": "5 atoms", "square/2": "2 atoms (1 new)"}
    assert await client.pane("True atoms", frame=2) == {}
    assert (await client.pane("Active rules"))["program.lp:2"] == "3 × square(X,X*X) :- n(X)."
    assert await client.evaluate("X", "hover") == "3"
    assert await client.evaluate("square(X-1,4)", "hover") == "true"
    assert await client.evaluate("n(X), X > 4", "watch") == "X=5"
    assert (await client.move("continue"))["description"] == "succeeded"
    assert "Answer set: n(1)" in client.output
    assert (await client.move("continue"))["event"] == "terminated"


async def test_choosing_with_targets_and_set_value(client, write):
    path = write(SQUARES)
    await client.launch(path)
    await client.move("stepOut")
    targets = (await client.ask("stepInTargets", frameId=1))["targets"]
    await client.move("stepIn", targetId=targets[3]["id"])
    assert "square(4,16)" in await client.true()
    (target,) = (await client.ask("gotoTargets", source={"path": str(path)}, line=3))["targets"]
    await client.move("goto", targetId=target["id"])
    scope = await client.scope("Next step")
    for atom in ("pick(4)", "pick(5)"):
        await client.ask("setVariable", variablesReference=scope["variablesReference"], name=atom, value="true")
        await client.event("invalidated")
    rows = await client.children(scope)
    assert [row["value"] for row in rows[1:]] == ["false", "true", "count is 1", "count is 5"]
    element = (await client.children(rows[-1]))[0]
    assert (element["name"], element["value"]) == ("1 : n(1)", "counts")
    assert "pick(4) cannot stay true" in client.output
    with pytest.raises(Refused, match="Next step"):
        await client.ask("setVariable", variablesReference=rows[-1]["variablesReference"], name="n(1)", value="false")


async def test_breakpoints_are_placed_or_say_why_not(client, write):
    path = write('% c\na("😀"). b.\nc :-\n  b.\n')
    await client.launch(path)
    source = {"path": str(path)}
    wanted = [{"line": 1}, {"line": 2, "column": 10}, {"line": 4}, {"line": 5}, {"line": 3, "condition": "b("}]
    placed = (await client.ask("setBreakpoints", source=source, breakpoints=wanted))["breakpoints"]
    assert [(one.get("line"), one.get("column")) for one in placed[:3]] == [(2, None), (2, 10), (3, None)]
    assert [one["verified"] for one in placed] == [True, True, True, False, False]
    assert "cannot be read" in placed[4]["message"]
    locations = (await client.ask("breakpointLocations", source=source, line=2))["breakpoints"]
    assert [one["column"] for one in locations] == [1, 10]


async def test_a_client_with_uris_that_counts_from_zero(client, write):
    path = write("a.\nb.\n", "a folder/ä.lp")
    await client.initialize(pathFormat="uri", linesStartAt1=False, columnsStartAt1=False)
    await client.ask("launch", program=path.as_uri(), stopOnEntry=False)
    await client.ask("setBreakpoints", source={"path": path.as_uri()}, breakpoints=[{"line": 1}])
    await client.move("configurationDone")
    top = (await client.frames())[0]
    assert (top["name"], top["source"]["path"], top["line"], top["column"]) == ("next: b.", path.as_uri(), 1, 0)


async def test_a_violation_stops_once_for_each_rule(client):
    stop = await client.launch(EXAMPLES / "colouring.lp", stopOnEntry=False)
    assert (stop["reason"], (await client.frames())[0]["line"]) == ("exception", 17)
    assert (await client.ask("exceptionInfo", threadId=1))["description"].startswith(":- border(")
    assert (await client.move("continue"))["description"] == "stuck, no answer set ahead"


async def test_console_commands_move_complete_and_expand(client):
    await client.launch(EXAMPLES / "tour.lp")
    assert "succeeded" in await client.evaluate("continue")
    await client.event("stopped")
    watch = await client.ask("evaluate", expression="why happy(ann)", context="watch")
    (derivation,) = await client.children(watch)
    assert [one["value"].split(" :- ")[0] for one in await client.children(derivation)] == [
        "guest(ann)",
        "served(cake)",
    ]
    with pytest.raises(Refused):
        await client.evaluate("back 1", "watch")
    targets = (await client.ask("completions", text="why happy(a", column=12))["targets"]
    assert targets == [{"label": "happy(ann)", "length": 7}]


async def test_long_lists_and_stacks_are_paged(client, write):
    await client.launch(write("".join(f"n({number}).\n" for number in range(300))))
    await client.evaluate("next 150")
    assert [frame["id"] for frame in await client.frames(startFrame=20, levels=2)] == [131, 130]
    scope = await client.scope("Applied rules")
    assert scope["indexedVariables"] == 150
    assert [one["name"] for one in await client.children(scope, filter="indexed", start=100, count=1)] == [
        "program.lp:101"
    ]
    assert (await client.ask("asp/state", start=9, count=2))["true"] == ["n(9)", "n(10)"]


async def test_restart_replays_on_the_edited_file_and_a_failed_one_changes_nothing(client, write):
    path = write("a.\nb :- a.\nc :- b.\n")
    await client.launch(path, breakpoints=[{"line": 3}])
    await client.move("next")
    write("a.\nb :- a\n")
    await client.move("next")
    assert "program.lp has changed, but the debugger still has the old text" in client.output
    assert (await client.move("restart"))["description"] == "not restarted, in progress"
    assert "period" in (await client.event("asp/error"))["diagnostics"][0]["message"]
    assert_mentions(client.output, "program.lp:2:7: error", "The debugger stays in the program as it was before.")
    assert await client.true() == {"a", "b"}
    write("\na.\n\nb :- a, not a.\n")
    await client.move("restart")
    assert await client.true() == {"a"}
    assert_mentions(client.output, "Move 2 is the first that does not fit", "b :- a.")
    assert (await client.event("breakpoint"))["breakpoint"]["line"] == 4


async def test_run_without_debugging(client, write):
    await client.initialize()
    await client.ask("launch", program=str(write("1 { a; b } 1. :~ a. [2] :~ b. [1]")), noDebug=True)
    await client.event("terminated")
    assert client.output.endswith("b\nOptimization: 1\nOPTIMUM FOUND\n")


BAD_REQUESTS = [
    ("nothing", {}, "does not know"),
    ("variables", {"variablesReference": "x"}, "variablesReference"),
    ("variables", {"variablesReference": 999}, "unknown"),
    ("scopes", {"frameId": -1}, "no frame"),
    ("asp/step", {}, "`instance` of `asp/step` is missing"),
    ("asp/step", {"instance": 10**30}, "no instance"),
    ("asp/instances", {"rule": -1}, "no rule"),
    ("asp/goto", {"node": 7}, "no node"),
    ("evaluate", {"expression": "\ud800\0"}, "cannot be read"),
    ("launch", {"program": "other.lp"}, "already"),
]


async def test_bad_requests_are_refused_and_the_adapter_goes_on(write):
    async with Client() as client:
        with pytest.raises(Refused, match="No program"):
            await client.ask("next")
        with pytest.raises(Refused, match=r"program\.lp:1:6"):
            await client.launch(write("a :- ,."))
        assert (await client.event("asp/error"))["diagnostics"][0]["column"] == 6
        await client.launch(write("a."))
        for command, arguments, cause in BAD_REQUESTS:
            with pytest.raises(Refused, match=cause) as refusal:
                await client.ask(command, **arguments)
            assert "bug" not in str(refusal.value)
        for data in (
            b"Content-Length: 2\r\n\r\n{]",
            b"Content-Length: 2\r\n\r\n[]",
            b"junk\r\n",
            b"Content-Length: 99999999999\r\n\r\n",
        ):
            client.send_raw(data)
            await client.ask("threads")
        assert_mentions(client.output, "not valid JSON", "numeric `seq`", "Expected a Content-Length", "limit of 64 MB")
        assert (await client.move("next"))["description"] == "succeeded"


async def test_a_stop_after_a_request_of_our_own_follows_continued(client, write):
    await client.launch(write("a.\nb."))
    await client.move("next")
    assert not any(event["event"] == "continued" for event in client.events)
    await client.move("asp/goto", node=0)
    assert any(event["event"] == "continued" for event in client.events)


async def test_the_views_answer_for_the_selected_frame(client, write):
    await client.launch(write("{ a; b } = 1."), expect=["a"])
    await client.move("next")
    earlier = (await client.frames())[1]["id"]
    assert (await client.ask("asp/instances", rule=0, frameId=earlier))["total"] == 1
    atoms = (await client.ask("asp/assignment", frameId=earlier))["atoms"]
    assert [(one["atom"], one["value"], one["lock"]) for one in atoms] == [
        ("a", True, "chosen"),
        ("b", False, "chosen"),
    ]


@pytest.mark.parametrize(
    ("text", "setting"),
    [
        ("&diff { x - y } <= 1.", {"name": "theory", "value": "clingo-dl"}),
        ("a v b.", {"name": "dialect", "value": "dlv"}),
    ],
)
async def test_an_error_names_the_setting_that_may_cure_it(client, write, text, setting):
    with pytest.raises(Refused):
        await client.launch(write(text))
    assert setting in (await client.event("asp/error"))["settings"]


async def test_cancelling_a_planner_opens_its_horizon(client, write):
    await client.initialize()
    slow = "n(1..60).\n#program step(t).\n:- n(X), n(Y), n(Z), X+Y+Z < -t.\n"
    path = write(f"#include <incmode>.\n{slow}#program check(t).\n:- query(t).")
    launch = client.send("launch", program=str(path))
    await client.until(lambda: re.search("Planning: horizon [1-9]", str(client.events)))
    await client.ask("cancel", progressId=(await client.event("progressStart"))["progressId"])
    await client.result(launch)
    await client.ask("configurationDone")
    await client.event("stopped")
    assert "The search was cancelled. Up to horizon" in client.output


async def test_progress_ends_when_the_user_stops(client, write):
    await client.initialize()
    client.send("launch", program=str(write("n(0). n(X+1) :- n(X).")))
    await client.event("progressStart")
    await client.ask("disconnect")
    assert client.events[-1]["event"] == "progressEnd"
