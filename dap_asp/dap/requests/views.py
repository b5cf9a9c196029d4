"""The asp/* requests that an editor's own views are built on."""

from dap_asp.dap import arguments as dap
from dap_asp.dap.messages import Body
from dap_asp.dap.server import Server, page, request
from dap_asp.values.errors import DebuggerError
from dap_asp.values.places import Range
from dap_asp.values.results import Repair
from dap_asp.values.states import Explanation, Stop

_PROFILED = 50
_MOST_SHOWN = 2000


@request("asp/state")
def state(server: Server, arguments: dap.Page) -> Body:
    body = server.debugger.views.state(page(arguments))._asdict()
    body["moreUnfounded"] = body.pop("more_unfounded")
    return body


@request("asp/rules")
def rules(server: Server, arguments: dap.Rules) -> Body:
    client, span = server.client, None
    if "path" in arguments:
        first, last = (client.line(arguments[key]) if key in arguments else None for key in ("line", "endLine"))
        start, end = client.column(arguments.get("column")), client.column(arguments.get("endColumn"))
        span = Range(client.path(arguments["path"]), first, start, last, end)
    only_active, frame = arguments.get("onlyActive", False), arguments.get("frameId")
    found, total, instances = server.debugger.positions.rules_in(span, only_active, frame, page(arguments))
    return {"rules": [client.flattened(rule._asdict()) for rule in found], "total": total, "instances": instances}


@request("asp/instances")
def instances(server: Server, arguments: dap.Instances) -> Body:
    rule, filter, frame = arguments["rule"], arguments.get("filter", ""), arguments.get("frameId")
    found, total = server.debugger.views.counted_instances(rule, filter, page(arguments), frame)
    return {"instances": [one._asdict() for one in found], "total": total}


@request("asp/arrow")
def arrow(server: Server, arguments: dap.Frame) -> Body:
    found = server.debugger.views.arrow(arguments.get("frameId"))
    return server.client.flattened(found._asdict()) if found else {}


@request("asp/glance")
def summary(server: Server, arguments: dap.Frame) -> Body:
    found = server.debugger.views.summary(arguments.get("frameId"))
    move = {"label": found.move.label, "true": found.move.true._asdict(), "false": found.move.false._asdict()}
    return server.client.flattened({**found._asdict(), "move": move})


@request("asp/assignment")
def assignment(server: Server, arguments: dap.FramePage) -> Body:
    text, atoms, total = server.debugger.views.assignment(page(arguments), arguments.get("frameId"))
    rows = [{key: value for key, value in atom._asdict().items() if value != ""} for atom in atoms]
    return {"atoms": rows, "total": total, **({"text": text} if text else {})}


@request("asp/set")
def set_value(server: Server, arguments: dap.Assign) -> None:
    server.respond({"notes": server.debugger.moves.set_value(arguments["atom"], arguments["value"])})
    server.invalidate_variables()


@request("asp/tree")
def tree(server: Server, arguments: dap.Branch) -> Body:
    """One branch: the chain of moves from a node, and for each the other branches that leave it."""
    chain, total, depth = server.debugger.views.branch(arguments.get("node", 0), page(arguments))
    nodes = [server.client.flattened(node._asdict()) for node in chain]
    for node in nodes:
        node.update(onPath=node.pop("on_path"), failedHere=node.pop("failed_here"))
        node.update(branches=[fork._asdict() for fork in node["branches"]])
    return {"nodes": nodes, "total": total, "depth": depth}


@request("asp/explain")
def explain(server: Server, arguments: dap.Explain) -> Body:
    debugger, question, frame = server.debugger, arguments["question"], arguments.get("frameId")
    if question == "conflict":
        return {"entry": _entry(server, debugger.questions.conflict(frame))}
    if question == "profile":
        return {"entry": _entry(server, debugger.runs.profile().tree(_PROFILED))}
    if "rule" not in arguments and "atom" not in arguments:
        raise DebuggerError(f"`{question}` needs an `atom` or a `rule`.")
    if question == "without":
        return {"entry": _entry(server, debugger.questions.without(arguments.get("rule", -1)))}
    subject = arguments["rule"] if "rule" in arguments else arguments["atom"]
    ask = debugger.questions.why if question == "why" else debugger.questions.whynot
    return {"entry": _entry(server, ask(subject, arguments.get("filter", ""), frame))}


@request("asp/expand")
def expand(server: Server, arguments: dap.Reference) -> Body:
    return {
        "entries": [
            _entry(server, child) for child in server.debugger.questions.unfold(arguments["reference"]).children
        ]
    }


@request("asp/diagnosis")
def diagnosis(server: Server, arguments: dap.Diagnosis) -> Body:
    """What is known so far. The first request begins the search, and a client asks again while it goes on."""
    if (found := server.debugger.questions.findings_so_far(arguments.get("cancel", False))) is None:
        return {"suspects": [], "repairs": [], "searching": False}
    flat = server.client.flattened

    def body(repair: Repair) -> Body:
        edits, originals = ([flat(edit._asdict()) for edit in each] for each in (repair.edits, repair.originals))
        return {**flat(repair._asdict()), "edits": edits, "originals": originals}

    return {
        "suspects": [flat(one._asdict()) for one in found.suspects],
        "repairs": list(map(body, found.repairs)),
        "otherRepairs": list(map(body, found.other_repairs)),
        "searching": found.is_searching,
        "remark": found.remark,
        "decided": found.is_decided,
        "canAsk": found.can_ask,
    }


@request("asp/expectation")
def expectation(server: Server, _: dap.Nothing) -> Body:
    options = server.debugger.views.options()
    file, case = (one and str(one) for one in (options.expect_file, options.case))
    return {"expect": list(options.expect), "expectFile": file, "reject": list(options.reject), "case": case}


@request("asp/expect")
def expect(server: Server, arguments: dap.Expect) -> Stop:
    """What the arguments leave out stays as it is."""
    moves, options = server.debugger.moves, server.debugger.views.options()
    stop = moves.reject(arguments["reject"]) if "reject" in arguments else moves.current_stop()
    if "expect" in arguments:
        return moves.expect(arguments["expect"], options.expect_file if arguments.get("keepFile", True) else None)
    return stop


@request("asp/shown")
def shown(server: Server, _: dap.Nothing) -> Body:
    return {"atoms": server.debugger.views.shown()[:_MOST_SHOWN]}


@request("asp/question")
def question(server: Server, _: dap.Nothing) -> Body:
    return {"atom": server.debugger.questions.ask()}


@request("asp/answers")
def answers(server: Server, arguments: dap.Page) -> Body:
    heading, shared, differences = server.debugger.questions.answers(arguments.get("count") or 1)
    return {"heading": heading, "shared": shared, "answers": differences}


@request("asp/answer")
def go_to_answer(server: Server, arguments: dap.Numbered) -> Stop:
    return server.debugger.questions.go_to_answer(arguments["number"])


def _entry(server: Server, tree: Explanation) -> Body:
    children = [_entry(server, child) for child in tree.children]
    body = {"text": tree.text, "children": children, "reference": tree.fold or 0, "hint": tree.is_hint}
    return {**body, **server.client.flat_location(tree.place)}


@request("asp/picture")
def picture(server: Server, arguments: dap.Frame) -> Body:
    graphs = server.debugger.questions.picture(arguments.get("frameId"))
    return {"graphs": [{"name": name, "dot": source} for name, source in graphs.items()]}


@request("asp/save")
def save(server: Server, arguments: dap.File) -> None:
    server.debugger.moves.save(server.client.path(arguments["path"]))
