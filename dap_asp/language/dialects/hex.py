"""DLVHEX's additions to DLV: external atoms, and variables as predicates."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from lark import Token

from dap_asp.language.dialects.dlv import Dlv
from dap_asp.language.dialects.parsing import Node, child, nodes, tokens
from dap_asp.language.dialects.plugins.hosting import ExternalAtom
from dap_asp.language.dialects.plugins.oracles import ELEMENT, INPUT
from dap_asp.language.dialects.translator import Parsed, Translation, call
from dap_asp.language.syntax.encoded_names import EXTERNAL
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import compare, function, is_constant, tuple_of, value, variable
from dap_asp.language.syntax.tokens import NAME, STRING
from dap_asp.language.syntax.tree import (
    POSITIVE,
    RESERVED,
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
    derived_atoms,
    literals_of,
    rewrite_atoms,
)
from dap_asp.values.advice import named
from dap_asp.values.errors import Setting
from dap_asp.values.words import counted

_UNKNOWN = f"{RESERVED}Predicate_"  # with a variable's name, it stands for a predicate until that has a value
NEEDED_NAME = f"{RESERVED}needed_name"
_MOST_ALTERNATIVES = 10_000


class Hex(Dlv):
    def __init__(
        self,
        overridden: Iterable[str],
        maxint: int | None,
        signatures: Mapping[str, ExternalAtom],
        invented: Iterable[str],
    ) -> None:
        """`invented` are names that plugins have been found to give a variable in place of a predicate."""
        super().__init__(overridden, maxint)
        self._signatures = signatures
        self.names = set(invented)  # all that a variable may have as its value
        self.name_rules: list[Rule] = []  # They derive the names that are needed.

    def survey(self, statements: Sequence[Parsed], facts: Iterable[str]) -> None:
        super().survey(statements, facts := list(facts))
        self._is_classic = True
        self.names |= set(re.findall(rf"(?<=[(,]){NAME}(?=[,)])", re.sub(STRING, "", " ".join(facts))))
        inner = (
            one
            for statement in statements
            for one in statement.tree.iter_subtrees()
            if one.data in ("arguments", "unit")
        )
        terms = (term for one in inner for term in nodes(one) if one.data == "arguments" or len(nodes(one)) == 2)
        self.names.update(tokens(term)[0].value for term in terms if term.data == "function" and not nodes(term))
        for statement in statements:
            self._statement = statement
            if statement.tree.data == "rule" and (head := child(statement.tree, 0)):
                for atom in derived_atoms(self._head(head)):
                    self.predicates.update(self._candidates(atom, self.names))

    @staticmethod
    def _candidates(atom: Term, names: Iterable[str]) -> list[Signature]:
        if _UNKNOWN not in atom.name:
            return [atom.predicate]
        return [Signature(atom.name.partition(_UNKNOWN)[0] + name, len(atom.arguments)) for name in names]

    def predicate(self, name: Token) -> str:
        return _UNKNOWN + name.value if name.type == "VARIABLE" else super().predicate(name)

    def tuple_prefix(self) -> list[Term]:
        """Equal tuples of different weak constraints both pay."""
        return [self.number()]

    def _translation(self, rule: Rule) -> Translation:
        """A variable that no positive body atom has as its predicate may get a name that no text has."""
        atoms = [literal.term for part in rule.parts for literal in literals_of(part)]
        positive = [part for part in rule.body if isinstance(part, Literal) and not part.sign]
        bound = {part.term.name.partition(_UNKNOWN)[2] for part in positive}
        for name in sorted({atom.name.partition(_UNKNOWN)[2] for atom in atoms} - bound - {""}):
            head = Literal(POSITIVE, function(NEEDED_NAME, variable(name)))
            self.name_rules += self.alternatives(Rule(head, tuple(positive)))
        return super()._translation(rule)

    def alternatives(self, rule: Rule) -> list[Rule]:
        """One rule for each value that the variables in place of predicates can have."""
        options: dict[str, set[str]] = {}
        for part in rule.parts:
            for literal in literals_of(part):
                sign, atom = literal.sign, literal.term
                if name := atom.name.partition(_UNKNOWN)[2]:
                    known = self.names | {one.name.lstrip("-") for one in self.predicates}
                    if isinstance(part, Literal) and not sign and part is not rule.head:
                        known = {one for one in known if self._candidates(atom, [one])[0] in self.predicates}
                    options[name] = options.get(name, known) & known
        rules: list[Rule] = []
        for values in product(*map(sorted, options.values())):
            if len(rules) == _MOST_ALTERNATIVES:
                message = f"its predicate variables have more than {_MOST_ALTERNATIVES:,} combinations of values."
                raise self.error(self._statement.tree, message)
            rules.append(_with_predicates(rule, dict(zip(options, values, strict=True))))
        return rules

    # External atoms

    def _call(self, tree: Node) -> tuple[Term, list[Element]]:
        """What the plugin is asked, and an element for each predicate that it reads."""
        name = tokens(tree)[0].value.lstrip("& \t\n")
        if (signature := self._signatures.get(name)) is None:
            error = self.error(tree, f"no plugin defines &{name}. Name its Python file with {named('plugins')}.")
            raise error.suggesting(Setting("plugins"))
        lists = {one.data: self.terms(child(one, 0)) for one in nodes(tree)}
        inputs, outputs = lists.get("inputs", []), [self.named(term) for term in lists.get("outputs", [])]
        if not signature.takes(len(inputs)) or len(outputs) != signature.outputs:
            wanted = f"{counted(len(signature.kinds), 'input')} and has {counted(signature.outputs, 'output')}"
            raise self.error(tree, f"&{name} takes {wanted}.")
        elements = [element for one in signature.predicates(inputs) for element in self._inputs(tree, one)]
        if signature.predicates(inputs) and not elements:
            elements = [Element((value(0),), None, (compare(value(0), "=", value(1)),))]  # it still reads predicates
        return function(EXTERNAL, value(f'"{name}"'), tuple_of(inputs), tuple_of(outputs)), elements

    def _inputs(self, tree: Node, predicate: Term) -> Iterator[Element]:
        if not is_constant(predicate) and predicate.kind is not Kind.VARIABLE:
            raise self.error(tree, f"the input `{predicate}` has to be the name of a predicate.")
        for name, arity in (one for one in sorted(self.predicates) if not one.is_negative):
            if name == predicate.name or predicate.kind is Kind.VARIABLE:
                atom = function(name, *(self.fresh() for _ in range(int(arity))))
                guard = [] if is_constant(predicate) else [compare(predicate, "=", function(name))]
                yield Element((function(INPUT, atom),), None, (Literal(POSITIVE, atom), *guard))

    def _binders(self, question: Term, reads: bool, bound: Iterable[str] = ()) -> list[Literal]:
        """The grounder gets from the plugin the outputs that no ordinary atom gives a value."""
        name, inputs, outputs = question.arguments
        if reads and self.is_bound(outputs.arguments, bound):
            return []
        return [compare(outputs, "=", call("invented" if reads else "outputs", name, inputs))]

    def parts(self, unit: Node) -> Sequence[Part]:
        tree, sign = nodes(unit)[0], self.sign(unit)
        if tree.data != "external":
            return self.literals(unit)
        question, elements = self._call(tree)
        written = Written(self.text(unit), ("",) * len(elements))
        atom = Aggregate(sign, Function.CALL, tuple(elements), None, Guard("<=", question), written)
        return [atom, *([] if sign else self._binders(question, bool(elements)))]

    def literals(self, unit: Node) -> list[Literal]:
        if (tree := nodes(unit)[0]).data != "external":
            return super().literals(unit)
        question, elements = self._call(tree)
        if elements:
            raise self.error(
                tree, "an external atom that reads a predicate is not supported here. Derive an atom from it."
            )
        return [compare(call("holds", question), "=", value(0))] if self.sign(unit) else self._binders(question, False)

    def aggregate(self, tree: Node) -> list[Part]:
        """One with an external atom that reads a predicate is decided as a whole, with that predicate's atoms."""
        members = [one for one in nodes(tree) if one.data == "element"]
        externals = {
            id(unit): self._call(nodes(unit)[0])
            for one in members
            for unit in self.units(one)
            if nodes(unit)[0].data == "external"
        }
        reading = {key: found for key, found in externals.items() if found[1]}
        if not reading:
            return super().aggregate(tree)
        elements, texts = [], []
        for member in members:
            units = self.units(member)
            condition = list(self.condition(unit for unit in units if id(unit) not in reading))
            calls = []
            for unit in (unit for unit in units if id(unit) in reading):
                question, inputs = reading[id(unit)]
                calls.append(tuple_of([value(self.sign(unit)), question]))
                condition += [] if self.sign(unit) else self._binders(question, True, self.bound_by(units))
                elements += inputs
                texts += [""] * len(inputs)
            terms = function(ELEMENT, tuple_of(self.terms(child(member, 0))), *calls)
            elements.append(Element((terms,), None, tuple(condition)))
            texts.append(self.text(member))
        return self.decided_aggregate(tree, elements, texts)


def _with_predicates(rule: Rule, values: Mapping[str, str]) -> Rule:
    def named(atom: Term) -> Term:
        sign, _, name = atom.name.partition(_UNKNOWN)
        return replace(atom, name=sign + values[name]) if name else atom

    rule = rewrite_atoms(rule, named)
    return replace(rule, body=(*rule.body, *(compare(variable(k), "=", function(v)) for k, v in values.items())))
