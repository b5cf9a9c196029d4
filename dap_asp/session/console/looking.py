"""Commands that show the state, the rules and the tree."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from dap_asp.engine.arrays import ints, where
from dap_asp.engine.tree import Node
from dap_asp.explanation.aggregates import AggregateView
from dap_asp.explanation.entries import Entry, paged
from dap_asp.session import labels
from dap_asp.session.console.base import PAGE, Command, Context, filter_of, required
from dap_asp.stepping.announcements import shown_symbols
from dap_asp.stepping.computation import MOST_UNFOUNDED_SETS
from dap_asp.stepping.evaluation import evaluate
from dap_asp.stepping.jumping import filtered
from dap_asp.values.errors import DebuggerError
from dap_asp.values.states import Reply
from dap_asp.values.words import counted, values_line

T = TypeVar("T")
_ATOMS_PER_LINE = 12


def _listing(context: Context, heading: str, items: Sequence[T], make: Callable[[T], Entry]) -> Reply:
    return context.tree(Entry(heading, None, lambda: paged(items, make, PAGE)))


def _state(context: Context, _: str) -> Reply:
    context.list_rules()
    state, launch = context.state, context.launch
    parts = [
        f"{state.applied_total:,} applied",
        f"{int(state.true_counts.sum()):,} true",
        f"{int(state.false_counts.sum()):,} false",
        f"{int(launch.computation.active_counts(context.node).sum()):,} active",
    ]
    status = f" ({launch.description()})" if context.node is launch.stepper.node else ""
    return Reply(f"Node {context.node.id}{status}: {', '.join(parts)}.")


def _proposal(context: Context, _: str) -> Reply:
    program, stepper = context.program, context.launch.stepper
    if (proposal := stepper.proposal) is None:
        return Reply("No instance can be applied.")
    text, target = program.instance(proposal.instance), stepper.state.true.copy()
    target[proposal.delta.true] = True
    entries = [Entry(", ".join(f"{name}={value}" for name, value in text.bindings.items()))] if text.bindings else []
    for value, atoms in (("true", proposal.delta.true), ("false", proposal.delta.false)):
        entries += [Entry(f"{value}: {' '.join(program.sorted_names(atoms))}")] if len(atoms) else []
    for view in (AggregateView(program, text, ground, target) for ground in text.aggregates):
        entries.append(Entry(f"{view.text}: {view.summary}"))
    return context.tree(
        Entry(
            f"#{proposal.instance} {text.whole()}",
            program.place_of(proposal.instance),
            lambda: entries,
        )
    )


def _atoms(value: bool, context: Context, text: str) -> Reply:
    program, computation, state = context.program, context.launch.computation, context.state
    names = program.instances.predicate_names
    predicates = labels.predicates_with(program, state.true_counts if value else state.false_counts)
    if text and not any(one.is_named_by(text) for one in (*names[1:], *program.dependencies.read)):
        raise DebuggerError(f"`{text}` is not a predicate of the program. Write its name, or NAME/ARITY.")
    predicates = [one for one in predicates if not text or names[one].is_named_by(text)]
    lists = [labels.atoms_valued(computation, context.node, value, one) for one in predicates]

    def group(index: int) -> Entry:
        atoms = lists[index]

        def line(start: int) -> Entry:
            return Entry(" ".join(program.symbols.texts(atoms[start : start + _ATOMS_PER_LINE])))

        if len(atoms) <= _ATOMS_PER_LINE:
            return line(0)
        heading = f"{program.predicate_label(predicates[index])}: {counted(len(atoms), 'atom')}"
        return Entry(heading, None, lambda: paged(range(0, len(atoms), _ATOMS_PER_LINE), line))

    return _listing(context, counted(sum(map(len, lists)), f"{str(value).lower()} atom"), range(len(lists)), group)


def _unfounded(context: Context, _: str) -> Reply:
    sets = context.launch.computation.unfounded_sets(context.node)
    heading = (
        f"More than {MOST_UNFOUNDED_SETS} unfounded sets"
        if sets[MOST_UNFOUNDED_SETS:]
        else counted(len(sets), "unfounded set")
    )
    names = [", ".join(context.program.sorted_names(atoms)) for atoms in sets[:MOST_UNFOUNDED_SETS]]
    return _listing(context, heading, names, lambda atoms: Entry(f"{{{atoms}}}"))


def _rules(context: Context, text: str) -> Reply:
    context.list_rules()
    source, counts = context.program.source, context.launch.computation.active_counts(context.node)
    applied = context.state.applied_counts.copy()
    rules: Sequence[int] = range(source.rule_count) if text == "all" else where(counts).tolist()
    if text not in ("", "all"):
        rules, rest = context.rules(text)
        if rest:
            raise DebuggerError(f"`rules` takes one place, but it was also given `{rest}`.")

    def entry(rule: int) -> Entry:
        return Entry(f"{source.text(rule)}  ({counts[rule]:,} active, {applied[rule]:,} applied)", source.place(rule))

    return _listing(context, counted(len(rules), "rule") + ("" if text else " with active instances"), rules, entry)


def _instances(is_applied: bool, context: Context, text: str) -> Reply:
    computation, node = context.launch.computation, context.node
    if text:
        rules, rest = context.rules(text)
    else:
        rules, rest = (
            where(context.state.applied_counts if is_applied else computation.active_counts(node)).tolist(),
            "",
        )
    select, restriction = (
        computation.applied if is_applied else computation.active,
        context.launch.filter(filter_of(rest)),
    )
    ids = filtered(computation, node, select(node, rules), restriction)

    def entry(index: int) -> Entry:
        instance = int(ids[index])
        (view,) = labels.instances(computation, node, ints([instance]))
        return Entry(f"#{view.id} {view.text}{'' if is_applied else view.remark}", context.program.place_of(instance))

    return _listing(
        context, counted(len(ids), "applied instance" if is_applied else "active instance"), range(len(ids)), entry
    )


def _node_entry(context: Context, node: Node) -> Entry:
    program, verdict = context.program, context.launch.computation.verdicts.known(node)
    before = node.parent and context.launch.computation.verdicts.known(node.parent)
    remarks = "  (failed here)" if verdict and verdict.failed and not (before and before.failed) else ""
    remarks += "  ← current" if node is context.launch.stepper.node else ""
    place = program.place_of(int(node.delta.instances[0])) if node.parent else None
    return Entry(f"{'' if node.parent else 'node 0: '}{labels.move_label(program, node)}{remarks}", place)


def _tree(context: Context, _: str) -> Reply:
    def branch(start: Node) -> list[Entry]:
        """A chain of moves stands on one level, so that only forks indent."""
        chain = [start]
        while len(chain[-1].children) == 1:
            chain.append(chain[-1].children[0])
        forks = [
            Entry(f"branch from node {chain[-1].id}", None, partial(branch, child)) for child in chain[-1].children
        ]
        return paged(chain, partial(_node_entry, context), PAGE) + forks

    nodes = context.launch.computation.tree.nodes
    return context.tree(Entry(counted(len(nodes), "state"), None, lambda: branch(nodes[0])))


def _stack(context: Context, _: str) -> Reply:
    path = context.launch.stepper.path
    return _listing(
        context, f"{counted(len(path) - 1, 'move')}, the last first", path[::-1], partial(_node_entry, context)
    )


def _answer(context: Context, _: str) -> Reply:
    cost = context.program.cost(context.state.true)
    symbols = " ".join(shown_symbols(context.program, context.state.true)[0])
    lines = [symbols or "Nothing is shown."]
    if cost:
        lines.append(f"Cost: {' '.join(map(str, cost))}")
    return Reply(
        "\n".join(filter(None, [*lines, values_line(context.launch.computation.verdicts.verdict(context.node).values)]))
    )


def _print(context: Context, text: str) -> Reply:
    value = evaluate(context.program, context.state, required(text, "an expression"), context.bindings, False)
    return _listing(context, f"{len(value.rows):,} matches", value.rows, Entry) if value.rows else Reply(value.text)


COMMANDS = [
    Command("state", "Show the status, and how much is decided.", _state, ("status",)),
    Command("proposal", "Show the proposed step.", _proposal),
    Command("true [PREDICATE]", "List the true atoms.", partial(_atoms, True)),
    Command("false [PREDICATE]", "List the false atoms.", partial(_atoms, False)),
    Command("unfounded", "List the unfounded sets.", _unfounded),
    Command("rules [all | RULE]", "List the rules that have active instances.", _rules),
    Command("instances [RULE [FILTER]]", "List active instances, with their ids.", partial(_instances, False), ("i",)),
    Command("applied [RULE [FILTER]]", "List applied instances.", partial(_instances, True)),
    Command("stack", "List the moves that led here.", _stack, ("bt",)),
    Command("tree", "Show all states, with the branches that were left.", _tree),
    Command("answer", "Print the state as #show would, with its cost.", _answer, ("cost",)),
    Command("print EXPRESSION", "Evaluate an atom, a term or a body. `print` can mostly be left out.", _print, ("p",)),
]
