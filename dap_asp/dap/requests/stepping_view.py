"""The asp/* requests that only look. An editor's own views are built on them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dap_asp.dap.messages import THREAD, Body
from dap_asp.dap.server import Server, page, request
from dap_asp.debugger import questions, views
from dap_asp.debugger.debugger import restriction
from dap_asp.debugger.proposals import forced_atoms
from dap_asp.engine.arrays import ints
from dap_asp.engine.tree import Node
from dap_asp.errors import DebuggerError
from dap_asp.explain.entries import Entry

if TYPE_CHECKING:
    from dap_asp.dap import arguments as dap

_MOST_ENTRIES_KEPT = 20_000


@request("asp/state")
def state(server: Server, arguments: dap.Page) -> Body:
    body = server.debugger.state(page(arguments))._asdict()
    body["moreUnfounded"] = body.pop("more_unfounded")
    return body


@request("asp/rules")
def rules(server: Server, arguments: dap.Rules) -> Body:
    debugger, client, node = server.debugger, server.client, server.frame(arguments)
    program, source, counts = debugger.program, debugger.program.source, debugger.computation.listed_counts(node)
    chosen = range(source.rule_count)
    if "path" in arguments:
        file = source.find_file(client.path(arguments["path"]))
        first, last = (client.line(arguments[key]) if key in arguments else None for key in ("line", "endLine"))
        if file is None:
            chosen = range(0)
        else:
            start = file.offset(first or 1, client.column(arguments.get("column")) or 1)
            end = file.offset(
                last or first or file.line_count, client.column(arguments.get("endColumn")) or len(file.text) + 1
            )
            chosen = source.rules_between(file, start - (start == end), end + (start == end))
    numbers = (
        (chosen.start + counts[chosen.start : chosen.stop].nonzero()[0]).tolist()
        if arguments.get("onlyActive")
        else chosen
    )
    violated = set(program.instances.distinct_rules(debugger.stepper.violated)) if node is debugger.stepper.node else ()

    def describe(rule: int) -> Body:
        body = {
            "id": rule,
            **client.flat_location(source.place(rule)),
            "text": source.text(rule),
            "active": int(counts[rule]),
        }
        return {**body, "constraint": source.is_constraint(rule), "violated": rule in violated}

    return {
        "rules": list(map(describe, numbers[page(arguments)])),
        "total": len(numbers),
        "instances": len(program.table),
    }


@request("asp/instances")
def instances(server: Server, arguments: dap.Instances) -> Body:
    debugger = server.debugger
    ids = debugger.listed(arguments["rule"], arguments.get("filter", ""))
    listed = views.instances(debugger.computation, debugger.stepper.node, ids[page(arguments)])
    return {"instances": [one._asdict() for one in listed], "total": len(ids)}


@request("asp/arrow")
def arrow(server: Server, arguments: dap.Frame) -> Body:
    debugger = server.debugger
    if (instance := debugger.stepper.instance_at(server.frame(arguments))) is None:
        return {}
    program = debugger.program
    text, place = program.instance(instance), server.client.flat_location(program.place_of(instance))
    return {
        "instance": int(program.serials[instance]),
        "rule": program.rule_of(instance),
        "bindings": text.bindings,
        **place,
    }


@request("asp/assignment")
def assignment(server: Server, arguments: dap.Page) -> Body:
    """The proposed instance's atoms: first the undecided ones, then those that earlier moves decided."""
    debugger = server.debugger
    stepper, program = debugger.stepper, debugger.program
    if (proposal := stepper.proposal) is None:
        return {"atoms": [], "total": 0}
    domain, decided = program.table.domain(ints([proposal.instance])), stepper.state.decided
    undecided = program.symbols.sorted(domain[~decided[domain]]).tolist()
    atoms = (undecided + program.symbols.sorted(domain[decided[domain]]).tolist())[page(arguments)]
    forced = forced_atoms(debugger.computation, stepper.state, proposal, [one for one in atoms if not decided[one]])
    true, scene, rows = set(proposal.delta.true.tolist()), stepper.scene(), []
    for atom in atoms:
        row: Body = {"atom": scene.name(atom), "value": atom in true or bool(scene.true[atom])}
        if decided[atom]:
            row.update(lock="decided", reason=f"Decided{scene.when(atom)}.")
        elif atom in forced:
            row.update(lock="forced", reason="Every step with this instance has this value.")
        rows.append(row)
    return {"text": str(program.instance(proposal.instance)), "atoms": rows, "total": len(domain)}


