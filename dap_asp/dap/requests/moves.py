"""Requests that move the computation. The worker sends the stop that follows each."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dap_asp.dap.messages import Body
from dap_asp.dap.requests.launching import finish
from dap_asp.dap.server import Server, request
from dap_asp.engine.steps import Status
from dap_asp.errors import DebuggerError

if TYPE_CHECKING:
    from dap_asp.dap import arguments as dap

_MOST_TARGETS = 500


@request("next")
def next_step(server: Server, _: dap.Nothing) -> None:
    server.debugger.next()


@request("stepIn")
def step_in(server: Server, arguments: dap.Target) -> None:
    if "targetId" in arguments:
        server.debugger.step(arguments["targetId"] - 1)  # some clients take an id of 0 for none
    else:
        server.debugger.next()


@request("stepInTargets")
def step_in_targets(server: Server, _: dap.Frame) -> Body:
    debugger = server.debugger
    if (arrow := debugger.stepper.arrow) is None:
        return {"targets": []}
    instances = debugger.instances(debugger.program.rule_of(arrow), page=slice(_MOST_TARGETS))
    return {"targets": [{"id": one.id + 1, "label": one.text} for one in instances if one.applicable]}


@request("stepOut")
def step_out(server: Server, _: dap.Nothing) -> None:
    stepper = server.debugger.stepper
    server.respond(None)
    stepper.step_out()


@request("continue")
def continue_(server: Server, _: dap.Nothing) -> None:
    stepper = server.debugger.stepper
    server.respond({"allThreadsContinued": True})
    if stepper.run() is None:
        finish(server, stepper.status is Status.SUCCEEDED)


@request("stepBack")
def step_back(server: Server, _: dap.Nothing) -> None:
    server.debugger.back()


@request("reverseContinue")
def reverse_continue(server: Server, _: dap.Nothing) -> None:
    server.debugger.stepper.reverse()


@request("restartFrame")
def restart_frame(server: Server, arguments: dap.Frame) -> None:
    server.debugger.stepper.goto(server.frame(arguments), "restart")


@request("gotoTargets")
def goto_targets(server: Server, arguments: dap.Position) -> Body:
    client, source = server.client, server.debugger.program.source
    line, column = client.line(arguments["line"]), client.column(arguments.get("column"))
    file = source.find_file(client.path(arguments["source"]["path"]))
    if file is None or (rule := source.rule_from(file, line, column)) is None:
        return {"targets": []}
    rules = [
        rule,
        *(one for one in source.rules_on_lines(file, line, line)[:_MOST_TARGETS] if one != rule and not column),
    ]
    return {
        "targets": [{"id": one + 1, "label": source.text(one), **client.range_of(source.place(one))} for one in rules]
    }


@request("goto")
def goto(server: Server, arguments: dap.Target) -> None:
    if "targetId" not in arguments:
        raise DebuggerError("The argument `targetId` of `goto` is missing.")
    server.debugger.stepper.focus(server.debugger.rule(arguments["targetId"] - 1))


@request("asp/step")
def step(server: Server, arguments: dap.Step) -> None:
    server.debugger.step(arguments["instance"], arguments.get("true", []), arguments.get("false", []))


@request("asp/pick")
def pick(server: Server, arguments: dap.Step) -> None:
    debugger = server.debugger
    values = debugger.values(arguments.get("true", []), arguments.get("false", []))
    debugger.stepper.select(debugger.stepper.prepare(debugger.instance(arguments["instance"]), values))


@request("asp/jump")
def jump(server: Server, arguments: dap.Jump) -> None:
    server.debugger.jump(arguments["rules"], arguments.get("filter", ""), arguments.get("instances", []))


@request("asp/goto")
def goto_node(server: Server, arguments: dap.Goto) -> None:
    server.debugger.goto(arguments["node"])


@request("asp/resume")
def resume(server: Server, arguments: dap.File) -> None:
    server.debugger.resume(server.client.path(arguments["path"]))
