"""Nothing takes the adapter down, hangs it, or outlives it."""

import asyncio
import subprocess
import sys
from itertools import pairwise

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dap_asp import Debugger, DebuggerError
from dap_asp.backend.control.marker_writer import start_helper
from dap_asp.dap.framing import Deframer, FramingError, frame
from tests.client import Client, Refused

ENDLESS = "go.\nt(0).\nt(T+1) :- t(T), go.\nu(T) :- t(T).\n"
# clingo drops all instances of the constraint at once, but the debugger has to list them.
MANY_DROPPED = "slow(1..100000). n(1..3000). off. { on }.\n:- not off, on, n(X), n(Y), n(Z).\n"
HARD = "p(1..16). h(1..15).\n1 { in(P,H) : h(H) } 1 :- p(P).\n:- in(P,H), in(Q,H), P < Q.\n"


def deframe(data, cuts):
    deframer, edges = Deframer(), sorted({0, len(data), *(cut % (len(data) + 1) for cut in cuts)})
    return [one for start, end in pairwise(edges) for one in deframer.feed(data[start:end])]


@given(st.lists(st.binary(max_size=30), max_size=4), st.lists(st.integers(0, 500), max_size=8))
def test_messages_come_out_whole_however_they_are_cut(bodies, cuts):
    assert deframe(b"".join(map(frame, bodies)), cuts) == bodies


@given(st.binary(min_size=1, max_size=60), st.lists(st.integers(0, 500), max_size=8))
def test_after_random_bytes_the_next_message_is_found(junk, cuts):
    *errors, last = deframe(junk + frame(b"{}"), cuts)
    assert last == b"{}" and errors and all(isinstance(one, FramingError) for one in errors)


@pytest.mark.parametrize(
    ("limit", "word"), [({"groundTimeout": 0.5}, "groundTimeout"), ({"memoryLimit": 150}, "memoryLimit")]
)
async def test_endless_grounding_is_stopped_and_names_the_rule(limit, word, client, write):
    with pytest.raises(Refused, match=rf"program\.lp:3:1: .*{word}"):
        await client.launch(write(ENDLESS), **limit)
    assert (await client.launch(write("a.")))["reason"] == "entry"


async def test_too_many_dropped_instances_are_stopped_and_name_the_rule(client, write):
    with pytest.raises(Refused, match=r"program\.lp:2:1: .*memoryLimit"):
        await client.launch(write(MANY_DROPPED), memoryLimit=250)
        await client.ask("asp/state")  # The first stop does not wait for these instances.


async def test_the_one_huge_rule_among_many_like_it_is_named(client, write):
    text = "".join(f"p({n},1..{2_000_000_000 if n == 80 else 2}).\n" for n in range(100))
    with pytest.raises(Refused, match=r"program\.lp:81:1: .*groundTimeout"):
        await client.launch(write(text), groundTimeout=0.5)


@pytest.mark.parametrize(
    ("text", "line"), [(ENDLESS, 3), (MANY_DROPPED.removeprefix("slow(1..100000). "), 2)], ids=["recursion", "dropped"]
)
def test_the_python_api_survives_endless_grounding(text, line, write):
    with pytest.raises(DebuggerError, match=rf"program\.lp:{line}"):
        Debugger(write(text), ground_timeout=0.5)
    assert psutil.Process().children() == []


@pytest.mark.parametrize(
    "ask",
    [
        lambda debugger: debugger.evaluate("1..2000000000"),
        lambda debugger: debugger.evaluate("X = 1..2000000000"),
        lambda debugger: debugger.instances(0, "X = 1..2000000000"),
        lambda debugger: str(debugger.whynot("p(0)")),
        lambda debugger: debugger.command("picture state.dot"),
    ],
    ids=["term", "watch", "filter", "whynot", "picture"],
)
def test_the_python_api_goes_on_after_an_endless_question(ask, write):
    program = write("{ a }.\nq(1,1).\np(X) :- Y = 1..2000000000 * (1 - X), q(X,Y).")
    with Debugger(program, ground_timeout=1, visualization=write(ENDLESS, "picture.lp")) as debugger:
        with pytest.raises(DebuggerError, match=r"^Grounding .*was stopped after 1 seconds"):
            ask(debugger)
        assert debugger.evaluate("1 + 2") == "3"
    assert psutil.Process().children() == []


def test_the_time_limit_holds_for_a_pictures_functions(write):
    script = "#script (python)\nimport time\ndef nap(x):\n    time.sleep(3)\n    return x\n#end.\n"
    picture = write(script + "node(@nap(@concat(a,b))).", "picture.lp")
    with (
        Debugger(write("a."), ground_timeout=1, visualization=picture, allow_scripts=True) as debugger,
        pytest.raises(DebuggerError, match="was stopped after 1 seconds"),
    ):
        debugger.command(f"picture {picture.with_suffix('.dot')}")


def test_a_script_may_end_while_the_solver_is_at_work(write):
    program = write(
        "p(1..30). h(1..29). { in(P,H) : h(H) } 1 :- p(P). :- in(P,H), in(Q,H), P < Q. #maximize { P*H,P : in(P,H) }."
    )
    code = "import sys, dap_asp; dap_asp.Debugger(sys.argv[1], solve_timeout=0.01, optimize=True).next()"
    ended = subprocess.run([sys.executable, "-c", code, program], capture_output=True, timeout=60, check=False)
    assert (ended.returncode, ended.stderr) == (0, b"")


