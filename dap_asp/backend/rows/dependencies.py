"""Which rules depend on which, by predicate, and the order of rules that follows from it."""

from collections import defaultdict, deque
from collections.abc import Iterable
from heapq import heapify, heappop, heappush

import numpy as np

from dap_asp.backend.markers.templates import Template
from dap_asp.backend.rows.facts import Facts
from dap_asp.engine.arrays import NONE, Ints
from dap_asp.engine.components import strong_components
from dap_asp.language.families import Family
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import POSITIVE, Literal, Part, Term, alternatives, literals_of

Vertex = int | Signature  # a rule or a predicate


def predicates_in(parts: Iterable[Part], family: Family | None = None) -> set[Signature]:
    """With a family, the parts are from its rule, and the predicates are those of all its members."""
    atoms = _atoms_in(parts)
    return set().union(*family.predicates(atoms)) if family else {atom.predicate for atom in atoms}


def _atoms_in(parts: Iterable[Part]) -> list[Term]:
    return [atom for part in parts for literal in literals_of(part) for atom in alternatives(literal.term)]


def _note(table: dict[int, set[Signature]], template: Template, atoms: list[Term]) -> None:
    """The members of a family may share their sets, so none is changed in place."""
    family = template.family
    rules = family.members if family else [template.number]
    sets = family.predicates(atoms) if family else [{atom.predicate for atom in atoms}]
    for rule, predicates in zip(rules, sets, strict=True):
        table[rule] = table[rule] | predicates if rule in table else predicates


def _conditions(head: Part | None) -> list[Literal]:
    if head is None or isinstance(head, Literal):
        return []
    return [
        one for element in head.elements for one in (element.literals if _tests(element.subject) else element.condition)
    ]


def _tests(subject: Literal | None) -> bool:
    return subject is None or subject.sign != POSITIVE


class Mentions:
    """The predicates that each rule derives and uses."""

    def __init__(self, templates: Iterable[Template], rule_count: int) -> None:
        self.derives: defaultdict[int, set[Signature]] = defaultdict(set)
        self.uses: defaultdict[int, set[Signature]] = defaultdict(set)
        self.read: set[Signature] = set()  # by directives, too
        for template in templates:
            if template.number >= rule_count:
                self.read |= predicates_in(template.rule.body, template.family)
            else:
                head, body = template.rule.head, template.rule.body
                _note(self.derives, template, template.rule.derived_atoms())
                _note(self.uses, template, _atoms_in([*body, *_conditions(head)]))
        self.derived: set[Signature] = set().union(*self.derives.values())
        self.read.update(*self.uses.values())


class Dependencies:
    """A rule comes after the rules it depends on. Ties, also within a recursive component, go by source order."""

    def __init__(self, mentions: Mentions, facts: Facts, rule_count: int) -> None:
        self.derives, self.uses = mentions.derives, mentions.uses
        self.derived, self.read = mentions.derived, mentions.read
        self._successors: defaultdict[Vertex, list[Vertex]] = defaultdict(list)
        for rule, predicates in self.derives.items():
            self._successors[rule] += sorted(predicates)
            for predicate in self.uses[rule]:
                self._successors[predicate].append(rule)
        # For the rules that wait for them, a predicate's facts are done with the last one.
        last_facts = np.zeros(len(facts.predicate_names), np.int32)
        last_facts[facts.predicates] = facts.rules
        for predicate, rule in zip(facts.predicate_names, last_facts.tolist(), strict=True):
            self._successors[rule].append(predicate)
        self.recursive: list[list[int]] = []
        self.recursion: dict[int, set[Signature]] = {}  # for each recursive rule, the predicates of its component
        self.ranks = self._rank(rule_count)
        self._components = {rule: rules for rules in self.recursive for rule in rules}

    def _rank(self, rule_count: int) -> Ints:
        """Always take the first component in source order whose dependencies are done."""
        components = list(strong_components(self._successors))
        component_of = {vertex: index for index, members in enumerate(components) for vertex in members}
        rules = [sorted(vertex for vertex in members if isinstance(vertex, int)) for members in components]
        edges = [
            [component_of[one] for vertex in members for one in self._successors[vertex] if component_of[one] != index]
            for index, members in enumerate(components)
        ]
        waiting = np.bincount([target for targets in edges for target in targets], minlength=len(components)).tolist()
        heap = [(min(rules[index], default=NONE), index) for index, count in enumerate(waiting) if not count]
        heapify(heap)
        # A fact is not in the graph. It comes as soon as the source order reaches it.
        reached, sequence = np.arange(rule_count), np.zeros(rule_count, np.int32)
        furthest = position = 0
        while heap:
            first, index = heappop(heap)
            furthest = max(furthest, first)
            for rule in rules[index]:
                position += 1
                reached[rule], sequence[rule] = furthest, position
            if len(components[index]) > 1:
                self.recursive.append(rules[index])
                predicates = {vertex for vertex in components[index] if isinstance(vertex, Signature)}
                self.recursion.update(dict.fromkeys(rules[index], predicates))
            for target in edges[index]:
                waiting[target] -= 1
                if not waiting[target]:
                    heappush(heap, (min(rules[target], default=NONE), target))
        ranks = np.empty(rule_count, np.int32)
        ranks[np.lexsort((sequence, reached))] = np.arange(rule_count)
        return ranks

    def component(self, rule: int) -> list[int]:
        """The rule and those that it is recursive with, in the order of proposals."""
        return self._components.get(rule, [rule])

    def read_by(self, rule: int) -> set[Signature]:
        """A bound also depends on the other rules for the atoms that it counts."""
        return self.uses[rule] | self.derives[rule]

    def downstream(self, predicates: Iterable[Signature]) -> set[Signature]:
        """These predicates and all that depend on them."""
        seen: set[Vertex] = set(predicates)
        stack = list(seen)
        while stack:
            new = [vertex for vertex in self._successors.get(stack.pop(), ()) if vertex not in seen]
            seen.update(new)
            stack += new
        return {vertex for vertex in seen if isinstance(vertex, Signature)}

    def upstream(self, predicates: Iterable[Signature]) -> dict[Signature, int]:
        """Returns these predicates and all that they depend on, each with the number of rules between."""
        definers: defaultdict[Signature, list[int]] = defaultdict(list)
        for rule, derived in list(self.derives.items()):
            for predicate in derived:
                definers[predicate].append(rule)
        steps = dict.fromkeys(sorted(predicates), 0)
        queue = deque(steps)
        while queue:
            predicate = queue.popleft()
            others = {predicate.opposite}.union(*map(self.read_by, definers.get(predicate, ())))
            for other in sorted(others.difference(steps)):
                steps[other] = steps[predicate] + 1
                queue.append(other)
        return steps

    def rules_behind(self, predicates: Iterable[Signature]) -> set[int]:
        """Returns the rules that derive these predicates, or one that they depend on. Plain facts are left out."""
        upstream = self.upstream(predicates)
        return {rule for rule, derived in self.derives.items() if not derived.isdisjoint(upstream)}