@request("asp/set")
def set_value(server: Server, arguments: dap.Assign) -> None:
    debugger = server.debugger
    notes = debugger.stepper.set_value(debugger.program.atom_text(arguments["atom"]), arguments["value"])
    server.respond({"notes": notes})
    server.emit("invalidated", {"areas": ["variables"], "threadId": THREAD})


@request("asp/tree")
def tree(server: Server, arguments: dap.Branch) -> Body:
    """One branch: the chain of moves from a node, and for each the other branches that leave it."""
    debugger = server.debugger
    path, known = debugger.stepper.path, debugger.computation.advisor.known

    def is_on_path(node: Node) -> bool:
        return node.depth < len(path) and path[node.depth] is node

    def heir(node: Node) -> Node | None:
        return next(filter(is_on_path, node.children), node.children[0]) if node.children else None

    def has_failed(node: Node | None) -> bool:
        return bool(node and (outlook := known(node)) and outlook.failed)

    def describe(node: Node) -> Body:
        place = debugger.program.place_of(int(node.delta.instances[0])) if node.parent else None
        return {
            "node": node.id,
            "label": views.move_label(debugger.program, node),
            "current": node is path[-1],
            "onPath": is_on_path(node),
            "failed": has_failed(node),
            "failedHere": has_failed(node) and not has_failed(node.parent),
            "branches": [child.id for child in node.children if child is not heir(node)],
            **server.client.flat_location(place),
        }

    chain = [debugger.node(arguments.get("node", 0))]
    while following := heir(chain[-1]):
        chain.append(following)
    return {"nodes": list(map(describe, chain[page(arguments)])), "total": len(chain), "depth": len(path) - 1}


@request("asp/explain")
def explain(server: Server, arguments: dap.Explain) -> Body:
    debugger, node, question = server.debugger, server.frame(arguments), arguments["question"]
    if question == "conflict":
        entry = questions.conflict(debugger.computation, node)
    elif "rule" in arguments:
        parts = restriction(arguments.get("filter", ""))
        ask = questions.why_rule if question == "why" else questions.why_not_rule
        entry = ask(debugger.computation, node, debugger.rule(arguments["rule"]), parts)
    elif "atom" in arguments:
        entry = (questions.why if question == "why" else questions.why_not)(
            debugger.computation, node, arguments["atom"]
        )
    else:
        raise DebuggerError(f"`{question}` needs an `atom` or a `rule`.")
    if len(server.entries) > _MOST_ENTRIES_KEPT:
        server.entries.clear()
    return {"entry": _entry(server, entry)}


@request("asp/expand")
def expand(server: Server, arguments: dap.Reference) -> Body:
    if (entry := server.entries.get(arguments["reference"])) is None:
        raise DebuggerError("This explanation is gone. Ask again.")
    return {"entries": [_entry(server, child) for child in entry.children]}


def _entry(server: Server, entry: Entry) -> Body:
    reference = len(server.entries) + 1 if entry.expand else 0
    if reference:
        server.entries[reference] = entry
    body = {"text": entry.text, "reference": reference, "folded": entry.folded, "hint": entry.is_hint}
    return {**body, **server.client.flat_location(entry.place)}


@request("asp/picture")
def picture(server: Server, arguments: dap.Frame) -> Body:
    from dap_asp.debugger.pictures import draw

    graphs = draw(server.debugger.computation, server.debugger.options, server.frame(arguments))
    return {"graphs": [{"name": name, "dot": source} for name, source in graphs.items()]}


@request("asp/save")
def save(server: Server, arguments: dap.File) -> None:
    server.debugger.save(server.client.path(arguments["path"]))
