"""The Call Stack and Variables panes. Texts are made only for the page that is asked for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from dap_asp.dap.messages import THREAD, Body
from dap_asp.dap.server import Server, page, request
from dap_asp.debugger import views
from dap_asp.debugger.computation import MOST_UNFOUNDED_SETS
from dap_asp.debugger.proposals import Proposal, forced_atoms
from dap_asp.engine.arrays import Ints, where
from dap_asp.engine.tree import Node
from dap_asp.errors import DebuggerError
from dap_asp.explain.aggregates import AggregateView
from dap_asp.explain.entries import counted

if TYPE_CHECKING:
    from dap_asp.dap import arguments as dap

_PAGE = 100
_READ_ONLY = {"attributes": ["readOnly"]}
_LONGEST_NAME = 200


@request("stackTrace")
def stack_trace(server: Server, arguments: dap.StackTrace) -> Body:
    debugger, frames = server.debugger, []
    stepper, program = debugger.stepper, debugger.program
    for depth in range(len(stepper.path) - 1, -1, -1)[page(arguments, "startFrame", "levels")]:
        node = stepper.path[depth]
        if node is stepper.node:
            name, place = debugger.headline(), debugger.place()
        else:
            move = stepper.path[depth + 1]
            name, place = views.move_label(program, move), program.place_of(int(move.delta.instances[0]))
        name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
        frames.append({"id": node.id + 1, "name": name, **server.client.location(place)})
    return {"stackFrames": frames, "totalFrames": len(stepper.path)}


@request("exceptionInfo")
def exception_info(server: Server, _: dap.Nothing) -> Body:
    debugger = server.debugger
    stop, arrow = debugger.stepper.stop, debugger.stepper.arrow
    if stop.title:
        title, text = stop.title, stop.text
    elif arrow is not None and (stop.violated is not None or not debugger.stepper.proposal):
        title, text = "Violated instance", f"{debugger.program.instance(arrow)}\n{debugger.stepper.why_violated(arrow)}"
    else:
        raise DebuggerError("The debugger has not stopped at a violation.")
    return {"exceptionId": title, "description": text, "breakMode": "always"}


def _variable(name: str, value: str, **more: Any) -> Body:
    return {"name": name, "value": value, "variablesReference": 0, "presentationHint": _READ_ONLY, **more}


def _paged(server: Server, items: Sequence[Any] | Ints, make: Callable[[Any], Body]) -> Body:
    """The fields of a variable whose children are made from the items."""

    def children(part: slice) -> list[Body]:
        chosen = items[part]
        return list(map(make, chosen.tolist() if isinstance(chosen, np.ndarray) else chosen))

    return {"variablesReference": server.reference(children) if len(items) else 0, "indexedVariables": len(items)}


@request("scopes")
def scopes(server: Server, arguments: dap.Frame) -> Body:
    node, computation = server.frame(arguments), server.debugger.computation
    state, step = computation.state(node), server.debugger.stepper.step_at(node)
    listed = computation.listed_counts(node)
    sizes: list[int | Ints] = [
        len(step.delta.true) + len(step.delta.false) if step else 0,
        state.true_counts,
        state.false_counts,
        0,
        listed,
        state.applied_counts,
    ]
    contents: dict[str, Callable[[slice], list[Body]]] = {
        "Next step": partial(_next_step, server, node),
        "True atoms": partial(_predicates, server, node, True),
        "False atoms": partial(_predicates, server, node, False),
        "Unfounded sets": partial(_unfounded_sets, server, node),
        "Active rules": partial(_rules, server, node, False),
        "Applied rules": partial(_rules, server, node, True),
    }
    found: list[Body] = []
    for (name, children), size in zip(contents.items(), sizes, strict=True):
        found.append({"name": name, "variablesReference": server.reference(children), "expensive": False})
        if (length := size if isinstance(size, int) else int(np.count_nonzero(size))) > _PAGE:
            found[-1]["indexedVariables"] = length + (
                _next_step_extras(server, step) if step and name == "Next step" else 0
            )
    found[0]["presentationHint"] = "locals"
    return {"scopes": found}


@request("variables")
def variables(server: Server, arguments: dap.Variables) -> Body:
    children = server.children(arguments["variablesReference"])
    # Clients ask for the named children only where indexed ones were announced, and then all are indexed.
    return {"variables": [] if arguments.get("filter") == "named" else children(page(arguments))}


@request("setVariable")
def set_variable(server: Server, arguments: dap.SetVariable) -> Body:
    debugger, children = server.debugger, server.children(arguments["variablesReference"])
    if (
        not isinstance(children, partial)
        or children.func is not _next_step
        or children.args[1] is not debugger.stepper.node
    ):
        raise DebuggerError("Only the undecided atoms in `Next step` of the top frame can be set.")
    if (value := arguments["value"].strip().lower()) not in ("true", "false"):
        raise DebuggerError(f"An atom can be true or false, but not `{arguments['value']}`.")
    if arguments["name"][:1].isupper() or arguments["name"] == "instance":
        raise DebuggerError("Only atoms can be set. To choose another instance, use Step Into Target.")
    for note in debugger.stepper.set_value(debugger.program.atom_text(arguments["name"]), value == "true"):
        server.monitor.output(note)
    server.respond(body := {"value": value})
    server.emit("invalidated", {"areas": ["variables"], "threadId": THREAD})
    return body


def _next_step_extras(server: Server, step: Proposal) -> int:
    text = server.debugger.program.instance(step.instance)
    return 1 + len(text.bindings) + len(text.aggregates)


def _next_step(server: Server, node: Node, part: slice) -> list[Body]:
    debugger = server.debugger
    if (step := debugger.stepper.step_at(node)) is None:
        return []
    program, state = debugger.program, debugger.computation.state(node)
    text, true = program.instance(step.instance), set(step.delta.true.tolist())
    can_set = step is debugger.stepper.proposal and node is debugger.stepper.node
    before = [_variable("instance", str(text)), *(_variable(name, value) for name, value in text.bindings.items())]
    atoms = program.symbols.sorted(np.concatenate(step.delta[1:])).tolist()
    rows = range(len(before) + len(atoms) + len(text.aggregates))[part]
    shown = [atoms[row - len(before)] for row in rows if 0 <= row - len(before) < len(atoms)]
    forced = forced_atoms(debugger.computation, state, step, shown) if can_set else set()
    found = [before[row] for row in rows if row < len(before)]
    for atom in shown:
        name, kind = (
            program.symbols[atom],
            "forced" if atom in forced else "chosen" if atom in step.fixed else "proposed",
        )
        hint = {} if can_set and atom not in forced else _READ_ONLY
        found.append(_variable(name, str(atom in true).lower(), type=kind, evaluateName=name, presentationHint=hint))
    if grounds := [text.aggregates[row - len(before) - len(atoms)] for row in rows if row >= len(before) + len(atoms)]:
        target = state.true.copy()
        target[step.delta.true] = True
        for view in (AggregateView(program, text, ground, target) for ground in grounds):
            elements = _paged(server, range(len(view.elements)), partial(_element, view))
            found.append(_variable(view.text, view.summary, **elements))
    return found


def _element(view: AggregateView, row: int) -> Body:
    return _variable(view.element_text(row), view.element_state(row))


def _predicates(server: Server, node: Node, value: bool, part: slice) -> list[Body]:
    computation = server.debugger.computation
    program, state, added = computation.program, computation.state(node), node.delta.true if value else node.delta.false
    counts = state.true_counts if value else state.false_counts
    new = np.bincount(program.instances.predicates[added], minlength=len(counts))

    def atoms(predicate: int, part: slice) -> list[Body]:
        chosen, text = views.atoms_valued(computation, node, value, predicate)[part], str(value).lower()
        pairs = zip(program.symbols.texts(chosen), np.isin(chosen, added).tolist(), strict=True)
        return [
            _variable(name, f"{text} (new)" if is_new else text, evaluateName=name, type="atom")
            for name, is_new in pairs
        ]

    return [
        _variable(
            program.instances.predicate_names[one],
            counted(int(counts[one]), "atom") + (f" ({new[one]:,} new)" if new[one] else ""),
            variablesReference=server.reference(partial(atoms, one)),
            indexedVariables=int(counts[one]),
        )
        for one in views.predicates_with(program, counts)[part]
    ]


def _unfounded_sets(server: Server, node: Node, part: slice) -> list[Body]:
    computation = server.debugger.computation
    sets = computation.unfounded_sets(node)
    texts = [f"{{{', '.join(computation.program.sorted_names(atoms))}}}" for atoms in sets[:MOST_UNFOUNDED_SETS]]
    note = [_variable("…", f"There are more than {MOST_UNFOUNDED_SETS}.")] if len(sets) > MOST_UNFOUNDED_SETS else []
    return [*(_variable(str(number), text) for number, text in enumerate(texts, 1)), *note][part]


def _rules(server: Server, node: Node, is_applied: bool, part: slice) -> list[Body]:
    computation = server.debugger.computation
    program = computation.program
    counts = computation.state(node).applied_counts if is_applied else computation.listed_counts(node)

    def instances(rule: int, part: slice) -> list[Body]:
        if is_applied:
            ids = computation.applied(node, rule)[part].tolist()
            return [_variable(f"#{program.serials[one]}", str(program.instance(one))) for one in ids]
        listed = views.instances(computation, node, computation.listed(node, rule)[part])
        return [_variable(f"#{one.id}", one.text + one.remark) for one in listed]

    rules = where(counts > 0)[part]
    return [
        _variable(
            program.source.label(rule),
            f"{count:,} × {program.source.text(rule)}",
            variablesReference=server.reference(partial(instances, rule)),
            indexedVariables=count,
        )
        for rule, count in zip(rules.tolist(), counts[rules].tolist(), strict=True)
    ]
