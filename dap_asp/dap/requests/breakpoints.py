"""Setting breakpoints."""

from collections.abc import Sequence

from dap_asp.dap import arguments as dap
from dap_asp.dap.messages import Body
from dap_asp.dap.server import Server, request
from dap_asp.values.states import BreakpointKind, Placed, Wanted


def describe(server: Server, breakpoint: Placed) -> Body:
    body: Body = {"id": breakpoint.id, "verified": not breakpoint.problem}
    if breakpoint.problem:
        return {**body, "message": breakpoint.problem, "reason": "failed"}
    if breakpoint.place:
        location = server.client.location(breakpoint.place)
        # With a column, editors draw a second marker inside the line.
        keys = ("source", "line") if breakpoint.wanted.column is None else ("source", "line", "column")
        body.update({key: location[key] for key in keys})
    return body


def _wanted(
    kind: BreakpointKind, target: str, given: dap.Conditional, line: int = 0, column: int | None = None
) -> Wanted:
    texts = given.get("condition"), given.get("hitCondition"), given.get("logMessage")
    return Wanted(kind, target, line, column, *(text or "" for text in texts))


def _replace(server: Server, kind: BreakpointKind, path: str, wanted: Sequence[Wanted]) -> Body:
    if not server.is_launched:
        return {"breakpoints": [{"verified": False, "message": "No program is being debugged."} for _ in wanted]}
    known = {one.id for one in server.debugger.positions.breakpoints()}
    placed = server.debugger.positions.replace_breakpoints(kind, path, wanted)
    for one in placed:
        # Editors only make the dot hollow, and say why on hovering.
        if one.problem and one.id not in known and one.place and (one.wanted.condition or one.wanted.hit_condition):
            server.output(f"The breakpoint at {one.place} will not stop. {one.problem}", "warning")
    return {"breakpoints": [describe(server, breakpoint) for breakpoint in placed]}


@request("setBreakpoints")
def set_breakpoints(server: Server, arguments: dap.SetBreakpoints) -> Body:
    client = server.client
    path = server.path_of(arguments["source"])
    lines: list[dap.SourceBreakpoint] = [{"line": line} for line in arguments.get("lines", [])]
    given = arguments.get("breakpoints", lines)
    wanted = [
        _wanted("breakpoint", path, one, client.line(one["line"]), client.column(one.get("column"))) for one in given
    ]
    return _replace(server, "breakpoint", path, wanted)


@request("setFunctionBreakpoints")
def set_function_breakpoints(server: Server, arguments: dap.SetFunctionBreakpoints) -> Body:
    wanted = [_wanted("function breakpoint", one["name"], one) for one in arguments.get("breakpoints", [])]
    return _replace(server, "function breakpoint", "", wanted)


@request("setDataBreakpoints")
def set_data_breakpoints(server: Server, arguments: dap.SetDataBreakpoints) -> Body:
    wanted = [_wanted("data breakpoint", one["dataId"], one) for one in arguments.get("breakpoints", [])]
    return _replace(server, "data breakpoint", "", wanted)


@request("dataBreakpointInfo")
def data_breakpoint_info(server: Server, arguments: dap.Named) -> Body:
    if (atom := server.debugger.positions.known_atom(name := arguments["name"])) is None:
        return {"dataId": None, "description": f"{name} is not an atom that some instance mentions."}
    return {"dataId": atom, "description": atom, "accessTypes": ["write"], "canPersist": True}


@request("setExceptionBreakpoints")
def set_exception_breakpoints(server: Server, arguments: dap.SetExceptionBreakpoints) -> Body:
    filters = [*arguments.get("filters", []), *(one["filterId"] for one in arguments.get("filterOptions", []))]
    if server.is_launched:
        server.debugger.positions.catch("violation" in filters, "unfounded" in filters)
    return {"breakpoints": [{"verified": name in ("violation", "unfounded")} for name in filters]}


@request("breakpointLocations")
def breakpoint_locations(server: Server, arguments: dap.Position) -> Body:
    client, path = server.client, server.path_of(arguments["source"])
    first, last = client.line(arguments["line"]), client.line(arguments.get("endLine", arguments["line"]))
    places = server.debugger.positions.rule_starts(path, first, last) if server.is_launched else []
    return {"breakpoints": list(map(client.range_of, places))}
