"""DLV's language, classic and DLV2."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from lark import Token

from dap_asp.language.dialects import dlv_builtins
from dap_asp.language.dialects.parsing import Node, child, nodes, tokens
from dap_asp.language.dialects.plugins.oracles import AGGREGATE, ELEMENT
from dap_asp.language.dialects.translator import RELATIONS, Parsed, Translation, Translator
from dap_asp.language.syntax.encoded_names import CELL, NIL, predicate_name
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import binary, compare, function, tuple_of, value, variable
from dap_asp.language.syntax.tree import (
    MIRRORED,
    POSITIVE,
    Aggregate,
    Element,
    Function,
    Guard,
    Kind,
    Literal,
    Part,
    Role,
    Rule,
    Term,
    Written,
)
from dap_asp.language.syntax.variables import global_variables, variables_in
from dap_asp.values.advice import given

_ONE = value(1)
_NO_MAXINT = f"this needs the largest integer. Write `#maxint = N.`, or {given('maxint', 'N')}."


class Dlv(Translator):
    def __init__(self, overridden: Iterable[str], maxint: int | None) -> None:
        super().__init__(overridden)
        self.maxint = maxint
        self._is_classic = True
        self._bound: set[str] = set()  # by the positive atoms of the body at hand

    def survey(self, statements: Sequence[Parsed], facts: Iterable[str]) -> None:
        for tree in (statement.tree for statement in statements):
            if tree.data == "maxint" and self.maxint is None and len(tokens(tree)[0]) < 10:
                self.maxint = int(tokens(tree)[0])
            is_newer = (one.data in ("choice", "tuple_cost") or "|" in tokens(one) for one in tree.iter_subtrees())
            self._is_classic &= not any(is_newer)

    def _maxint(self, tree: Node) -> Translation:
        self._value(tree, tokens(tree)[0].value)
        return Translation()

    def _show(self, tree: Node) -> Translation:
        if not (subject := child(tree, 0)):
            return Translation(shown=set())
        if subject.data != "binary" or tokens(subject)[0] != "/" or not self.text(nodes(subject)[1]).isdigit():
            raise self.error(subject, "#show takes a predicate with its number of arguments, such as `p/2`.")
        return Translation(shown={Signature(self.atom(nodes(subject)[0]).name, int(self.term(nodes(subject)[1]).name))})

    # Terms and literals

    def term(self, tree: Node) -> Term:
        if tree.data == "largest":
            if self.maxint is None:
                raise self.error(tree, _NO_MAXINT)
            return value(self.maxint)
        if tree.data != "list":
            return super().term(tree)
        rest = self.term(tail) if (tail := child(tree, 1)) else function(NIL)
        for member in reversed(self.terms(child(tree, 0))):
            rest = function(CELL, member, rest)
        return rest

    def terms(self, arguments: Node | None) -> list[Term]:
        return list(map(self.term, nodes(arguments))) if arguments else []

    def compound(self, tree: Node) -> Term:
        if tokens(tree, "VARIABLE", "STRING"):
            raise self.error(tree, "the name of a function has to begin in lower case.")
        return self.applied("".join(tokens(tree)), self.terms(nodes(tree)[0]))

    def predicate(self, name: Token) -> str:
        return predicate_name(name.value)

    def atom(self, tree: Node) -> Term:
        if tree.data == "unary" and nodes(tree)[0].data != "unary":
            atom = self.atom(nodes(tree)[0])
            return self.placed(replace(atom, name=f"-{atom.name}"), tree)
        if tree.data not in ("function", "variable", "value") or tokens(tree)[0].type == "NUMBER":
            raise self.error(tree, f"`{self.text(tree)}` is not an atom.")
        return self.placed(function(self.predicate(tokens(tree)[0]), *self.terms(child(tree, 1))), tree)

    def parts(self, unit: Node) -> Sequence[Part]:
        return self.literals(unit)

    def literals(self, unit: Node) -> list[Literal]:
        sign, operands = self.sign(unit), nodes(unit)
        first = operands[0]
        if len(operands) == 2:
            return self._comparison(tokens(unit, "RELATION")[0].value, self.term(first), self.term(operands[1]), sign)
        if first.data == "unary" and (inner := nodes(first)[0]).data == "tuple":
            return self._builtin(first, "-", self.terms(nodes(inner)[0]), sign)
        if first.data != "builtin":
            return [Literal(sign, self.atom(first))]
        name, terms = tokens(first)[0], [term for arguments in nodes(first) for term in self.terms(arguments)]
        if name.type == "RELATION" and len(terms) == 2:
            return self._comparison(name.value, terms[0], terms[1], sign)
        return self._builtin(first, name.value.lstrip("#&"), terms, sign)

    def _comparison(self, relation: str, left: Term, right: Term, sign: int) -> list[Literal]:
        relation = RELATIONS.get(relation, relation)
        if relation != "=" or sign:
            return [compare(left, relation, right, sign)]
        return [
            *dlv_builtins.bounded_equation(left, right, self.maxint),
            *self._solved(left, right),
            *self._solved(right, left),
        ]

    def _solved(self, result: Term, total: Term) -> Iterator[Literal]:
        """DLV2 finds X from `Y = Z + X`."""
        if (total.kind, total.name) == (Kind.BINARY, "+") and self._bound.issuperset(result.variables):
            for unknown, other in (total.arguments, total.arguments[::-1]):
                if unknown.kind is Kind.VARIABLE and unknown.name not in self._bound and other.variables:
                    yield compare(unknown, "=", binary(result, "-", other))

    def _builtin(self, tree: Node, name: str, terms: list[Term], sign: int) -> list[Literal]:
        try:
            literals = dlv_builtins.builtin(name, terms, self.maxint)
        except dlv_builtins.NeedsMaxint:
            raise self.error(tree, _NO_MAXINT) from None
        if literals is None:
            raise self.error(tree, f"there is no built-in `{name}` with {len(terms)} arguments.")
        if sign and (len(literals) > 1 or name in ("int", "member")):
            raise self.error(tree, "this built-in is not supported under `not`.")
        return [replace(literal, sign=sign) for literal in literals]

    def condition(self, units: Iterable[Node]) -> tuple[Literal, ...]:
        return tuple(literal for unit in units for literal in self.literals(unit))

    # Bodies

    def body(self, tree: Node | None) -> tuple[Part, ...]:
        items = nodes(tree) if tree else []
        units = [nodes(item)[0] for item in items if item.data == "conditional" and len(nodes(item)) == 1]
        self._bound = self.bound_by(units)
        return tuple(part for item in items for part in self._item(item))

    def single_body(self, tree: Node) -> tuple[Part, ...]:
        rules = self.alternatives(Rule(None, self.body(tree)))
        if len(rules) != 1:
            raise self.error(tree, "a variable cannot stand for a predicate here.")
        return rules[0].body

    def bound_by(self, units: Iterable[Node]) -> set[str]:
        atoms = [nodes(unit)[0] for unit in units if not self.sign(unit) and len(nodes(unit)) == 1]
        atoms = [atom for atom in atoms if atom.data in ("function", "unary")]
        return {tokens(one)[0].value for atom in atoms for one in atom.find_data("variable")}

    def _item(self, tree: Node) -> Sequence[Part]:
        if tree.data == "aggregate":
            return self.aggregate(tree)
        subject, *units = nodes(tree)
        if not units:
            return self.parts(subject)
        written = Written(self.text(tree), (self.text(tree),))
        elements = (Element((), literal, self.condition(units)) for literal in self.literals(subject))
        return [Aggregate(POSITIVE, Function.CONDITIONAL, (one,), written=written) for one in elements]

    def guards(self, tree: Node) -> tuple[Guard | None, Guard | None]:
        position = tree.children.index(tokens(tree, "FUNCTION")[0])
        guards: list[Guard | None] = []
        for side in (tree.children[:position], tree.children[position + 1 :]):
            relations = [one.value for one in side if isinstance(one, Token) and one.type == "RELATION"]
            terms = [self.term(one) for one in side if not isinstance(one, Token) and one.data != "element"]
            guards.append(Guard(RELATIONS.get(relations[0], relations[0]), terms[0]) if terms else None)
        return guards[0], guards[1]

    def aggregate(self, tree: Node) -> list[Part]:
        name, members = tokens(tree, "FUNCTION")[0].value, [one for one in nodes(tree) if one.data == "element"]
        elements = [Element(tuple(self.terms(child(one, 0))), None, self.condition(self.units(one))) for one in members]
        texts = list(map(self.text, members))
        if name == "#times":
            wrapped = [replace(one, terms=(function(ELEMENT, tuple_of(one.terms)),)) for one in elements]
            return self.decided_aggregate(tree, wrapped, texts)
        left, right = self.guards(tree)
        if name in ("#min", "#max") and self._is_classic and not (left and right):  # of nothing, they are false
            exists = Guard("!=", value("#sup" if name == "#min" else "#inf"))
            left, right = left or exists, right or exists
        written = Written(self.text(tree), tuple(texts))
        return [Aggregate(self.sign(tree), Function(name), tuple(elements), left, right, written)]

    @staticmethod
    def units(element: Node) -> list[Node]:
        return [one for one in nodes(element) if one.data == "unit"]

    def decided_aggregate(self, tree: Node, elements: list[Element], texts: list[str]) -> list[Part]:
        """One that clingo cannot evaluate. A variable that it assigns takes each integer in turn."""
        left, right = self.guards(tree)
        guards = [*([Guard(MIRRORED[left.relation], left.term)] if left else []), *([right] if right else [])]
        assigned = [
            one.term for one in guards if one.relation == "=" and not self._bound.issuperset(one.term.variables)
        ]
        if assigned and self.maxint is None:
            raise self.error(tree, _NO_MAXINT)
        tests = tuple_of(tuple_of([value(f'"{guard.relation}"'), guard.term]) for guard in guards)
        question = Guard("<=", function(AGGREGATE, value(f'"{tokens(tree, "FUNCTION")[0]}"'), tests))
        written = Written(self.text(tree), tuple(texts))
        aggregate = Aggregate(self.sign(tree), Function.CALL, tuple(elements), None, question, written)
        return [aggregate, *(dlv_builtins.integer(term, self.maxint) for term in assigned)]

    # Statements

    def _head(self, tree: Node) -> Part:
        conditionals = [one for one in nodes(tree) if one.data == "conditional"]
        elements = []
        for subject, *units in map(nodes, conditionals):
            if len(nodes(subject)) > 1 or self.sign(subject):
                raise self.error(subject, "a head can have only atoms.")
            elements.append(Element((), Literal(POSITIVE, self.atom(nodes(subject)[0])), self.condition(units)))
        written = Written(self.text(tree), tuple(map(self.text, conditionals)))
        if tree.data == "choice":
            left, right = (self._limit(tree, side) for side in ("bound", "limit"))
            return Aggregate(POSITIVE, Function.SET, tuple(elements), left, right, written)
        if len(elements) == 1 and elements[0].subject and not elements[0].condition:
            return elements[0].subject
        return Aggregate(POSITIVE, Function.DISJUNCTION, tuple(elements), written=written)

    def _limit(self, choice: Node, side: str) -> Guard | None:
        for tree in (one for one in nodes(choice) if one.data == side):
            relation = "".join(tokens(tree)) or "<="
            return Guard(RELATIONS.get(relation, relation), self.term(nodes(tree)[0]))
        return None

    def alternatives(self, rule: Rule) -> list[Rule]:
        return [rule]

    def _translation(self, rule: Rule) -> Translation:
        rules = self.alternatives(rule)
        return Translation([(rules, self.text())] if rules else [])

    def _rule(self, tree: Node) -> Translation:
        body, head = self.body(child(tree, 1)), child(tree, 0)
        return self._translation(Rule(self._head(head) if head else None, body))

    def _query(self, tree: Node) -> Translation:
        return self._translation(Rule(None, self.body(nodes(tree)[0]), Role.QUERY))

    def _weak(self, tree: Node) -> Translation:
        body, cost = self.body(nodes(tree)[0]), child(tree, 1)
        weight, level = (self.term(one) if cost and (one := child(cost, index)) else None for index in (0, 1))
        if cost and cost.data == "tuple_cost":
            rest = [self.term(one) for one in cost.children[2:] if not isinstance(one, Token)]
            terms = weight or _ONE, level or value(0), *self.tuple_prefix(), *rest
            return self._translation(Rule(None, body, Role.WEAK, terms))
        # Each instance pays.
        body = tuple(
            Literal(POSITIVE, self.named(part.term)) if isinstance(part, Literal) and not part.sign else part
            for part in body
        )
        names = map(variable, global_variables(Rule(None, body)))
        return self._translation(Rule(None, body, Role.WEAK, (weight or _ONE, level or _ONE, self.number(), *names)))

    def tuple_prefix(self) -> list[Term]:
        return []

    def is_bound(self, terms: Iterable[Term], also: Iterable[str] = ()) -> bool:
        return self._bound.union(also).issuperset(variables_in(terms))
