"""Requests that arrive while F5 runs, and events that depend on the client."""

import pytest

from dap_asp.dap.client import path_of_uri
from tests.client import Refused

HARD = "p(1..16). h(1..15).\n1 { in(P,H) : h(H) } 1 :- p(P).\n:- in(P,H), in(Q,H), P < Q.\n"


@pytest.fixture
async def running(client, write):
    await client.launch(write(HARD), solveTimeout=0)
    await client.ask("continue", threadId=1)
    client.progress = (await client.event("progressStart"))["progressId"]
    while client.progress in [one["body"]["progressId"] for one in client.events if one["event"] == "progressEnd"]:
        client.progress = (await client.event("progressStart"))["progressId"]  # that was the launch
    return client


def names(client):
    return [event["event"] for event in client.events]


async def test_breakpoints_are_set_and_f5_goes_on(running, write):
    placed = await running.ask("setBreakpoints", source={"path": str(write(HARD))}, breakpoints=[{"line": 2}])
    assert placed["breakpoints"][0]["verified"]
    await running.event("progressStart")
    assert "stopped" not in names(running)
    assert (await running.move("pause"))["reason"] == "pause"


async def test_restart_ends_f5(running, write):
    write("a.")
    await running.ask("restart")
    while (await running.event("stopped"))["reason"] != "restart":
        pass
    assert (await running.move("next"))["description"] == "succeeded"


async def test_cancel_hits_only_what_it_names(running):
    await running.ask("cancel", requestId=9999)
    await running.ask("cancel", progressId="another")
    waiting = running.send("asp/state")
    await running.ask("cancel", requestId=waiting)
    with pytest.raises(Refused, match=r"^cancelled$"):
        await running.result(waiting)
    with pytest.raises(Refused, match=r"^notStopped$"):
        await running.ask("stackTrace", threadId=1)
    assert "stopped" not in names(running)
    await running.ask("cancel", progressId=running.progress)
    assert (await running.event("stopped"))["reason"] == "pause"


async def test_the_console_sends_the_events_that_its_requests_would(client, write):
    await client.launch(write("a.\nb."), breakpoints=[{"line": 2}])
    await client.evaluate("delete 1")
    assert await client.event("breakpoint") == {
        "event": "breakpoint",
        "reason": "removed",
        "breakpoint": {"id": 1, "verified": False},
    }
    await client.evaluate("continue")
    assert (await client.event("continued", "stopped"))["event"] == "continued"


async def test_a_client_gets_no_types_or_invalidations_unasked(client, write):
    await client.initialize(supportsInvalidatedEvent=False, supportsVariableType=False)
    await client.ask("launch", program=str(write("{ a }.")))
    await client.move("configurationDone")
    scope = await client.scope("Next step")
    await client.ask("setVariable", variablesReference=scope["variablesReference"], name="a", value="true")
    assert not any("type" in row for row in await client.children(scope))
    assert "invalidated" not in names(client)


async def test_restart_takes_a_changed_stop_on_entry(client, write):
    await client.launch(path := write("a. b."))
    stop = await client.move("restart", arguments={"program": str(path), "stopOnEntry": False})
    assert stop["description"] == "succeeded"


@pytest.mark.parametrize(
    ("uri", "path"),
    [
        ("file:///z%3A/a%20b/%C3%A4.lp", "z:\\a b\\ä.lp"),
        ("file:///C:/a.lp", "C:\\a.lp"),
        ("file://server/share/a.lp", "\\\\server\\share\\a.lp"),
    ],
)
def test_uris_on_windows(uri, path):
    assert path_of_uri(uri, is_windows=True) == path
