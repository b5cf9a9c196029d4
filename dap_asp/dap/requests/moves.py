"""Requests that move the computation."""

from dap_asp.dap import arguments as dap
from dap_asp.dap.messages import Body
from dap_asp.dap.server import Server, request
from dap_asp.values.errors import DebuggerError
from dap_asp.values.states import Stop

_MOST_TARGETS = 500


@request("next", "stepIn")
def next_step(server: Server, arguments: dap.Target) -> Stop:
    if "targetId" in arguments:
        return server.debugger.moves.step(arguments["targetId"] - 1)  # some clients take an id of 0 for none
    return server.debugger.moves.next()


@request("stepInTargets")
def step_in_targets(server: Server, _: dap.Frame) -> Body:
    arrow = server.debugger.views.arrow()
    instances = server.debugger.views.instances(arrow.rule, page=slice(_MOST_TARGETS)) if arrow else []
    return {"targets": [{"id": one.id + 1, "label": one.text} for one in instances if one.applicable]}


@request("stepOut")
def step_out(server: Server, _: dap.Nothing) -> Stop:
    server.respond_and_run(None)
    return server.debugger.moves.step_out()


@request("continue")
def continue_(server: Server, _: dap.Nothing) -> Stop:
    server.respond_and_run({"allThreadsContinued": True})
    return server.debugger.moves.run()


@request("stepBack")
def step_back(server: Server, _: dap.Nothing) -> Stop:
    return server.debugger.moves.back()


@request("reverseContinue")
def reverse_continue(server: Server, _: dap.Nothing) -> Stop:
    return server.debugger.moves.reverse()


@request("restartFrame")
def restart_frame(server: Server, arguments: dap.Frame) -> Stop:
    return server.debugger.moves.restart_frame(arguments.get("frameId"))


@request("gotoTargets")
def goto_targets(server: Server, arguments: dap.Position) -> Body:
    client = server.client
    position = client.line(arguments["line"]), client.column(arguments.get("column"))
    rules = server.debugger.positions.rules_from(server.path_of(arguments["source"]), *position)
    return {"targets": [{"id": rule.id + 1, "label": rule.text, **client.range_of(rule.place)} for rule in rules]}


@request("goto")
def goto(server: Server, arguments: dap.Target) -> Stop:
    if "targetId" not in arguments:
        raise DebuggerError("The argument `targetId` of `goto` is missing.")
    return server.debugger.moves.focus(arguments["targetId"] - 1)


@request("asp/step")
def step(server: Server, arguments: dap.Step) -> Stop:
    return server.debugger.moves.step(arguments["instance"], arguments.get("true", []), arguments.get("false", []))


@request("asp/pick")
def pick(server: Server, arguments: dap.Step) -> Stop:
    return server.debugger.moves.pick(arguments["instance"], arguments.get("true", []), arguments.get("false", []))


@request("asp/jump")
def jump(server: Server, arguments: dap.Jump) -> Stop:
    return server.debugger.moves.jump(arguments["rules"], arguments.get("filter", ""), arguments.get("instances", []))


@request("asp/goto")
def goto_node(server: Server, arguments: dap.Goto) -> Stop:
    return server.debugger.moves.goto(arguments["node"])


@request("asp/resume")
def resume(server: Server, arguments: dap.File) -> Stop:
    return server.debugger.moves.resume(server.client.path(arguments["path"]))
