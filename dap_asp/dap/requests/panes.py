"""The Call Stack and Variables panes."""

from dap_asp.dap import arguments as dap
from dap_asp.dap.client import reference_of
from dap_asp.dap.messages import Body
from dap_asp.dap.server import Server, page, request
from dap_asp.values.errors import DebuggerError
from dap_asp.values.states import Explanation, Folder, Row


@request("stackTrace")
def stack_trace(server: Server, arguments: dap.StackTrace) -> Body:
    frames, total = server.debugger.panes.frames(page(arguments, "startFrame", "levels"))
    found = [{"id": frame.id, "name": frame.name, **server.client.location(frame.place)} for frame in frames]
    return {"stackFrames": found, "totalFrames": total}


@request("source")
def source(server: Server, arguments: dap.SourceText) -> Body:
    for path, text in server.debugger.positions.virtual_texts().items():
        if reference_of(path) == arguments["sourceReference"]:
            return {"content": text}
    raise DebuggerError("The program has no such source.")


@request("exceptionInfo")
def exception_info(server: Server, _: dap.Nothing) -> Body:
    title, text = server.debugger.panes.exception()
    return {"exceptionId": title, "description": text, "breakMode": "always"}


@request("scopes")
def scopes(server: Server, arguments: dap.Frame) -> Body:
    rows = server.debugger.panes.scopes(arguments.get("frameId"))
    found = [{"name": row.name, "expensive": False, **_children_of(server, row)} for row in rows]
    found[0]["presentationHint"] = "locals"
    return {"scopes": found}


@request("variables")
def variables(server: Server, arguments: dap.Variables) -> Body:
    children, part = server.children(arguments["variablesReference"]), page(arguments)
    # Clients ask for the named children only where indexed ones were announced, and then all are indexed.
    if arguments.get("filter") == "named":
        return {"variables": []}
    if isinstance(children, Folder):
        return {"variables": [_variable(server, row) for row in server.debugger.panes.rows(children, part)]}
    if isinstance(children, Explanation):
        tree = server.debugger.questions.unfold(children.fold) if children.fold else children
        return {"variables": [_branch(server, *numbered) for numbered in list(enumerate(tree.children, 1))[part]]}
    return {"variables": [_variable(server, Row(str(one + 1), children[one])) for one in range(len(children))[part]]}


@request("setVariable")
def set_variable(server: Server, arguments: dap.SetVariable) -> None:
    children = server.children(arguments["variablesReference"])
    if (value := arguments["value"].strip().lower()) not in ("true", "false"):
        raise DebuggerError(f"An atom can be true or false, but not `{arguments['value']}`.")
    folder = children if isinstance(children, Folder) else None
    for note in server.debugger.panes.set_row(folder, arguments["name"], value == "true"):
        server.output(note)
    server.respond({"value": value})
    server.invalidate_variables()


def _children_of(server: Server, row: Row) -> Body:
    size = {} if row.size is None else {"indexedVariables": row.size}
    return {"variablesReference": server.reference(row.folder) if row.folder else 0, **size}


def _variable(server: Server, row: Row) -> Body:
    hint = {} if row.can_be_set else {"attributes": ["readOnly"]}
    variable = {"name": row.name, "value": row.value, "presentationHint": hint, **_children_of(server, row)}
    if row.atom_kind:
        variable["evaluateName"] = row.name
    if row.atom_kind and server.client.shows_types:
        variable["type"] = row.atom_kind
    return variable


def _branch(server: Server, number: int, tree: Explanation) -> Body:
    reference = server.reference(tree) if tree.children or tree.fold else 0
    return {**_variable(server, Row(str(tree.place or number), tree.text)), "variablesReference": reference}