async def test_a_launch_shows_progress_and_can_be_cancelled(client, write):
    await client.initialize()
    launch = client.send("launch", program=str(write(ENDLESS)))
    assert (await client.event("progressStart"))["message"] == "Grounding"
    await client.ask("cancel", requestId=launch)
    with pytest.raises(Refused, match="cancelled"):
        await client.result(launch)
    await client.event("progressEnd")


async def test_reading_many_rules_shows_progress_and_can_be_cancelled(client, write):
    await client.initialize()
    launch = client.send("launch", program=str(write(":- a(X), not b(X).\n" * 200_000)))
    assert (await client.event("progressStart"))["message"] == "Reading"
    await client.ask("cancel", requestId=launch)
    with pytest.raises(Refused, match="cancelled"):
        await client.result(launch)


async def test_a_hard_program_is_stepped_unguided_and_f5_can_be_paused(client, write):
    await client.launch(write(HARD), solveTimeout=0.1)
    assert (await client.move("next"))["description"] == "in progress, no answer set known"
    assert (await client.ask("asp/state"))["failed"] is None
    await client.ask("continue", threadId=1)
    await client.event("progressStart")
    assert (await client.move("pause"))["reason"] == "pause"
    assert (await client.ask("asp/state"))["applied"] == 1
    await client.move("stepOut")
    assert (await client.ask("asp/state"))["applied"] == 16
    assert client.output.count("may not lead to an answer set") == 1


async def test_a_dead_worker_is_replaced_with_the_computation_and_the_breakpoints(client, write):
    path = write("n(1..2).\ntop(X) :- n(X), not n(X+1).\n{ a; b } :- top(_).\nlast(1..3).")
    await client.launch(path, breakpoints=[{"line": 4, "hitCondition": "3"}])
    for command in ("next", "step 2", "step 3 with b", "back 2", "next", "goto 3"):
        await client.evaluate(command)
        await client.event("stopped")
    before = await client.ask("asp/state"), await client.ask("asp/tree")
    write("the file is no help now")
    client.worker.kill()
    await client.event("stopped")
    assert "died" in client.output
    assert await client.ask("asp/state") == before[0]
    assert [one["label"] for one in (await client.ask("asp/tree"))["nodes"]] == [
        one["label"] for one in before[1]["nodes"]
    ]
    assert "program.lp:4 hit 3" in await client.evaluate("breakpoints")


async def test_an_endless_watch_is_given_up_and_nothing_is_lost(client, write):
    await client.launch(write("a. b."), groundTimeout=1)
    await client.move("next")
    with pytest.raises(Refused, match="stopped"):
        await client.evaluate("X = 1..1000000, Y = 1..1000000, X*Y < 0", "watch")
    assert await client.true() == {"a"}


async def test_what_a_script_prints_or_reads_stays_off_the_connection(client, write):
    script = "#script (python)\nimport os, sys\nprint('hello')\nos.write(1, b'raw')\nsys.stdin.read()\n#end.\na."
    await client.launch(write(script), allowScripts=True)
    assert "hello" in client.output
    assert (await client.move("next"))["description"] == "succeeded"


async def test_a_script_that_ends_the_worker_fails_the_launch(client, write):
    with pytest.raises(Refused, match="died"):
        await client.launch(write("#script (python)\nimport os\nos._exit(3)\n#end."), allowScripts=True)


async def helper_of(worker):
    for _ in range(600):
        if worker.children():
            break
        await asyncio.sleep(0.05)
    (helper,) = worker.children()
    return helper


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("way", ["disconnect", "close", "kill"])
async def test_no_process_is_left_when_the_client_goes_during_grounding(way, write):
    async with Client() as client:
        await client.initialize()
        client.send("launch", program=str(write(ENDLESS)))
        await client.event("progressStart")
        processes = [client.worker, await helper_of(client.worker)]
        if way == "disconnect":
            await client.ask("disconnect")
        elif way == "kill":
            client.process.kill()
    for _ in range(600):
        if all(map(is_gone, processes)):
            break
        await asyncio.sleep(0.05)
    assert all(map(is_gone, processes))


async def test_a_helper_that_dies_fails_the_launch(client, write):
    await client.initialize()
    launch = client.send("launch", program=str(write(MANY_DROPPED)))
    await client.event("progressStart")
    (await helper_of(client.worker)).kill()
    with pytest.raises(Refused, match="crashed"):
        await client.result(launch)
    assert (await client.launch(write("a.")))["reason"] == "entry"


async def test_the_port_is_on_loopback_and_drops_what_is_not_dap(write, tmp_path):
    command = sys.executable, "-m", "dap_asp", "serve", "--port", "0"
    server = await asyncio.create_subprocess_exec(*command, stdout=asyncio.subprocess.PIPE)
    try:
        host, port = (await server.stdout.readline()).decode().split()[-1].split(":")
        assert {one.laddr.ip for one in psutil.Process(server.pid).net_connections()} == {host} == {"127.0.0.1"}
        reader, writer = await asyncio.open_connection(host, port)
        writer.write(
            b"POST / HTTP/1.1\r\nHost: x\r\n\r\n" + frame(b'{"seq":1,"type":"request","command":"initialize"}')
        )
        assert await reader.read() == b""
        writer.close()
        for _ in range(2):
            async with Client(await asyncio.open_connection(host, port)) as client:
                assert (await client.launch(write("a."), stopOnEntry=False))["description"] == "succeeded"
    finally:
        server.terminate()
        await server.wait()


def test_a_helper_that_cannot_be_started_is_no_bug(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.executable", str(tmp_path / "gone"))
    with pytest.raises(DebuggerError, match=r"gone cannot be started: "):
        start_helper()
