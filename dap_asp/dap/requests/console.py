"""The Debug Console, watches and hovers."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from dap_asp.dap.messages import Body
from dap_asp.dap.server import Server, request
from dap_asp.debugger.evaluation import evaluate
from dap_asp.errors import DebuggerError
from dap_asp.explain.entries import Entry
from dap_asp.source.expressions import expression_at
from dap_asp.source.fragments import parse_term

if TYPE_CHECKING:
    from dap_asp.dap import arguments as dap


@request("evaluate")
def evaluate_request(server: Server, arguments: dap.Evaluate) -> Body:
    debugger, node = server.debugger, server.frame(arguments)
    text, context = arguments["expression"], arguments.get("context", "repl")
    if context == "repl" or (context != "hover" and debugger.console.is_question(text)):
        return _command(server, arguments, prints=context == "repl")
    instance = debugger.stepper.instance_at(node)
    bindings = (
        debugger.program.instance(instance).bindings
        if instance is not None and _is_at(server, arguments, instance)
        else {}
    )
    value = evaluate(debugger.program, debugger.computation.state(node), text, bindings, bind_atoms=context == "hover")

    def rows(part: slice) -> list[Body]:
        return [
            {"name": str(row + 1), "value": value.rows[row], "variablesReference": 0}
            for row in range(len(value.rows))[part]
        ]

    reference = server.reference(rows) if value.rows else 0
    return {"result": value.text, "variablesReference": reference, "indexedVariables": len(value.rows)}


def _is_at(server: Server, arguments: dap.Evaluate, instance: int) -> bool:
    """A hover over another rule does not see the instance's variables."""
    if "line" not in arguments:
        return True
    place, path = server.debugger.program.place_of(instance), arguments.get("source", {}).get("path")
    # Remote editors send an address of their own here, which tells nothing.
    file = server.debugger.program.source.find_file(server.client.path(path)) if isinstance(path, str) else None
    return (file is None or file.path == place.path) and place.line <= server.client.line(
        arguments["line"]
    ) <= place.end_line


def _command(server: Server, arguments: dap.Evaluate, prints: bool) -> Body:
    debugger = server.debugger
    stepper, stops = debugger.stepper, debugger.stepper.stop_count
    reply = debugger.console.execute(arguments["expression"], server.frame(arguments))
    if debugger.stepper is not stepper or stepper.stop_count != stops:
        summary = f"{debugger.description()}: {debugger.headline()}  {debugger.place()}"
        return {"result": "\n".join(filter(None, [reply.text, summary])), "variablesReference": 0}
    if reply.entry is None or len(reply.lines) == 1:
        return {"result": reply.text, "variablesReference": 0}
    if prints:
        server.monitor.output(reply.text, "stdout")
        if not any(line.fold for line in reply.lines):
            return {"result": "", "variablesReference": 0}
    return {"result": reply.entry.text, "variablesReference": server.reference(partial(_entries, server, reply.entry))}


def _entries(server: Server, entry: Entry, part: slice) -> list[Body]:
    return [
        {
            "name": str(child.place or number),
            "value": child.text,
            "variablesReference": server.reference(partial(_entries, server, child)) if child.expand else 0,
            "presentationHint": {"attributes": ["readOnly"]},
        }
        for number, child in list(enumerate(entry.children, 1))[part]
    ]


@request("completions")
def completions(server: Server, arguments: dap.Completions) -> Body:
    lines = arguments["text"].split("\n")
    line = lines[min(max(server.client.line(arguments.get("line", server.client.first_line)), 1), len(lines)) - 1]
    units = max(arguments["column"] - server.client.first_column, 0)
    typed = line.encode("utf-16-le", "replace")[: 2 * units].decode("utf-16-le", "ignore")
    start, options = server.debugger.console.complete(typed)
    length = len(typed[start:].encode("utf-16-le")) // 2  # without `start`, this much before the cursor is replaced
    return {"targets": [{"label": option, "length": length} for option in options]}


@request("asp/expressionAt")
def expression_at_position(server: Server, arguments: dap.Position) -> Body:
    client, source = server.client, server.debugger.program.source
    if (file := source.find_file(client.path(arguments["source"]["path"]))) is None:
        return {}
    offset = file.offset(client.line(arguments["line"]), client.column(arguments.get("column")) or 1)
    for rule in source.rules_between(file, offset, offset + 1):
        base = source.starts[rule]
        if span := expression_at(file.text[base : source.ends[rule]], offset - base):
            start, end = base + span[0], base + span[1]
            text = file.text[start:end]
            return {
                "expression": text,
                "ground": _ground(server, rule, text),
                **client.range_of(file.place(start, end)),
            }
    return {}


def _ground(server: Server, rule: int, text: str) -> str | None:
    """The atom with the values that the arrow's instance gives its variables."""
    program, arrow = server.debugger.program, server.debugger.stepper.arrow
    bindings = program.instance(arrow).bindings if arrow is not None and program.rule_of(arrow) == rule else {}
    with suppress(DebuggerError):
        if not text[0].isupper() and not (atom := parse_term(text).substitute(bindings)).variables:
            return str(atom)
    return None
