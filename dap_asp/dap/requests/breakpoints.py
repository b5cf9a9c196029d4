"""Setting breakpoints."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from dap_asp.dap.messages import Body
from dap_asp.dap.server import Server, request
from dap_asp.debugger.breakpoints import Breakpoint, Kind, Wanted
from dap_asp.source.scanning import canonical_atom

if TYPE_CHECKING:
    from dap_asp.dap import arguments as dap

_MOST_LOCATIONS = 1000


def describe(server: Server, breakpoint: Breakpoint) -> Body:
    body: Body = {"id": breakpoint.id, "verified": not breakpoint.problem}
    if breakpoint.problem:
        return {**body, "message": breakpoint.problem, "reason": "failed"}
    if breakpoint.place:
        location = server.client.location(breakpoint.place)
        # With a column, editors draw a second marker inside the line.
        keys = ("source", "line") if breakpoint.wanted.column is None else ("source", "line", "column")
        body.update({key: location[key] for key in keys})
    return body


def _wanted(kind: Kind, target: str, given: dap.Conditional, line: int = 0, column: int | None = None) -> Wanted:
    texts = given.get("condition"), given.get("hitCondition"), given.get("logMessage")
    return Wanted(kind, target, line, column, *(text or "" for text in texts))


def _replace(server: Server, kind: Kind, path: str, wanted: Sequence[Wanted]) -> Body:
    if (debugger := server.launched) is None:
        return {"breakpoints": [{"verified": False, "message": "No program is being debugged."} for _ in wanted]}
    placed = debugger.breakpoints.replace(debugger.program, kind, path, wanted)
    return {"breakpoints": [describe(server, breakpoint) for breakpoint in placed]}


@request("setBreakpoints")
def set_breakpoints(server: Server, arguments: dap.SetBreakpoints) -> Body:
    client = server.client
    path = client.path(arguments["source"]["path"])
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
    # This is asked at every right-click, so nothing is grounded for it.
    program, name = server.debugger.program, arguments["name"]
    atom = name if program.atom(name) else canonical_atom(name)
    if atom is None or program.atom(atom) is None:
        return {"dataId": None, "description": f"{name} is not an atom that some instance mentions."}
    return {"dataId": atom, "description": atom, "accessTypes": ["write"], "canPersist": True}


@request("setExceptionBreakpoints")
def set_exception_breakpoints(server: Server, arguments: dap.SetExceptionBreakpoints) -> Body:
    filters = [*arguments.get("filters", []), *(one["filterId"] for one in arguments.get("filterOptions", []))]
    if debugger := server.launched:
        debugger.breakpoints.on_violation = "violation" in filters
        debugger.breakpoints.on_unfounded = "unfounded" in filters
    return {"breakpoints": [{"verified": name in ("violation", "unfounded")} for name in filters]}


@request("breakpointLocations")
def breakpoint_locations(server: Server, arguments: dap.Position) -> Body:
    client, source = server.client, server.launched and server.launched.program.source
    if not source or (file := source.find_file(client.path(arguments["source"]["path"]))) is None:
        return {"breakpoints": []}
    first, last = client.line(arguments["line"]), client.line(arguments.get("endLine", arguments["line"]))
    places = map(source.place, source.rules_on_lines(file, first, last)[:_MOST_LOCATIONS])
    return {"breakpoints": [client.range_of(place) for place in places if place.line >= first]}
