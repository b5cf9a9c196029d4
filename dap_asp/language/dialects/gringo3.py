"""gringo 3's rules. In a body a pool is a conjunction, and in square brackets equal literals each count."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from dap_asp.language.dialects.parsing import Node, child, nodes, tokens
from dap_asp.language.dialects.translator import RELATIONS, Parsed, Translation, Translator, call
from dap_asp.language.syntax.terms import binary, compare, negative, tuple_of, value, variable, without_spans
from dap_asp.language.syntax.tree import (
    NOT,
    NOT_NOT,
    POSITIVE,
    Aggregate,
    Element,
    Function,
    Guard,
    Kind,
    Literal,
    Part,
    Rule,
    Term,
    Written,
    unpool,
)
from dap_asp.language.syntax.variables import variables_in
from dap_asp.values.places import Problem

_ZERO, _ONE, _TWO = map(value, range(3))
_FUNCTIONS = {"#min": Function.MIN, "#max": Function.MAX}
_COMPOUND_TERM = re.compile(r'"|[(,]-?[\w\']*\(')


class Weighted(NamedTuple):
    """An element, with its pools taken apart."""

    literal: Literal
    condition: tuple[Literal, ...]
    weight: Term
    priority: Term | None
    text: str


class Gringo3Rules(Translator):
    def __init__(self, overridden: Iterable[str]) -> None:
        super().__init__(overridden)
        self._domains: list[Term] = []
        self._has_own_order = False

    def survey(self, statements: Sequence[Parsed], facts: Iterable[str]) -> None:
        """The order of terms differs from clingo's only among strings and functions."""
        arguments = (one for parsed in statements for one in parsed.tree.find_data("arguments"))
        inner = (node for one in arguments for node in one.iter_subtrees())
        self._has_own_order = any(map(_COMPOUND_TERM.search, facts)) or any(
            tokens(node, "STRING") or node.data == "lists" for node in inner
        )

    def compound(self, tree: Node) -> Term:
        name = "".join(tokens(tree, "NAME"))
        options = [self.applied(name, list(map(self.term, nodes(one)))) for one in nodes(nodes(tree)[0])]
        return options[0] if len(options) == 1 else Term(Kind.POOL, "", tuple(options))

    def atoms(self, tree: Node) -> list[Term]:
        """One for each alternative of its pools."""
        if tree.data == "unary" and tokens(tree)[0] == "-" and nodes(tree)[0].data == "function":
            return [self.placed(replace(atom, name=f"-{atom.name}"), tree) for atom in self.atoms(nodes(tree)[0])]
        if tree.data != "function":
            raise self.error(tree, f"`{self.text(tree)}` is not an atom.")
        atoms = unpool(self.compound(tree)) if nodes(tree) else [Term(Kind.FUNCTION, tokens(tree)[0].value)]
        return [self.placed(atom, tree) for atom in atoms]

    def _literals(self, unit: Node, operands: list[Node] | None = None) -> list[Literal]:
        operands, sign = nodes(unit) if operands is None else operands, self.sign(unit)
        if len(operands) > 2 or operands[-1].data == "priority":
            raise self.error(
                unit, "a weight can stand only in square brackets, and a priority only in an optimisation."
            )
        if len(operands) == 1:
            return [Literal(sign, atom) for atom in self.atoms(operands[0])]
        relation = tokens(unit, "RELATION")[0].value
        pairs = product(*(unpool(self.term(operand)) for operand in operands))
        return [self._comparison(left, RELATIONS.get(relation, relation), right, sign) for left, right in pairs]

    def _comparison(self, left: Term, relation: str, right: Term, sign: int) -> Literal:
        are_open = all(side.kind in (Kind.VARIABLE, Kind.FUNCTION) or side.name[0] == '"' for side in (left, right))
        if self._has_own_order and are_open and relation not in ("=", "!="):
            return compare(call("order", left, right), relation, _ZERO, sign)
        return compare(left, relation, right, sign)

    def _conjunction(self, units: Iterable[Node]) -> tuple[Literal, ...]:
        return tuple(literal for unit in units for literal in self._literals(unit))

    def with_domains(self, rule: Rule) -> Rule:
        names = set(variables_in([*rule.terms, *(term for part in rule.parts for term in part.all_terms())]))
        atoms = [atom for atom in self._domains if names & set(atom.variables)]
        return replace(rule, body=(*rule.body, *(Literal(POSITIVE, atom) for atom in atoms)))

    def _domain(self, tree: Node) -> Translation:
        self._domains += map(without_spans, self.atoms(nodes(tree)[0]))
        return Translation()

    def _rule(self, tree: Node) -> Translation:
        head, body, warnings = child(tree, 0), child(tree, 1), list[Problem]()
        if head and head.data == "aggregate" and _join_conditions(head, body, self._domains):
            message = "gringo 3 refuses this rule: it joins conditions by `:`. The commas are read as that."
            warnings.append(self.error(head, message).problems[0]._replace(severity="warning"))
        heads: Sequence[Part | None] = self._heads(head) if head else [None]
        rules = [self.with_domains(Rule(one, parts)) for one in heads for parts in self.bodies(body)]
        if head and set(tokens(head, "FUNCTION")) & {"#even", "#odd"}:
            ((total, parity),) = self._aggregate(head, in_head=False)
            wrong = total, replace(parity, sign=NOT)
            rules += [self.with_domains(Rule(None, (*parts, *wrong))) for parts in self.bodies(body)]
        return Translation([(rules, self.text())], warnings=warnings)

    def bodies(self, tree: Node | None) -> Iterator[tuple[Part, ...]]:
        """There are several only if an average is negated."""
        for choice in product(*map(self._item, nodes(tree) if tree else ())):
            yield tuple(part for parts in choice for part in parts)

    def single_body(self, tree: Node) -> tuple[Part, ...]:
        body, *others = self.bodies(tree)
        if others:
            raise self.error(tree, "an average cannot be negated here.")
        return body

    def _item(self, tree: Node) -> Sequence[Sequence[Part]]:
        if tree.data == "aggregate":
            return self._aggregate(tree, in_head=False)
        subject, *units = nodes(tree)
        if not units:
            return [self._literals(subject)]
        condition, written = self._conjunction(units), Written(self.text(tree), (self.text(tree),))
        elements = (Element((), literal, condition) for literal in self._literals(subject))
        return [[Aggregate(POSITIVE, Function.CONDITIONAL, (one,), written=written) for one in elements]]

    def _heads(self, tree: Node) -> Sequence[Part]:
        if tree.data == "aggregate":
            return self._aggregate(tree, in_head=True)[0]
        options = []
        for conditional in nodes(tree):
            subject, *units = nodes(conditional)
            if len(nodes(subject)) > 1 or self.sign(subject):
                raise self.error(subject, "a head can have only atoms.")
            options.append([Element((), literal, self._conjunction(units)) for literal in self._literals(subject)])
        if len(options) == 1 and not options[0][0].condition:
            return [element.subject for element in options[0] if element.subject]
        written = Written(self.text(tree), tuple(map(self.text, nodes(tree))))
        return [Aggregate(POSITIVE, Function.DISJUNCTION, one, written=written) for one in product(*options)]

    def weighted(self, elements: Node) -> Iterator[Weighted]:
        """The weight may follow the literal or the last condition."""
        for element in nodes(elements):
            weight, priority, groups = _ONE, None, list[list[Literal]]()
            for unit in nodes(element):
                operands = nodes(unit)
                if operands[-1].data == "priority":
                    priority = self.term(nodes(operands.pop())[0])
                is_atom = len(operands) == 2 and (operands[0].data == "function" or not groups)
                has_weight = tokens(unit, "RELATION")[-1:] == ["="] and (is_atom or len(operands) == 3)
                if has_weight and elements.data == "multiset":
                    weight = self.term(operands.pop())
                groups.append(self._literals(unit, operands))
            condition = tuple(literal for group in groups[1:] for literal in group)
            for literal in groups[0]:
                yield self._with_variables(Weighted(literal, condition, weight, priority, self.text(element)))

    def _with_variables(self, element: Weighted) -> Weighted:
        """Each value of an interval or of `_` is an element of its own, so it needs a variable for the tuple."""
        ranges: list[Literal] = []

        def change(term: Term) -> Term | None:
            if (term.kind, term.name) != (Kind.BINARY, ".."):
                return None
            ranges.append(compare(name := self.fresh(), "=", term))
            return name

        def named(literal: Literal) -> Literal:
            return literal if literal.sign else Literal(POSITIVE, self.named(literal.term))

        literal = named(replace(element.literal, term=element.literal.term.rewrite_arguments(change)))
        return element._replace(literal=literal, condition=(*map(named, element.condition), *ranges))

    def identity(self, element: Weighted, is_multiset: bool) -> tuple[Term, ...]:
        """The rest of its tuple, after the weight."""
        literal = element.literal
        if not is_multiset and literal.is_atom:
            return value(literal.sign), value(f'"{literal.term.name}"'), tuple_of(literal.term.arguments)
        return self.number(), *map(variable, variables_in(one.term for one in (literal, *element.condition)))

    def _aggregate(self, tree: Node, in_head: bool) -> list[list[Part]]:
        """Its alternatives, each of which is a conjunction."""
        parts, sign = nodes(tree), self.sign(tree)
        position = next(index for index, part in enumerate(parts) if part.data in ("set", "multiset"))
        lower, upper = (self.term(found[0]) if found else None for found in (parts[:position], parts[position + 1 :]))
        name = "".join(tokens(tree, "FUNCTION")) or ("#count" if parts[position].data == "set" else "#sum")
        is_assignment = bool(relations := tokens(tree, "RELATION"))
        if is_assignment and (relations[0] not in ("=", ":=") or in_head or upper):
            raise self.error(tree, "gringo 3 writes bounds without a relation, and assignments only in a body.")
        if in_head and (sign or name == "#avg"):
            raise self.error(tree, "this aggregate is not supported in a head. Write a choice and a constraint.")
        members = list(self.weighted(parts[position]))
        left = Guard("=" if is_assignment else "<=", lower) if lower else None
        right = Guard("<=", upper) if upper else None
        is_multiset, text = parts[position].data == "multiset", self.text(tree)

        def built(function: Function, pairs: list[tuple[Element, str]]) -> Aggregate:
            written = Written(text, tuple(source for _, source in pairs))
            return Aggregate(sign, function, tuple(element for element, _ in pairs), left, right, written)

        def with_weights(shift: Term | None = None) -> list[tuple[Element, str]]:
            flips = name == "#sum" and not (in_head or sign or is_assignment)
            return [
                (element, one.text)
                for one in members
                for element in self._elements(one, is_multiset, in_head, flips, shift)
            ]

        if name in ("#even", "#odd") and in_head:  # It is a free choice, and `_rule` adds a constraint.
            choice = built(Function.SET, [(Element((), one.literal, one.condition), one.text) for one in members])
            return [[replace(choice, left=None, right=None)]]
        if name in ("#even", "#odd"):
            total = self.fresh()
            counted = replace(built(Function.SUM, with_weights()), sign=POSITIVE, left=Guard("=", total), right=None)
            return [[counted, compare(binary(total, "\\", _TWO), "=" if name == "#even" else "!=", _ZERO, sign)]]
        if name == "#avg":
            if is_assignment:
                raise self.error(tree, "an average cannot be assigned. Give it bounds.")
            bounds = [(bound, relation) for bound, relation in ((lower, ">="), (upper, "<=")) if bound]
            sums: list[Part] = [
                replace(built(Function.SUM, with_weights(bound)), left=None, right=Guard(relation, _ZERO))
                for bound, relation in bounds
            ]
            return [[one] for one in sums] if sign else [sums]
        if not is_multiset and name in ("#count", "#sum"):
            return [[built(Function.SET, [(Element((), one.literal, one.condition), one.text) for one in members])]]
        return [[built(_FUNCTIONS.get(name, Function.SUM), with_weights())]]

    def _elements(
        self, element: Weighted, is_multiset: bool, in_head: bool, flips: bool, shift: Term | None
    ) -> list[Element]:
        literal, condition, weight = element[:3]
        weight, identity = binary(weight, "-", shift) if shift else weight, self.identity(element, is_multiset)
        if in_head:
            return [Element((weight, *identity), literal, condition)]
        plain = Element((weight, *identity), None, (literal, *condition))
        is_bound = set(variables_in([literal.term, weight])) <= set(variables_in(one.term for one in condition))
        if not (flips and is_bound and literal.is_atom) or weight.kind is Kind.VALUE:
            return [plain]
        # A negative weight flips its literal, which matters under recursion.
        below, plain = (
            compare(weight, "<", _ZERO),
            replace(plain, condition=(*plain.condition, compare(weight, ">=", _ZERO))),
        )
        if literal.sign != NOT:
            return [plain, Element((weight, *identity), None, (Literal(NOT_NOT, literal.term), *condition, below))]
        flipped = Element(
            (negative(weight), *identity, _ONE), None, (Literal(POSITIVE, literal.term), *condition, below)
        )
        return [plain, flipped, Element((weight, *identity), None, (*condition, below))]


def _variables(*trees: Node) -> set[str]:
    return {tokens(one)[0].value for tree in trees for one in tree.find_data("variable")}


def _join_conditions(head: Node, body: Node | None, domains: Sequence[Term]) -> bool:
    """The paper writes `{ p(X,Y) : q(X), r(Y) }`. It is taken for one element only if it is unsafe as two."""
    elements = next(part for part in nodes(head) if part.data in ("set", "multiset"))
    bound = _variables(*([body] if body else [])) | set(variables_in(domains))
    if len(members := nodes(elements)) < 2 or any(nodes(one)[1:] for one in members[1:]):
        return False
    subject, *condition = nodes(members[0])
    if not condition or _variables(subject) <= bound | _variables(*condition):
        return False
    members[0].children += [nodes(one)[0] for one in members[1:]]
    members[0].meta.end_pos, elements.children = members[-1].meta.end_pos, [members[0]]
    return True
