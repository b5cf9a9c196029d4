"""gringo 3's directives: optimisation, output, external atoms and the parts of an incremental program."""

from collections.abc import Iterable, Sequence

from dap_asp.language.contents import Section
from dap_asp.language.dialects.gringo3 import Gringo3Rules
from dap_asp.language.dialects.parsing import Node, child, nodes, tokens
from dap_asp.language.dialects.translator import Parsed, Translation
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import compare, most_general, negative, tuple_of, value
from dap_asp.language.syntax.tree import (
    NOT,
    POSITIVE,
    RESERVED,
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
    derived_atoms,
)

STEP, VOLATILE = "step", "check"


class Gringo3(Gringo3Rules):
    def __init__(self, overridden: Iterable[str]) -> None:
        super().__init__(overridden)
        self._optimizations = 0
        self._hides_all = self._hides_some = False
        self._hidden: dict[Signature, list[tuple[Term, tuple[Literal, ...]]]] = {}

    def survey(self, statements: Sequence[Parsed], facts: Iterable[str]) -> None:
        super().survey(statements, facts)
        hides = [one.tree for one in statements if one.tree.data == "output" and tokens(one.tree)[0] == "#hide"]
        self._hides_all, self._hides_some = any(not nodes(one) for one in hides), any(map(nodes, hides))

    def translate(self, statement: Parsed) -> Translation:
        translation = super().translate(statement)
        heads = (rule.head for rules, _ in translation.rules for rule in rules)
        self.predicates.update(atom.predicate for head in heads for atom in derived_atoms(head))
        return translation

    def _base(self, tree: Node) -> Translation:
        return Translation(section=Section())

    def _section(self, tree: Node) -> Translation:
        keyword, parameter = (token.value for token in tokens(tree))
        return Translation(section=Section(STEP if keyword == "#cumulative" else VOLATILE, (parameter,)))

    def _optimize(self, tree: Node) -> Translation:
        """Without a priority, a later statement goes before an earlier one."""
        self._optimizations += 1
        (elements,), keyword, statement = nodes(tree), tokens(tree)[0].value, self.number()
        opening, closing = "[]" if elements.data == "multiset" else "{}"
        translation = Translation()
        for one in self.weighted(elements):
            weight = one.weight if keyword == "#minimize" else negative(one.weight)
            terms = weight, one.priority or value(self._optimizations), statement, *self.identity(one, opening == "[")
            rule = self.with_domains(Rule(None, (one.literal, *one.condition), Role.WEAK, terms))
            translation.rules.append(([rule], f"{keyword} {opening} {one.text} {closing}."))
        return translation

    def _compute(self, tree: Node) -> Translation:
        translation = Translation()
        for one in self.weighted(nodes(tree)[0]):
            opposite = Literal(POSITIVE if one.literal.sign else NOT, one.literal.term)
            rule = self.with_domains(Rule(None, (opposite, *one.condition)))
            translation.rules.append(([rule], f"#compute {{ {one.text} }}."))
        return translation

    def _patterns(self, conditional: Node) -> list[tuple[Term, tuple[Literal, ...]]]:
        """The atoms that a directive names, each with its condition. `p/2` names all of a predicate."""
        subject, *units = nodes(conditional)
        if len(nodes(subject)) > 1 or self.sign(subject):
            raise self.error(subject, f"`{self.text(subject)}` is not an atom.")
        tree = nodes(subject)[0]
        if tree.data == "binary" and tokens(tree)[0] == "/" and (arity := self.text(nodes(tree)[1])).isdigit():
            if len(arity) > 3:
                raise self.error(tree, "no predicate has that many arguments.")
            return [
                (most_general(Signature(atom.name, int(arity)), f"{RESERVED}X"), ())
                for atom in self.atoms(nodes(tree)[0])
            ]
        return [(self.named(atom), self._conjunction(units)) for atom in self.atoms(tree)]

    def _external(self, tree: Node) -> Translation:
        patterns = self._patterns(nodes(tree)[0])
        rules = [self.with_domains(Rule(Literal(POSITIVE, atom), body, Role.EXTERNAL)) for atom, body in patterns]
        return Translation([(rules, self.text())])

    def _output(self, tree: Node) -> Translation:
        """`#show` only takes back what is hidden."""
        subject, translation = child(tree, 1), Translation()
        patterns = self._patterns(subject) if subject else []
        if tokens(tree)[0] == "#hide":
            for atom, condition in patterns:
                self._hidden.setdefault(atom.predicate, []).append((atom, condition))
        elif self._hides_all or self._hides_some:
            translation.shown = {atom.predicate for atom, condition in patterns if _is_general(atom, condition)}
            rules = [_showing(atom, condition) for atom, condition in patterns if not _is_general(atom, condition)]
            translation.rules += [([self.with_domains(rule)], self.text()) for rule in rules]
        return translation

    def rest_shown(self) -> Translation:
        """What no `#hide` covers. It is known only after the last statement."""
        if self._hides_all or not self._hides_some:
            return Translation(shown=set() if self._hides_all else None)
        translation = Translation(shown=self.predicates - set(self._hidden))
        for predicate, patterns in self._hidden.items():
            if not any(_is_general(*pattern) for pattern in patterns):
                atom = most_general(predicate, f"{RESERVED}X")
                matches = (
                    Element((value(0),), None, (compare(tuple_of(one.arguments), "=", tuple_of(atom.arguments)), *body))
                    for one, body in patterns
                )
                unmatched = Aggregate(POSITIVE, Function.COUNT, tuple(matches), None, Guard("=", value(0)))
                translation.rules.append(([_showing(atom, (unmatched,))], f"what #hide leaves of {predicate}"))
        return translation


def _is_general(atom: Term, condition: Sequence[Literal]) -> bool:
    names = {one.name for one in atom.arguments if one.kind is Kind.VARIABLE}
    return not condition and len(names) == len(atom.arguments)


def _showing(atom: Term, condition: Sequence[Part]) -> Rule:
    return Rule(None, (Literal(POSITIVE, atom), *condition), Role.SHOW, (atom,))
