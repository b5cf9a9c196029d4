"""The Debug Console, watches and hovers."""

from dap_asp.dap import arguments as dap
from dap_asp.dap.messages import Body
from dap_asp.dap.server import Server, request
from dap_asp.values.places import Range
from dap_asp.values.states import Explanation, Reply, Stop


@request("evaluate")
def evaluate(server: Server, arguments: dap.Evaluate) -> Body | Stop:
    text, frame, context = arguments["expression"], arguments.get("frameId"), arguments.get("context", "repl")
    if context == "repl":
        return _command(server, server.debugger.questions.command(text, frame))
    if context == "hover":
        value = server.debugger.questions.hover(text, frame, _position(server, arguments))
    elif isinstance(watched := server.debugger.questions.watch(text, frame), Reply):
        return _result(server, watched.text, watched.tree)
    else:
        value = watched
    reference = server.reference(value.rows) if value.rows else 0
    return {"result": value.text, "variablesReference": reference, "indexedVariables": len(value.rows)}


def _position(server: Server, arguments: dap.Evaluate) -> Range | None:
    if "line" not in arguments:
        return None
    path = arguments.get("source", {}).get("path")
    return Range(server.client.path(path) if isinstance(path, str) else "", server.client.line(arguments["line"]))


def _result(server: Server, text: str, tree: Explanation | None = None) -> Body:
    if tree is None or not tree.children:
        return {"result": text, "variablesReference": 0}
    return {"result": tree.text, "variablesReference": server.reference(tree)}


def _command(server: Server, reply: Reply) -> Body | Stop:
    for number in reply.deleted:
        server.emit("breakpoint", {"reason": "removed", "breakpoint": {"id": number, "verified": False}})
    if reply.stop:
        stop_view = server.debugger.views.stop_view()
        summary = f"{reply.stop.description}: {stop_view.headline}  {stop_view.place}"
        server.running()
        server.respond(_result(server, "\n".join(filter(None, [reply.text, summary]))))
        return reply.stop
    if reply.tree is None or not reply.tree.children:
        return _result(server, reply.text)
    server.output(reply.text, "stdout")
    return _result(server, "", reply.tree if reply.tree.has_folds else None)


@request("completions")
def completions(server: Server, arguments: dap.Completions) -> Body:
    lines = arguments["text"].split("\n")
    line = lines[min(max(server.client.line(arguments.get("line", server.client.first_line)), 1), len(lines)) - 1]
    units = max(arguments["column"] - server.client.first_column, 0)
    typed = line.encode("utf-16-le", "replace")[: 2 * units].decode("utf-16-le", "ignore")
    start, options = server.debugger.questions.complete(typed)
    length = len(typed[start:].encode("utf-16-le")) // 2  # without `start`, this much before the cursor is replaced
    return {"targets": [{"label": option, "length": length} for option in options]}


@request("asp/expressionAt")
def expression_at(server: Server, arguments: dap.Position) -> Body:
    client = server.client
    position = client.line(arguments["line"]), client.column(arguments.get("column")) or 1
    if (found := server.debugger.positions.expression_at(server.path_of(arguments["source"]), *position)) is None:
        return {}
    expression, ground, place = found
    return {"expression": expression, "ground": ground, **client.range_of(place)}
