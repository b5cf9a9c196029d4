"""Mutations of one variable, number, operator, name or list of arguments."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from dap_asp.diagnosis.mutations.literals import REVERSED_CONSTRAINT
from dap_asp.diagnosis.mutations.sites import Mutation, Site, is_constraint
from dap_asp.language.analysis.domains import Position
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.similar_names import closest, similar_predicates
from dap_asp.language.syntax.terms import is_constant
from dap_asp.language.syntax.tokens import tokenize
from dap_asp.language.syntax.tree import ANONYMOUS, RESERVED, Function, Kind, Term
from dap_asp.language.syntax.variables import global_variables
from dap_asp.language.theory import is_theory_atom

_OUTCOMES = {"<": {-1}, "=": {0}, ">": {1}, "<=": {-1, 0}, ">=": {0, 1}, "!=": {-1, 1}}  # signs of the difference
_CONFUSED = [("#min", "#max"), ("#count", "#sum"), ("#minimize", "#maximize"), ("#minimise", "#maximise")]
_OTHER_FUNCTION = {**dict(_CONFUSED), **{second: first for first, second in _CONFUSED}}
_FEW = 6


def term_mutations(site: Site) -> Iterator[Mutation]:
    families = _variables, _relations, _arithmetic, _distances, _numbers, _constants, _swaps, _predicates, _functions
    for mutations in families:
        yield from mutations(site)


def _variables(site: Site) -> Iterator[Mutation]:
    occurrences = [one for one in site.terms if one.kind is Kind.VARIABLE]
    counts = Counter(one.name for one in occurrences)
    for one in occurrences:
        kind = "variable for `_`" if one.name == ANONYMOUS else "other variable"
        yield from (Mutation(kind, {one.span: name}) for name in site.variables if name != one.name)
        if one.name != ANONYMOUS and counts[one.name] > 1:
            yield Mutation("shared variable split", {one.span: ANONYMOUS})
    for name in (name for name in site.variables if counts[name] == 2):
        spans = [one.span for one in occurrences if one.name == name]
        yield Mutation("shared variable split", dict.fromkeys(spans, ANONYMOUS))
    for aggregate in site.rule.aggregates:
        for name in global_variables(site.rule):
            if inside := [one.span for one in occurrences if one.name == name and aggregate.braces.contains(one.span)]:
                words = f"renaming the global {name} inside the braces"
                yield Mutation("shared variable split", dict.fromkeys(inside, site.fresh(name)), words)
    # A variable may be meant as the parameter or the #const that has the same name in lower case.
    for name in (name for name in site.variables if site.analysis.is_replaced(name.lower(), site.statement)):
        spans = [one.span for one in occurrences if one.name == name]
        yield Mutation("similar name", dict.fromkeys(spans, name.lower()), f"writing `{name.lower()}` for `{name}`")


def _relations(site: Site) -> Iterator[Mutation]:
    gaps = [
        (relation, left.span.end, right.span.start, not (left.variables and right.variables))
        for term in site.comparisons
        for relation, (left, right) in zip(term.name.split(), pairwise(term.arguments), strict=True)
    ]
    for aggregate in (one for one in site.rule.aggregates if not is_theory_atom(one)):
        if guard := aggregate.left:
            gaps.append((guard.relation, guard.term.span.end, guard.span.end, True))
        if guard := aggregate.right:
            gaps.append((guard.relation, guard.span.start, guard.term.span.start, True))
    equals = "==" if "==" in site.code else "="
    for relation, start, end, is_bound in gaps:
        for other in _OUTCOMES if (span := site.operator_in(start, end)) else ():
            if span and other != relation:
                is_reversal = is_bound and is_constraint(site.rule) and {relation[0], other[0]} == {"<", ">"}
                kind = REVERSED_CONSTRAINT if is_reversal else _confusion(relation, other)
                yield Mutation(kind, {span: equals if other == "=" else other})


def _confusion(relation: str, other: str) -> str:
    written, meant = _OUTCOMES[relation], _OUTCOMES[other]
    if written ^ meant == {0}:
        return "relation at its boundary"
    if meant == {-outcome for outcome in written}:
        return "relation mirrored"
    return "relation negated" if meant == {-1, 0, 1} - written else "other relation"


def _arithmetic(site: Site) -> Iterator[Mutation]:
    offset_bases = set()
    for term in site.terms:
        if term.kind is Kind.BINARY and term.name in ("+", "-"):
            left, right = term.arguments
            if span := site.operator_in(left.span.end, right.span.start):
                yield Mutation("other sign", {span: "-" if term.name == "+" else "+"})
            if right.name.isdigit() and site.of(term.span).startswith(site.of(left.span)):
                offset_bases.add(left.span)
                yield Mutation("offset removed", {term.span: site.of(left.span)})
    factors = {
        one.span
        for term in site.terms
        if term.kind in (Kind.BINARY, Kind.UNARY) and term.name not in ("+", "..")
        for one in term.arguments
    }
    for term in (one for one in site.terms if one.span not in offset_bases):
        is_variable = term.kind is Kind.VARIABLE and term.name != ANONYMOUS and site.may_be_number(term.name)
        if is_variable or (is_constant(term) and site.analysis.is_replaced(term.name, site.statement)):
            for text in (f"{term.name}+1", f"{term.name}-1"):
                yield Mutation("offset added", {term.span: f"({text})" if term.span in factors else text})


def _functions(site: Site) -> Iterator[Mutation]:
    """A count is only turned into a sum if a tuple has a weight in front of the terms that tell it apart."""
    counts = [one for one in site.rule.aggregates if one.function is Function.COUNT]
    has_weights = any(len(element.terms) > 1 for one in counts for element in one.elements)
    for token in tokenize(site.text):
        if (other := _OTHER_FUNCTION.get(token.text)) and (other != "#sum" or has_weights):
            yield Mutation("other function", {token.span: other}, f"writing `{other}` for `{token.text}`")


def _distances(site: Site) -> Iterator[Mutation]:
    """A difference that is compared is often meant in both directions."""
    for side in (side for comparison in site.comparisons for side in comparison.arguments):
        if (side.kind, side.name) == (Kind.BINARY, "-") and all(one.variables for one in side.arguments):
            yield Mutation("absolute value added", {side.span: f"|{site.of(side.span)}|"})


def _numbers(site: Site) -> Iterator[Mutation]:
    directive = site.statement.tree.directive
    for term in directive.terms if directive and directive.keyword == "#const" else ():
        if term.name.isdigit():
            value = int(term.name)
            yield Mutation("#const one larger", {term.span: str(value + 1)})
            others = dict.fromkeys(
                one for one in (value - 1, value + 2, value + 3, 2 * value) if one not in (value, value + 1)
            )
            yield from (Mutation("other #const", {term.span: str(one)}) for one in others if one >= 0)
    # The distances between the values of a kind are what an offset may have been meant as.
    steps = {b - a for kinds in site.kinds_of.values() for kind in kinds for a, b in pairwise(sorted(kind.numbers))}
    offsets = {one.arguments[1].span for one in site.terms if one.kind is Kind.BINARY and one.name in ("+", "-")}
    for term in (one for one in site.terms if one.kind is Kind.VALUE and one.name.isdigit() and len(one.name) < 10):
        value, least = int(term.name), int(term.span in offsets)  # Nobody writes `T+0`.
        neighbours = (one for one in (value + 1, value - 1) if one >= least)
        yield from (Mutation("number off by one", {term.span: str(one)}) for one in neighbours)
        others = dict.fromkeys([value + 2, value - 2, *(sorted(steps) if len(steps) <= 2 else ())])
        yield from (
            Mutation("other number", {term.span: str(one)}) for one in others if one > 0 and abs(one - value) > 1
        )


def _constants(site: Site) -> Iterator[Mutation]:
    places = [
        (argument, {site.kinds.at(Position(mention.predicate, index))})
        for mention in site.statement.mentions
        for index, argument in enumerate(mention.arguments)
    ]
    for left, right in (term.arguments for term in site.comparisons if len(term.arguments) == 2):
        places += [(one, site.kinds_of.get(other.name, set())) for one, other in ((left, right), (right, left))]
    for term, kinds in places:
        if is_constant(term) or term.name.startswith('"'):
            known = sorted({one for kind in kinds for one in (*kind.constants, *kind.strings)} - {term.name})
            alike = closest(term.name, known)[:2]
            for one in alike:
                kind = "similar name" if site.analysis.occurs_once(term.name) else "similar name for a repeated one"
                yield Mutation(kind, {term.span: one})
            if len(known) <= _FEW:
                yield from (Mutation("other constant", {term.span: one}) for one in known if one not in alike)


def _swaps(site: Site) -> Iterator[Mutation]:
    lists = [mention.arguments for mention in site.statement.mentions]
    for arguments in (*lists, *(term.arguments for term in site.terms if term.kind is Kind.FUNCTION)):
        pairs = pairwise(arguments) if len(arguments) > _FEW - 2 else combinations(arguments, 2)
        for one, other in (pair for pair in pairs if pair[0] != pair[1]):
            yield Mutation("arguments swapped", {one.span: site.of(other.span), other.span: site.of(one.span)})


def _predicates(site: Site) -> Iterator[Mutation]:
    """A copied rule may still have a name of its original, and a rule may not use the input's own name."""
    predicates = site.analysis.predicates
    known = sorted(one for one in (*predicates.defined, *predicates.undefined) if RESERVED not in one.name)
    by_predicate = defaultdict(list)
    for mention in (one for one in site.statement.mentions if one.scope):
        by_predicate[mention.predicate].append(mention)
    for predicate, mentions in by_predicate.items():
        is_unknown = predicate not in predicates.defined or predicate in predicates.unread
        same_arity = [
            one
            for one in known
            if one.arity == predicate.arity and one != predicate and one.is_negative == predicate.is_negative
        ]
        similar = similar_predicates(predicate, same_arity)
        for other in same_arity:
            if other in similar:
                kind = "similar name"
            elif is_unknown and (other in predicates.unread or other in predicates.undefined):
                kind = "name that nothing else uses"
            elif is_unknown or (site.rule.body and _has_like_arguments(site, mentions[0].arguments, predicate, other)):
                kind = "other predicate"
            else:
                continue
            groups = [*([one] for one in mentions), *([mentions] if mentions[1:] else [])]
            yield from (Mutation(kind, {one.name_span: other.name.lstrip("-") for one in group}) for group in groups)


def _has_like_arguments(site: Site, arguments: Sequence[Term], predicate: Signature, other: Signature) -> bool:
    def fits(index: int, argument: Term) -> bool:
        own = {site.kinds.at(Position(predicate, index))}
        return site.kinds.at(Position(other, index)) in own.union(
            *(site.kinds_of.get(one, ()) for one in argument.variables)
        )

    return all(fits(index, argument) for index, argument in enumerate(arguments))
