"""The statements that may have been forgotten."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

from dap_asp.backend.trials.goals import Goal
from dap_asp.diagnosis.mutations.sites import Site
from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.domains import Position
from dap_asp.language.analysis.kinds import ArgumentKind
from dap_asp.language.analysis.statements import Located, Use
from dap_asp.language.syntax.matching import term_of
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import is_variable, spliced, tokenize, with_values
from dap_asp.language.syntax.tree import ANONYMOUS, RESERVED, Kind, Role

_MOST_LITERALS = 6
_LARGEST_OFFSET = 2
_FEW = 3
_MOST_ACTIONS = 4


class Addition(NamedTuple):
    kinds: Sequence[str]
    text: str
    after: Located  # It stands in the same program part.


def _atom(predicate: Signature, arguments: Iterable[str]) -> str:
    return f"{predicate.name}({','.join(arguments)})" if predicate.arity else predicate.name


def variants(site: Site) -> Iterator[Addition]:
    """Yields the same statement for the other direction."""
    if not site.rule.body or site.rule.role is not Role.RULE:
        return
    kinds = site.kinds_of
    for mention in site.statement.mentions:
        for one, other in combinations(mention.arguments, 2):
            is_alike = one.kind is other.kind is Kind.VARIABLE and kinds.get(one.name, set()) & kinds.get(
                other.name, set()
            )
            if one != other and (is_alike or ANONYMOUS in (one.name, other.name)):
                text = spliced(site.text, {one.span: site.of(other.span), other.span: site.of(one.span)})
                yield Addition(["mirrored statement added"], text, site.statement)
    for term in (one for one in site.terms if one.kind is Kind.BINARY and one.name in ("+", "-")):
        left, right = term.arguments
        texts = []
        if term.name == "-" and right.variables:
            texts.append(spliced(site.text, {left.span: site.of(right.span), right.span: site.of(left.span)}))
        if span := site.operator_in(left.span.end, right.span.start):
            texts.append(spliced(site.text, {span: "-" if term.name == "+" else "+"}))
        yield from (Addition(["mirrored statement added"], text, site.statement) for text in texts)


def definitions(analysis: Analysis, editable: Sequence[Located], wanted: Collection[Signature]) -> Iterator[Addition]:
    """Yields rules and facts that may start or complete one of the `wanted` predicates."""
    predicates, kinds = analysis.predicates, analysis.all_kinds
    users: dict[Signature, Located] = {}
    for statement in editable:
        for mention in (one for one in statement.mentions if one.scope and one.predicate in wanted):
            if mention.predicate not in users or mention.use.defines:
                users[mention.predicate] = statement
    defined = sorted(one for one in predicates.defined if RESERVED not in one.name)
    for predicate, user in users.items():
        own = [kinds.at(Position(predicate, index)) for index in range(predicate.arity)]
        names = list("XYZUVW"[: predicate.arity])
        if len(names) < predicate.arity:
            continue
        head, is_undefined = _atom(predicate, names), predicate not in predicates.defined
        is_recursive = predicate in predicates.dependencies(predicate)
        kind = "missing predicate defined" if is_undefined else "base case added"
        for other in (one for one in defined if one != predicate and (is_undefined or is_recursive)):
            theirs = [kinds.at(Position(other, index)) for index in range(other.arity)]
            shares_a_kind = any(one is another for one, another in zip(theirs, own, strict=False))
            if other.arity == predicate.arity and (shares_a_kind or not own or other in predicates.unread):
                yield Addition([kind], f"{head} :- {_atom(other, names)}.", user)
            elif predicate.arity == 1 and (places := [index for index, one in enumerate(theirs) if one is own[0]]):
                bodies = (
                    _atom(other, ("X" if index == place else "_" for index in range(other.arity))) for place in places
                )
                yield Addition([kind], " ".join(f"{head} :- {body}." for body in bodies), user)
        if is_recursive and predicate.arity == 1:
            values = [*map(str, sorted(own[0].numbers)[:1]), *sorted(own[0].constants)[:_FEW], "0", "1"]
            yield from (
                Addition(["base case added"], f"{predicate.name}({one}).", user) for one in dict.fromkeys(values)
            )
        if predicate.arity == 2 and own[0] is own[1] and not is_undefined:
            yield Addition(["symmetry added"], f"{predicate.name}(Y,X) :- {predicate.name}(X,Y).", user)
    times = [one for one in defined if one.arity == 1 and not predicates.depends_on_choices(one)]
    for statement in editable:
        yield from _inertia(analysis, statement, wanted, times)


def _inertia(
    analysis: Analysis, statement: Located, wanted: Collection[Signature], times: Sequence[Signature]
) -> Iterator[Addition]:
    """What a rule derives for one time step may have to last. `times` are the predicates that may list the steps."""
    derived = (one for one in statement.mentions if one.use is Use.DERIVED and one.predicate in wanted)
    for mention in (one for one in derived if one.arguments):
        *others, last = mention.arguments
        names = [one.name if one.kind is Kind.VARIABLE else f"X{index}" for index, one in enumerate(others, 1)]
        if len(set(names)) < len(names) or "T" in names:
            continue
        if last.name in statement.section.parameters:
            steps = [(last.name, "")]
        else:
            kind = analysis.all_kinds.at(Position(mention.predicate, len(others)))
            steps = [
                ("T", f", {one.name}(T)")
                for one in times
                if kind.numbers and analysis.all_kinds.at(Position(one, 0)) is kind
            ]
        for time, domain in steps:
            now, before = (_atom(mention.predicate, [*names, one]) for one in (time, f"{time}-1"))
            yield Addition(["inertia added"], f"{now} :- {before}{domain}.", statement)
            for action in _actions(analysis, mention.predicate, names, time):
                text = f"{now} :- {before}{domain}, not {action}."
                yield Addition(["inertia added", "inertia with an exception"], text, statement)


def _actions(analysis: Analysis, fluent: Signature, names: Sequence[str], time: str) -> Iterator[str]:
    """Yields the chosen atoms that may end an atom of the fluent, which has these variables before its time."""
    kinds, predicates = analysis.all_kinds, analysis.predicates
    variables = {kinds.at(Position(fluent, index)): name for index, name in reversed(list(enumerate(names)))}
    actions = sorted(one for one in predicates.defined if one.arity and one != fluent and predicates.is_chosen(one))
    for action in actions[:_MOST_ACTIONS]:
        arguments = [variables.get(kinds.at(Position(action, index)), ANONYMOUS) for index in range(action.arity - 1)]
        # Only the first argument tends to say whose state it is. The others are where the action leads.
        shapes = dict.fromkeys([tuple(arguments), (*arguments[:1], *(ANONYMOUS for _ in arguments[1:]))])
        for shape, when in product(shapes, (time, f"{time}-1")):
            yield _atom(action, [*shape, when])


def constraint_against(analysis: Analysis, unwanted: Goal) -> str | None:
    """Writes the literals as a constraint, with one variable for each value of a kind."""
    atoms = [(term_of(text), value) for text, value in unwanted.values]
    if not 0 < len(atoms) <= _MOST_LITERALS or not all(atom for atom, _ in atoms):
        return None
    names: dict[ArgumentKind, dict[str, str]] = {}
    literals, tests = [], []
    for atom, value in sorted(atoms, key=lambda pair: not pair[1]):
        assert atom
        arguments = []
        for index, argument in enumerate(atom.arguments):
            known = names.setdefault(analysis.all_kinds.at(Position(atom.predicate, index)), {})
            text = str(argument)
            if text not in known and (offset := _as_offset(text, known, is_free=not value)):
                known[text] = offset
            elif text not in known and value:
                name = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"[sum(map(len, names.values())) % 26]
                tests += [f"{other} != {name}" for other in known.values() if other.isalpha()]
                known[text] = name
            arguments.append(known.get(text, text))
        written = _atom(atom.predicate, arguments)
        literals.append(written if value else f"not {written}")
    body = ", ".join([*literals, *tests])
    counts = Counter(token.text for token in tokenize(body))
    lone = {name: ANONYMOUS for name, count in counts.items() if is_variable(name) and count == 1}
    return f":- {with_values(body, lone)}."


def _as_offset(text: str, known: Mapping[str, str], is_free: bool) -> str | None:
    """A number under `not` needs a variable that is bound. It is likely meant as a neighbour of another."""
    for other, name in known.items() if is_free and text.lstrip("-").isdigit() else ():
        if other.lstrip("-").isdigit() and name.isalpha() and abs(int(text) - int(other)) <= _LARGEST_OFFSET:
            return f"{name}{int(text) - int(other):+}"
    return None
